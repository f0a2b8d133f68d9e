"""Rising targets: a decomposed tree for the cutoff, which takes turns with one for a lower target.

T groups that all close at the cutoff T prove that no cut is lighter. Fewer groups are larger, so
the time falls steeply with T. Each such *rung* has groups of its own, and the owner keeps the
evidence of the highest one.
"""

import math
from typing import Any

from bnb.search.bound import Bound, Citation, Forecast, Job, Report, Saved, Task
from bnb.search.parameters import SearchParameters
from bnb.search.schedule import is_near
from bnb.search.trees.decomposed import DecomposedTree
from bounds.instance import Ints
from bounds.problem import Problem

ROUND, LEAST_ROUND = 4, 1.0
"""A rung is easy if it takes this many times what it would if all its groups closed at the root,
or these nominal seconds."""
PATIENCE = 3
"""It gets this many rounds at a stretch, as half of a rung proves nothing new. If its end is not in
sight then, it gives way to a lower one."""
STEPS = 0.35, 0.5
"""How much of the way up the next rung lies: as a rule, and after an easy one."""
MARGINS = 0.02, 0.2
"""Shares of the cutoff. A target that is nearer than the first to a hard one is hardly easier, and
one that is farther than the second is no easier still."""
EAGERNESS = 8
"""The rungs get as much work as the top tree, or this many times the relative gap of it."""
DEAR_ROUND, WIDE_GAP = 30.0, 0.3
"""Where a round takes this long and the gap is this wide, a rung goes first."""


class Ladder(Bound):
    method, of_bisection = "packing", True

    def __init__(self, problem: Problem, parameters: SearchParameters) -> None:
        super().__init__(problem, parameters)
        self._top = self._best = DecomposedTree(problem, parameters)
        self._rung: DecomposedTree | None = None
        self._proved, self._too_hard, self._step = self.floor, self.cutoff, STEPS[0]
        self._work = self._climbed = 0.0
        """Of all bounds, and of all rungs."""

    def aim_at(self, cutoff: int, incumbent: Ints | None = None) -> None:
        super().aim_at(cutoff, incumbent)
        self._top.aim_at(cutoff, incumbent)
        if self._rung and self._rung.cutoff < cutoff:
            self._rung.aim_at(self._rung.cutoff, incumbent)
        else:
            self._rung = None

    def hear_of(self, proved: int) -> None:
        self._proved = proved
        if self._rung and self._rung.cutoff <= proved:
            self._step, self._rung = STEPS[self._rung.work <= self._round], None

    @property
    def value(self) -> int:
        return self._best.value

    def cite(self) -> Citation:
        return self._best.cite()

    def forecast(self, work: float) -> Forecast:
        self._work, top = work, self._top.forecast(work)
        if not self._is_climbing:
            return top
        if self._rung is None:
            return top._replace(heading=self._target if self._round <= work else top.heading)
        rung = self._rung.forecast(work)
        return rung._replace(
            heading=self._rung.cutoff if rung.remaining <= work else rung.heading,
            remaining=max(top.remaining, rung.remaining),
        )

    @property
    def is_ready(self) -> bool:
        if self._is_climbing:
            return self._rung is None or self._rung.is_ready
        return self._top.is_ready

    @property
    def is_finished(self) -> bool:
        return self._top.is_finished

    def job(self, task: Task) -> Job:
        if not self._is_climbing:
            return self._top.job(task)
        if self._rung is None:
            self._rung = self._top.for_target(self._target)
        return self._rung.job(task)

    def absorb(self, job: Any, report: Report | None) -> None:
        self._climbed += report.work if report and job.key != self._top.key else 0.0
        trees = [self._top, self._rung] if self._rung else [self._top]
        for tree in trees:
            tree.absorb(job, report)
        self._best = max(trees, key=lambda tree: tree.value)
        if rung := self._rung:
            is_slow = rung.work > PATIENCE * self._round < rung.forecast(self._work).remaining
            if is_slow and rung.cutoff > max(self._proved, rung.value) + 1:
                self._too_hard, self._step, self._rung = rung.cutoff, STEPS[0], None

    def saved(self) -> Saved | None:
        """A rung that is not closed begins again."""
        return self._top.saved()

    def restore(self, saved: Saved) -> None:
        self._top.restore(saved)

    @property
    def _round(self) -> float:
        return max(ROUND * self._top.prior, LEAST_ROUND)

    @property
    def _target(self) -> int:
        """For a new rung."""
        high = min(self._too_hard, self.cutoff) if self._too_hard > self._proved else self.cutoff
        margin = min((1 - self._step) * (high - self._proved), MARGINS[1] * self.cutoff)
        return max(high - max(math.floor(margin), 1), self._proved + 1)

    @property
    def _is_climbing(self) -> bool:
        """Is it a rung's turn?"""
        rung, top = self._rung, self._top
        if rung is None and self._target >= self.cutoff:
            return False
        gap = 1 - self._proved / self.cutoff
        owed = min(EAGERNESS * gap, 1) * top.work - self._climbed
        if rung:
            is_due = rung.work < PATIENCE * self._round or owed > 0
        else:
            goes_first = self._round > DEAR_ROUND and gap > WIDE_GAP and not self._climbed
            is_due = goes_first or owed > self._round
        may_be_easier = (rung.cutoff if rung else self._target) <= (1 - MARGINS[0]) * self.cutoff
        is_top_far = not is_near(top.forecast(self._work), self._work)
        return is_due or (is_top_far and may_be_easier and self._work > self._round)
