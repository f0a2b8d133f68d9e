"""The problem at a node, restricted to the free vertices."""

from typing import NamedTuple

import numpy as np

from bounds.graphs.induced import induced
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
        tail, head, weight = instance.tail, instance.head, instance.weight
        bias = np.zeros(instance.n, np.int64)
        np.subtract.at(bias, tail, weight * sides[head])
        graph = induced(instance, free)._replace(fixed=sides[free], low=low, high=high)
        constant = int(weight[(sides[tail] > 0) & (sides[head] <= 0)].sum())
        return cls(free, graph, bias[free], constant)
