"""The paper's experiment: its heuristic alone, applied recursively for more than two parts."""

from collections.abc import Callable
from contextlib import suppress
from itertools import count

import numpy as np

from bounds.counting.subset_sum import Undecided, find_subset, least_sum
from bounds.instance import Instance, Ints, Sides, Stop, never
from bounds.spectral.luz import theorem3_point
from heuristics.effort import Effort
from heuristics.incumbent import improve, polish
from heuristics.multilevel import cycle
from heuristics.refinement import settle
from heuristics.theorem3 import heuristic_point, paper_cut, quantile_cut

SECONDS = 1.0  # of refinement, counted by work: about what a user waits without minding
PAIR_SECONDS = 2e-4, 1e-6  # for one search in two blocks, and more for each arc of the graph
MOST_SECONDS = 10.0  # even if a large graph has pairs of blocks left to search
MOST_REGROUPED = 6  # blocks split afresh at once: with more, the old split nearly always wins
PASS_WORK = 8000  # what cutting out a subgraph costs besides its arcs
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
    if not instance.mass.any():
        instance = instance._replace(mass=np.ones(instance.n, np.int64))
    blocks = _recurse(instance, parts, lambda half: _plain(half, optimised), None)
    return blocks, _refine(instance, blocks, parts, seed)


def cut_between(instance: Instance, blocks: Ints) -> int:
    return int(instance.weight[blocks[instance.tail] < blocks[instance.head]].sum())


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


def _recurse(
    instance: Instance, parts: int, bisect: Callable[[Instance], Sides], effort: Effort | None
) -> Ints:
    """Split off half the parts, or with `effort` a random number of them, and so on."""
    blocks = np.zeros(instance.n, np.int64)
    if parts == 1 or instance.n <= 1:
        return blocks
    first = parts // 2 if effort is None else int(effort.rng.integers(1, parts))
    low, high = _nearest_masses(instance.mass, first, parts)
    sides = bisect(instance._replace(low=low, high=high))
    for side, number, offset in ((1, first, 0), (-1, parts - first, first)):
        members = np.flatnonzero(sides == side)
        blocks[members] = offset + _recurse(_induced(instance, members), number, bisect, effort)
    return blocks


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


def _induced(instance: Instance, members: Ints) -> Instance:
    """The subgraph on `members`, with no balance rule yet."""
    place = np.full(instance.n, -1)
    place[members] = np.arange(len(members))
    tail, head = place[instance.tail], place[instance.head]
    inside = (tail >= 0) & (head >= 0)
    start = np.searchsorted(tail[inside], np.arange(len(members) + 1))
    mass, free = instance.mass[members], np.zeros(len(members), np.int8)
    return Instance(start, head[inside], instance.weight[inside], mass, free, 0, int(mass.sum()))


def _refine(instance: Instance, plain: Ints, parts: int, seed: int) -> Ints:
    """Re-bisect pairs of blocks; then again and again split some neighbouring blocks afresh."""
    effort = Effort(seed, never, PAIR_SECONDS[0] + PAIR_SECONDS[1] * len(instance.head))
    blocks = _rebisect_pairs(instance, plain, effort)
    while effort.seconds < SECONDS:
        group = _neighbouring_blocks(instance, blocks, parts, effort)
        members = np.flatnonzero(np.isin(blocks, group))
        effort.spend(PASS_WORK + len(instance.head))
        part, old = _induced(instance, members), blocks[members]
        new = _recurse(part, len(group), lambda half: cycle(half, [], effort).sides, effort)
        new = group[_rebisect_pairs(part, new, effort)]
        was, now = _masses(part, old, group), _masses(part, new, group)
        is_as_even = min(was) <= min(now) and max(now) <= max(was)
        if is_as_even and cut_between(part, new) <= cut_between(part, old):
            blocks[members] = new
    return blocks


def _masses(instance: Instance, blocks: Ints, group: Ints) -> list[int]:
    return [int(instance.mass[blocks == block].sum()) for block in group]


def _neighbouring_blocks(instance: Instance, blocks: Ints, parts: int, effort: Effort) -> Ints:
    """Two blocks or more, each drawn by its edges to those before it."""
    tail, head = blocks[instance.tail], blocks[instance.head]
    group = [int(effort.rng.integers(parts))]
    for _ in range(round(effort.scale(2, min(parts, MOST_REGROUPED))) - 1):
        links = np.bincount(head[np.isin(tail, group)], minlength=parts) + 1e-3
        links[group] = 0
        group.append(int(effort.rng.choice(parts, p=links / links.sum())))
    return np.array(group)


def _rebisect_pairs(instance: Instance, blocks: Ints, effort: Effort) -> Ints:
    """Search the border of each two adjacent blocks, never making them less even."""
    blocks = blocks.copy()
    ends = np.column_stack([blocks[instance.tail], blocks[instance.head]])
    for one, other in effort.rng.permutation(np.unique(ends[ends[:, 0] < ends[:, 1]], axis=0)):
        if effort.seconds > MOST_SECONDS:
            break
        members = np.flatnonzero((blocks == one) | (blocks == other))
        pair = _induced(instance, members)
        sides = np.where(blocks[members] == one, 1, -1).astype(np.int8)
        low, high = sorted(int(pair.mass[sides == side].sum()) for side in (1, -1))
        effort.spend(PASS_WORK + len(instance.head))
        if len(members):
            cut = settle(pair._replace(low=low, high=high), sides, effort)
            blocks[members] = np.where(cut.sides > 0, one, other)
    return blocks
