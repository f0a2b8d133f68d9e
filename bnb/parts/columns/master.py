"""The master LP: cover each vertex once with P parts. Only its duals and its point are used."""

from typing import NamedTuple

import numpy as np

from bnb.parts.columns.prices import Prices
from bnb.parts.columns.scaled import Scaled
from bounds.instance import Floats, Ints
from bounds.pricing.dolls.problem import PRICE_BITS, Heed, Parts

TOLERANCE = 1e-6
"""A smaller share of a part counts as none."""
SLICE, MOST_SLICES = 1000, 50
"""Simplex iterations between two calls of `heed`. An LP that takes more slices is cycling."""


class Solution(NamedTuple):
    prices: Prices
    parts: Parts
    """Those that have a share."""
    shares: Floats
    is_confined: bool
    """Does the box hold the prices back? Then the parts do not cover each vertex once."""

    @property
    def together(self) -> Floats:
        """For each two vertices, the share of the parts that hold both."""
        return (self.parts.T * self.shares) @ self.parts


class Master:
    """Slack columns keep the prices in a box. That steadies them, and keeps the LP feasible."""

    def __init__(self, scaled: Scaled, prices: Prices, heed: Heed) -> None:
        import highspy

        self._scaled, self._unit, self._rows_of = scaled, scaled.degree, prices.rows
        self._heed, self._paused = heed, highspy.HighsModelStatus.kIterationLimit
        n, m = prices.n, len(prices.amounts)
        self._rows: Parts = np.zeros((0, m), np.bool_)
        self.parts = self._rows[:, :n]
        self._boundaries = np.zeros(0, np.int64)
        self._known: set[bytes] = set()
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", 4)  # primal: new columns keep it feasible
        self._highs.setOptionValue("simplex_iteration_limit", SLICE)
        upper = np.append(np.ones(m), scaled.problem.parts)
        lower = upper.copy()
        lower[n:m] = -np.inf
        self._highs.addRows(m + 1, lower, upper, 0, [], [], [])
        self._add_columns(np.zeros(2 * m), np.vstack([np.eye(m), -np.eye(m)]))

    def values(self, prices: Prices) -> Ints:
        return self._boundaries - self._rows @ prices.amounts

    def total(self, prices: Prices) -> int:
        """What the prices would prove if there were no other parts."""
        return self._scaled.total(prices, int(self.values(prices).min()))

    def add(self, parts: Parts) -> int:
        """Return how many were new."""
        new = {key: part for part in parts if (key := part.tobytes()) not in self._known}
        if new:
            self._known.update(new)
            parts = np.array(list(new.values()))
            boundaries, rows = self._scaled.boundaries(parts), self._rows_of(parts)
            self._rows = np.vstack([self._rows, rows])
            self.parts = np.vstack([self.parts, parts])
            self._boundaries = np.append(self._boundaries, boundaries)
            self._add_columns(boundaries / self._unit, np.column_stack([rows, np.ones(len(new))]))
        return len(new)

    def solve(self, centre: Prices, reach: float) -> Solution:
        """With each price within `reach` of the centre's."""
        m, highs = len(centre.amounts), self._highs
        costs = np.concatenate([reach + centre.amounts, reach - centre.amounts]) / self._unit
        highs.changeColsCost(2 * m, np.arange(2 * m, dtype=np.int32), costs)
        for _ in range(MOST_SLICES):
            self._heed()
            highs.run()
            if highs.getModelStatus() != self._paused:
                break
        answer = highs.getSolution()
        if not (answer.value_valid and answer.dual_valid):
            return Solution(centre, self.parts[:0], np.zeros(0), False)
        duals = np.nan_to_num(answer.row_dual[:m]) * self._unit
        amounts = np.rint(duals.clip(-(2**PRICE_BITS), 2**PRICE_BITS)).astype(np.int64)
        amounts[centre.n :] = amounts[centre.n :].clip(None, 0)
        prices = centre._replace(amounts=amounts)
        slacks, shares = np.split(np.array(answer.col_value), [2 * m])
        used = shares > TOLERANCE
        return Solution(prices, self.parts[used], shares[used], slacks.max() > TOLERANCE)

    def _add_columns(self, costs: Floats, entries: Floats) -> None:
        count, (column, row) = len(costs), np.nonzero(entries)
        starts = np.searchsorted(column, np.arange(count))
        limits = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, costs, *limits, len(row), starts, row, entries[column, row])
