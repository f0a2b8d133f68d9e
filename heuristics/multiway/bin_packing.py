"""Partitions that put the ranges first, for node weights that make them hard to meet."""

import heapq

import numpy as np

from bounds.instance import Ints
from bounds.problem import FREE, Problem, blocks_of
from heuristics.effort import Effort
from heuristics.multilevel import bisection
from heuristics.multiway.multilevel import cycle
from heuristics.multiway.subproblems import prepared, restricted, targets

KEPT = 4  # a bisection keeps clear of this fraction of a range, at each end
SWEEPS = 100  # the whole partition is annealed afterwards
SIDE_WORK = 10_000  # Python's share
HEAP_WORK = 50  # for each vertex, in Python


def by_bisection(problem: Problem, effort: Effort) -> Ints:
    """Bisect again and again, so that each side has loads that its parts can hold.

    Two sides meet exact masses, and several weights at once, far more easily than many parts do.
    """
    blocks = np.maximum(problem.fixed, 0)
    if problem.parts == 1 or problem.graph.n <= 1 or effort.stop():
        return blocks
    groups = np.array_split(effort.rng.permutation(problem.parts), 2)
    halves = _halves(problem, groups)
    if halves.is_bisection and halves.graph.low <= halves.graph.high:
        sides = blocks_of(bisection.cycle(halves.graph, [], effort).sides)
    else:
        sides = cycle(prepared(halves), [], SWEEPS, effort).blocks
    for side, group in enumerate(groups):
        if effort.stop():
            break
        inside = np.flatnonzero(sides == side)
        blocks[inside] = group[by_bisection(restricted(problem, group, inside), effort)]
        effort.spend(SIDE_WORK + 2 * len(problem.graph.head))
    return blocks


def _halves(problem: Problem, groups: list[Ints]) -> Problem:
    """Each group is one part. It leaves some room in the ranges to the bisections that follow."""
    total, limits = problem.masses.sum(0), (problem.least, problem.most)
    least, most = (
        np.array([rows[group].astype(object).sum(0) for group in groups]) for rows in limits
    )
    least, most = np.maximum(least, total - most[::-1]), np.minimum(most, total - least[::-1])
    kept = (most - least).clip(0) // KEPT * (problem.parts > 2)
    least, most = np.minimum(least + kept, total), (most - kept).clip(0)
    fixed = np.where(problem.fixed == FREE, FREE, np.isin(problem.fixed, groups[1]))
    return Problem.of(problem.graph, problem.masses, least, most, fixed, problem.links)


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
