"""What a run calls to find partitions. Every partition returned is admissible."""

import numpy as np

from bounds.graphs.induced import induced
from bounds.instance import Ints, Stop, never
from bounds.partitioning import Partitioning
from heuristics.candidates import Partition, better
from heuristics.effort import Effort
from heuristics.multilevel.locality import localise
from heuristics.multiway.annealing import anneal, scored
from heuristics.multiway.bin_packing import by_bisection, by_mass
from heuristics.multiway.multilevel import HEAT, cycle

BISECTION_SECONDS = 2e-4  # for one search in the coarsest graph: annealing does the rest
FIRST_SWEEPS = 100
SWEEPS = 100, 2000  # few suit plane meshes, many suit solids and graphs without structure
REGROUPING_WORK = 20_000  # Python's share
SWEEP_WORK = 6  # for each vertex, over all levels: a typical figure
OVERSHOOT = 2  # a group's size is drawn up to this many times the parts, so many groups are whole


def first_partition(problem: Partitioning, seed: int, stop: Stop = never) -> Ints | None:
    """A good partition at little cost, or None if the balance rule was not met."""
    effort = Effort(seed, stop, BISECTION_SECONDS, is_thorough=True)
    return _admissible(_fresh(problem, FIRST_SWEEPS, effort))


def improve(
    problem: Partitioning, best: Ints | None, seconds: float, seed: int, stop: Stop = never
) -> Ints | None:
    """The best of `best` and the partitions found in about `seconds`, counted by work."""
    effort = Effort(seed, stop, BISECTION_SECONDS, seconds, is_thorough=True)
    champion = _fresh(problem, FIRST_SWEEPS, effort) if best is None else scored(problem, best)
    while not effort.is_over:
        champion = _regroup(problem, champion, effort)
    return _admissible(champion)


def _fresh(problem: Partitioning, sweeps: float, effort: Effort) -> Partition:
    local, place = localise(problem.graph, effort)
    found = cycle(problem._replace(graph=local), [], sweeps, effort)
    found = found._replace(blocks=found.blocks[place])
    for pack in by_bisection, by_mass:
        if found.miss:
            found = better(anneal(problem, pack(problem, effort), HEAT[0], sweeps, effort), found)
    return found


def _regroup(problem: Partitioning, champion: Partition, effort: Effort) -> Partition:
    """Challenge the way in which some neighbouring blocks divide their vertices."""
    group = _neighbouring_blocks(problem, champion.blocks, effort)
    number = np.full(problem.parts, -1)
    number[group] = np.arange(len(group))
    members = np.flatnonzero(number[champion.blocks] >= 0)
    if not len(members):
        return champion
    region = problem._replace(graph=induced(problem.graph, members), parts=len(group))
    old = scored(region, number[champion.blocks[members]])
    effort.spend(len(problem.graph.head) / 2 + 2 * len(region.graph.head) + REGROUPING_WORK)
    new, blocks = _challenge(region, old, effort), champion.blocks.copy()
    blocks[members] = group[new.blocks]
    return Partition(champion.miss + new.miss - old.miss, champion.cut + new.cut - old.cut, blocks)


def _challenge(problem: Partitioning, champion: Partition, effort: Effort) -> Partition:
    """Anneal the champion at all levels again: alone, or combined with a fresh rival."""
    affordable = effort.work_left / (SWEEP_WORK * problem.graph.n)
    sweeps, parents = min(effort.scale(*SWEEPS), max(affordable, FIRST_SWEEPS)), [champion]
    if effort.tosses_heads():
        parents = sorted([_fresh(problem, sweeps, effort), champion], key=lambda each: each.score)
    return better(cycle(problem, [each.blocks for each in parents], sweeps, effort), parents[0])


def _neighbouring_blocks(problem: Partitioning, blocks: Ints, effort: Effort) -> Ints:
    """Two blocks or more, each drawn by its edges to those before it."""
    count = round(effort.scale(2, OVERSHOOT * problem.parts))
    if 2 * count > problem.parts + 1:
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
