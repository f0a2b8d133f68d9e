"""The part of a graph in which flows prove something, numbered so that sweeps stay in the cache."""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.instance import Floats, Indices, Instance, Ints

MASS_BITS = 30
"""Heavier totals are scaled down, so that a subtree's mass fits half a word."""
LANDMARKS = 4
"""A sweep by distance from a landmark settles the paths that lead towards it or away."""


class Subgraph(NamedTuple):
    """The components of the positive edges that are too heavy for one part, breadth first."""

    start: Indices
    head: Indices
    edge: Indices
    """Of each arc."""
    mass: Ints
    most: int
    capacity: Floats
    """Of each edge."""
    orders: Indices
    """A row for each landmark: the vertices by their distance from it."""
    vertex: Ints
    """What the instance calls each vertex."""

    @classmethod
    def of(cls, instance: Instance, most: int) -> "Subgraph":
        shift = max(int(instance.mass.sum()).bit_length() - MASS_BITS, 0)
        mass, most = instance.mass >> shift, most >> shift
        tail, positive = instance.tail, instance.weight > 0
        tail, head, weight = tail[positive], instance.head[positive], instance.weight[positive]
        start = tail.searchsorted(np.arange(instance.n + 1))
        order, depth = breadth_first(start.astype(np.uint32), head.astype(np.uint32), 0)
        component = np.cumsum(depth[order] == 0) - 1
        heavy = np.bincount(component, mass[order]) > most
        vertex = order[(heavy & (np.bincount(component) > 1))[component]].astype(np.int64)

        n, place = len(vertex), np.full(instance.n, -1)
        place[vertex] = np.arange(n)
        tail, head = place[tail], place[head]
        arcs = np.argsort(tail * n + head)[np.count_nonzero(tail < 0) :]
        tail, head, weight = tail[arcs], head[arcs], weight[arcs]
        forward, edge = tail < head, np.empty(len(arcs), np.uint32)
        edge[forward] = edge[np.argsort(head, kind="stable")[forward]] = np.arange(len(arcs) // 2)
        lists = tail.searchsorted(np.arange(n + 1)).astype(np.uint32), head.astype(np.uint32)
        capacity = weight[forward].astype(np.float64)
        return cls(*lists, edge, mass[vertex], most, capacity, _orders(*lists), vertex)

    @property
    def n(self) -> int:
        return len(self.mass)


def _orders(start: Indices, head: Indices) -> Indices:
    """Vertex 0 is the first landmark, and each next one is the farthest from those before it."""
    orders = np.zeros((LANDMARKS, len(start) - 1), np.uint32)
    nearest = np.full(len(start) - 1, len(start))
    for row in orders if orders.size else ():
        row[:], depth = breadth_first(start, head, int(nearest.argmax()))
        np.minimum(nearest, depth, out=nearest)
    return orders


def breadth_first(start: Indices, head: Indices, first: int) -> tuple[Indices, Ints]:
    """The vertices in order, and their depths. Each later component begins at its least vertex."""
    order, depth = np.empty(len(start) - 1, np.uint32), np.full(len(start) - 1, -1)
    _search(start, head, first, order, depth)
    return order, depth


@kernel
def _search(start: Indices, head: Indices, first: int, order: Indices, depth: Ints) -> None:
    count = unseen = 0
    for done in range(len(order)):
        if done == count:
            while depth[unseen] >= 0:
                unseen += 1
            root = unseen if count else first
            order[count], depth[root] = root, 0
            count += 1
        v = order[done]
        for arc in range(start[v], start[v + 1]):
            if depth[head[arc]] < 0:
                order[count], depth[head[arc]] = head[arc], depth[v] + 1
                count += 1
