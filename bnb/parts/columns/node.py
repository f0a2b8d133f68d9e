"""A node of the branch-and-price tree."""

import math
from typing import NamedTuple

import numpy as np

from bnb.parts.columns.decisions import Decisions
from bnb.parts.columns.pool import Pool
from bnb.parts.columns.prices import Prices
from bnb.parts.columns.scaled import Scaled
from bounds.instance import Ints
from bounds.pricing.dolls.problem import Parts

METHOD = "columns"
"""What a run calls the bounds of this tree."""


class Branch(NamedTuple):
    """The partitions that keep some decisions."""

    decisions: Decisions
    bound: int
    """Proved for those of them that are below the cutoff."""
    prices: Prices
    parts: Parts
    """With the prices, what column generation starts from."""
    pool: Pool | None = None
    shortfall: float = math.inf
    """What its LP fell short by before the last round of triples."""

    @classmethod
    def root(cls, scaled: Scaled, order: Ints, bound: int) -> "Branch":
        prices = Prices(scaled.weight.sum(1) // 2)
        return cls(Decisions.none(order), bound, prices, np.zeros((0, len(order)), np.bool_))

    def raised(self, scaled: Scaled, least: int) -> "Branch":
        """With the bound that follows if no part that it allows has a value below `least`."""
        return self._replace(bound=max(self.bound, scaled.bound(scaled.total(self.prices, least))))

    def joining(self, u: int, v: int) -> "Branch":
        pool = self.pool and self.pool.joining(u, v)
        return self._child(self.decisions.joining(u, v), pool)

    def separating(self, pairs: Ints) -> "Branch":
        pool = self.pool and self.pool.separating(pairs)
        return self._child(self.decisions.separating(pairs), pool)

    def _child(self, decisions: Decisions, pool: Pool | None) -> "Branch":
        parts = self.parts[decisions.allows(self.parts)]
        return self._replace(decisions=decisions, parts=parts, pool=pool, shortfall=math.inf)
