"""What a run calls to find partitions. Every partition returned is admissible."""

import numpy as np

from bounds.instance import Ints, Stop, never
from bounds.problem import FREE, Problem
from heuristics.effort import Effort
from heuristics.multilevel.locality import localise
from heuristics.multiway.annealing import anneal, rarity, stir
from heuristics.multiway.bin_packing import by_bisection, by_mass
from heuristics.multiway.growth import grown
from heuristics.multiway.multilevel import HEAT, cycle
from heuristics.multiway.subproblems import blended, renumbered, restricted
from heuristics.multiway.walk import Partition, scored

BISECTION_SECONDS = 2e-4  # for one search in the coarsest graph: annealing does the rest
FIRST_SWEEPS = 100
FIRST_SECONDS = 0.05, 2e-5  # to meet the rules at all: this much, and this for each vertex
SWEEPS = 100, 2000  # few suit plane meshes, many suit solids and graphs without structure
STIRRING_SWEEPS = 300, 1500  # many starts are worth more than a long walk
STIRRED_VERTICES = 250  # a warm walk on a larger graph is never near the least cut
RARE = 1.0  # from this rarity on, stirring beats cooling
STIRRED_SHARE = 0.85
REGROUPING_WORK = 30_000  # Python's share
SWEEP_WORK = 6  # for each vertex, over all levels: a typical figure
OVERSHOOT = 2  # a group's size is drawn up to this many times the parts, so many groups are whole
WHOLE = 0.5


def first_partition(problem: Problem, seed: int, stop: Stop = never) -> Ints | None:
    """A good partition at little cost, or None if the rules were not met."""
    seconds = FIRST_SECONDS[0] + FIRST_SECONDS[1] * problem.graph.n
    problem, effort = blended(problem), Effort(seed, stop, BISECTION_SECONDS, seconds, True)
    champion = _first(problem, effort)
    while champion.miss and not effort.is_over:
        champion = _regroup(problem, champion, effort)
    return _admissible(champion)


def improve(
    problem: Problem, best: Ints | None, seconds: float, seed: int, stop: Stop = never
) -> Ints | None:
    """The best of `best` and the partitions found in about `seconds`, counted by work."""
    problem, effort = blended(problem), Effort(seed, stop, BISECTION_SECONDS, seconds, True)
    champion = _first(problem, effort) if best is None else scored(problem, best)
    while not effort.is_over:
        champion = _regroup(problem, champion, effort)
    return _admissible(champion)


def refine(problem: Problem, rough_blocks: Ints, seed: int, stop: Stop = never) -> Ints | None:
    """A short search near a partition that may break any rule."""
    problem, effort = blended(problem), Effort(seed, stop, BISECTION_SECONDS)
    blocks = np.where(problem.fixed == FREE, rough_blocks, problem.fixed)
    found = anneal(problem, blocks, HEAT[0], FIRST_SWEEPS, effort)
    if _is_tight(problem):
        found = _better(stir(problem, blocks, STIRRING_SWEEPS[0], effort), found)
    return _admissible(found)


def _is_tight(problem: Problem) -> bool:
    return problem.graph.n <= STIRRED_VERTICES and rarity(problem) >= RARE


def _first(problem: Problem, effort: Effort) -> Partition:
    if _is_tight(problem) and not effort.stop():
        return stir(problem, grown(problem, effort), STIRRING_SWEEPS[0], effort)
    return _fresh(problem, FIRST_SWEEPS, effort)


def _fresh(problem: Problem, sweeps: float, effort: Effort) -> Partition:
    local, place = localise(problem.graph, effort)
    found = cycle(renumbered(problem, local, place), [], sweeps, effort)
    found = found._replace(blocks=found.blocks[place])
    if problem.masses.shape[1] == 1 and not problem.is_connected:
        for pack in by_bisection, by_mass:
            if found.miss:
                packed = anneal(problem, pack(problem, effort), HEAT[0], sweeps, effort)
                found = _better(packed, found)
    return found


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
    effort.spend(
        len(problem.graph.head) / 2 + 2 * len(region.graph.head) + 2 * len(region.links.head)
    )
    new, blocks = _challenge(region, old, effort), champion.blocks.copy()
    blocks[inside] = group[new.blocks]
    if champion.miss:  # each problem has its own unit of the miss
        return _better(scored(problem, blocks), champion)
    return Partition(0.0, champion.cut + new.cut - old.cut, blocks)


def _challenge(problem: Problem, champion: Partition, effort: Effort) -> Partition:
    """Anneal the champion at all levels again: alone, or combined with a fresh rival."""
    affordable = max(effort.work_left / (SWEEP_WORK * problem.graph.n), FIRST_SWEEPS)
    if _is_tight(problem) and effort.rng.random() < STIRRED_SHARE:
        start = champion.blocks if effort.tosses_heads() else grown(problem, effort)
        sweeps = min(effort.scale(*STIRRING_SWEEPS), affordable)
        return _better(stir(problem, start, sweeps, effort), champion)
    sweeps, parents = min(effort.scale(*SWEEPS), affordable), [champion]
    if effort.tosses_heads():
        parents = sorted([_fresh(problem, sweeps, effort), champion], key=lambda each: each.score)
    return _better(cycle(problem, [each.blocks for each in parents], sweeps, effort), parents[0])


def _neighbouring_parts(problem: Problem, blocks: Ints, effort: Effort) -> Ints:
    """Two parts or more, each drawn by its edges to those before it."""
    count = round(effort.scale(2, OVERSHOOT * problem.parts))
    if count > WHOLE * (problem.parts + 1):
        return np.arange(problem.parts)
    tail, head = blocks.repeat(np.diff(problem.graph.start)), blocks[problem.graph.head]
    tail, head = tail[tail != head], head[tail != head]
    group, links = [int(effort.rng.integers(problem.parts))], np.full(problem.parts, 1e-3)
    while len(group) < count:
        links += np.bincount(head[tail == group[-1]], minlength=problem.parts)
        links[group] = 0
        group.append(int(effort.rng.choice(problem.parts, p=links**2 / (links**2).sum())))
    return np.array(group)


def _better(one: Partition, other: Partition) -> Partition:
    """Of equals the first: callers put the newer one there, to drift along plateaus."""
    return one if one.score <= other.score else other


def _admissible(partition: Partition) -> Ints | None:
    return None if partition.miss else partition.blocks
