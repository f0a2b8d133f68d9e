"""Partitions by recursive bisection, and the subgraphs that it works on."""

from collections.abc import Callable

import numpy as np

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


def induced(graph: Instance, members: Ints) -> Instance:
    """The subgraph on `members`, with no balance rule."""
    place = np.full(graph.n, -1)
    place[members] = np.arange(len(members))
    counts = graph.start[members + 1] - graph.start[members]
    start = np.append(0, counts.cumsum())
    arcs = np.repeat(graph.start[members] - start[:-1], counts) + np.arange(start[-1])
    head = place[graph.head[arcs]]
    inside = head >= 0
    start = np.append(0, inside.cumsum())[start]
    mass, free = graph.mass[members], np.zeros(len(members), np.int8)
    return Instance(start, head[inside], graph.weight[arcs[inside]], mass, free, 0, int(mass.sum()))
