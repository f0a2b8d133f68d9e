"""The paper's experiment: its heuristic alone, applied recursively for more than two parts."""

from contextlib import suppress
from itertools import count

import numpy as np

from bounds.counting.subset_sum import Undecided, find_subset, least_sum
from bounds.instance import Instance, Ints, Sides, Stop, never
from bounds.problem import Problem
from bounds.spectral.luz import theorem3_point
from heuristics.incumbent import improve, polish
from heuristics.multiway import search
from heuristics.multiway.recursion import recurse
from heuristics.spectral.theorem3 import heuristic_point, paper_cut, quantile_cut

SECONDS = 1.0  # of refinement, counted by work: about what a user waits without minding
SUBSET_POLLS = 10  # a block's mass is worth this many slices of a subset-sum search


def split(
    instance: Instance, parts: int, *, optimised: bool = False, seed: int = 0
) -> tuple[Ints, Ints]:
    """Each vertex's block by the plain heuristic, and after refinement, which never cuts more.

    Two parts obey the instance's balance rule and fixed vertices, with block 0 for V1. More parts
    are as even as recursive bisection can make them. `optimised` takes the best l, not l = 0.
    """
    if parts < 2:
        raise ValueError(f"a split has at least 2 parts, not {parts}")
    if parts == 2:
        plain = _plain(instance, optimised)
        if not instance.admits(plain):
            raise ValueError("no partition meets the balance rule")
        refined = improve(instance, _polished(instance, plain, seed), SECONDS, seed)
        assert refined is not None
        return (plain < 0).astype(np.int64), (refined < 0).astype(np.int64)
    if instance.fixed.any():
        raise ValueError("fixed vertices need 2 parts")
    instance = _weighable(instance)
    blocks = _halved(instance, parts, optimised)
    loads = [instance.mass[blocks == part].sum() for part in range(parts)]
    least, most = np.full((parts, 1), min(loads)), np.full((parts, 1), max(loads))
    as_even = Problem.of(instance, instance.mass[:, None], least, most)
    better = _refined(as_even, blocks, seed)
    assert better is not None
    return blocks, better


def split_within(
    problem: Problem, *, optimised: bool = False, seed: int = 0
) -> tuple[Ints, Ints | None]:
    """The same under a rule, which only the refined blocks must meet. None if they do not."""
    plain = _halved(problem.graph, problem.parts, optimised)
    return plain, _refined(problem, plain, seed)


def cut_between(instance: Instance, blocks: Ints) -> int:
    return int(instance.weight[blocks[instance.tail] < blocks[instance.head]].sum())


def _weighable(instance: Instance) -> Instance:
    return instance if instance.mass.any() else instance._replace(mass=instance.mass + 1)


def _refined(problem: Problem, plain: Ints, seed: int) -> Ints | None:
    starts = [plain, search.first_partition(problem, seed)]
    admitted = [blocks for blocks in starts if blocks is not None and problem.admits(blocks)]
    return search.improve(problem, min(admitted, key=problem.cut, default=None), SECONDS, seed)


def _plain(instance: Instance, optimised: bool) -> Sides:
    """The paper's cut. It is admissible unless no cut is."""
    if optimised:
        from bounds.spectral.root import best_diagonal

        point = theorem3_point(instance, best_diagonal(instance))
    else:
        point = heuristic_point(instance)
    sides = paper_cut(instance, point)
    return _balanced(instance, quantile_cut(instance, point)) if sides is None else sides


def _balanced(instance: Instance, sides: Sides) -> Sides:
    """Meet the balance rule, if anything does, by reassigning ever more of the free vertices."""
    free = np.flatnonzero(instance.fixed == 0)
    for power in range(6, max(len(free).bit_length(), 6) + 1):
        loose, trial = free[: 2**power], sides.copy()
        trial[loose] = -1
        kept = int(instance.mass[trial > 0].sum())
        stop = _polls(SUBSET_POLLS) if len(loose) < len(free) else never
        with suppress(Undecided):
            chosen = find_subset(
                instance.mass[loose], instance.low - kept, instance.high - kept, stop
            )
            if chosen is not None:
                trial[loose[chosen]] = 1
                return trial
    return sides


def _polls(allowed: int) -> Stop:
    """Stop after a number of polls, which unlike a time limit repeats exactly."""
    polls = count()
    return lambda: next(polls) >= allowed


def _polished(instance: Instance, sides: Sides, seed: int) -> Sides:
    polished = polish(instance, sides, seed)
    return sides if polished is None else min(polished, sides, key=instance.cut)


def _halved(instance: Instance, parts: int, optimised: bool) -> Ints:
    """Split off half the parts, again and again, with no regard to any rule."""

    def halve(graph: Instance, some: Ints) -> tuple[Sides, int]:
        low, high = _nearest_masses(graph.mass, len(some) // 2, len(some))
        return _plain(graph._replace(low=low, high=high), optimised), len(some) // 2

    free = _weighable(instance)._replace(fixed=np.zeros_like(instance.fixed))
    return recurse(free, np.arange(parts), halve)


def _nearest_masses(mass: Ints, first: int, parts: int) -> tuple[int, int]:
    """The subset sum nearest to first / parts of the total; if that is too hard, a range."""
    total = int(mass.sum())
    target = (2 * total * first + parts) // (2 * parts)
    try:
        above = least_sum(mass, target, _polls(SUBSET_POLLS)) or 0
        below = total - (least_sum(mass, total - target, _polls(SUBSET_POLLS)) or 0)
    except Undecided:
        slack = int(mass.max()) // 2 + 1
        return target - slack, target + slack
    nearest = above if above - target <= target - below else below
    return nearest, nearest
