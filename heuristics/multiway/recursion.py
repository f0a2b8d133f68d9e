"""Partitions by recursive bisection."""

from collections.abc import Callable

import numpy as np

from bounds.graphs.induced import induced
from bounds.instance import Instance, Ints, Sides

Bisect = Callable[[Instance, int], tuple[Sides, int]]
"""From a graph and its number of parts to two sides, and the number of parts in V1."""


def recurse(graph: Instance, parts: int, bisect: Bisect) -> Ints:
    blocks = np.zeros(graph.n, np.int64)
    if parts == 1 or graph.n <= 1:
        return blocks
    sides, first = bisect(graph, parts)
    for side, number, offset in (1, first, 0), (-1, parts - first, first):
        members = np.flatnonzero(sides == side)
        if number > 1:
            blocks[members] = recurse(induced(graph, members), number, bisect)
        blocks[members] += offset
    return blocks
