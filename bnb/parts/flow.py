"""The many-source flow bound for more parts: in sweeps if they are few, and else in balls."""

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

BALL_PARTS = 7
"""From this many full parts on, a ball is so small that sweeping 32 sources at once costs more."""
TURNS = 2**20
"""Between the first turns of two workers, which must not take the same sources."""


def capped(problem: Partitioning) -> Instance:
    """The graph with the cap on a part as its rule, which is all that the bound asks of it."""
    graph = problem.graph
    return graph._replace(low=int(graph.mass.sum()) - problem.most, high=problem.most)


def flow_bound(graph: Instance) -> FlowBound:
    """For a `capped` graph."""
    has_small_parts = int(graph.mass.sum()) >= BALL_PARTS * graph.most
    return BallBound(graph) if has_small_parts else FlowBound(graph)


@dataclass(frozen=True)
class RouteInBalls(Route):
    allowance: float

    def __call__(self, instance: Instance, stop: Stop = never) -> Report:
        if (found := prepared(instance)) is None:
            return Report()
        subgraph, line = found
        loads = Traffic.none(subgraph).loads if self.loads is None else self.loads
        run = BallRun(subgraph, loads, self.course, self.seen, self.echo)
        offset = TURNS * (self.seed[1] % TURNS if self.echo > 1 else 0) + self.seed[0]
        while run.work <= self.allowance and not stop():
            run.route(line, offset + run.course.rounds, stop)
        chunks = [Chunk(np.inf, encode_balls(run.routing))] if self.proving else []
        return Report(nodes=1, work=run.work, chunks=chunks, found=run)


class BallBound(FlowBound):
    def job(self, task: RootTask) -> RouteInBalls:
        return RouteInBalls(**vars(super().job(task)), allowance=task.allowance)
