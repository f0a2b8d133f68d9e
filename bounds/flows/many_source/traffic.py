"""The flows so far, added up, and the bound that they prove."""

from typing import NamedTuple

import numpy as np

from bounds.flows.many_source.evenness import Line
from bounds.flows.many_source.subgraph import Subgraph
from bounds.instance import Floats, Ints

ROUNDING = 2.0**-26
"""Exceeds the relative error of a sum over all edges, in any order."""
MOST_TOTAL = 2**60
"""Sources times the total mass stay below this, so that no load overflows."""
FIRST_CANDIDATES = 4096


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
        return _least_weight(loads, subgraph.capacity, value)


def _least_weight(loads: Ints, capacity: Floats, value: int) -> float:
    """The fractional knapsack: edges that carry `value` weigh at least this.

    For any theta > 0 they weigh (value - sum of max(load - theta c, 0)) / theta. The best is the
    congestion at which the more congested edges carry `value`.
    """
    if value <= 0 or not loads.any():
        return 0.0
    congestion, count = loads / capacity, FIRST_CANDIDATES
    while True:
        top = np.argpartition(-congestion, min(count, len(loads)) - 1)[:count]
        top = top[np.argsort(-congestion[top])]
        carried = loads[top].cumsum(dtype=np.float64)
        if carried[-1] >= value or count >= len(loads):
            break
        count *= 8
    theta = congestion[top[carried.searchsorted(min(value, carried[-1]))]]
    over = congestion >= theta * (1 - ROUNDING)
    excess = np.maximum(loads[over] * (1 + 2.0**-50) - theta * capacity[over], 0).sum()
    return max(float((value * (1 - ROUNDING) - excess * (1 + ROUNDING)) / theta), 0.0)
