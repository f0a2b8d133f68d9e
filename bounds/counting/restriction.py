"""The problem at a node, restricted to the free vertices."""

from typing import NamedTuple

import numpy as np

from bounds.instance import Instance, Ints, Sides


class Restriction(NamedTuple):
    """cut = `constant` + the `bias` of the free vertices in V1 + the cut of `graph`."""

    free: Ints
    """What the instance calls the graph's vertices."""
    graph: Instance
    bias: Ints
    """How much more a vertex's edges to the fixed ones add to the cut in V1 than in V2."""
    constant: int

    @classmethod
    def at(cls, instance: Instance, sides: Sides) -> "Restriction":
        free, low, high = instance.left_to_balance(sides)
        place, is_free = np.cumsum(sides == 0) - 1, sides == 0
        tail, head, weight = instance.tail, instance.head, instance.weight
        inner, bias = is_free[tail] & is_free[head], np.zeros(instance.n, np.int64)
        np.subtract.at(bias, tail, weight * sides[head])
        start = tail[inner].searchsorted(np.append(free, instance.n))
        arcs = start, place[head[inner]], weight[inner]
        graph = Instance(*arcs, instance.mass[free], sides[free], low, high)
        return cls(
            free, graph, bias[free], int(weight[(sides[tail] > 0) & (sides[head] <= 0)].sum())
        )
