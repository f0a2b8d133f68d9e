"""The problem in units that are fine enough for integer prices."""

from typing import NamedTuple

import numpy as np

from bnb.parts.columns.prices import Prices
from bounds.instance import Ints
from bounds.partitioning import Partitioning
from bounds.pricing.dolls.problem import WEIGHT_BITS, Parts, as_matrix


class Scaled(NamedTuple):
    """Each weight is lowered to at most `cap`, multiplied by 2**shift and rounded down.

    None of that raises a cut, so a bound on the scaled cut gives one on the true cut.
    """

    problem: Partitioning
    weight: Ints
    """As a matrix."""
    cap: int
    shift: int

    @classmethod
    def of(cls, problem: Partitioning, cutoff: int) -> "Scaled":
        graph = problem.graph
        cap = cutoff - graph.floor  # no cut below the cutoff holds a heavier edge
        weight = np.minimum(as_matrix(graph), cap)
        shift = WEIGHT_BITS - max(int(np.abs(weight).sum()), 1).bit_length()
        return cls(problem, weight << shift if shift >= 0 else weight >> -shift, cap, shift)

    @property
    def degree(self) -> float:
        """The mean absolute weight at a vertex, or that of one edge if there is none."""
        return max(float(np.abs(self.weight).sum()), 2.0 ** (WEIGHT_BITS - 1)) / len(self.weight)

    def boundaries(self, parts: Parts) -> Ints:
        inside = parts @ self.weight.astype(np.float64)  # exact, as all sums are below 2**53
        return (inside * ~parts).sum(1).astype(np.int64)

    def values(self, parts: Parts, prices: Prices) -> Ints:
        return self.boundaries(parts) - prices.rows(parts) @ prices.amounts

    def total(self, prices: Prices, least: int) -> int:
        """What the boundaries of a partition add up to at least, if no value is below `least`."""
        return int(prices.amounts.sum()) + self.problem.parts * least

    def bound(self, total: int) -> int:
        """The least cut whose parts' boundaries can add up to `total` or more."""
        return -(-total >> self.shift + 1) if self.shift >= 0 else total << -self.shift - 1

    def gap(self, cutoff: int, prices: Prices, least: int) -> int:
        """The reduced costs of a partition below the cutoff add up to less than this."""
        return max(self.needed(cutoff) - self.total(prices, least), 0)

    def least_for(self, bound: int, prices: Prices) -> int:
        """No value may be below this, if the prices are to prove the bound."""
        return -((int(prices.amounts.sum()) - self.needed(bound)) // self.problem.parts)

    def needed(self, bound: int) -> int:
        """The least total that proves this bound."""
        below = bound - 1
        return (below << self.shift + 1 if self.shift >= 0 else below >> -self.shift - 1) + 1
