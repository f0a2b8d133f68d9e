"""The Luz bound of a large graph as jobs, one at a time: sweeps, and at times a factorisation."""

import math
from dataclasses import dataclass

import numpy as np

from bnb.proof.writer import encode
from bnb.search.jobs import Chunk, Report
from bnb.search.roots.interface import RootTask
from bnb.search.trend import Trend
from bounds.derived import derived
from bounds.instance import Instance, Stop, never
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

    def __call__(self, instance: Instance, stop: Stop = never) -> Report:
        form = _form(instance)
        start = self.embedding or mixing.Embedding.random(form, np.random.default_rng(self.seed))
        mixed = mixing.mix(form, start, self.sweeps, stop)
        estimate = mixing.value(form, mixing.multipliers(form, mixed), mixed.rho)
        work = (self.sweeps + 10) * costs.sparse_sweep(instance.n, len(instance.head))
        return Report(nodes=1, work=work, found=(mixed, estimate))


@dataclass(frozen=True)
class Confirm:
    embedding: mixing.Embedding
    wanted: float
    allowance: float
    task: RootTask

    def __call__(self, instance: Instance, stop: Stop = never) -> Report:
        rng, limits = np.random.default_rng(self.task.seed), (self.allowance, self.task.memory)
        bound, evidence, work = confirm(
            _form(instance), self.embedding, self.wanted, *limits, rng, stop
        )
        if isinstance(evidence, Obstacle):
            return Report(nodes=1, work=work, found=evidence)
        chunks = [Chunk(bound, encode([evidence]))] if self.task.proving else []
        return Report(nodes=1, work=work, chunks=chunks, found=bound)


class LuzBound:
    serial, method = -2, "spectral"
    has_stalled = False
    """It finishes instead."""

    def __init__(self, instance: Instance) -> None:
        self.bound = self._floor = instance.floor
        self.trend, self._n = Trend(), instance.n
        self.note: str | None = None
        self._sweep = costs.sparse_sweep(instance.n, len(instance.head))
        self._embedding: mixing.Embedding | None = None
        self._sweeps, self._next_try, self._estimate = 0, 2 * LEAST_SWEEPS, math.inf
        self._out: Mix | Confirm | None = None
        self.is_finished = self._is_slow = False

    @property
    def promise(self) -> float:
        """The estimate falls as the vectors settle, and by about as much again."""
        return self._estimate - abs(self.trend.rise) if self._sweeps > LEAST_SWEEPS else math.inf

    @property
    def least_job(self) -> float:
        return LEAST_SWEEPS * self._sweep

    @property
    def work(self) -> float:
        return self.trend.work

    @property
    def is_ready(self) -> bool:
        return self._out is None and not self.is_finished

    def job(self, task: RootTask) -> Mix | Confirm:
        if self._embedding and self._sweeps >= self._next_try and self.promise > task.proved:
            # A long factorisation waits until the vectors are good enough to need only the one.
            ripe = self._estimate - RIPE * (self._estimate - self._floor)
            wanted = max(task.proved, ripe) if self._is_slow else task.proved
            allowance = task.work_left if self._is_slow else self.trend.work
            self._out = Confirm(self._embedding, wanted, allowance, task)
        else:
            sweeps = min(int(task.allowance / self._sweep), self._sweeps // 2)
            self._out = Mix(self._embedding, max(sweeps, LEAST_SWEEPS), task.seed)
        return self._out

    def absorb(self, report: Report | None) -> None:
        job, self._out = self._out, None
        if report is None:
            return
        if isinstance(job, Mix):
            self._embedding, self._estimate = report.found
            self._sweeps += job.sweeps
            self.is_finished = self._sweeps > MOST_SWEEPS
        else:
            self._next_try = 2 * self._sweeps
            self._review(report.found)
        self.trend.add(report.work, self._estimate - self._floor)

    def _review(self, found: float | Obstacle) -> None:
        if found is Obstacle.TOO_LARGE:
            self.note, self.is_finished = TOO_LARGE, True
        elif found is Obstacle.TOO_SLOW:
            self._is_slow, self.is_finished = True, self._is_slow
        elif not isinstance(found, Obstacle):
            to_gain = min(self._estimate - found, found - self.bound)
            self.is_finished = to_gain <= NEAR * (self._estimate - self._floor)
            self.bound = max(self.bound, math.ceil(found))
