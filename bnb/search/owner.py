"""The one owner of a search's state. It hands out jobs, takes in their reports, and saves."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import NamedTuple

from bnb.search.bound import Bound, Forecast, Job, Report, Task
from bnb.search.improving import Improver
from bnb.search.parameters import Progress, SearchParameters
from bnb.search.schedule import Choice, Limits, Schedule
from bnb.search.state import Proved, State
from bnb.search.storage import checkpoint
from bnb.search.storage.log import ProofLog
from bnb.search.workers.cluster import Cluster
from bnb.search.workers.interface import Workers
from bnb.search.workers.threads import Threads
from bounds.instance import Stop, never

# Times are nominal seconds of work, except where a clock is named.
ALONE = 0.005, 300
"""For this much work on at most this many vertices the owner runs jobs itself, one at a time."""
OPENING_NODES = 3
"""Under a node limit, these go to raising the bound. Nothing depends on how large the limit is,
so a run is the beginning of any run with a larger one, and proves no more."""
PACE_CLOCK = 0.2
"""Until about this long into a search, a nominal second is taken for a real one."""
POLL_CLOCK = 0.05
GRACE_CLOCK = 0.4
"""How long recalled jobs are waited for. One that does not come back counts as not done."""
CHECKPOINT_CLOCK = 60.0
MOST_LOSSES = 100
"""After this many jobs lost in a row, the cluster is given up."""


class _Order(NamedTuple):
    """A job that a worker has."""

    job: Job
    of_bisection: bool
    name: str | None = None
    """Of its bound, or None for the heuristics."""
    most_nodes: int = 0


class Owner:
    def __init__(
        self,
        state: State,
        bounds: Mapping[str, Bound],
        parameters: SearchParameters,
        *,
        improver: Improver | None = None,
        log: ProofLog | None = None,
        interrupted: Stop = never,
    ) -> None:
        self.notes: list[str] = []
        self._state, self._bounds, self._parameters = state, bounds, parameters
        self._improver, self._log, self._interrupted = improver, log, interrupted
        self._node_limit = 2**62 if parameters.node_limit is None else parameters.node_limit
        self._node_limit += state.nodes
        self._out: dict[int, _Order] = {}
        self._inbox: SimpleQueue[tuple[int, Report | BaseException | None]] = SimpleQueue()
        self._workers: Workers = Threads(state.problem, parameters.threads)
        if parameters.client is not None:
            self._workers = Cluster(state.problem, parameters.client, self._note)
        self._began = state.work, time.monotonic()
        self._losses = 0
        self._next_save, self._save_failure = 0.0, ""

    def run(self, observe: Callable[[Progress], None] | None = None) -> str | None:
        """Search until the bound meets the cutoff, or return the limit that ended it first."""
        try:
            self._aim()
            while not self._is_done() and not self._limit():
                schedule = self._schedule()
                if observe:
                    observe(self._progress(schedule))
                if time.monotonic() >= self._next_save:
                    self._save()
                self._dispatch(schedule)
                self._receive()
        finally:
            self._workers.recall()
        limit, grace = self._limit(), time.monotonic() + GRACE_CLOCK
        while self._out and not self._is_done() and time.monotonic() < grace:
            self._receive()
        self._save()
        self.notes += self._closing_notes()
        return None if self._is_done() else limit

    def _is_done(self) -> bool:
        return self._state.bound >= self._state.cutoff

    def _limit(self) -> str | None:
        if self._interrupted():
            return "interrupt"
        if self._parameters.time_left() <= 0:
            return "time_limit"
        if self._state.nodes >= self._node_limit:
            return "node_limit"
        return "stalled" if self._parameters.deadline is None and self._has_stalled() else None

    def _must_stop(self) -> bool:
        return self._interrupted() or self._parameters.time_left() <= 0

    def _has_stalled(self) -> bool:
        is_spent = all(bound.has_stalled for bound in self._live_bounds().values())
        return is_spent and (self._improver is None or self._improver.has_stalled)

    def _live_bounds(self) -> dict[str, Bound]:
        is_open = self._state.is_open(False), self._state.is_open(True)
        return {
            name: bound
            for name, bound in self._bounds.items()
            if is_open[bound.of_bisection] and not bound.is_finished
        }

    def _work_left(self) -> float:
        """What the bounds can still do before the deadline, at their pace so far."""
        work, seconds = self._state.work - self._began[0], time.monotonic() - self._began[1]
        return self._parameters.time_left() * (work + PACE_CLOCK) / (seconds + PACE_CLOCK)

    def _schedule(self) -> Schedule | None:
        """None if only the heuristics are left."""
        state, parameters, bounds = self._state, self._parameters, self._live_bounds()
        is_late = time.monotonic() - self._began[1] > parameters.time_left()
        is_opening = parameters.node_limit is not None and state.nodes < OPENING_NODES
        limits = Limits(self._work_left(), is_late, is_opening)
        return Schedule(bounds, state.work, state.work_of, limits) if bounds else None

    def _dispatch(self, schedule: Schedule | None) -> None:
        """Hand out jobs until every worker has one."""
        state = self._state
        alone = state.work < ALONE[0] and state.problem.graph.n <= ALONE[1]
        slots = 1 if alone else self._workers.slots
        while len(self._out) < slots and (order := self._next_order(schedule)):
            state.jobs += 1
            self._out[state.jobs] = order
            if alone:
                self._deliver(state.jobs, order.job(state.problem, self._must_stop))
            else:
                self._workers.submit(order.job, partial(self._deliver, state.jobs))

    def _next_order(self, schedule: Schedule | None) -> _Order | None:
        if self._free_nodes() <= 0:
            return None
        choice, seed = schedule and schedule.choose(), (self._parameters.seed, self._state.jobs + 1)
        favourite = schedule.forecast if schedule else Forecast(self._state.bound)
        if choice is None and favourite.is_pausing:
            return None
        if self._improver and (job := self._improver.job(favourite, choice is None, seed)):
            return _Order(job, job.of_bisection)
        if not (schedule and (choice := choice or schedule.choose_for_idle())):
            return None
        bound, task = self._bounds[choice.name], self._task(choice, seed)
        return _Order(bound.job(task), bound.of_bisection, choice.name, task.most_nodes)

    def _task(self, choice: Choice, seed: tuple[int, int]) -> Task:
        slots = self._workers.slots
        return Task(
            number=self._state.jobs + 1,
            allowance=min(choice.most_work, self._workers.longest_job),
            most_work=choice.most_work,
            most_nodes=-(-self._free_nodes() // slots),
            proved=self._state.bound,
            work_left=self._work_left() / slots,
            workers=slots,
            proving=self._log is not None,
            seed=seed,
        )

    def _free_nodes(self) -> int:
        """What the node limit leaves, if every job that is out takes all that it may."""
        left = self._node_limit - self._state.nodes
        if self._parameters.node_limit is None:
            return left
        return left - sum(order.most_nodes for order in self._out.values())

    def _deliver(self, number: int, report: Report | BaseException | None) -> None:
        self._inbox.put((number, report))

    def _receive(self) -> None:
        with suppress(Empty):
            number, report = self._inbox.get(timeout=POLL_CLOCK)
            if isinstance(report, BaseException):
                raise report
            self._count_loss(report is None)
            self._absorb(self._out.pop(number), report)

    def _absorb(self, order: _Order, report: Report | None) -> None:
        state, name = self._state, order.name
        if name:
            self._bounds[name].absorb(order.job, report)
        if report is None:
            return
        self._take_partitions(report, order.of_bisection)
        if name:
            state.nodes += report.nodes
            state.work += report.work
            state.work_of[name] += report.work
            if self._log:
                self._log.add(report.chunks)
            self._take_value(self._bounds[name])

    def _take_partitions(self, report: Report, of_bisection: bool) -> None:
        if report.rough is not None:
            self._state.incumbent_of(of_bisection).rough = report.rough
        if self._state.offer(report.blocks, of_bisection):
            self._aim()
            if self._improver:
                self._improver.hear_of_a_better_cut()

    def _take_value(self, bound: Bound) -> None:
        state, value = self._state, bound.value
        if state.rounded(value, bound.of_bisection) > state.bound:
            evidence = bound.cite(), self._log.end if self._log else 0
            state.raise_bound(Proved(value, bound.method, bound.of_bisection, *evidence))
            for other in self._bounds.values():
                other.hear_of(state.bound)

    def _aim(self) -> None:
        for bound in self._bounds.values():
            incumbent = self._state.incumbent_of(bound.of_bisection)
            bound.aim_at(self._state.cutoff_of(bound.of_bisection), incumbent.blocks)
            bound.hear_of(self._state.bound)

    def _count_loss(self, lost: bool) -> None:
        self._losses = self._losses + 1 if lost else 0
        if self._losses == MOST_LOSSES and not self._must_stop():
            self._note("the cluster was lost, so the search went on with local threads")
            self._workers.recall()
            self._workers = Threads(self._state.problem, self._parameters.threads)

    def _save(self) -> None:
        self._next_save = time.monotonic() + CHECKPOINT_CLOCK
        if (path := self._parameters.checkpoint) is None:
            return
        try:
            checkpoint.save(path, self._state, self._bounds, self._log)
            self._save_failure = ""
        except OSError as error:
            left = "the last one saved still stands" if path.exists() else "none has been saved"
            self._save_failure = f"could not save {path} ({error.strerror}); {left}"

    def _progress(self, schedule: Schedule | None) -> Progress:
        state, method, in_sight = self._state, self._state.proved.method, False
        if schedule and schedule.has_proof_in_sight:
            method, in_sight = self._bounds[schedule.favourite].method, True
        return Progress(state.incumbent.cut, state.bound, state.nodes, method, in_sight)

    def _note(self, note: str) -> None:
        self.notes.append(note)
        self._parameters.on_note(note)

    def _closing_notes(self) -> list[str]:
        state, noted = self._state, [bound for bound in self._bounds.values() if bound.note]
        notes = [bound.note for bound in noted if bound.forecast(state.work).heading > state.bound]
        notes = [] if self._is_done() else notes
        return [note for note in (*notes, self._save_failure) if note]
