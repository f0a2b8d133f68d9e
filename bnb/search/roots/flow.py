"""The many-source flow bound as jobs. Each adds flows of its own, so any number can run at once."""

import math
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from bnb.proof.writer import encode
from bnb.search.jobs import Chunk, Report
from bnb.search.roots.interface import RootTask
from bnb.search.trend import Trend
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

LEAST_ROUNDS = 4
"""Copying the loads and weighing the result cost about half a round."""
STEEP = 0.25
"""The share of the bound that the second half of its work gained."""
STALL, ERRATIC_ROUNDS = 0.003, 200
"""It has stalled if doubling its work gains less than this share, once past its first rounds."""
RAMP = 3
"""Jobs that end before one more may run at a time. Early ones would all make the same mistakes."""
USUAL_SWEEPS = 3


@derived
def prepared(instance: Instance) -> tuple[Subgraph, Line] | None:
    subgraph = Subgraph.of(instance, instance.most)
    return (subgraph, Line.of(subgraph)) if subgraph.n else None


@dataclass(frozen=True)
class Route:
    loads: Ints | None
    seen: int
    course: Course
    rounds: int
    echo: int
    even_turn: int | None
    proving: bool
    seed: tuple[int, int]

    def __call__(self, instance: Instance, stop: Stop = never) -> Report:
        if (found := prepared(instance)) is None:
            return Report()
        (subgraph, line), rng = found, np.random.default_rng(self.seed)
        loads = Traffic.none(subgraph).loads if self.loads is None else self.loads
        plan = self.rounds, self.echo, self.even_turn
        run = route(Router(subgraph), line, loads, self.course, *plan, rng, stop)
        routing = Routing(self.seen, self.echo, self.even_turn is not None, run.rounds)
        chunks = [Chunk(np.inf, encode([routing]))] if self.proving else []
        return Report(nodes=1, work=run.work, chunks=chunks, found=run)


class FlowBound:
    """It serves more parts too, so it may use nothing of the rule but `Instance.most`."""

    serial, method = -1, "flow"
    note: str | None = None

    def __init__(self, instance: Instance) -> None:
        self.bound = self._floor = instance.floor
        self.trend, self._instance = Trend(), instance
        self._traffic: Traffic | None = None
        self._course, self._runs, self._even_turns = Course(), 0, 0
        self._round = costs.routing(instance.n, len(instance.head), USUAL_SWEEPS, LANES)
        self.is_finished, self._out = False, 0

    @property
    def promise(self) -> float:
        """While it rises steeply, there is no telling."""
        is_steep = self.trend.rise > STEEP * (self.bound - self._floor)
        return math.inf if is_steep else self.bound + self.trend.rise

    @property
    def least_job(self) -> float:
        return LEAST_ROUNDS * self._round

    @property
    def work(self) -> float:
        return self.trend.work

    @property
    def has_stalled(self) -> bool:
        is_slow = self.trend.rise <= STALL * (self.bound - self._floor)
        return is_slow and self.work > ERRATIC_ROUNDS * self._round

    @property
    def is_ready(self) -> bool:
        return not self.is_finished and self._out <= self._runs // RAMP

    def job(self, task: RootTask) -> Route:
        rounds, turn = max(int(task.allowance / self._round), LEAST_ROUNDS), None
        if self._course.evenness_pays > 0:
            turn, self._even_turns = self._even_turns, self._even_turns + rounds
        self._out += 1
        begin = self._traffic and self._traffic.loads, self._runs, self._course
        return Route(*begin, rounds, self._out, turn, task.proving, task.seed)

    def absorb(self, report: Report | None) -> None:
        self._out -= 1
        if report is None:
            return
        if (found := prepared(self._instance)) is None:
            self.is_finished = True  # every component fits into a side
            return
        added, self._course = report.found.traffic, report.found.course
        self._traffic = self._traffic.joined(added) if self._traffic else added
        self._runs += 1
        self.is_finished = self._traffic.sources * int(found[1].ends[-1]) > MOST_TOTAL // 2
        exact = self._floor + Fraction(self._traffic.bound(*found))
        bound = math.nextafter(float(exact), -math.inf)
        if math.ceil(bound) > self.bound:
            self.bound = math.ceil(bound)
            if report.chunks:
                report.chunks.append(Chunk(bound, encode([ManySourceRoot(self._runs)])))
        self.trend.add(report.work, self.bound - self._floor)

    def saved(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Plain values and arrays, for a checkpoint."""
        if (traffic := self._traffic) is None:
            return {}, {}
        values = {"value": traffic.value, "sources": traffic.sources, "runs": self._runs}
        values |= {"even_turns": self._even_turns, "bound": self.bound}
        course = {"course": asdict(self._course)}
        return values | course, {"loads": traffic.loads, "even": traffic.even}

    def restore(self, values: dict[str, Any], arrays: dict[str, Any]) -> None:
        self._traffic = Traffic(arrays["loads"], values["value"], values["sources"], arrays["even"])
        self._runs, self._even_turns = values["runs"], values["even_turns"]
        self.bound, self._course = values["bound"], Course(**values["course"])
