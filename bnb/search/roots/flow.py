"""The many-source flow bound as jobs. Each adds flows of its own, so any number can run at once."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from bnb.proof.records import MAX_ARRAY
from bnb.proof.writer import encode
from bnb.search.bound import Bound, Chunk, Citation, Forecast, Report, Saved, Task
from bnb.search.parameters import SearchParameters
from bnb.search.roots.trend import Trend
from bounds.derived import derived
from bounds.evidence import ManySourceRoot
from bounds.flows.many_source import spacing, stages
from bounds.flows.many_source.course import Course
from bounds.flows.many_source.evenness import Line
from bounds.flows.many_source.overlay import Overlay
from bounds.flows.many_source.stages import Stage
from bounds.flows.many_source.steering import Run
from bounds.flows.many_source.subgraph import Subgraph
from bounds.flows.many_source.traffic import MOST_TOTAL, Traffic
from bounds.instance import Instance, Ints, Stop, never
from bounds.problem import Problem

JOB_ROUNDS = (4, 12), (2, 3)
"""The least and an ample number. Copying the loads costs about half a round. The second are for
overlays, each counted as one round: they load so unevenly that workers must soon see each other's.
"""
BRIEF, UNWEIGHED = 0.02, 0.05
"""Shares of the work so far: what a job may take, and after how much more the bound is weighed."""
FIRST_STAGES = 5.5, 40
"""The rounds after which the trial ends, and the stage that holds the worst crowding."""
LONG_JOBS = 2
"""Its jobs may be this much longer than the allowance, as no better cut outdates them."""
ERRATIC_ROUNDS = 150
"""The first rounds are erratic, and say little about where it is heading."""
STALL = 0.003
"""It has stalled if doubling its work gains less than this share."""
TIGHT = 0.95
"""It seldom passes this share of the best cut, so it is not forecast to."""
HEURISTIC_SHARE, MESH_SHARE, STALLED_SHARE = 0.2, 0.1, 1.0
"""The cut is the other end of the answer. That of a large mesh is soon nearly final. The last is
for a stalled flow with no tree to feed."""
RAMP = 3
"""Jobs that end before one more may run at a time. Early ones would all make the same mistakes."""


class Prepared(NamedTuple):
    subgraph: Subgraph
    line: Line
    suits_overlays: bool
    spare_overlays: list[Overlay]
    """Their arrays take a short job too long to set up."""

    @contextmanager
    def overlay(self) -> Iterator[Overlay]:
        try:
            overlay = self.spare_overlays.pop()
        except IndexError:
            overlay = Overlay(self.subgraph)
        yield overlay
        self.spare_overlays.append(overlay)


@derived
def prepared(instance: Instance) -> Prepared | None:
    subgraph = Subgraph.of(instance, instance.most)
    if not subgraph.n:
        return None
    return Prepared(subgraph, Line.of(subgraph), spacing.suits_overlays(subgraph), [])


def is_large_mesh(graph: Instance) -> bool:
    found = prepared(graph) if spacing.is_large(len(graph.head)) else None
    return found is not None and found.suits_overlays


@dataclass(frozen=True)
class Route:
    task: Task
    loads: Ints | None
    seen: int
    course: Course
    rounds: int
    workers: int
    even_turn: int | None

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        if (found := prepared(problem.graph)) is None:
            return Report()
        subgraph, line = found.subgraph, found.line
        loads = Traffic.none(subgraph).loads if self.loads is None else self.loads
        rng = np.random.default_rng(self.task.seed)
        # Two overlays share few edges, so one's loads say little about those of the next worker.
        echo = -(-self.workers // 2) if found.suits_overlays else self.workers
        run = Run(subgraph, line, loads, self.course, echo, self.even_turn, rng)
        if found.suits_overlays:
            apart = spacing.spacing_after(self.course.rounds * self.workers, len(subgraph.head))
            with found.overlay() as overlay:
                run.route_in_overlays(overlay, self.rounds, apart, stop)
        else:
            run.route(self.rounds, stop)
        found_flow = run.traffic, run.course, run.routing(self.seen)
        return Report(nodes=1, work=run.work, found=found_flow)


class FlowBound(Bound):
    """It serves more parts too, so it may use nothing of the rules but `Instance.most`."""

    method = "flow"

    def __init__(self, problem: Problem, parameters: SearchParameters) -> None:
        super().__init__(problem, parameters)
        self.of_bisection, self._size = problem.parts == 2, problem.graph.size
        self._value, self._trend, self._weighed = self.floor, Trend(), 0.0
        self._keys: list[int] = []
        """Those of the stages that prove the value, which has so many `_records`."""
        self._records = 0
        self._stages: list[Stage] = []
        self._loads: Ints | None = None
        """What lengths follow: the prior and the flows of the last stage."""
        self._course, self._runs, self._sources, self._even_turns = Course(), 0, 0, 0
        self._in_overlays = spacing.is_large(self._size[1])
        self._stage_began = 0.0
        self._brief = 0.0
        """The best that the first span has given, if a longer one must pay the toll."""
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
        return Citation([*self._keys, encode([ManySourceRoot(self._records)])])

    def forecast(self, work: float) -> Forecast:
        heading = self.floor + self._trend.value_after(work)
        remaining = self._trend.work_until(self.cutoff - self.floor)
        if self._erratic_left > 0:
            heading, remaining = math.inf, min(remaining, self._erratic_left)
        return Forecast(
            heading,
            remaining if self._may_reach_cutoff else math.inf,
            least_job=JOB_ROUNDS[self._in_overlays][0] * self._round,
            heuristic_share=self._heuristic_share,
            is_pausing=self._out > 0 and self._is_stage_over,
        )

    @property
    def _heuristic_share(self) -> float:
        if self.has_stalled and not self.of_bisection:
            return STALLED_SHARE
        return MESH_SHARE if self._in_overlays else HEURISTIC_SHARE

    @property
    def _round(self) -> float:
        return spacing.usual_work(*self._size, self._in_overlays)

    @property
    def _erratic_left(self) -> float:
        return ERRATIC_ROUNDS * self._round - self._trend.work

    @property
    def has_stalled(self) -> bool:
        return self._erratic_left <= 0 and self._trend.rise <= STALL * (self._value - self.floor)

    @property
    def is_finished(self) -> bool:
        return self._is_finished

    @property
    def is_ready(self) -> bool:
        """A stage can end only when all its jobs are back."""
        return not self._out or (self._out <= self._runs // RAMP and not self._is_stage_over)

    @property
    def _is_stage_over(self) -> bool:
        end = max(
            stages.GROWTH * self._stage_began, FIRST_STAGES[self._stage_began > 0] * self._round
        )
        return self._trend.work >= end and self._size[1] // 2 <= MAX_ARRAY

    def job(self, task: Task) -> Route:
        rounds, turn = round(self._allowance(task) / self._round), None
        if self._course.evenness_pays > 0:
            turn = self._even_turns
            self._even_turns += rounds * self._turns_a_round()
        self._out += 1
        seen = self._stages[-1].runs if self._stages else 0
        return Route(task, self._loads, seen, self._course, rounds, self._out, turn)

    def _turns_a_round(self) -> int:
        if not (found := prepared(self.problem.graph)) or not found.suits_overlays:
            return 1
        overlays = self._course.rounds * (self._out + 1)
        return spacing.rounds_for(spacing.spacing_after(overlays, len(found.subgraph.head)))

    def _allowance(self, task: Task) -> float:
        least, ample = (rounds * self._round for rounds in JOB_ROUNDS[self._in_overlays])
        ample = min(BRIEF * self._trend.work, ample)
        return max(min(max(LONG_JOBS * task.allowance, ample), task.most_work), least)

    def absorb(self, job: Route, report: Report | None) -> None:
        self._out -= 1
        if report is None:
            return
        if (found := prepared(self.problem.graph)) is None:
            self._is_finished = True  # every component fits into a part
            return
        added, self._course, routing = report.found
        self._in_overlays = found.suits_overlays
        self._add(added, job.task.number)
        self._is_finished = self._sources * int(found.line.ends[-1]) > MOST_TOTAL // 4
        if job.task.proving:
            report.chunks.append(Chunk(self._stages[-1].keys[0], encode([routing])))
        work = self._trend.work + report.work
        if work - self._weighed >= UNWEIGHED * min(work, job.task.work_left):
            self._weighed = work
            self._weigh(found)
        self._trend.add(report.work, self._value - self.floor)
        if self._is_stage_over and not self._out and job.task.number not in self._stages[-1].keys:
            self._begin_stage(found.subgraph, job.task, report)

    def _add(self, added: Traffic, spare_key: int) -> None:
        self._runs, self._sources = self._runs + 1, self._sources + added.sources
        if self._loads is None:
            self._loads, self._stages = added.loads, [Stage((spare_key,), added, 1, 0)]
        else:
            self._loads = self._loads + added.loads
            self._stages[-1] = self._stages[-1].after(added)

    def _weigh(self, found: Prepared) -> None:
        bounds = stages.bounds_by_span(found.subgraph, found.line, self._stages)
        if found.suits_overlays and self.parameters.proving:
            self._brief = max(self._brief, bounds[min(bounds)])
        for span, bound in bounds.items():
            value = math.ceil(math.nextafter(float(self.floor + Fraction(bound)), -math.inf))
            is_worth = span == min(bounds) or bound > (1 + stages.TOLL) * self._brief
            if value > self._value and (is_worth or value >= self.cutoff):
                counted = self._stages[-span:]
                self._value, self._keys = value, [key for stage in counted for key in stage.keys]
                self._records = sum(stage.runs + stage.priors for stage in counted)

    def _begin_stage(self, subgraph: Subgraph, task: Task, report: Report) -> None:
        assert self._loads is not None
        prior = stages.rounded(subgraph, self._loads, self._course.congestion)
        if not self._stage_began:
            prior, self._stages = stages.softened(prior), []
        self._loads, self._stage_began = stages.loads_of(subgraph, prior), self._trend.work
        self._stages = stages.begun(self._stages, task.number, subgraph)
        if task.proving:
            report.chunks.append(Chunk(task.number, encode([prior])))

    def saved(self) -> Saved | None:
        if self._loads is None:
            return None
        values: dict[str, Any] = {
            "bound": [self._value, self._keys, self._records],
            "counts": [self._runs, self._sources, self._even_turns],
            "stages": [],
            "stage_began": self._stage_began,
            "course": asdict(self._course),
            "trend": self._trend.points,
        }
        arrays = {"loads": self._loads}
        for i, (keys, (loads, value, sources, even), runs, priors) in enumerate(self._stages):
            values["stages"].append([keys, value, sources, runs, priors])
            arrays |= {f"loads{i}": loads, f"even{i}": even}
        return Saved(values, arrays)

    def restore(self, saved: Saved) -> None:
        values, arrays = saved
        self._value, self._keys, self._records = values["bound"]
        self._runs, self._sources, self._even_turns = values["counts"]
        self._loads, self._stage_began = arrays["loads"], values["stage_began"]
        self._course, self._trend = Course(**values["course"]), Trend(values["trend"])
        for i, (keys, value, sources, runs, priors) in enumerate(values["stages"]):
            traffic = Traffic(arrays[f"loads{i}"], value, sources, arrays[f"even{i}"])
            self._stages.append(Stage(tuple(keys), traffic, runs, priors))
