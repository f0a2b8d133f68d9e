"""The part of a graph in which flows prove something, numbered so that sweeps stay in the cache."""

from typing import NamedTuple

import numpy as np

from bounds.graphs.breadth_first import forest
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
        order, depth = forest(start, head, 0)
        component = np.cumsum(depth[order] == 0) - 1
        heavy = np.bincount(component, mass[order]) > most
        vertex = order[(heavy & (np.bincount(component) > 1))[component]]

        n, place = len(vertex), np.full(instance.n, -1)
        place[vertex] = np.arange(n)
        tail, head = place[tail], place[head]
        arcs = np.argsort(tail * n + head)[np.count_nonzero(tail < 0) :]
        tail, head, weight = tail[arcs], head[arcs], weight[arcs]
        forward, edge = tail < head, np.empty(len(arcs), np.uint32)
        edge[forward] = edge[np.argsort(head, kind="stable")[forward]] = np.arange(len(arcs) // 2)
        start = tail.searchsorted(np.arange(n + 1))
        lists = start.astype(np.uint32), head.astype(np.uint32)
        capacity = weight[forward].astype(np.float64)
        return cls(*lists, edge, mass[vertex], most, capacity, landmark_orders(start, head), vertex)

    @property
    def n(self) -> int:
        return len(self.mass)


def landmark_orders(start: Ints, head: Ints) -> Indices:
    """Vertex 0 is the first landmark, and each next one is the farthest from those before it."""
    orders = np.zeros((LANDMARKS, len(start) - 1), np.uint32)
    nearest = np.full(len(start) - 1, len(start))
    for row in orders if orders.size else ():
        row[:], depth = forest(start, head, int(nearest.argmax()))
        np.minimum(nearest, depth, out=nearest)
    return orders
