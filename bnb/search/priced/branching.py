"""Strong branching: of a few pairs, take the one whose children's estimates rise most."""

import math
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from bnb.search.bound import Report, Task
from bnb.search.priced.decisions import Decisions, NodeProblem
from bnb.search.priced.generation import Estimate, Generation
from bnb.search.priced.jobs import setup_work
from bnb.search.priced.point import rival_pairs
from bnb.search.priced.symmetry import PairSymmetries
from bounds.evidence import PairOrbit
from bounds.instance import Stop, never
from bounds.pricing.pool import Pool
from bounds.pricing.scale import Scale
from bounds.problem import Problem

LEAST_RISE, MOST_RISE = 0.01, 1.2
"""A child's rise counts as a share of the node's gap, within these limits. Past 1 it closes the
child, and a little more still makes exact pricing easier."""
MOST_TRIALS = 12
"""Later pairs are seldom better."""
TRIAL_WORK = 0.1
"""Nominal seconds of column generation for each child on trial."""


class Fork(NamedTuple):
    orbit: PairOrbit
    together: Estimate
    apart: Estimate


@dataclass(frozen=True)
class Choose:
    """Find a node's `Fork`."""

    serial: int
    scale: Scale
    decisions: Decisions
    estimate: Estimate
    pair: tuple[int, int]
    """The first to try."""
    cutoff: int
    effort: float
    """The work after which no trial begins. With none, the pair is taken untried."""
    stock: Pool | None
    task: Task

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        node = NodeProblem(problem, self.scale, self.decisions)
        rng = np.random.default_rng(self.task.seed)
        symmetries = PairSymmetries(node, rng, stop)
        best, work = self._fork(symmetries.orbit(*self.pair)), setup_work(problem)
        if self.effort:
            best, work = self._tried(best, problem, rng, stop)
            for pair in islice(rival_pairs(node, self.estimate.columns, self.pair), MOST_TRIALS):
                if work >= self.effort or self._merit(best) >= 1 or stop():
                    break
                fork, more = self._tried(self._fork(symmetries.orbit(*pair)), problem, rng, stop)
                best, work = max(best, fork, key=self._merit), work + more
        return Report(work + symmetries.work, found=best)

    def _fork(self, orbit: PairOrbit) -> Fork:
        together = self.estimate.joining(*orbit.pairs[0])
        return Fork(orbit, together, self.estimate.separating(orbit.pairs))

    def _tried(
        self, fork: Fork, problem: Problem, rng: np.random.Generator, stop: Stop
    ) -> tuple[Fork, float]:
        """The fork with better estimates, and the work that they took."""
        estimates, work = [], 0.0
        for decisions, begun in zip(self.decisions.children(fork.orbit), fork[1:], strict=True):
            node = NodeProblem(problem, self.scale, decisions)
            generation = Generation(node, begun, rng, self.stock)
            estimates.append(generation.run(self.scale.needed(self.cutoff), 0.0, TRIAL_WORK, stop))
            work += generation.work + setup_work(problem)
        return Fork(fork.orbit, *estimates), work

    def _merit(self, fork: Fork) -> float:
        total = self.estimate.total
        gap = max(self.scale.needed(self.cutoff) - total, 1)
        rises = ((child.total - total) / gap for child in (fork.together, fork.apart))
        return math.prod(min(max(rise, LEAST_RISE), MOST_RISE) for rise in rises)
