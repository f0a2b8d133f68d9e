"""Units of weight that are fine enough for integer prices."""

from typing import NamedTuple

import numpy as np

from bounds.instance import Instance

WEIGHT_BITS = 44
"""Scaled weights total less than 2**44 in size."""
MOST_PRICES = 2**56
"""What the sizes of all prices may add up to. So may those of the multiples of the masses."""


class Scale(NamedTuple):
    """Each weight is lowered to at most `cap`, multiplied by 2**shift and rounded down.

    None of that raises a cut, so a bound on the scaled cut gives one on the true cut.
    """

    cap: int
    shift: int

    @classmethod
    def of(cls, graph: Instance, cut: int) -> "Scale":
        cap = cut - graph.floor  # no lighter cut holds a heavier edge
        total = int(np.abs(np.minimum(graph.weight, cap)).sum()) // 2
        return cls(cap, WEIGHT_BITS - max(total, 1).bit_length())

    def applied(self, graph: Instance) -> Instance:
        weight = np.minimum(graph.weight, self.cap)
        weight = weight << self.shift if self.shift >= 0 else weight >> -self.shift
        return graph._replace(weight=weight)

    def bound(self, total: int) -> int:
        """The least cut whose parts' scaled boundaries can add up to `total` or more."""
        return -(-total >> self.shift + 1) if self.shift >= 0 else total << -self.shift - 1

    def needed(self, bound: int) -> int:
        """The least total that proves this bound."""
        below = bound - 1
        return (below << self.shift + 1 if self.shift >= 0 else below >> -self.shift - 1) + 1
