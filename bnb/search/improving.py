"""The heuristics as jobs, and how much work they get. All times are nominal seconds."""

import math
from dataclasses import dataclass

import numpy as np

from bnb.search.bound import Forecast, Report
from bnb.search.state import Incumbent, State
from bounds.instance import Ints, Sides, Stop, never
from bounds.problem import Problem, blocks_of, sides_of
from heuristics import incumbent as bisecting
from heuristics.local_search.refinement import LARGE_VERTICES
from heuristics.multiway import search as multiway

REFINING, REFINING_SHARE = (2e-3, 4e-7), 0.06
"""What refining a rough partition takes, and more for each arc; and its share of the work."""
KNEE, POWER = 3.0, 0.75
"""In a search longer than the knee, the heuristics' work grows only by this power."""
FORESIGHT = 4
"""A loose incumbent is ruinous, so work forecast counts too, up to this many times that done."""
FIRST_CALLS = 3
"""Where much is at stake, they go first: for this many of their shortest calls, and then until the
second half of their work has found nothing."""
PREPAID = 0.02
"""What idle workers may spend on heuristics before it is owed."""
SHORTEST_JOB, ARC_SECONDS = 1e-3, 1e-6
"""The least that one call of the heuristics takes: in all, and for each arc."""
GROWTH = 0.25, 1.0
"""A call takes this share of all before it. On large graphs, some moves need a long one."""
LONGEST_JOB = 2.0
"""Longer calls search more deeply, but a cluster's worker cannot be recalled from one."""


@dataclass(frozen=True)
class Improve:
    """Look for a better partition, for about `allowance`."""

    of_bisection: bool
    best: Ints | None
    allowance: float
    seed: int

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        terms = self.allowance, self.seed, stop
        if self.of_bisection:
            assert self.best is not None, "a bisection that can be balanced has a first cut"
            return _of_sides(bisecting.improve(problem.graph, sides_of(self.best), *terms))
        return Report(blocks=multiway.improve(problem, self.best, *terms))


@dataclass(frozen=True)
class Refine:
    """Make a partition of a rough one. A bisection may take pieces of the best, too."""

    of_bisection: bool
    best: Ints | None
    rough: Ints
    seed: int

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        if self.of_bisection:
            assert self.best is not None, "a bisection that can be balanced has a first cut"
            cuts = sides_of(self.rough), sides_of(self.best)
            return _of_sides(bisecting.combined(problem.graph, *cuts, self.seed, stop))
        return Report(blocks=multiway.refine(problem, self.rough, self.seed, stop))


class Improver:
    def __init__(self, state: State) -> None:
        self._state, self._graph = state, state.problem.graph
        self._turns, self._refined_at, self._improved_at = 0, 0.0, 0.0
        self._fruitful = 0.0
        """The heuristics' own work when the cut last improved."""

    @property
    def has_stalled(self) -> bool:
        """Did the second half of all the work find no better cut?"""
        return self._state.work + self._state.heuristic_work >= 2 * self._improved_at

    def hear_of_a_better_cut(self) -> None:
        self._improved_at = self._state.work + self._state.heuristic_work
        self._fruitful = self._state.heuristic_work

    def job(
        self, favourite: Forecast, is_idle: bool, seed: tuple[int, int]
    ) -> Improve | Refine | None:
        """One that is owed. `is_idle` says that the worker would have none from the favourite."""
        state, incumbents = self._state, self._worth_improving()
        for incumbent in incumbents:
            if incumbent.rough is not None and (is_idle or self._is_time_to_refine()):
                rough, incumbent.rough, self._refined_at = incumbent.rough, None, state.work
                return Refine(incumbent.problem.is_bisection, incumbent.blocks, rough, _one(seed))
        if not (incumbents and (allowance := self._allowance(favourite, is_idle))):
            return None
        state.heuristic_work += allowance
        self._turns += 1
        incumbent = incumbents[self._turns % len(incumbents)]
        return Improve(incumbent.problem.is_bisection, incumbent.blocks, allowance, _one(seed))

    def _worth_improving(self) -> list[Incumbent]:
        """The best bisection while its bounds need it, and the incumbent while it lags behind."""
        state = self._state
        if state.problem.parts > 2:
            return [state.incumbent]
        if state.relaxed.cut is None:
            return []
        lags = state.incumbent.cut != state.relaxed.cut
        return [state.incumbent] * lags + [state.relaxed] * state.is_open(of_bisection=True)

    def _is_time_to_refine(self) -> bool:
        cost = REFINING[0] + REFINING[1] * len(self._graph.head)
        return REFINING_SHARE * (self._state.work - self._refined_at) >= cost

    def _allowance(self, favourite: Forecast, is_idle: bool) -> float:
        """What the heuristics are owed, or 0 if that is too little for a job."""
        work, spent = self._state.work, self._state.heuristic_work
        size = work + min(favourite.remaining, max(FORESIGHT * work, favourite.least_job))
        owed = favourite.heuristic_share * min(size, KNEE * (size / KNEE) ** POWER) - spent
        grown = min(GROWTH[self._graph.n >= LARGE_VERTICES] * spent, LONGEST_JOB)
        shortest = max(SHORTEST_JOB, ARC_SECONDS * len(self._graph.head))
        job = max(shortest, grown)
        if spent < min(max(FIRST_CALLS * shortest, 2 * self._fruitful), favourite.stake):
            return job
        if owed >= job:
            return min(owed, max(job, LONGEST_JOB))
        may_prepay = owed + PREPAID > 0 or favourite.remaining == math.inf
        return job if is_idle and may_prepay and favourite.heuristic_share else 0.0


def _of_sides(sides: Sides | None) -> Report:
    return Report(blocks=None if sides is None else blocks_of(sides))


def _one(seed: tuple[int, int]) -> int:
    return int(np.random.default_rng(seed).integers(2**31))
