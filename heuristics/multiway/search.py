"""What a run calls to find partitions. Every partition returned is admissible."""

import numpy as np

from bounds.instance import Ints, Stop, never
from bounds.problem import FREE, Problem
from heuristics.candidates import Partition, better
from heuristics.effort import Effort
from heuristics.multilevel.locality import localise
from heuristics.multiway.annealing import anneal, rarity, stir
from heuristics.multiway.bin_packing import by_bisection, by_mass
from heuristics.multiway.growth import grown
from heuristics.multiway.multilevel import HEAT, cycle
from heuristics.multiway.subproblems import prepared, renumbered, restricted
from heuristics.multiway.walk import scored

BISECTION_SECONDS = 2e-4  # for one search in the coarsest graph: annealing does the rest
FIRST_SECONDS = 5e-3  # times the root of the number of vertices: to meet the rules at all
FIRST_SWEEPS = 100
SWEEPS = 100, 2000  # few suit plane meshes, many suit solids and graphs without structure
OVERSHOOT = 2  # a group's size is drawn up to this many times the parts, so many groups are whole

STIRRED_VERTICES = 250  # a warm walk on a larger graph is never near the least cut
STIRRED_SHARE = 0.85  # of the challenges, if the ranges are narrow
NARROW = 1.0  # the rarity from which stirring beats cooling
NEEDLE = 5.0  # and that from which bisections beat it, where they can solve a subset sum
STIRRING_SWEEPS = 300, 1500  # many starts are worth more than a long walk
WARM = 0.1, 0.2  # of the mean degree: the borders are loose, and the parts keep their shape
HOT = 0.3, 1.0  # the cut hardly counts, which finds parts that the rules force into odd shapes
HOT_VERTICES = 10  # on a graph k times as large, one challenge in k is hot

REGROUPING_WORK = 20_000  # Python's share
SWEEP_WORK = 1.5  # for each vertex and arc, over all levels of two cycles: a typical figure
CHALLENGE_WORK = 20  # for each arc: about the least that a challenge takes


def first_partition(problem: Problem, seed: int, stop: Stop = never) -> Ints | None:
    """A good partition at little cost, or None if the rules were not met."""
    seconds = FIRST_SECONDS * problem.graph.n**0.5
    problem, effort = prepared(problem), Effort(seed, stop, BISECTION_SECONDS, seconds, True)
    champion = _first(problem, effort)
    while champion.miss and not effort.is_over:
        champion = _regroup(problem, champion, effort)
    return _admissible(champion)


def improve(
    problem: Problem, best: Ints | None, seconds: float, seed: int, stop: Stop = never
) -> Ints | None:
    """The best of `best` and the partitions found in about `seconds`, counted by work."""
    problem, effort = prepared(problem), Effort(seed, stop, BISECTION_SECONDS, seconds, True)
    champion = _first(problem, effort) if best is None else scored(problem, best)
    while not effort.is_over:
        champion = _regroup(problem, champion, effort)
    return _admissible(champion)


def refine(problem: Problem, rough_blocks: Ints, seed: int, stop: Stop = never) -> Ints | None:
    """A short search near a partition that may break any rule."""
    problem, effort = prepared(problem), Effort(seed, stop, BISECTION_SECONDS)
    blocks = np.where(problem.fixed == FREE, rough_blocks, problem.fixed)
    found = anneal(problem, blocks, HEAT[0], FIRST_SWEEPS, effort)
    if _suits_stirring(problem):
        found = better(stir(problem, blocks, WARM[0], STIRRING_SWEEPS[0], effort), found)
    return _admissible(found)


def _suits_stirring(problem: Problem) -> bool:
    has_subset_sums = problem.masses.shape[1] == 1 and not problem.is_connected
    rarest = NEEDLE if has_subset_sums else np.inf
    return problem.graph.n <= STIRRED_VERTICES and NARROW <= rarity(problem) < rarest


def _first(problem: Problem, effort: Effort) -> Partition:
    if effort.stop() or not _suits_stirring(problem):
        return _fresh(problem, FIRST_SWEEPS, effort)
    found = stir(problem, grown(problem, effort), WARM[1], STIRRING_SWEEPS[0], effort)
    return better(_fresh(problem, FIRST_SWEEPS, effort), found) if found.miss else found


