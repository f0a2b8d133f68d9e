"""Partitions that put the balance rule first, for node weights that make it hard to meet."""

import heapq

import numpy as np

from bounds.instance import Instance, Ints, Sides
from bounds.partitioning import Partitioning
from heuristics.effort import Effort
from heuristics.multilevel.bisection import cycle
from heuristics.multiway.recursion import recurse

HEAP_WORK = 50  # for each vertex, in Python


def by_bisection(problem: Partitioning, effort: Effort) -> Ints:
    """Each side gets a mass that its parts can hold. A bisection can hit an exact one."""

    def bisect(graph: Instance, parts: int) -> tuple[Sides, int]:
        first, rest, total = parts // 2, parts - parts // 2, int(graph.mass.sum())
        low = max(first * problem.least, total - rest * problem.most)
        high = min(first * problem.most, total - rest * problem.least, total)
        if low > high:
            low = high = total * first // parts
        return cycle(graph._replace(low=low, high=high), [], effort).sides, first

    return recurse(problem.graph, problem.parts, bisect)


def by_mass(problem: Partitioning, effort: Effort) -> Ints:
    """The heaviest vertex first, each into the lightest block, with no regard to the edges."""
    mass, blocks = problem.graph.mass.tolist(), np.empty(problem.graph.n, np.int64)
    lightest = [(0, block) for block in range(problem.parts)]
    for v in np.argsort(-problem.graph.mass).tolist():
        held, blocks[v] = lightest[0]
        heapq.heapreplace(lightest, (held + mass[v], lightest[0][1]))
    effort.spend(HEAP_WORK * len(mass))
    return blocks
