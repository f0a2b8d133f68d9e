"""Choosing the lengths and the sources of each round. No choice here can make a bound wrong."""

import math
from dataclasses import replace

import numpy as np

from bounds.evidence import BallRouting
from bounds.flows import costs
from bounds.flows.balls.growing import REACH, Field, begin, serve
from bounds.flows.many_source.course import Course
from bounds.flows.many_source.evenness import Line
from bounds.flows.many_source.lengths import OCTAVE
from bounds.flows.many_source.subgraph import Subgraph
from bounds.flows.many_source.traffic import Traffic
from bounds.instance import Floats, Ints, Stop

BOLDNESS = 2.0
"""Of the step, for a single source. See `Course.step_and_shift`."""
MEMORY = 0.1
"""The weight of the last round in a running mean."""
RADIUS = 0.6 * REACH
"""Lengths are scaled to give a good source this radius."""
GOOD, TOLERANCE = 0.2, 0.25
"""This share of the sources is good. One whose ratio is worse by the tolerance is skipped."""
SOURCES_A_PART, FEWEST_SOURCES = 2, 12
"""In a round. Their balls then cost far more than setting all lengths."""
SLICE_VERTICES = 1_000_000
"""Visited between two looks at `stop`, about."""


class BallRun:
    """A run of rounds on top of `loads`. Its flow counts once for each of the `workers`."""

    def __init__(
        self, subgraph: Subgraph, line: Line, loads: Ints, course: Course, seen: int, workers: int
    ) -> None:
        self.course, self.routing = replace(course), BallRouting(seen, workers, [], [], [])
        self.work, self._value, self._workers = 0.0, 0, workers
        self._subgraph, self._loads, self._field = subgraph, loads, Field.of(subgraph, loads)
        self._parts = min(int(line.ends[-1]) / max(subgraph.most, 1), subgraph.n)
        ends = _favour(subgraph)[line.order].cumsum()
        self._line = line._replace(ends=(ends * 2**40 / ends[-1]).astype(np.int64))
        self.course.begin(subgraph, RADIUS)

    @property
    def traffic(self) -> Traffic:
        """What these rounds add."""
        added = (self._field.edges["weighted_load"] - self._loads) // self._workers
        sources = sum(map(len, self.routing.sources))
        return Traffic.none(self._subgraph)._replace(
            loads=added, value=self._value, sources=sources
        )

    def route(self, turn: int, stop: Stop) -> None:
        """One round. The sources of successive turns fill each other's gaps."""
        subgraph, course, routing = self._subgraph, self.course, self.routing
        step, shift = course.step_and_shift(BOLDNESS, self._workers)
        begin(self._field, step, shift)

        count = max(int(SOURCES_A_PART * self._parts), FEWEST_SOURCES)
        sources, ratios = self._line.stratified(count, turn), np.full(count, np.inf)
        limit, visited = RADIUS * (1 + TOLERANCE), 0
        width = int(SLICE_VERTICES * self._parts / (4 * subgraph.n)) + 1
        for first in range(0, count, width):
            if not stop():
                some = slice(first, first + width)
                value, size = serve(
                    subgraph, self._field, sources[some], limit, self._workers, ratios[some]
                )
                self._value, visited = self._value + value, visited + size

        routing.steps.append(step)
        routing.shifts.append(shift)
        routing.sources.append(sources[ratios < limit])
        self.work += costs.balls(subgraph.n, len(subgraph.head), count, visited)
        self._learn(float(np.sort(ratios)[int(GOOD * count)]))

    def _learn(self, good: float) -> None:
        course, terms = self.course, self._field.terms[0]
        course.level += OCTAVE / 2 * math.log2(RADIUS / min(max(good, 1), 2 * REACH))
        course.learn(MEMORY, terms.cost, terms.jolt, terms.congestion)


def _favour(subgraph: Subgraph) -> Floats:
    """How often each vertex should be a source.

    A source's own edges carry its whole ball. So each mass goes to the vertex and its neighbours
    by the squares of their degrees: to hubs, but not away from a sparse region.
    """
    first = subgraph.start[:-1].astype(np.int64)

    def around(values: Floats) -> Floats:
        return values + np.add.reduceat(values[subgraph.head], first)

    squares = np.add.reduceat(subgraph.capacity[subgraph.edge], first) ** 2
    return squares * around(subgraph.mass / around(squares))
