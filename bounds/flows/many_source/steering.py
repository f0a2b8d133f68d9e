"""Choosing the lengths, sources and radii of each round. No choice here can make a bound wrong."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from bounds.compiled import kernel
from bounds.compiled.simd import LANES, Shorts
from bounds.evidence import OVERLAY, ROUND, Routing
from bounds.flows import costs
from bounds.flows.many_source.course import Course
from bounds.flows.many_source.evenness import Line
from bounds.flows.many_source.lengths import OCTAVE, discounts
from bounds.flows.many_source.overlay import Overlay
from bounds.flows.many_source.routing import FAR, Router
from bounds.flows.many_source.spacing import rounds_for
from bounds.flows.many_source.subgraph import Subgraph
from bounds.flows.many_source.traffic import Traffic
from bounds.instance import Floats, Indices, Ints, Stop

BOLDNESS = 4.0
"""Of a round's step. See `Course.step_and_shift`."""
OVERLAY_BOLDNESS = 1.5, 0.65
"""The least, and a factor of the root of congestion / jolt. While the loads are still rough, steep
lengths would only make the paths wander."""
MEMORY = 0.2
"""The weight of the last round in a running mean."""
NOISE = 0.6, 0.25
"""The most by which a lane stretches a length: in the graph, and in an overlay, itself random."""
NOISY_ROUNDS, LEAST_NOISE = 2, 0.1
"""Short paths have few equals, so the noise soon costs more in detours than it saves in crowding.
After so many rounds, times the square of the graph's depth, it fades to this share."""
DEEP = 100
"""Hops, beyond which the depth is not counted."""
RADIUS = 2**14
"""Lengths are scaled to give this radius, which leaves both room and precision in 16 bits."""
SETTLED, MOST_SWEEPS = 0.2, 16
"""Sweeping ends once the distances fall by less than this share. Rough trees are nearly as good."""
GOOD, TOLERANCE = 0.2, (0.1, 0.3)
"""This share of the sources is good. One whose ratio is worse by the tolerance is skipped. That is
wider in an overlay, whose detours blur the ratios."""
STROLL = 3
"""Half of the sources lie this many random steps from good ones."""
SAMPLES = 128
"""Vertices whose distances stand for all, for each part that the mass fills."""
SAMPLE_STRIDE = 101
"""Between the edges whose capacities stand for all those of a large graph."""
LEAST_GAIN = 0.01
"""Of the plain value: a smaller gain is not worth spreading the sources evenly."""
TRUNK = 1 / 8
"""Until a step is learnt, this share of the mass doubles a length: about a tree's main branch."""
CENTRE, FINENESS = 13 * OCTAVE, 8 * OCTAVE
"""The level of a typical edge under an overlay, and what counting in 256ths adds to a path's."""


