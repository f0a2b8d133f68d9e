"""The threads of a run, and the jobs that raise its bound and lower its cut side by side."""

from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import partial
from typing import Any

from bnb.parts.flow import Race
from bnb.parts.standing import Standing
from bnb.search.jobs import Report
from bnb.search.parameters import SearchParameters
from bnb.search.roots.flow import FlowBound
from bnb.search.roots.interface import RootTask
from bounds.instance import Ints, Stop
from heuristics.multiway.search import improve

FLOW_SHARE = 0.65, 0.15
"""Of the work, before and after the bound stalls. Doubling its work gains more than the cut's."""
JOB_SHARE, JOB_SECONDS = 0.1, (0.01, 2.0)
"""A job takes this share of a thread's work so far, within these limits."""
POLL_SECONDS = 0.1


class Crew:
    def __init__(
        self,
        standing: Standing,
        parameters: SearchParameters,
        pool: Executor,
        observe: Callable[[], None],
    ) -> None:
        self._standing, self._parameters = standing, parameters
        self._pool, self._observe = pool, observe
        self._race = Race(standing.problem)
        self._chunks: dict[FlowBound, list[bytes]] = defaultdict(list)
        self._out: dict[Future[Any], Callable[[Any], object]] = {}
        self._jobs, self._flow_work, self._improved_at = 0, 0.0, 0.0
        self.work = 0.0
        """Granted so far, in nominal seconds."""

    @property
    def has_stalled(self) -> bool:
        """Did the second half of the work gain nothing much?"""
        is_spent = self._race.due.has_stalled or self._race.due.is_finished
        return is_spent and self.work > 2 * self._improved_at + JOB_SECONDS[1]

    def do(self, job: Callable[[], object]) -> None:
        """One job alone. This thread stays free to hear signals and to show the progress."""
        self._out[self._pool.submit(job)] = lambda _: None
        self._finish()

    def work_until(self, enough: Stop) -> None:
        while not (self._standing.must_stop() or enough()):
            while len(self._out) < self._parameters.threads:
                self._dispatch()
            self._take_in()
        self._finish()

    def _dispatch(self) -> None:
        standing, parameters, flow = self._standing, self._parameters, self._race.due
        shortest, longest = JOB_SECONDS
        seconds = min(max(JOB_SHARE * self.work / parameters.threads, shortest), longest)
        seconds, self._jobs = max(seconds, flow.least_job), self._jobs + 1
        if flow.is_ready and self._flow_work <= FLOW_SHARE[flow.has_stalled] * self.work:
            task = RootTask(seconds, 0, 0.0, 0, parameters.proving, (parameters.seed, self._jobs))
            routing = self._pool.submit(flow.job(task), self._race.graph, standing.must_stop)
            self._out[routing] = partial(self._raise_bound, flow)
            self._flow_work += seconds
        else:
            seed = parameters.seed << 32 | self._jobs
            job = partial(improve, standing.problem, standing.blocks, seconds, seed)
            self._out[self._pool.submit(job, standing.must_stop)] = self._offer
        self.work += seconds

    def _take_in(self) -> None:
        for future in wait(self._out, POLL_SECONDS, FIRST_COMPLETED).done:
            self._out.pop(future)(future.result())
        self._observe()

    def _finish(self) -> None:
        while self._out:
            self._take_in()

    def _raise_bound(self, flow: FlowBound, report: Report) -> None:
        """The evidence is the recipe of every run so far, in order."""
        self._chunks[flow] += [chunk.data for chunk in report.chunks]
        flow.absorb(report)
        self._standing.raise_bound(flow.bound, "flow", tuple(self._chunks[flow]) or None)
        self._standing.count(1)

    def _offer(self, blocks: Ints | None) -> None:
        if self._standing.offer(blocks):
            self._improved_at = self.work
