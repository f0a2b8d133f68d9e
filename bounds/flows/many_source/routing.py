"""Short trees into 32 sources at once, one in each lane of a vector register.

Sweeps of Bellman and Ford take the place of Dijkstra's queue. A few leave the distances nearly
right, and any distances give valid trees. Each lane sees the lengths under noise of its own, or
all 32 trees would crowd onto the same few paths.
"""

from typing import Any, NamedTuple

import numpy as np

from bounds.compiled import helper, inlined, kernel
from bounds.compiled.simd import (
    LANES,
    Shorts,
    add,
    aligned,
    fraction,
    load,
    minimum,
    splat,
    store,
    where_less,
)
from bounds.flows.many_source.lengths import OCTAVE, discounts, fine_length
from bounds.flows.many_source.subgraph import Subgraph
from bounds.instance import Floats, Indices, Ints

FAR = 2**16 - 1
"""The distance of a vertex that is out of reach, and the slot of one that has no parent."""
NOISE_ROWS = 128
TILE = 64
"""Vertices whose slots are transposed at a time, within the cache."""
CHILDREN = 2**32 - 1
"""A vertex's tally holds the mass below it in its high half, and its waiting children here."""


class _Lanes(NamedTuple):
    length: Shorts
    """Of each arc."""
    noise: Shorts
    distance: Shorts


class Router:
    """One worker's arrays. A round is `begin`, some `sweep`s, `choose_parents`, and `tree`s."""

    def __init__(self, subgraph: Subgraph, discount: Floats | None = None) -> None:
        """`discount` takes levels off each edge, in place of those that its capacity does."""
        self.subgraph, n = subgraph, subgraph.n
        self.length = np.zeros(len(subgraph.capacity), np.uint16)
        """Of each edge."""
        self.distance = _rows(n)
        self.slots = np.zeros((LANES, n + LANES), np.uint16)
        """For each lane, which of its own arcs a vertex sends along."""
        self.per_capacity = 1 / subgraph.capacity
        self._discount = discounts(subgraph.capacity) if discount is None else discount
        self._lanes = _Lanes(
            np.zeros(len(subgraph.head), np.uint16), _rows(NOISE_ROWS), self.distance
        )
        self._parent, self._queue = np.zeros((2, n + 1), np.uint32)
        self._tally, self._sweeps = np.zeros(n + 1, np.int64), 0

    def begin(
        self, loads: Ints, step: float, shift: float, noise: int, salt: int, sources: Ints
    ) -> None:
        """Set the edges' lengths by their loads, and put each lane's source at distance 0."""
        levels = self.per_capacity, self._discount, step, shift
        _set_lengths(self.subgraph, loads, *levels, salt, self.length, self._lanes.length)
        _set_noise(self._lanes.noise, noise, salt)
        self.distance.fill(FAR)
        self.distance[sources, np.arange(LANES)] = 0
        self._sources, self._sweeps = sources, 0

    def sweep(self) -> None:
        """Towards the next landmark, and away from it again."""
        orders = self.subgraph.orders
        _sweep(self.subgraph, self._lanes, orders[self._sweeps % len(orders)])
        self._sweeps += 1

    def choose_parents(self, radii: Shorts) -> None:
        """A lane's tree holds the vertices that are nearer than its radius."""
        _choose_parents(self.subgraph, self._lanes, radii, _rows(TILE), self.slots)
        self.slots[np.arange(LANES), self._sources] = FAR

    def tree(self, lane: int, loads: Ints) -> Ints:
        """Add a lane's flow to `loads`. Return the mass below each vertex, until the next call."""
        _route(self.subgraph, self.slots[lane], self._parent, self._queue, self._tally, loads)
        return self._tally[:-1]


@inlined
def draw(number: int) -> np.int64:
    """A random number of 16 bits, which no release of NumPy can change."""
    mixed = np.uint64(number) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ mixed >> np.uint64(32)) * np.uint64(0xBF58476D1CE4E5B9)
    return np.int64(mixed >> np.uint64(48))


@kernel
def _set_noise(noise: Shorts, most: int, salt: int) -> None:
    for row in range(NOISE_ROWS):
        for lane in range(LANES):
            noise[row, lane] = draw((salt << 12) + row * LANES + lane) * most >> 16