class Run:
    """A run of rounds on top of `loads`, with sources spread evenly if they have a turn.

    Its flow counts in the lengths once for each of the `workers`, to stand for theirs.
    """

    def __init__(
        self,
        subgraph: Subgraph,
        line: Line,
        loads: Ints,
        course: Course,
        workers: int,
        even_turn: int | None,
        rng: np.random.Generator,
    ) -> None:
        self.course, self.work = replace(course), 0.0
        self._subgraph, self._line, self._loads, self._workers = subgraph, line, loads, workers
        self._even_turn, self._rng = even_turn, rng
        self._weighted, self._fresh = loads.copy(), np.zeros_like(loads)
        self._value, self._even = 0, np.zeros(subgraph.n, np.int64)
        self._rounds: list[tuple[Any, ...]] = []
        self._overlays: list[tuple[Any, ...]] = []
        self._noisy_rounds = NOISY_ROUNDS * _depth(line.parent) ** 2
        self.course.begin(subgraph, RADIUS)

    @property
    def traffic(self) -> Traffic:
        """What these rounds add."""
        sources = sum(int(np.count_nonzero(radii)) for *_, radii in self._rounds)
        added = (self._weighted - self._loads) // self._workers
        return Traffic(added, self._value, sources, self._even)

    def routing(self, seen: int) -> Routing:
        recipe = np.array(self._rounds, ROUND), np.array(self._overlays, OVERLAY)
        return Routing(seen, self._workers, self._even_turn is not None, *recipe)

    def route(self, count: int, stop: Stop) -> None:
        """Up to `count` rounds in the graph itself."""
        router = Router(self._subgraph)
        for _ in range(count):
            if stop():
                return
            (sources,) = self._sources(1, STROLL)
            lengths = self._weighted, *self.course.step_and_shift(BOLDNESS, self._workers)
            self._round(router, self._line, lengths, sources, sources, self._fresh, stop)
            self._learn(router.length, router.per_capacity)

    def route_in_overlays(self, overlay: Overlay, count: int, spacing: int, stop: Stop) -> None:
        """Up to `count` overlays that have one hub for `spacing` vertices."""
        subgraph = self._subgraph
        capacity = np.median(subgraph.capacity[::SAMPLE_STRIDE], keepdims=True)
        usual = CENTRE + float(discounts(capacity)[0])
        first_step = float(OCTAVE * capacity[0] / (TRUNK * self._line.ends[-1]))
        for _ in range(count):
            if stop():
                return
            step, shift = self.course.step_and_shift(_boldness(self.course), self._workers)
            shift += usual - self.course.level
            recipe = step, shift, int(self._rng.integers(2**31)), spacing
            sources = self._sources(rounds_for(spacing), STROLL * spacing)
            router = overlay.lay(self._weighted, *recipe, sources.ravel())
            inner_step = step * self._workers or first_step
            self._rounds_in(overlay, router, inner_step, usual, sources, stop)
            self._overlays.append((*recipe, len(sources)))
            overlay.lift(self._fresh)
            self._learn(overlay.length, overlay.per_capacity)
            self.work += costs.overlay(subgraph.n, len(subgraph.head))

    def _rounds_in(
        self,
        overlay: Overlay,
        router: Router,
        step: float,
        usual_level: float,
        sources: Ints,
        stop: Stop,
    ) -> None:
        """An overlay's lengths begin at those of its paths, and follow only its own loads."""
        mass = router.subgraph.mass
        line = self._line._replace(order=np.arange(len(mass)), ends=mass.cumsum())
        for some in sources:
            shift = self.course.level - usual_level - FINENESS
            hubs, lengths = overlay.cells.cell[some].astype(np.int64), (overlay.loads, step, shift)
            radii = self._round(router, line, lengths, some, hubs, overlay.loads, stop)
            overlay.count(router, hubs[radii > 0])

    def _round(
        self,
        router: Router,
        line: Line,
        lengths: tuple[Ints, float, float],
        sources: Ints,
        roots: Ints,
        loads: Ints,
        stop: Stop,
    ) -> Shorts:
        """Add a round's flow to `loads`, and return its radii. `roots` are the router's sources."""
        graph, is_even = router.subgraph, self._even_turn is not None
        is_overlay = graph is not self._subgraph
        fading = min(max(self._noisy_rounds / (self.course.rounds + 1), LEAST_NOISE), 1)
        noise, salt = int(fading * NOISE[is_overlay] * FAR), int(self._rng.integers(2**31))
        samples = min(SAMPLES * int(line.ends[-1]) // max(graph.most, 1), graph.n + SAMPLES)
        router.begin(*lengths, noise, salt, roots)
        sweeps, distances = _settle(router, line.at(_strata(samples, self._rng)), stop)
        radii, tolerance = np.zeros(LANES, np.uint16), TOLERANCE[is_overlay]
        if not stop():
            radii = _radii(distances, sources, line, graph.most, self.course, is_even, tolerance)
        router.choose_parents(radii)
        lanes = np.flatnonzero(radii).tolist()
        self._value += sum(
            int(router.tree(lane, loads)[roots[lane]]) - graph.most for lane in lanes
        )
        np.add.at(self._even, sources[lanes], is_even)
        self._rounds.append((*lengths[1:], noise, salt, sweeps, sources, radii))
        self.work += costs.routing(graph.n, len(graph.head), sweeps, len(lanes))
        return radii

    def _sources(self, rounds: int, stroll: int) -> Ints:
        """A row for each round: even ones, or else half at random and half near good ones."""
        line, good, rng = self._line, self.course.good, self._rng
        if self._even_turn is not None:
            turn = self._even_turn + len(self._rounds)
            return np.array([line.stratified(LANES, turn + more) for more in range(rounds)])
        if not good:
            return line.at(rng.random((rounds, LANES)))
        start, head = self._subgraph.start, self._subgraph.head
        near = np.array(good)[rng.integers(len(good), size=(rounds, LANES // 2))]
        for luck in rng.random((stroll, *near.shape)):
            near = head[start[near] + (luck * (start[near + 1] - start[near])).astype(np.int64)]
        return np.hstack([[line.at(_strata(LANES // 2, rng)) for _ in range(rounds)], near])

    def _learn(self, length: Shorts | Indices, per_capacity: Floats) -> None:
        sums = _add_flow(length, per_capacity, self._fresh, self._workers, self._weighted)
        self.course.learn(MEMORY, *sums)


def _depth(parent: Ints) -> int:
    """Of the last vertex of a breadth-first forest."""
    v, hops = len(parent) - 1, 0
    while parent[v] != v and hops < DEEP:
        v, hops = parent[v], hops + 1
    return hops


def _boldness(course: Course) -> float:
    least, factor = OVERLAY_BOLDNESS
    return max(least, factor * math.sqrt(course.congestion / course.jolt)) if course.jolt else least


def _strata(count: int, rng: np.random.Generator) -> Floats:
    return (np.arange(count) + rng.random(count)) / count


def _settle(router: Router, sample: Ints, stop: Stop) -> tuple[int, Shorts]:
    """Sweep until the sample's distances settle. Return the sweeps and those distances."""
    sweeps, before = 0, math.inf
    while True:
        router.sweep()
        sweeps, distances = sweeps + 1, router.distance[sample]
        total = int(distances.sum())
        if total >= (1 - SETTLED) * before or sweeps == MOST_SWEEPS or stop():
            return sweeps, distances
        before = total


def _ratios(distances: Shorts, unpaid: float) -> Floats:
    """For each column, the least cost of a unit of value, when that share of the mass earns none.

    It is also the best radius: a vertex is worth including if it is nearer than that.
    """
    first = min(int(unpaid * len(distances)) + 1, len(distances)) - 1
    earning = np.arange(first + 1, len(distances) + 1) - unpaid * len(distances)
    cost = np.sort(distances, axis=0).cumsum(axis=0, dtype=np.float64)[first:]
    return np.maximum((cost / earning[:, None]).min(axis=0), 1.0)


def _radii(
    distances: Shorts,
    sources: Ints,
    line: Line,
    most: int,
    course: Course,
    even: bool,
    tolerance: float,
) -> Shorts:
    """Each lane's radius, or 0 to skip it. The course learns of the ratios."""
    total = int(line.ends[-1])
    ratios = _ratios(distances, most / total)
    good = float(np.sort(ratios)[int(GOOD * LANES)])
    course.good = (*course.good[-8 * LANES :], *sources[ratios <= good].tolist())
    aim, radii = good, np.where(ratios <= good * (1 + tolerance), ratios, 0)
    if line.gain > LEAST_GAIN * (total - most):
        unbiased = distances[:, : LANES if even else LANES // 2].reshape(-1, 1)
        pooled = float(_ratios(unbiased, (most - line.gain) / total)[0])
        course.evenness_pays += MEMORY * (math.log(good / pooled) - course.evenness_pays)
        if even:
            aim, radii = pooled, np.full(LANES, pooled)
    course.level += OCTAVE * math.log2(RADIUS / aim)
    if not even and good >= FAR:
        radii[:] = 0  # the lengths were too long to tell the paths apart
    return np.minimum(np.ceil(radii), FAR).astype(np.uint16)


@kernel
def _add_flow(
    length: Shorts | Indices, per_capacity: Floats, fresh: Ints, workers: int, weighted: Ints
) -> tuple[float, float, float]:
    """Move `fresh` into `weighted`. Return its cost, and its sums of new and of all congestion."""
    cost = jolt = congestion = 0.0
    for e in range(len(fresh)):
        weighted[e] += workers * fresh[e]
        share = float(fresh[e]) * length[e]
        cost += share
        jolt += share * per_capacity[e] * fresh[e]
        congestion += share * per_capacity[e] * weighted[e]
        fresh[e] = 0
    return cost, jolt, congestion
