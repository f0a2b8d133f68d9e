"""The master LP: cover each vertex once with P parts. Only its duals and its point are used."""

from typing import NamedTuple

import numpy as np

from bnb.parts.columns.scaled import Scaled
from bounds.instance import Floats, Ints
from bounds.pricing.problem import PRICE_BITS, Parts

TOLERANCE = 1e-6
"""A smaller share of a part counts as none."""


class Solution(NamedTuple):
    prices: Ints
    parts: Parts
    """Those that have a share."""
    shares: Floats
    is_confined: bool
    """Does the box hold the prices back? Then the parts do not cover each vertex once."""


class Master:
    """Slack columns keep the prices in a box. That steadies them, and keeps the LP feasible."""

    def __init__(self, scaled: Scaled) -> None:
        import highspy

        self._scaled, self._unit, n = scaled, scaled.degree, len(scaled.weight)
        self.parts: Parts = np.zeros((0, n), np.bool_)
        self._boundaries = np.zeros(0, np.int64)
        self._known: set[bytes] = set()
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", 4)  # primal: new columns keep it feasible
        cover = np.append(np.ones(n), scaled.problem.parts)
        self._highs.addRows(n + 1, cover, cover, 0, [], [], [])
        self._add_columns(np.zeros(2 * n), np.vstack([np.eye(n), -np.eye(n)]))

    def values(self, prices: Ints) -> Ints:
        return self._boundaries - self.parts @ prices

    def total(self, prices: Ints) -> int:
        """What the prices would prove if there were no other parts."""
        return self._scaled.total(prices, int(self.values(prices).min()))

    def add(self, parts: Parts) -> int:
        """Return how many were new."""
        new = {key: part for part in parts if (key := part.tobytes()) not in self._known}
        if new:
            self._known.update(new)
            parts = np.array(list(new.values()))
            boundaries = self._scaled.boundaries(parts)
            self.parts = np.vstack([self.parts, parts])
            self._boundaries = np.append(self._boundaries, boundaries)
            self._add_columns(boundaries / self._unit, np.column_stack([parts, np.ones(len(new))]))
        return len(new)

    def solve(self, centre: Ints, reach: float) -> Solution:
        """With each price within `reach` of the centre's."""
        n, highs = len(centre), self._highs
        costs = np.concatenate([reach + centre, reach - centre]) / self._unit
        highs.changeColsCost(2 * n, np.arange(2 * n, dtype=np.int32), costs)
        highs.run()
        answer = highs.getSolution()
        if not (answer.value_valid and answer.dual_valid):
            return Solution(centre, self.parts[:0], np.zeros(0), False)
        duals = np.nan_to_num(answer.row_dual[:n]) * self._unit
        prices = np.rint(duals.clip(-(2**PRICE_BITS), 2**PRICE_BITS)).astype(np.int64)
        slacks, shares = np.split(np.array(answer.col_value), [2 * n])
        used = shares > TOLERANCE
        return Solution(prices, self.parts[used], shares[used], slacks.max() > TOLERANCE)

    def _add_columns(self, costs: Floats, entries: Floats) -> None:
        count, (column, row) = len(costs), np.nonzero(entries)
        starts = np.searchsorted(column, np.arange(count))
        limits = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, costs, *limits, len(row), starts, row, entries[column, row])
