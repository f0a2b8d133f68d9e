"""Partitions that put the ranges first, for node weights that make them hard to meet."""

import heapq

import numpy as np

from bounds.instance import Instance, Ints, Sides
from bounds.problem import FREE, Problem
from heuristics.effort import Effort
from heuristics.multilevel.bisection import cycle
from heuristics.multiway.recursion import recurse
from heuristics.multiway.subproblems import targets

HEAP_WORK = 50  # for each vertex, in Python


def by_bisection(problem: Problem, effort: Effort) -> Ints:
    """For one node weight: each side gets a mass that its parts can hold, be it an exact one."""
    least, most = problem.least[:, 0].astype(object), problem.most[:, 0].astype(object)

    def bisect(graph: Instance, parts: Ints) -> tuple[Sides, int]:
        (first, rest), total = np.split(parts, [len(parts) // 2]), int(graph.mass.sum())
        low = max(least[first].sum(), total - most[rest].sum())
        high = min(most[first].sum(), total - least[rest].sum(), total)
        if low > high:
            low = high = min(max((low + high) // 2, 0), total)
        return cycle(graph._replace(low=low, high=high), [], effort).sides, len(first)

    blocks = recurse(problem.graph, effort.rng.permutation(problem.parts), bisect)
    return np.where(problem.fixed == FREE, blocks, problem.fixed)


def by_mass(problem: Problem, effort: Effort) -> Ints:
    """The heaviest vertex first, each into the part that lacks most, with no regard to edges."""
    mass, blocks, is_fixed = problem.graph.mass, problem.fixed.copy(), problem.fixed != FREE
    held = np.bincount(blocks[is_fixed], mass[is_fixed], problem.parts) - targets(problem)
    neediest = sorted(zip(held.tolist(), range(problem.parts), strict=True))
    order = np.flatnonzero(~is_fixed)[np.argsort(-mass[~is_fixed])]
    for v, added in zip(order.tolist(), mass[order].tolist(), strict=True):
        excess, blocks[v] = neediest[0]
        heapq.heapreplace(neediest, (excess + added, neediest[0][1]))
    effort.spend(HEAP_WORK * len(mass))
    return blocks