def _fresh(problem: Problem, sweeps: float, effort: Effort) -> Partition:
    """A multilevel cycle; while that misses the rules, a start that puts them first."""
    graph, place = localise(problem.graph, effort)
    local = renumbered(problem, graph, place)
    found = cycle(local, [], sweeps, effort)
    for pack in [by_bisection] if local.is_connected else [by_bisection, by_mass]:
        if found.miss:
            found = better(anneal(local, pack(local, effort), HEAT[0], sweeps, effort), found)
    return found._replace(blocks=found.blocks[place])


def _regroup(problem: Problem, champion: Partition, effort: Effort) -> Partition:
    """Challenge the way in which some neighbouring parts divide their vertices."""
    group = _neighbouring_parts(problem, champion.blocks, effort)
    effort.spend(REGROUPING_WORK)
    if len(group) == problem.parts:
        return _challenge(problem, champion, effort)
    number = np.full(problem.parts, -1)
    number[group] = np.arange(len(group))
    inside = np.flatnonzero(number[champion.blocks] >= 0)
    if not len(inside):
        return champion
    region = restricted(problem, group, inside)
    old = scored(region, number[champion.blocks[inside]])
    effort.spend(len(problem.graph.head) / 2 + 3 * len(region.graph.head))
    new, blocks = _challenge(region, old, effort), champion.blocks.copy()
    blocks[inside] = group[new.blocks]
    if champion.miss:  # each problem has its own unit of the miss
        return better(scored(problem, blocks), champion)
    return Partition(0.0, champion.cut + new.cut - old.cut, blocks)


def _challenge(problem: Problem, champion: Partition, effort: Effort) -> Partition:
    """Stir a small problem. Or anneal the champion at all levels, alone or with a fresh rival."""
    affordable = max(effort.work_left / (SWEEP_WORK * sum(problem.graph.size)), FIRST_SWEEPS)
    if heat := _stirring_heat(problem, champion, effort):
        start = champion.blocks if effort.tosses_heads() else grown(problem, effort)
        sweeps = min(effort.scale(*STIRRING_SWEEPS), affordable)
        return better(stir(problem, start, heat, sweeps, effort), champion)
    sweeps, parents = min(effort.scale(*SWEEPS), affordable), [champion]
    if effort.tosses_heads():
        parents = sorted([_fresh(problem, sweeps, effort), champion], key=lambda each: each.score)
    return better(cycle(problem, [each.blocks for each in parents], sweeps, effort), parents[0])


def _stirring_heat(problem: Problem, champion: Partition, effort: Effort) -> float | None:
    """None if this challenge should cool instead."""
    n = problem.graph.n
    if n > STIRRED_VERTICES or effort.rng.random() > STIRRED_SHARE:
        return None
    if effort.rng.random() * n < HOT_VERTICES or (champion.miss and effort.tosses_heads()):
        return effort.scale(*HOT)
    return effort.scale(*WARM) if _suits_stirring(problem) else None


def _neighbouring_parts(problem: Problem, blocks: Ints, effort: Effort) -> Ints:
    """Two parts or more, each drawn by its edges to those before it."""
    count = round(effort.scale(2, OVERSHOOT * problem.parts))
    affordable = problem.parts * effort.work_left / (CHALLENGE_WORK * len(problem.graph.head) + 1)
    count = max(min(count, int(affordable)), 2)
    if count == problem.parts or 2 * count > problem.parts + 1:
        return np.arange(problem.parts)
    tail, head = blocks.repeat(np.diff(problem.graph.start)), blocks[problem.graph.head]
    tail, head = tail[tail != head], head[tail != head]
    group, links = [int(effort.rng.integers(problem.parts))], np.full(problem.parts, 1e-3)
    while len(group) < count:
        links += np.bincount(head[tail == group[-1]], minlength=problem.parts)
        links[group] = 0
        group.append(int(effort.rng.choice(problem.parts, p=links**2 / (links**2).sum())))
    return np.array(group)


def _admissible(partition: Partition) -> Ints | None:
    return None if partition.miss else partition.blocks
