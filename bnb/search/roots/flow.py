"""The many-source flow bound as jobs. Each adds flows of its own, so any number can run at once."""

import math
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from bnb.proof.writer import encode
from bnb.search.bound import Bound, Chunk, Citation, Forecast, Report, Saved, Task
from bnb.search.parameters import SearchParameters
from bnb.search.roots.trend import Trend
from bounds.compiled.simd import LANES
from bounds.derived import derived
from bounds.evidence import ManySourceRoot, Routing
from bounds.flows import costs
from bounds.flows.many_source.course import Course
from bounds.flows.many_source.evenness import Line
from bounds.flows.many_source.routing import Router
from bounds.flows.many_source.steering import route
from bounds.flows.many_source.subgraph import Subgraph
from bounds.flows.many_source.traffic import MOST_TOTAL, Traffic
from bounds.instance import Instance, Ints, Stop, never
from bounds.problem import Problem

LEAST_ROUNDS = 4
"""Copying the loads and weighing the result cost about half a round."""
LONG_JOBS = 2
"""Its jobs may be this much longer than the allowance, as no better cut outdates them."""
TRIAL_ROUNDS = 150
"""The first rounds are erratic, and say little about where it is heading."""
STALL = 0.003
"""It has stalled if doubling its work gains less than this share."""
TIGHT = 0.95
"""It seldom passes this share of the best cut, so it is not forecast to."""
HEURISTIC_SHARE = 0.2, 1.0
"""The cut is the other end of the answer. The second is for a stalled flow with no tree to feed."""
RAMP = 3
"""Jobs that end before one more may run at a time. Early ones would all make the same mistakes."""
USUAL_SWEEPS = 3


@derived
def prepared(instance: Instance) -> tuple[Subgraph, Line] | None:
    subgraph = Subgraph.of(instance, instance.most)
    return (subgraph, Line.of(subgraph)) if subgraph.n else None


@dataclass(frozen=True)
class Route:
    key: int
    loads: Ints | None
    seen: int
    course: Course
    rounds: int
    echo: int
    even_turn: int | None
    proving: bool
    seed: tuple[int, int]

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        if (found := prepared(problem.graph)) is None:
            return Report()
        (subgraph, line), rng = found, np.random.default_rng(self.seed)
        loads = Traffic.none(subgraph).loads if self.loads is None else self.loads
        plan = self.rounds, self.echo, self.even_turn
        run = route(Router(subgraph), line, loads, self.course, *plan, rng, stop)
        routing = Routing(self.seen, self.echo, self.even_turn is not None, run.rounds)
        chunks = [Chunk(self.key, encode([routing]))] if self.proving else []
        return Report(nodes=1, work=run.work, chunks=chunks, found=run)


class FlowBound(Bound):
    """It serves more parts too, so it may use nothing of the rules but `Instance.most`."""

    method = "flow"

    def __init__(self, problem: Problem, parameters: SearchParameters) -> None:
        super().__init__(problem, parameters)
        self.of_bisection = problem.parts == 2
        self._value, self._value_runs, self._trend = self.floor, 0, Trend()
        self._key = 0
        self._traffic: Traffic | None = None
        self._course, self._runs, self._even_turns = Course(), 0, 0
        self._round = costs.routing(*problem.graph.size, USUAL_SWEEPS, LANES)
        self._is_finished, self._may_reach_cutoff, self._out = False, False, 0

    def aim_at(self, cutoff: int, incumbent: Ints | None = None) -> None:
        super().aim_at(cutoff, incumbent)
        if incumbent is not None:
            best = self.problem.cut(incumbent)
            self._may_reach_cutoff = cutoff - self.floor <= TIGHT * (best - self.floor)

    @property
    def value(self) -> int:
        return self._value

    def cite(self) -> Citation:
        """With more parts, a proof's flow is that of all its routings."""
        if self.of_bisection:
            return Citation([self._key, encode([ManySourceRoot(self._value_runs)])])
        return Citation([self._key])

    def forecast(self, work: float) -> Forecast:
        heading = self.floor + self._trend.value_after(work)
        remaining = self._trend.work_until(self.cutoff - self.floor)
        if self._trial_left > 0:
            heading, remaining = math.inf, min(remaining, self._trial_left)
        return Forecast(
            heading,
            remaining if self._may_reach_cutoff else math.inf,
            least_job=LEAST_ROUNDS * self._round,
            heuristic_share=HEURISTIC_SHARE[self.has_stalled and not self.of_bisection],
        )

    @property
    def _trial_left(self) -> float:
        return TRIAL_ROUNDS * self._round - self._trend.work

    @property
    def has_stalled(self) -> bool:
        return self._trial_left <= 0 and self._trend.rise <= STALL * (self._value - self.floor)

    @property
    def is_finished(self) -> bool:
        return self._is_finished

    @property
    def is_ready(self) -> bool:
        return self._out <= self._runs // RAMP

    def job(self, task: Task) -> Route:
        rounds, turn = round(self._allowance(task) / self._round), None
        if self._course.evenness_pays > 0:
            turn, self._even_turns = self._even_turns, self._even_turns + rounds
        self._key, self._out = self._key or task.number, self._out + 1
        begin = self._traffic and self._traffic.loads, self._runs, self._course
        return Route(self._key, *begin, rounds, self._out, turn, task.proving, task.seed)

    def _allowance(self, task: Task) -> float:
        return max(min(LONG_JOBS * task.allowance, task.most_work), LEAST_ROUNDS * self._round)

    def absorb(self, job: Route, report: Report | None) -> None:
        self._out -= 1
        if report is None:
            return
        if (found := prepared(self.problem.graph)) is None:
            self._is_finished = True  # every component fits into a part
            return
        added, self._course = report.found.traffic, report.found.course
        self._traffic = self._traffic.joined(added) if self._traffic else added
        self._runs += 1
        self._is_finished = self._traffic.sources * int(found[1].ends[-1]) > MOST_TOTAL // 2
        exact = self.floor + Fraction(self._traffic.bound(*found))
        value = math.ceil(math.nextafter(float(exact), -math.inf))
        if value > self._value:
            self._value, self._value_runs = value, self._runs
        self._trend.add(report.work, self._value - self.floor)

    def saved(self) -> Saved | None:
        if (traffic := self._traffic) is None:
            return None
        values: dict[str, Any] = {
            "key": self._key,
            "value": traffic.value,
            "sources": traffic.sources,
            "runs": self._runs,
            "even_turns": self._even_turns,
            "bound": self._value,
            "bound_runs": self._value_runs,
            "course": asdict(self._course),
            "trend": self._trend.points,
        }
        return Saved(values, {"loads": traffic.loads, "even": traffic.even})

    def restore(self, saved: Saved) -> None:
        values, arrays = saved
        self._traffic = Traffic(arrays["loads"], values["value"], values["sources"], arrays["even"])
        self._key, self._runs = values["key"], values["runs"]
        self._value, self._value_runs = values["bound"], values["bound_runs"]
        self._course, self._even_turns = Course(**values["course"]), values["even_turns"]
        self._trend = Trend(values["trend"])
