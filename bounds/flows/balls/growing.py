"""A tree of short paths into one source after another. Each lengthens the edges that it loads."""

from typing import Any, NamedTuple

import numpy as np

from bounds.compiled import helper, kernel, records
from bounds.flows.many_source.lengths import OCTAVE, discounts, fine_length
from bounds.flows.many_source.subgraph import Subgraph
from bounds.instance import Floats, Indices, Ints

REACH_OCTAVES = 20
REACH = 2**REACH_OCTAVES
"""No ball has a larger radius, and no edge is longer."""
BUCKETS = 128
"""Dijkstra's queue tells this many distances apart. Rough trees are as good as exact ones."""

EDGE = np.dtype([("weighted_load", np.int64), ("per_capacity", float), ("discount", float)])
"""The length follows `weighted_load`, in which a job's own flow counts once for each worker."""
ENTRY = np.dtype([(name, np.uint32) for name in ("before", "vertex", "arc", "parent")])
"""A vertex in the queue: the entry before it in its bucket, and the arc from its parent's place."""
TERMS = np.dtype([(name, float) for name in ("step", "shift", "cost", "jolt", "congestion")])
"""A round's rule for the lengths; its flows' cost, and their sums of new and of all congestion."""


class Field(NamedTuple):
    """One worker's arrays. A vertex's place is its number in the ball."""

    edges: Any
    length: Indices
    distance: Indices
    """REACH between two balls, and 0 for a vertex in the ball."""
    latest: Indices
    """Each bucket's latest entry, or 0."""
    entries: Any
    ball: Any
    """The entry of each place."""
    below: Ints
    """The mass of each place's subtree."""
    terms: Any

    @classmethod
    def of(cls, subgraph: Subgraph, loads: Ints) -> "Field":
        edges = records(EDGE, len(loads))
        edges["weighted_load"], edges["per_capacity"] = loads, 1 / subgraph.capacity
        edges["discount"] = discounts(subgraph.capacity)
        return cls(
            edges=edges,
            length=np.zeros(len(loads), np.uint32),
            distance=np.full(subgraph.n, REACH, np.uint32),
            latest=np.zeros(2 * BUCKETS, np.uint32),
            entries=records(ENTRY, len(subgraph.head) + 3),
            ball=records(ENTRY, subgraph.n),
            below=np.zeros(subgraph.n, np.int64),
            terms=records(TERMS, 1),
        )


@kernel
def begin(field: Field, step: float, shift: float) -> None:
    """Begin a round: set the edges' lengths by their loads."""
    terms = field.terms[0]
    terms.step, terms.shift = step, shift
    terms.cost = terms.jolt = terms.congestion = 0.0
    for e in range(len(field.edges)):
        field.length[e] = _length(field.edges[e], step, shift)


@helper
def _length(edge: Any, step: float, shift: float) -> int:
    level = edge.weighted_load * edge.per_capacity * step + shift - edge.discount
    return fine_length(level, float(REACH_OCTAVES * OCTAVE)) >> 8


@helper
def _grow(subgraph: Subgraph, field: Field, source: int) -> tuple[Any, float]:
    """The size of the ball in which a unit of value costs least, and that cost."""
    distance, latest, entries = field.distance, field.latest, field.entries
    one, width = np.uint64(1), np.uint64(REACH // BUCKETS)
    distance[source], latest[0], entries[1].before, entries[1].vertex = 0, 1, 0, source
    count, size, bucket, value, cost = np.uint64(2), np.uint64(0), np.uint64(0), -subgraph.most, 0
    while bucket < BUCKETS and np.int64(bucket * width) * value <= cost:
        if not latest[bucket]:
            bucket += one
            continue
        entry = entries[latest[bucket]]
        latest[bucket], v = entry.before, np.uint64(entry.vertex)
        own = np.uint64(distance[v])
        if size and not own:
            continue
        field.ball[size], field.below[size], distance[v] = entry, subgraph.mass[v], 0
        value, cost = value + subgraph.mass[v], cost + subgraph.mass[v] * np.int64(own)
        for arc in range(np.uint64(subgraph.start[v]), np.uint64(subgraph.start[v + one])):
            u, through = subgraph.head[arc], own + field.length[subgraph.edge[arc]]
            known, before = np.uint64(distance[u]), np.uint64(latest[through // width])
            new, is_nearer = entries[count], np.uint64(through < known)
            new.before, new.vertex, new.arc, new.parent = before, u, arc, size
            latest[through // width] = before + is_nearer * (count - before)  # no branch to miss
            distance[u], count = min(known, through), count + is_nearer
        size += one
    for index in range(one, count):
        distance[entries[index].vertex] = REACH
    for each in range(BUCKETS):
        latest[each] = 0
    return np.int64(size), cost / value if value > 0 else np.inf


@helper
def _load(subgraph: Subgraph, field: Field, size: int, workers: int) -> None:
    terms = field.terms[0]
    step, shift, cost, jolt, congestion = terms.step, terms.shift, 0.0, 0.0, 0.0
    for back in range(1, size):
        member, amount = field.ball[np.uint64(size - back)], field.below[np.uint64(size - back)]
        e = subgraph.edge[member.arc]
        edge, share = field.edges[e], float(amount) * field.length[e]
        field.below[member.parent] += amount
        edge.weighted_load += workers * amount
        field.length[e] = _length(edge, step, shift)
        cost += share
        jolt += share * edge.per_capacity * amount
        congestion += share * edge.per_capacity * edge.weighted_load
    terms.cost += cost
    terms.jolt += jolt
    terms.congestion += congestion


@kernel
def serve(
    subgraph: Subgraph, field: Field, sources: Ints, limit: float, workers: int, ratios: Floats
) -> tuple[int, int]:
    """Route each source whose ratio is below `limit`. Return the value and the balls' sizes."""
    value = visited = 0
    for i in range(len(sources)):
        size, ratios[i] = _grow(subgraph, field, sources[i])
        visited += size
        if ratios[i] < limit:
            _load(subgraph, field, size, workers)
            value += field.below[0] - subgraph.most
    return value, visited
