"""Partitions that put the ranges first, for node weights that make them hard to meet."""

import heapq

import numpy as np

from bounds.instance import Ints
from bounds.problem import FREE, Problem, blocks_of
from heuristics.effort import Effort
from heuristics.multilevel import bisection
from heuristics.multiway.multilevel import cycle
from heuristics.multiway.subproblems import blended, restricted, targets

KEPT = 4  # a bisection keeps clear of this fraction of a range, at each end
SWEEPS = 100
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
        sides = cycle(blended(halves), [], SWEEPS, effort).blocks
    for side, group in enumerate(groups):
        inside = np.flatnonzero(sides == side)
        blocks[inside] = group[by_bisection(restricted(problem, group, inside), effort)]
        effort.spend(SIDE_WORK + 2 * len(problem.graph.head))
    return blocks


def _halves(problem: Problem, groups: list[Ints]) -> Problem:
    """Each group is one part. It leaves some room in the ranges to the bisections that follow."""
    total, least, most = problem.masses.sum(0), [], []
    for group, other in groups, groups[::-1]:
        own, rest = (
            np.array([problem.least[g], problem.most[g]], object).sum(1) for g in (group, other)
        )
        low = np.minimum(np.maximum(own[0], total - rest[1]), total)
        high = np.minimum(own[1], total - rest[0]).clip(0)
        kept = (high - low) // KEPT * (problem.parts > 2)
        least.append(low + kept)
        most.append(high - kept)
    fixed = np.where(problem.fixed == FREE, FREE, np.isin(problem.fixed, groups[1]))
    return Problem.of(
        problem.graph, problem.masses, np.array(least), np.array(most), fixed, problem.links
    )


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
