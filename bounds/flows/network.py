"""The arrays on which the packing bound runs: an instance, with a group of edges contracted.

The heuristics have a contraction of their own, which merges parallel arcs. This one keeps each edge
and its twin, as a proof's flows need. Finding the twins after merging takes 5 to 15 times as long.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import kernel
from bounds.derived import derived
from bounds.graphs.breadth_first import forest
from bounds.graphs.components import components
from bounds.instance import Floats, Indices, Instance, Ints, Path, Sides

IN_CACHE = 4000
"""More vertices than this are numbered breadth first, so that neighbours lie close in memory."""


class Network(NamedTuple):
    """Like an `Instance`, except that a vertex's arcs are in no order and may be parallel."""

    start: Indices
    head: Indices
    twin: Indices
    weight: Ints
    capacity: Floats
    """Edge weights, lowered to at most the cutoff."""
    mass: Ints
    low: int
    high: int
    cutoff: int
    most_price: float = np.inf
    """Finite in a thinned network, whose flows stand for real ones only up to this price."""


class Contraction(NamedTuple):
    network: Network
    fixed: Sides
    label: Ints
    """The network's vertex that holds each of the instance's."""
    member: Ints
    """One of the instance's vertices in each of the network's."""
    arc: Ints
    """For each of the instance's `edges`, its arc from the lower end, or -1 if it is contracted."""
    branchable: NDArray[np.bool_]

    @property
    def degree(self) -> Floats:
        network = self.network
        return np.bincount(network.head, network.capacity, len(self.fixed)).astype(np.float64)

    def sides_at(self, path: Path) -> Sides:
        """Of the network's vertices, for a path that names the instance's."""
        sides = self.fixed.copy()
        sides[self.label[np.abs(path) - 1]] = np.sign(path)
        return sides

    def inwards(self, path: Path) -> Path:
        return _renamed(path, self.label)

    def outwards(self, path: Path) -> Path:
        return _renamed(path, self.member)


class _Edges(NamedTuple):
    ends: Ints
    weight: Ints
    number: Ints
    """Each one's place among the instance's `edges`."""
    place: Ints
    """Of each vertex. The ends are given by these."""


def contract(instance: Instance, group: Ints | None, cutoff: int) -> Contraction | None:
    """Merge the ends of these edges. None if that joins vertices fixed to opposite sides."""
    edges, n = _edges(instance), instance.n
    merged = components(n, edges.ends[:0] if group is None else edges.place[group])
    label, count = merged[edges.place], int(merged.max(initial=-1)) + 1
    mass, member = np.zeros((2, count), np.int64)
    np.add.at(mass, label, instance.mass)
    member[label] = np.arange(n)
    fixed, held = np.zeros(count, np.int8), np.flatnonzero(instance.fixed)
    fixed[label[held]] = instance.fixed[held]
    if (fixed[label[held]] != instance.fixed[held]).any():
        return None

    start, arc = np.zeros(count + 2, np.uint32), np.empty(len(edges.weight), np.int64)
    head, twin = np.empty((2, len(instance.head)), np.uint32)
    weight = np.empty(len(instance.head), np.int64)
    _link(edges, merged, start, head, twin, weight, arc)
    head, twin, weight = head[: start[-1]], twin[: start[-1]], weight[: start[-1]]
    capacity, rule = np.minimum(weight, cutoff).astype(np.float64), (instance.low, instance.high)
    network = Network(start[:-1], head, twin, weight, capacity, mass, *rule, cutoff)
    return Contraction(network, fixed, label, member, arc, np.ones(count, bool))


@derived
def _edges(instance: Instance) -> _Edges:
    (ends, weight), place = instance.edges(), np.arange(instance.n)
    if instance.n <= IN_CACHE:
        return _Edges(ends, weight, np.arange(len(weight)), place)
    order, _ = forest(instance.start, instance.head, 0)
    place[order] = np.arange(instance.n)
    number = np.argsort(place[ends].min(axis=1), kind="stable")
    return _Edges(place[ends[number]], weight[number], number, place)


def _renamed(path: Path, names: Ints) -> Path:
    return (np.sign(path) * (names[np.abs(path) - 1] + 1)).astype(np.int32)


@kernel
def _link(
    edges: _Edges,
    label: Ints,
    start: Indices,
    head: Indices,
    twin: Indices,
    weight: Ints,
    arc: Ints,
) -> None:
    """Sort the arcs by their tails. `start` begins as zeros, and has one spare place."""
    for e in range(len(arc)):
        u, v = label[edges.ends[e, 0]], label[edges.ends[e, 1]]
        start[u + 2] += u != v
        start[v + 2] += u != v
    for v in range(2, len(start)):
        start[v] += start[v - 1]
    for e in range(len(arc)):
        u, v = label[edges.ends[e, 0]], label[edges.ends[e, 1]]
        arc[edges.number[e]] = -1
        if u != v:
            forth, back = start[u + 1], start[v + 1]
            head[forth], twin[forth], weight[forth] = v, back, edges.weight[e]
            head[back], twin[back], weight[back] = u, forth, edges.weight[e]
            start[u + 1], start[v + 1], arc[edges.number[e]] = forth + 1, back + 1, forth
