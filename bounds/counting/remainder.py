"""What is left to decide at a node, as a graph of the free vertices alone."""

from typing import NamedTuple

import numpy as np

from bounds.instance import Instance, Ints, Sides


class Remainder(NamedTuple):
    """cut = `constant` + the `toll` of the free vertices in V1 + the cut of `graph`."""

    free: Ints
    """What the instance calls the graph's vertices."""
    graph: Instance
    toll: Ints
    constant: int

    @classmethod
    def at(cls, instance: Instance, sides: Sides) -> "Remainder":
        free, low, high = instance.left_to_balance(sides)
        place, is_free = np.cumsum(sides == 0) - 1, sides == 0
        tail, head, weight = instance.tail, instance.head, instance.weight
        inner, toll = is_free[tail] & is_free[head], np.zeros(instance.n, np.int64)
        np.subtract.at(toll, tail, weight * sides[head])
        start = tail[inner].searchsorted(np.append(free, instance.n))
        arcs = start, place[head[inner]], weight[inner]
        graph = Instance(*arcs, instance.mass[free], sides[free], low, high)
        return cls(
            free, graph, toll[free], int(weight[(sides[tail] > 0) & (sides[head] <= 0)].sum())
        )
