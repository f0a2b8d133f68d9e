"""The many-source flow bound in balls. It wins on meshes in many parts, and sometimes with hubs."""

from dataclasses import dataclass

from bnb.search.bound import Report, Task
from bnb.search.roots.flow import FlowBound, Route, prepared
from bounds.flows.balls.steering import BallRun
from bounds.flows.many_source.spacing import is_large
from bounds.flows.many_source.traffic import Traffic
from bounds.instance import Stop, never
from bounds.problem import Problem

BALL_PARTS = 5, 24
"""With fewer full parts, a ball is most of the graph, and sweeps for 32 sources at once win.
The second number is for large graphs, where sweeps have overlays."""
TURNS = 2**20
"""Between the first turns of two workers, which must not take the same sources."""


def has_small_parts(problem: Problem) -> bool:
    graph = problem.graph
    fewest = BALL_PARTS[is_large(len(graph.head))]
    return problem.parts > 2 and int(graph.mass.sum()) >= fewest * graph.most


@dataclass(frozen=True)
class RouteInBalls(Route):
    allowance: float

    def __call__(self, problem: Problem, stop: Stop = never) -> Report:
        if (found := prepared(problem.graph)) is None:
            return Report()
        subgraph, line = found.subgraph, found.line
        loads = Traffic.none(subgraph).loads if self.loads is None else self.loads
        run = BallRun(subgraph, line, loads, self.course, self.seen, self.workers)
        offset = TURNS * (self.task.seed[1] % TURNS if self.workers > 1 else 0) + self.task.seed[0]
        while run.work <= self.allowance and not stop():
            run.route(offset + run.course.rounds, stop)
        return Report(nodes=1, work=run.work, found=(run.traffic, run.course, run.routing))


class BallBound(FlowBound):
    def job(self, task: Task) -> RouteInBalls:
        return RouteInBalls(**vars(super().job(task)), allowance=self._allowance(task))
