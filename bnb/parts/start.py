"""From a problem to what is known of it: a first partition, the flow bound, and closing the gap."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from bnb.parts import columns
from bnb.parts.crew import Crew
from bnb.parts.flow import BallBound, capped
from bnb.parts.standing import Standing
from bnb.search.parameters import Progress, SearchParameters
from bnb.search.roots.flow import FlowBound
from bnb.search.roots.interface import RootTask
from bnb.search.workers import one_blas_thread
from bounds.instance import Instance, Ints, Stop, never
from bounds.partitioning import Partitioning
from heuristics.multiway.search import first_partition

OPENING_SECONDS = 3e-3
"""For each vertex of a small graph: the work on flow and cut before closing the gap."""


def run(
    problem: Partitioning,
    parameters: SearchParameters,
    *,
    start: Ints | None = None,
    interrupted: Stop = never,
    observe: Callable[[Progress], None] = lambda _: None,
) -> Standing:
    """Search for the least cut. With `start`, the gap is that of this partition."""
    left = threading.Event()

    def halted() -> bool:
        return left.is_set() or interrupted() or parameters.time_left() <= 0

    given = None if start is None else problem.cut(start)
    standing = Standing(problem, halted, parameters.gap, parameters.node_limit, given)
    standing.offer(start)
    is_small = columns.suits(problem)

    def report() -> None:
        observe(Progress(standing.cut, standing.bound, standing.nodes, standing.method, is_small))

    with one_blas_thread(), ThreadPoolExecutor(parameters.threads, "solve-exact") as pool:
        crew, seed = Crew(standing, parameters, pool, report), parameters.seed
        try:
            crew.do(lambda: standing.offer(first_partition(problem, seed, halted)))
            if is_small:
                crew.work_until(lambda: crew.work >= OPENING_SECONDS * problem.graph.n)
                terms = seed, parameters.threads, parameters.proving
                crew.do(lambda: columns.close_gap(standing, *terms))
            crew.work_until(lambda: parameters.deadline is None and crew.has_stalled)
        finally:
            left.set()
    return standing


def exercise() -> None:
    """Run the kernels that only more parts need."""
    n = 400
    ones, ends = np.ones(n, np.int64), np.column_stack([np.arange(n), np.roll(np.arange(n), 1)])
    cycle = Instance.from_edges(ends, ones, ones, np.zeros(n, np.int8), 0, n)
    ring = Partitioning(cycle, 4, 0, n // 4)
    first_partition(ring, 0)
    columns.exercise()
    graph = capped(ring)
    for flow in FlowBound(graph), BallBound(graph):
        flow.absorb(flow.job(RootTask(0.0, 0, 0.0, 0, False, (0, 0)))(graph))
