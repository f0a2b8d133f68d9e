"""The part of a graph in which flows prove something, numbered so that sweeps stay in the cache."""

from typing import NamedTuple

import numpy as np

from bounds.graphs.breadth_first import forest
from bounds.graphs.induced import induced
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
        instance = _positive(instance)
        order, depth = forest(instance.start, instance.head, 0)
        component = np.cumsum(depth[order] == 0) - 1
        heavy = np.bincount(component, mass[order]) > most
        vertex = order[(heavy & (np.bincount(component) > 1))[component]]

        graph = _with_arcs_in_order(induced(instance, vertex))
        forward, edge = graph.tail < graph.head, np.empty(len(graph.head), np.uint32)
        edge[forward] = edge[graph.twin[forward]] = np.arange(len(edge) // 2)
        lists = graph.start.astype(np.uint32), graph.head.astype(np.uint32), edge
        capacity = graph.weight[forward].astype(np.float64)
        orders = landmark_orders(graph.start, graph.head)
        return cls(*lists, mass[vertex], most, capacity, orders, vertex)

    @property
    def n(self) -> int:
        return len(self.mass)


def _positive(graph: Instance) -> Instance:
    if (kept := graph.weight > 0).all():
        return graph
    start = np.append(0, kept.cumsum())[graph.start]
    return graph._replace(start=start, head=graph.head[kept], weight=graph.weight[kept])


def _with_arcs_in_order(graph: Instance) -> Instance:
    arcs = np.argsort(graph.tail * graph.n + graph.head, kind="stable")
    return graph._replace(head=graph.head[arcs], weight=graph.weight[arcs])


def landmark_orders(start: Ints, head: Ints) -> Indices:
    """Vertex 0 is the first landmark, and each next one is the farthest from those before it."""
    orders = np.zeros((LANDMARKS, len(start) - 1), np.uint32)
    nearest = np.full(len(start) - 1, len(start))
    for row in orders if orders.size else ():
        row[:], depth = forest(start, head, int(nearest.argmax()))
        np.minimum(nearest, depth, out=nearest)
    return orders
