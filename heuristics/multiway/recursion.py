"""Partitions by recursive bisection."""

from collections.abc import Callable

import numpy as np

from bounds.graphs.induced import induced
from bounds.instance import Instance, Ints, Sides

Bisect = Callable[[Instance, Ints], tuple[Sides, int]]
"""From a graph and its parts to two sides, and how many of the first parts make up V1."""


def recurse(graph: Instance, parts: Ints, bisect: Bisect) -> Ints:
    """Each vertex's part, out of those listed."""
    blocks = np.full(graph.n, parts[0])
    if len(parts) == 1 or graph.n <= 1:
        return blocks
    sides, first = bisect(graph, parts)
    for side, some in (1, parts[:first]), (-1, parts[first:]):
        members = np.flatnonzero(sides == side)
        blocks[members] = recurse(induced(graph, members), some, bisect) if len(some) > 1 else some
    return blocks
