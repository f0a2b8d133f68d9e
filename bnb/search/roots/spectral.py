"""The Luz bound of a large graph as jobs, one at a time: sweeps, and at times a factorisation."""

import math
from dataclasses import dataclass

import numpy as np

from bnb.proof.writer import encode
from bnb.search.bound import Bound, Chunk, Citation, Forecast, Report, Task
from bnb.search.parameters import SearchParameters
from bnb.search.roots.flow import is_large_mesh
from bnb.search.roots.trend import Trend
from bounds.derived import derived
from bounds.instance import Stop, never
from bounds.problem import Problem
from bounds.spectral import costs
from bounds.spectral.sparse import mixing
from bounds.spectral.sparse.confirmation import Obstacle, confirm
from bounds.spectral.sparse.form import Form

LEAST_SWEEPS, MOST_SWEEPS = 30, 2**15
NEAR = 0.002
"""It is finished once it is this near to its estimate, or a factorisation gains no more."""
RIPE = 0.02
"""Within this share of the estimate a bound is worth a factorisation however long."""
VERTEX_BYTES = 500
"""The vectors, and their copies in a job."""
TOO_LARGE = "the Luz bound may be higher, but its factorisation needs a larger --memory"

_form = derived(Form.of)


@dataclass(frozen=True)
class Mix:
    embedding: mixing.Embedding | None
    sweeps: int
    seed: tuple[int, int]
    yields_to_flow: bool = False
    """Should it find nothing in a large mesh? The flow proves far more there, in less memory."""

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        if self.yields_to_flow and is_large_mesh(problem.graph):
            return Report()
        form = _form(problem.graph)
        start = self.embedding or mixing.Embedding.random(form, np.random.default_rng(self.seed))
        mixed = mixing.mix(form, start, self.sweeps, stop)
        estimate = mixing.value(form, mixing.multipliers(form, mixed), mixed.rho)
        work = (self.sweeps + 10) * costs.sparse_sweep(*problem.graph.size)
        return Report(nodes=1, work=work, found=(mixed, estimate))


@dataclass(frozen=True)
class Confirm:
    embedding: mixing.Embedding
    wanted: float
    allowance: float
    memory: int
    task: Task

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        rng, limits = np.random.default_rng(self.task.seed), (self.allowance, self.memory)
        bound, evidence, work = confirm(
            _form(problem.graph), self.embedding, self.wanted, *limits, rng, stop
        )
        if isinstance(evidence, Obstacle):
            return Report(nodes=1, work=work, found=evidence)
        chunks = [Chunk(self.task.number, encode([evidence]), bound)] if self.task.proving else []
        return Report(nodes=1, work=work, chunks=chunks, found=bound)


class LuzBound(Bound):
    """A checkpoint keeps nothing of it: the vectors are only speed."""

    method, of_bisection = "spectral", True

    def __init__(self, problem: Problem, parameters: SearchParameters) -> None:
        super().__init__(problem, parameters)
        self._value, self._key, self._trend = self.floor, 0, Trend()
        self._sweep = costs.sparse_sweep(*problem.graph.size)
        self._embedding: mixing.Embedding | None = None
        self._sweeps, self._next_try, self._estimate = 0, 2 * LEAST_SWEEPS, math.inf
        self._is_out = self._is_finished = self._is_slow = False

    @property
    def value(self) -> int:
        return self._value

    def cite(self) -> Citation:
        return Citation([self._key])

    def forecast(self, work: float) -> Forecast:
        return Forecast(self._heading, least_job=LEAST_SWEEPS * self._sweep)

    @property
    def _heading(self) -> float:
        """The estimate falls as the vectors settle, and by about as much again."""
        return self._estimate - abs(self._trend.rise) if self._sweeps > LEAST_SWEEPS else math.inf

    @property
    def is_ready(self) -> bool:
        return not self._is_out

    @property
    def is_finished(self) -> bool:
        return self._is_finished

    def job(self, task: Task) -> Mix | Confirm:
        self._is_out = True
        if self._embedding and self._sweeps >= self._next_try and self._heading > task.proved:
            # A long factorisation waits until the vectors are good enough to need only the one.
            ripe = self._estimate - RIPE * (self._estimate - self.floor)
            wanted = max(task.proved, ripe) if self._is_slow else task.proved
            allowance = task.work_left if self._is_slow else self._trend.work
            return Confirm(self._embedding, wanted, allowance, self.parameters.memory, task)
        sweeps = min(int(task.allowance / self._sweep), self._sweeps // 2)
        has_rival = self.floor == 0 and self.parameters.method != "spectral"
        return Mix(self._embedding, max(sweeps, LEAST_SWEEPS), task.seed, has_rival)

    def absorb(self, job: Mix | Confirm, report: Report | None) -> None:
        self._is_out = False
        if report is None:
            return
        if report.found is None:
            self._is_finished = True
        elif isinstance(job, Mix):
            self._embedding, self._estimate = report.found
            self._sweeps += job.sweeps
            self._is_finished = self._sweeps > MOST_SWEEPS
        else:
            self._next_try = 2 * self._sweeps
            self._review(report.found, job.task.number)
        self._trend.add(report.work, self._estimate - self.floor)

    def _review(self, found: float | Obstacle, key: int) -> None:
        if found is Obstacle.TOO_LARGE:
            self.note, self._is_finished = TOO_LARGE, True
        elif found is Obstacle.TOO_SLOW:
            self._is_slow, self._is_finished = True, self._is_slow
        elif not isinstance(found, Obstacle):
            to_gain = min(self._estimate - found, found - self._value)
            self._is_finished = to_gain <= NEAR * (self._estimate - self.floor)
            if math.ceil(found) > self._value:
                self._value, self._key = math.ceil(found), key
