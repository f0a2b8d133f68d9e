"""Simulated annealing by single moves: the local search for every rule, at every level.

Both schedules return the best partition that they meet. The fixed vertices must be in their parts.
"""

from typing import Any

import numpy as np

from bounds.compiled import records
from bounds.instance import Floats, Ints
from bounds.problem import Problem
from heuristics.candidates import Partition
from heuristics.effort import Effort
from heuristics.multiway.growth import mended
from heuristics.multiway.pieces import Pieces
from heuristics.multiway.sweeps import CLIMATE, run_sweeps
from heuristics.multiway.walk import begin, scored

COLDEST = 0.15  # of the mean edge weight: hardly a move goes uphill
TOLERANCE = 0.5, 12  # mean masses by which a part may miss at first: tight rules need more
STRICT = 0.15  # the last share of the sweeps tolerates no miss
PRICE_STEP = 1.1  # in each sweep

STIRRING_COOLS = 0.7  # to this share of its heat
STIRRING_TOLERANCE = 1.5, 0.15  # at first and at last: light vertices move to the end
STIRRING_STEP = 1.03  # the price follows the mean miss, and not each swing
BONUS = 0.8, 1.3  # times the rarity
MOST_BONUS = 4.5  # temperatures: with more, a part that is in range never changes

QUENCHES = 120  # cold sweeps that raise the price steeply, until the rules are met
QUENCH_STEP = 1.5
SETUP_WORK = 10_000  # Python's share
SWEEPING_WORK = 2  # for each unit that the sweeps count


def rarity(problem: Problem) -> float:
    """A part that misses by less than a vertex is in its ranges with about the odds e**-rarity."""
    masses, least, most = problem.masses * 1.0, problem.least * 1.0, problem.most * 1.0
    total = masses.sum(0)
    spare = np.minimum(most.sum(0) - total, total - least.sum(0))
    window = np.minimum((most - least).mean(0), 2 * spare / problem.parts).clip(0) + 1
    typical = (masses**2).sum(0) / np.maximum(total, 1)
    return float(np.log(np.maximum(typical / window, 1)).sum())


def anneal(problem: Problem, blocks: Ints, heat: float, sweeps: float, effort: Effort) -> Partition:
    """Cool from `heat`, a share of the mean degree, while the tolerance shrinks to nothing."""
    degree, coldest = _scales(problem)
    hottest, left = max(heat * degree, coldest), np.linspace(1, 0, int(sweeps))
    tolerated = effort.scale(*TOLERANCE) * problem.parts * (left - STRICT).clip(0)
    schedule = np.column_stack([coldest + (hottest - coldest) * left, tolerated])
    climate = records(CLIMATE, 1)
    climate["price_step"] = PRICE_STEP
    return _follow(problem, blocks, schedule, climate, coldest, effort)


def stir(problem: Problem, blocks: Ints, heat: float, sweeps: float, effort: Effort) -> Partition:
    """For ranges much narrower than a vertex, where a cold walk cannot move: stay warm.

    A bonus makes up for the rarity of a part that is in range, so that it waits for the others.
    """
    degree, coldest = _scales(problem)
    (first, last), done = STIRRING_TOLERANCE, np.linspace(0, 1, int(sweeps))
    temperature = max(heat * degree, coldest) * STIRRING_COOLS**done
    schedule = np.column_stack([temperature, problem.parts * first * (last / first) ** done])
    climate = records(CLIMATE, 1)
    climate["price_step"], climate["always_roams"] = STIRRING_STEP, True
    climate["bonus"] = min(effort.scale(*BONUS) * rarity(problem), MOST_BONUS)
    return _follow(problem, blocks, schedule, climate, coldest, effort)


def _scales(problem: Problem) -> tuple[float, float]:
    """The mean degree, and the coldest temperature."""
    graph = problem.graph
    weight = float(np.abs(graph.weight).sum()) or 1.0
    return weight / graph.n, COLDEST * weight / (len(graph.head) or 1)


def _follow(
    problem: Problem, blocks: Ints, schedule: Floats, climate: Any, coldest: float, effort: Effort
) -> Partition:
    """Mend the parts, run the schedule, and quench: for one slice even after `stop`."""
    pieces = Pieces.of(problem, blocks)
    if pieces.strays:
        if effort.stop():
            return scored(problem, blocks)
        blocks = mended(problem, blocks, effort)
        pieces = Pieces.of(problem, blocks)
    walk = begin(problem, blocks, pieces.strays)
    tally, quench = walk.tally[0], np.tile([coldest / 2, 0.0], (QUENCHES, 1))
    climate["price"], climate["random"] = schedule[0, 0], effort.rng.integers(2**62)
    while len(schedule) and not effort.stop():
        schedule = schedule[run_sweeps(walk, pieces, climate, schedule) :]
    climate["is_quench"], climate["price_step"] = True, QUENCH_STEP
    while len(quench):
        quench = quench[run_sweeps(walk, pieces, climate, quench) :]
        if not tally.best_miss or effort.stop():
            break
    setup = SETUP_WORK + 4 * problem.graph.n + len(walk.head) + len(pieces.head)
    effort.spend(setup + SWEEPING_WORK * tally.work)
    return Partition(float(tally.best_miss), int(tally.best_cut), walk.best)
