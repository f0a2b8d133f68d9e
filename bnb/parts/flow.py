"""The many-source flow bound for more parts: by sweeps or in balls, whichever rises faster."""

from dataclasses import dataclass

import numpy as np

from bnb.proof.parts import encode_balls
from bnb.search.jobs import Chunk, Report
from bnb.search.roots.flow import FlowBound, Route, prepared
from bnb.search.roots.interface import RootTask
from bounds.flows.balls.steering import BallRun
from bounds.flows.many_source.traffic import Traffic
from bounds.instance import Instance, Stop, never
from bounds.partitioning import Partitioning

BALL_PARTS = 5
"""With fewer full parts, a ball is most of the graph, and sweeps for 32 sources at once win."""
RACE_JOBS = 20
"""The work for which each way is tried, in the shortest jobs that sweeps can do."""
TURNS = 2**20
"""Between the first turns of two workers, which must not take the same sources."""


def capped(problem: Partitioning) -> Instance:
    """The graph with the cap on a part as its rule, which is all that the bound asks of it."""
    graph = problem.graph
    return graph._replace(low=int(graph.mass.sum()) - problem.most, high=problem.most)


@dataclass(frozen=True)
class RouteInBalls(Route):
    allowance: float

    def __call__(self, instance: Instance, stop: Stop = never) -> Report:
        if (found := prepared(instance)) is None:
            return Report()
        subgraph, line = found
        loads = Traffic.none(subgraph).loads if self.loads is None else self.loads
        run = BallRun(subgraph, line, loads, self.course, self.seen, self.echo)
        offset = TURNS * (self.seed[1] % TURNS if self.echo > 1 else 0) + self.seed[0]
        while run.work <= self.allowance and not stop():
            run.route(offset + run.course.rounds, stop)
        chunks = [Chunk(np.inf, encode_balls(run.routing))] if self.proving else []
        return Report(nodes=1, work=run.work, chunks=chunks, found=run)


class BallBound(FlowBound):
    def job(self, task: RootTask) -> RouteInBalls:
        return RouteInBalls(**vars(super().job(task)), allowance=task.allowance)


class Race:
    """Balls win on meshes in many parts. With hubs, or few parts, it can go either way."""

    def __init__(self, problem: Partitioning) -> None:
        self.graph = graph = capped(problem)
        has_small_parts = int(graph.mass.sum()) >= BALL_PARTS * problem.most
        self._runners = (
            [BallBound(graph), FlowBound(graph)] if has_small_parts else [FlowBound(graph)]
        )

    @property
    def due(self) -> FlowBound:
        """The one that has done less, until both have had their chance; and then the better."""
        behind = min(self._runners, key=lambda flow: flow.work)
        if behind.work < RACE_JOBS * behind.least_job:
            return behind
        return max(self._runners, key=lambda flow: flow.bound)
