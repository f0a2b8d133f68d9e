"""The master LP: cover each vertex once with the right number of parts of each kind.

Only its duals and its point are used, and no bound rests on either. The duals are very degenerate,
so they are found by the proximal bundle method: the next prices are the best for the known parts,
less a charge for their squared distance from the best so far.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.instance import Floats, Ints
from bounds.pricing.network import Parts
from bounds.pricing.quadratic import minimise
from bounds.pricing.scale import MOST_PRICES, WEIGHT_BITS

NO_PART = 2 ** (WEIGHT_BITS + 4)
"""Stands for the least value of a kind that has no known part. It is far above any cut."""
ENTERING, ROUNDS = 40, 3
"""So many of the cheapest parts join the quadratic program at once, up to so many times."""
KIND_WEIGHT, MASS_WEIGHT = 30, 10
"""How much more freely a kind's level may move, and prices in proportion to mass, than others."""
RIDGE = 1e-6
"""A charge for moving the shares, which makes the program definite."""
ENTRY, PIVOT, GRAM, CALL = 3e-10, 1.2e-9, 4e-11, 1.5e-4
"""Nominal seconds: for an entry of the columns, the factor and a product; and Python's share."""


class Columns(NamedTuple):
    parts: Parts
    kind: Ints
    """A place among the kinds."""
    boundary: Ints
    share: Floats
    """In the master's last point."""

    @classmethod
    def none(cls, n: int) -> "Columns":
        none = np.zeros(0, np.int64)
        return cls(np.zeros((0, n), np.bool_), none, none, np.zeros(0))

    def only(self, rows: Ints | Parts) -> "Columns":
        return Columns._make(field[rows] for field in self)

    def values(self, prices: Ints) -> Ints:
        values = self.boundary.copy()
        _subtract(self.parts, prices, values)
        return values


class Master:
    def __init__(self, columns: Columns, counts: Ints, masses: Ints) -> None:
        """`counts` says how many parts each kind has."""
        self.columns, self.work, self._counts = columns, 0.0, counts
        self.uncovered = np.ones(len(masses))
        """How much of each vertex the last point lacks."""
        self._known = set(map(_name, columns.parts, columns.kind))
        self._masses = masses / masses.sum(0).clip(1) * np.sqrt(MASS_WEIGHT * len(masses))

    def add(self, parts: Parts, kind: int, boundaries: Ints) -> int:
        """Return how many were new."""
        names = {_name(part, kind): row for row, part in enumerate(parts)}
        rows = [row for name, row in names.items() if name not in self._known]
        if rows:
            self._known.update(names)
            new = parts[rows], np.full(len(rows), kind), boundaries[rows], np.zeros(len(rows))
            self.columns = Columns._make(map(np.concatenate, zip(self.columns, new, strict=True)))
        return len(rows)

    def least(self, prices: Ints) -> Ints:
        """For each kind, the least value of its known parts."""
        return self._least(self._values(prices))

    def total(self, prices: Ints) -> int:
        """What the prices would prove of the sum of boundaries if there were no other parts."""
        levels = zip(self._counts.tolist(), self.least(prices).tolist(), strict=True)
        return int(prices.sum()) + sum(count * least for count, least in levels)

    def propose(self, centre: Ints, reach: float, latest: Ints) -> Ints:
        """The next prices. A vertex that lacks all its cover moves by `reach` from the centre's."""
        values, prices = self._values(centre), latest
        cost = (values - self._least(values)[self.columns.kind]) / reach
        for turn in range(ROUNDS):
            if not len(entering := self._entering(prices)) and turn:
                break
            self._solve(np.union1d(np.flatnonzero(self.columns.share), entering), cost)
            step = self.uncovered + self._masses @ (self.uncovered @ self._masses)
            most = MOST_PRICES // len(centre)
            prices = (centre + (reach * step).clip(-most, most).astype(np.int64)).clip(-most, most)
        return prices

    def _entering(self, prices: Ints) -> Ints:
        """The unused parts that are cheapest, of those that beat the used ones of their kind."""
        values, kind, is_used = self._values(prices), self.columns.kind, self.columns.share > 0
        level = np.full(len(self._counts), NO_PART + MOST_PRICES)
        np.minimum.at(level, kind[is_used], values[is_used])
        reduced = values - level[kind]
        cheapest = np.argsort(reduced, kind="stable")[:ENTERING]
        return cheapest[reduced[cheapest] < 0]

    def _solve(self, rows: Ints, cost: Floats) -> None:
        """The step's dual: the shares of least cost, with a square charge for missing the cover."""
        parts, kind, _, share = self.columns.only(rows)
        dense, loads = parts.astype(np.float32), parts @ self._masses  # counts are exact in float32
        of_kind = KIND_WEIGHT * len(self._masses) / self._counts.sum()
        gram = dense @ dense.T + loads @ loads.T + of_kind * (kind == kind[:, None])
        gram[np.diag_indices_from(gram)] += RIDGE
        cover = parts.sum(1) + loads @ self._masses.sum(0) + of_kind * self._counts[kind]
        share, pivots = minimise(gram, cover - cost[rows] + RIDGE * share, share)
        shares = np.zeros(len(cost))
        shares[rows] = share
        self.columns, self.uncovered = self.columns._replace(share=shares), 1 - share @ parts
        square = len(rows) ** 2
        self.work += CALL + square * (PIVOT * (pivots + len(rows) / 6) + GRAM * parts.shape[1])

    def _values(self, prices: Ints) -> Ints:
        self.work += ENTRY * self.columns.parts.size + CALL / 8
        return self.columns.values(prices)

    def _least(self, values: Ints) -> Ints:
        least = np.full(len(self._counts), NO_PART + MOST_PRICES)
        np.minimum.at(least, self.columns.kind, values)
        return np.where(least == NO_PART + MOST_PRICES, NO_PART, least)


def _name(part: Parts, kind: int) -> tuple[bytes, int]:
    return np.packbits(part).tobytes(), int(kind)


@kernel
def _subtract(parts: Parts, prices: Ints, values: Ints) -> None:
    for row in range(len(parts)):
        price = 0
        for v in range(len(prices)):
            price += prices[v] & -np.int64(parts[row, v])
        values[row] -= price
