"""The flows so far, added up, and the bound that they prove."""

from typing import NamedTuple

import numpy as np

from bounds.flows.knapsack import least_weight
from bounds.flows.many_source.evenness import Line
from bounds.flows.many_source.subgraph import Subgraph
from bounds.instance import Ints

ROUNDING = 2.0**-26
"""Covers the rounding of the capacities, and that of a checker's own choice of theta."""
MOST_TOTAL = 2**60
"""Sources times the total mass stay below this, so that no load overflows."""


class Traffic(NamedTuple):
    loads: Ints
    value: int
    """What must cross every cut, by the plain rule."""
    sources: int
    even: Ints
    """How often each vertex has been one of the evenly spread sources."""

    @classmethod
    def none(cls, subgraph: Subgraph) -> "Traffic":
        return cls(np.zeros(len(subgraph.capacity), np.int64), 0, 0, np.zeros(subgraph.n, np.int64))

    def joined(self, other: "Traffic") -> "Traffic":
        return Traffic(
            self.loads + other.loads,
            self.value + other.value,
            self.sources + other.sources,
            self.even + other.even,
        )

    def bound(self, subgraph: Subgraph, line: Line) -> float:
        """No partition cuts less of the positive edges. Rounding errors are included."""
        loads, value = self.loads, self.value
        if self.even.any():
            share, amounts = line.shift(self.even)
            loads, value = loads.copy(), value + share * line.remainder
            np.add.at(loads, subgraph.edge[subgraph.start[:-1]], np.abs(amounts))
        return float(least_weight(loads, subgraph.capacity, value)) * (1 - ROUNDING)
