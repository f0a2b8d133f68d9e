"""Partitions by recursive bisection, and the subgraphs that it works on."""

from collections.abc import Callable

import numpy as np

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
