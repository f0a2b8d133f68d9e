"""Choosing the lengths, sources and radii of each round. No choice here can make a bound wrong."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.compiled.simd import LANES, Shorts
from bounds.evidence import ROUND, Rounds
from bounds.flows import costs
from bounds.flows.many_source.course import Course
from bounds.flows.many_source.evenness import Line
from bounds.flows.many_source.lengths import OCTAVE
from bounds.flows.many_source.routing import FAR, Router
from bounds.flows.many_source.traffic import Traffic
from bounds.instance import Floats, Ints, Stop

BOLDNESS = 4.0
"""Of the step, for a round. See `Course.step_and_shift`."""
MEMORY = 0.2
"""The weight of the last round in a running mean."""
NOISE = 0.6
"""The most by which a lane stretches a length."""
RADIUS = 2**14
"""Lengths are scaled to give this radius, which leaves both room and precision in 16 bits."""
SETTLED, MOST_SWEEPS = 0.2, 16
"""Sweeping ends once the distances fall by less than this share. Rough trees are nearly as good."""
GOOD, TOLERANCE = 0.2, 0.1
"""This share of the sources is good. One whose ratio is worse by the tolerance is skipped."""
STROLL = 3
"""Half of the sources lie this many random steps from good ones."""
SAMPLES = 128
"""Vertices whose distances stand for all, for each part that the mass fills."""
LEAST_GAIN = 0.01
"""Of the plain value: a smaller gain is not worth spreading the sources evenly."""


class Run(NamedTuple):
    traffic: Traffic
    """What these rounds add."""
    rounds: Rounds
    course: Course
    work: float


def route(
    router: Router,
    line: Line,
    loads: Ints,
    course: Course,
    count: int,
    workers: int,
    even_turn: int | None,
    rng: np.random.Generator,
    stop: Stop,
) -> Run:
    """Up to `count` rounds on top of `loads`, with sources spread evenly if they have a turn.

    Each round's flow counts in the lengths once for each of the `workers`, to stand for theirs.
    """
    subgraph, course = router.subgraph, replace(course)
    added, weighted, fresh = Traffic.none(subgraph), loads.copy(), np.zeros_like(loads)
    rounds, done, value, work = np.zeros(count, ROUND), 0, 0, 0.0
    samples = min(SAMPLES * int(line.ends[-1]) // max(subgraph.most, 1), subgraph.n + SAMPLES)
    course.begin(subgraph, RADIUS)
    while done < count and not stop():
        if even_turn is None:
            sources = _promising(router, line, course.good, rng)
        else:
            sources = line.stratified(LANES, even_turn + done)
        lengths = *course.step_and_shift(BOLDNESS, workers), int(NOISE * FAR)
        salt = int(rng.integers(2**31))
        router.begin(weighted, *lengths, salt, sources)
        sweeps, distances = _settle(router, line.at(_strata(samples, rng)), stop)
        if stop():
            break
        radii = _radii(distances, sources, line, subgraph.most, course, even_turn is not None)
        router.choose_parents(radii)
        for lane in np.flatnonzero(radii).tolist():
            value += int(router.tree(lane, fresh)[sources[lane]]) - subgraph.most
        if even_turn is not None:
            np.add.at(added.even, sources[radii > 0], 1)
        course.learn(
            MEMORY, *_add_flow(router.length, router.per_capacity, fresh, workers, weighted)
        )
        rounds[done] = *lengths, salt, sweeps, sources, radii
        work += costs.routing(subgraph.n, len(subgraph.head), sweeps, int(np.count_nonzero(radii)))
        done += 1
    used = int(np.count_nonzero(rounds["radii"]))
    return Run(
        Traffic((weighted - loads) // workers, value, used, added.even),
        rounds[:done],
        course,
        work,
    )


def _strata(count: int, rng: np.random.Generator) -> Floats:
    return (np.arange(count) + rng.random(count)) / count


def _promising(router: Router, line: Line, good: tuple[int, ...], rng: np.random.Generator) -> Ints:
    """Random sources in the first half of the lanes, and in the others neighbours of good ones."""
    start, head = router.subgraph.start, router.subgraph.head
    near = np.array(good)[rng.integers(len(good), size=LANES // 2)] if good else None
    if near is None:
        return line.at(rng.random(LANES))
    for luck in rng.random((STROLL, len(near))):
        near = head[start[near] + (luck * (start[near + 1] - start[near])).astype(np.int64)]
    return np.concatenate([line.at(_strata(LANES // 2, rng)), near])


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
    distances: Shorts, sources: Ints, line: Line, most: int, course: Course, even: bool
) -> Shorts:
    """Each lane's radius, or 0 to skip it. The course learns of the ratios."""
    total = int(line.ends[-1])
    ratios = _ratios(distances, most / total)
    good = float(np.sort(ratios)[int(GOOD * LANES)])
    course.good = (*course.good[-8 * LANES :], *sources[ratios <= good].tolist())
    aim, radii = good, np.where(ratios <= good * (1 + TOLERANCE), ratios, 0)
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
    length: Shorts, per_capacity: Floats, fresh: Ints, workers: int, weighted: Ints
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
