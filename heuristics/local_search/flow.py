"""Refinement by maximum flows, which move a whole stretch of the border at once.

The vertices far from the border are pinned to their sides. While the minimum cuts between them
are out of balance, the lighter side takes all that it reaches and one vertex more: the piercing
of Hamann and Strasser's FlowCutter. Negative edges carry no flow.
"""

from typing import Any, NamedTuple

import numpy as np

from bounds.compiled import helper, kernel, records
from bounds.instance import Floats, Instance, Ints, Sides
from heuristics.candidates import Cut
from heuristics.effort import ZERO, Effort
from heuristics.local_search.band import band_around

BAND_SHARE = 0.03, 0.4  # of each side, the share that may move
BAND_VERTICES = 20_000  # a wider band would use up the work before its first flow is complete
DEPTH_NOISE = 1, 30  # little keeps the new border parallel to the old one, much lets it wander
MOST_WORK = 10_000_000  # arcs scanned: 0.1 to 0.2 s
_COUNTS = "queued", "scanned", "pinned", "met", "met_by_pinned", "mass", "work"
"""A queue starts with `pinned` vertices whose outward arcs stay full: no search repeats them."""
TALLY = np.dtype([(name, np.int64) for name in _COUNTS])


class _Network(NamedTuple):
    """Arrays with two rows have row 0 for V1, the source, and row 1 for V2, the sink."""

    pinned: Sides
    reached: Sides  # the side that reaches a vertex along arcs with room, or 0
    flow: Ints  # along each arc; its reverse holds the negative
    parent: Ints  # the vertex from which one was reached
    through: Ints  # and the arc
    queue: Ints
    frontier: Ints  # the heads of the full arcs that a side has met
    tally: Any  # of TALLY: places in the queue and frontier, the mass reached, and the work done
    signed_depth: Floats  # how deep in V1 (positive) or V2 a vertex lay


class _Goal(NamedTuple):
    most_flow: int
    least_v2: int  # mass
    most_surplus: int  # over a side's least mass: the width of the range, and one vertex


def flow_cut(instance: Instance, cut: Cut, effort: Effort) -> Sides | None:
    """Sides near `cut` that cut no more and are about balanced, or None if none were found."""
    band = band_around(instance, cut.sides, effort.scale(*BAND_SHARE), BAND_VERTICES, effort)
    noise = effort.rng.random(band.instance.n) * effort.scale(*DEPTH_NOISE)
    network = _first_network(band.instance, band.sides * band.depth + noise)
    mass, low, high = band.instance.mass, band.instance.low, band.instance.high
    goal = _Goal(cut.value - instance.floor, int(mass.sum()) - high, high - low + int(mass.max()))
    side = _pierce_until_balanced(band.instance, network, goal)
    effort.spend(network.tally["work"].sum() / 2)
    if side == 0:
        return None
    return np.where(network.reached == side, side, -side).astype(np.int8)[band.place]


def _first_network(band: Instance, signed_depth: Floats) -> _Network:
    """No flow, and each side has reached its own vertex of the band."""
    n, arcs = band.n, len(band.head)
    network = _Network(
        pinned=band.fixed.copy(),
        reached=band.fixed.copy(),
        flow=np.zeros(arcs, np.int64),
        parent=np.empty(n, np.int64),
        through=np.empty(n, np.int64),
        queue=np.empty((2, n), np.int64),
        frontier=np.empty((2, arcs), np.int64),
        tally=records(TALLY, 2),
        signed_depth=signed_depth,
    )
    network.queue[:, 0], network.tally["queued"] = (0, 1), 1
    return network


@helper
def _reach(instance: Instance, network: _Network, row: int, v: int) -> None:
    network.reached[v] = 1 - 2 * row
    network.queue[row, network.tally[row].queued] = v
    network.tally[row].queued += 1
    network.tally[row].mass += instance.mass[v]


