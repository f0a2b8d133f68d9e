"""Crossings: long paths across the best cut, one through each of its edges.

A group that misses a good cut is hard to close, as that cut survives its contraction. A crossing
makes it meet the best cut, and the many others that run beside that one. Laid one by one, crossings
would block each other, so they are the paths of one flow, which is augmented for each in turn.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import helper, kernel
from bounds.graphs.breadth_first import Depths, breadth_first
from bounds.instance import Instance, Ints, Sides, Stop


class _Field(NamedTuple):
    start: Ints
    head: Ints
    twin: Ints
    uses: Ints
    """How many crossings each arc may carry."""
    sides: Sides
    depth: Depths
    """Each vertex's distance from the cut."""
    flow: Ints
    parent: Ints
    """The arc by which a search reached each vertex, or -1."""
    order: Ints


def crossings(
    instance: Instance,
    twin: Ints,
    uses: Ints,
    sides: Sides,
    count: int,
    reach: int,
    rng: np.random.Generator,
    stop: Stop,
) -> list[Ints]:
    """The arcs of up to `count` crossings. Each goes up to `reach` hops into both sides."""
    tail, n = instance.tail, instance.n
    cut = np.flatnonzero(sides[tail] > sides[instance.head])
    seeds = rng.permutation(np.repeat(cut, uses[cut]))[:count].tolist()
    border = np.concatenate([tail[cut], instance.head[cut]])
    _, depth = breadth_first(instance.start, instance.head, border)
    flow = np.zeros(len(tail), np.int64)
    arcs = instance.start, instance.head, twin, uses
    field = _Field(*arcs, sides, depth, flow, np.full(n, -1), np.empty(n, np.int64))
    for seed in seeds:
        if stop():
            return []
        for arc in seed, int(twin[seed]):
            _extend(field, arc, reach)
    trail = np.empty(n, np.int64)

    def onwards(arc: int) -> Ints:
        return trail[: _follow(field, arc, trail)].copy()

    return [
        np.concatenate([onwards(int(twin[seed]))[::-1], [seed], onwards(seed)]) for seed in seeds
    ]


@kernel
def _extend(field: _Field, entry: int, reach: int) -> None:
    """Send one more unit from the head of `entry` to the deepest vertex within `reach` hops."""
    origin = deepest = field.head[entry]
    field.order[0], field.parent[origin] = origin, entry
    count, done, hops, level_end = 1, 0, 0, 1
    while done < count and hops < reach:
        v = field.order[done]
        done += 1
        for arc in range(field.start[v], field.start[v + 1]):
            w = field.head[arc]
            has_room = field.flow[arc] < field.uses[arc] and field.sides[w] == field.sides[v]
            if has_room and field.parent[w] < 0:
                field.parent[w], field.order[count] = arc, w
                count += 1
                deepest = w if field.depth[w] > field.depth[deepest] else deepest
        if done == level_end:
            hops, level_end = hops + 1, count
    while deepest != origin:
        arc = field.parent[deepest]
        field.flow[arc] += 1
        field.flow[field.twin[arc]] -= 1
        deepest = field.head[field.twin[arc]]
    for done in range(count):
        field.parent[field.order[done]] = -1


@kernel
def _follow(field: _Field, entry: int, trail: Ints) -> int:
    """Take one path out of the flow. Write its arcs and return how many."""
    length, arc = 0, _onward(field, field.head[entry])
    while arc >= 0 and length < len(trail):
        field.flow[arc] -= 1
        trail[length] = arc
        length += 1
        arc = _onward(field, field.head[arc])
    return length


@helper
def _onward(field: _Field, v: int) -> int:
    for arc in range(field.start[v], field.start[v + 1]):
        if field.flow[arc] > 0:
            return arc
    return -1