def _rows(count: int) -> Shorts:
    return aligned(count, LANES, dtype=np.uint16)


@kernel
def _set_lengths(
    subgraph: Subgraph,
    loads: Ints,
    per_capacity: Floats,
    discount: Floats,
    step: float,
    shift: float,
    salt: int,
    of_edges: Shorts,
    of_arcs: Shorts,
) -> None:
    for e in range(len(loads)):
        level = loads[e] * per_capacity[e] * step + shift - discount[e]
        fine = fine_length(level, 16.0 * OCTAVE - 1)
        dither = (e * 40503 + salt) * (e + salt) >> 7 & 255  # short lengths round at random
        of_edges[e] = min((fine + dither) >> 8, FAR)
    for arc in range(len(of_arcs)):
        of_arcs[arc] = of_edges[subgraph.edge[arc]]


@helper
def _through(subgraph: Subgraph, lanes: _Lanes, arc: Any) -> Shorts:
    """In each lane, the distance by way of this arc."""
    length = splat(lanes.length[arc])
    jitter = fraction(length, load(lanes.noise, arc & np.uint64(NOISE_ROWS - 1)))
    return add(add(load(lanes.distance, subgraph.head[arc]), length), jitter)


@inlined
def arcs_of(subgraph: Subgraph, v: np.uint64) -> tuple[np.uint64, np.uint64]:
    """Those of v's arcs that a slot can name. Unsigned indices spare a test for negative ones."""
    first = np.uint64(subgraph.start[v])
    return first, min(np.uint64(subgraph.start[v + np.uint64(1)]), first + np.uint64(FAR))


@kernel
def _sweep(subgraph: Subgraph, lanes: _Lanes, order: Indices) -> None:
    n = len(order)
    for i in range(-n, n):
        v = np.uint64(order[np.uint64(i if i >= 0 else ~i)])
        best = load(lanes.distance, v)
        first, last = arcs_of(subgraph, v)
        for arc in range(first, last):
            best = minimum(best, _through(subgraph, lanes, arc))
        store(lanes.distance, v, best)


@kernel
def _choose_parents(
    subgraph: Subgraph, lanes: _Lanes, radii: Shorts, tile: Shorts, slots: Shorts
) -> None:
    """A parent is strictly nearer than its child, so the choices form trees."""
    for corner in range(0, len(subgraph.mass), TILE):
        width = min(TILE, len(subgraph.mass) - corner)
        for i in range(width):
            best = slot = splat(FAR)
            first, last = arcs_of(subgraph, np.uint64(corner + i))
            for arc in range(first, last):
                distance = _through(subgraph, lanes, arc)
                slot = where_less(distance, best, splat(arc - first), slot)
                best = minimum(distance, best)
            own = load(lanes.distance, corner + i)
            store(tile, i, where_less(own, load(radii, 0), slot, splat(FAR)))
        for lane in range(LANES):
            for i in range(width):
                slots[lane, np.uint64(corner + i)] = tile[np.uint64(i), lane]


@kernel
def _route(
    subgraph: Subgraph, slot: Shorts, parent: Indices, queue: Indices, tally: Ints, loads: Ints
) -> None:
    """Peel the tree from its leaves, without a branch that could be mispredicted."""
    n, one = np.uint64(len(subgraph.mass)), np.uint64(1)
    for v in range(n):
        tally[v] = subgraph.mass[v] << 32
    for v in range(n):
        if slot[v] == FAR:
            tally[v] += 1  # so that it is never peeled
        else:
            parent[v] = subgraph.head[np.uint64(subgraph.start[v]) + np.uint64(slot[v])]
            tally[parent[v]] += 1
    count = done = np.uint64(0)
    for v in range(n):
        queue[count] = v
        count += np.uint64(tally[v] & CHILDREN == 0)
    while done < count:
        above = parent[queue[done]]
        joined = tally[above] = tally[above] + tally[queue[done]] - 1
        queue[count] = above
        count += np.uint64(joined & CHILDREN == 0)
        done += one
    for v in range(n):
        tally[v] >>= 32
        if slot[v] != FAR:
            loads[subgraph.edge[np.uint64(subgraph.start[v]) + np.uint64(slot[v])]] += tally[v]