@helper
def _augment(instance: Instance, network: _Network, row: int, end: int) -> int:
    """Fill the path by which a side has reached `end`, pinned to the other side."""
    side = 1 - 2 * row
    amount, v = 2**62, end
    while network.pinned[v] != side:
        arc = network.through[v]
        room = instance.weight[arc] - side * network.flow[arc]
        network.tally[row].work += 4
        if room <= 0:
            return 0
        amount, v = room if room < amount else amount, network.parent[v]
    v = end
    while network.pinned[v] != side:
        back = instance.start[v]
        while instance.head[back] != network.parent[v]:
            back += 1
        network.flow[network.through[v]] += side * amount
        network.flow[back] -= side * amount
        network.tally[row].work += 2 + back - instance.start[v]
        v = network.parent[v]
    return amount


@helper
def _spread(instance: Instance, network: _Network, row: int) -> int:
    """Search on from a side's queue, filling each path to the other side. Returns the new flow."""
    side, tally, added = 1 - 2 * row, network.tally, 0
    while tally[row].scanned < tally[row].queued and tally[row].work < MOST_WORK:
        v = network.queue[row, tally[row].scanned]
        tally[row].scanned += 1
        tally[row].work += 2 + instance.start[v + 1] - instance.start[v]
        for arc in range(instance.start[v], instance.start[v + 1]):
            u = instance.head[arc]
            if network.reached[u] == side:
                continue
            if instance.weight[arc] <= side * network.flow[arc]:
                network.frontier[row, tally[row].met] = u
                tally[row].met += 1
                continue
            network.parent[u], network.through[u] = v, arc
            if network.pinned[u] == -side:
                added += _augment(instance, network, row, u)
            else:
                _reach(instance, network, row, u)
    return added


@helper
def _piercing_vertex(network: _Network, row: int) -> int:
    """The next vertex for a side, or -1: best one that adds no flow, and then its deepest."""
    side, kept, chosen, best = 1 - 2 * row, 0, -1, -np.inf
    network.tally[row].work += network.tally[row].met
    for index in range(network.tally[row].met):
        v = network.frontier[row, index]
        if network.reached[v] != side and network.pinned[v] == 0:
            network.frontier[row, kept] = v
            kept += 1
            merit = side * network.signed_depth[v] + 1e9 * (network.reached[v] == 0)
            if merit > best:
                chosen, best = v, merit
    network.tally[row].met = kept
    return chosen


@helper
def _retreat(band: Instance, network: _Network) -> None:
    """Each side gives up what it has reached beyond its last piercing vertex."""
    for row in range(2):
        own = network.tally[row]
        for index in range(own.pinned + 1, own.queued):
            v = network.queue[row, index]
            network.reached[v] = network.pinned[v]
            own.mass -= band.mass[v]
        own.queued, own.scanned, own.met = own.pinned + 1, own.pinned, own.met_by_pinned


@kernel
def _pierce_until_balanced(band: Instance, network: _Network, goal: _Goal) -> int:
    """Returns the side whose reach is the new cut, or 0 if flow or work ran out."""
    tally, flow, is_stale, row = network.tally, 0, False, ZERO
    while flow <= goal.most_flow:
        if is_stale:
            _retreat(band, network)
        added = _spread(band, network, row)
        if added == 0:
            added = _spread(band, network, 1 - row)
        if tally[0].work + tally[1].work >= MOST_WORK:
            break
        flow, is_stale = flow + added, added > 0
        if is_stale:
            continue
        lack_v1, lack_v2 = band.low - tally[0].mass, goal.least_v2 - tally[1].mass
        row = int(lack_v2 > lack_v1)
        if -goal.most_surplus <= (lack_v1 if row else lack_v2) <= 0:
            return 2 * row - 1
        own = tally[row]
        for index in range(own.pinned, own.queued):
            network.pinned[network.queue[row, index]] = 1 - 2 * row
        v = _piercing_vertex(network, row)
        if v < 0:
            return 1 - 2 * row
        own.pinned, own.met_by_pinned = own.queued, own.met
        network.pinned[v], is_stale = 1 - 2 * row, network.reached[v] != 0
        _reach(band, network, row, v)
    return 0
