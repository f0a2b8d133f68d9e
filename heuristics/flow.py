"""Refinement by maximum flows, which move a whole stretch of the border at once.

The vertices far from the border are pinned to their sides. While the minimum cuts between them
are out of balance, the lighter side takes all that it reaches and one vertex more: the piercing
of Hamann and Strasser's FlowCutter. Negative edges carry no flow.
"""

from typing import Any, NamedTuple

import numpy as np

from bounds.compiled import helper, kernel, records
from bounds.instance import Floats, Instance, Ints, Sides
from heuristics.coarsening import contract
from heuristics.effort import ZERO, Cut, Effort

BAND_SHARE = 0.03, 0.7  # of each side, the share that may move
BAND_VERTICES = 20_000  # a wider band would use up the work before its first flow is complete
DEPTH_NOISE = 1, 30  # little keeps the new border parallel to the old one, much lets it wander
MOST_WORK = 10_000_000  # arcs scanned: 0.1 to 0.2 s
TALLY = np.dtype(
    [(name, np.int64) for name in ("queued", "scanned", "pinned", "met", "mass", "work")]
)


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
    leaning: Floats  # how deep in V1 (positive) or V2 a vertex lay


def flow_cut(instance: Instance, cut: Cut, effort: Effort) -> Sides | None:
    """Sides near `cut` that cut no more and are about balanced, or None if none were found."""
    sides = cut.sides
    depth, order = np.zeros(instance.n, np.int64), np.empty(instance.n, np.int64)
    order = order[: _order_by_depth(instance, sides, depth, order)]
    pinned, share = sides.copy(), effort.scale(*BAND_SHARE)
    for side in (1, -1):
        own = order[sides[order] == side]
        near = own[: min(int(share * len(own)), BAND_VERTICES // 2)]
        pinned[near] = instance.fixed[near]
    effort.spend(len(instance.head) + 3 * instance.n)

    # Vertex 0 of the band stands for all that is pinned to V1, and vertex 1 for V2.
    loose = np.flatnonzero(pinned == 0)
    place = (pinned < 0).astype(np.int64)
    place[loose] = 2 + np.arange(len(loose))
    band = contract(instance._replace(fixed=pinned), place, effort)
    leaning = effort.rng.random(band.n) * effort.scale(*DEPTH_NOISE)
    leaning[2:] += sides[loose] * depth[loose]
    network = _empty_network(band, leaning)
    side = _pierce_until_balanced(band, network, cut.value - instance.floor)
    effort.spend(network.tally["work"].sum() / 2)
    return np.where(network.reached == side, side, -side).astype(np.int8)[place] if side else None


def _empty_network(band: Instance, leaning: Floats) -> _Network:
    n, arcs = band.n, len(band.head)
    return _Network(
        pinned=band.fixed.copy(),
        reached=np.zeros(n, np.int8),
        flow=np.zeros(arcs, np.int64),
        parent=np.empty(n, np.int64),
        through=np.empty(n, np.int64),
        queue=np.empty((2, n), np.int64),
        frontier=np.empty((2, arcs), np.int64),
        tally=records(TALLY, 2),
        leaning=leaning,
    )


@kernel
def _order_by_depth(instance: Instance, sides: Sides, depth: Ints, order: Ints) -> int:
    """Search breadth first from the border, at depth 1. Returns how many vertices it reached."""
    queued = scanned = 0
    for v in range(len(sides)):
        for arc in range(instance.start[v], instance.start[v + 1]):
            if sides[instance.head[arc]] != sides[v] and depth[v] == 0:
                depth[v], order[queued] = 1, v
                queued += 1
    while scanned < queued:
        v = order[scanned]
        scanned += 1
        for arc in range(instance.start[v], instance.start[v + 1]):
            u = instance.head[arc]
            if depth[u] == 0:
                depth[u], order[queued] = depth[v] + 1, u
                queued += 1
    return queued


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
            merit = side * network.leaning[v] + 1e9 * (network.reached[v] == 0)
            if merit > best:
                chosen, best = v, merit
    network.tally[row].met = kept
    return chosen


@kernel
def _pierce_until_balanced(instance: Instance, network: _Network, most_flow: int) -> int:
    """Returns the side whose reach is the new cut, or 0 if flow or work ran out."""
    tally, total, flow, stale, row = network.tally, 0, 0, True, ZERO
    for v in range(len(instance.mass)):
        total += instance.mass[v]
    while flow <= most_flow and tally[0].work + tally[1].work < MOST_WORK:
        if stale:
            for own in tally[0], tally[1]:
                own.queued = own.scanned = own.pinned = own.met = own.mass = 0
            for v in range(len(instance.mass)):
                network.reached[v] = 0
                if network.pinned[v] != 0:
                    _reach(instance, network, (1 - network.pinned[v]) >> 1, v)
            tally[row].work += len(instance.mass)
        added = _spread(instance, network, row)
        if added == 0:
            added = _spread(instance, network, 1 - row)
        flow, stale = flow + added, added > 0
        if stale:
            continue
        lack_v1, lack_v2 = instance.low - tally[0].mass, total - instance.high - tally[1].mass
        if lack_v1 <= 0 or lack_v2 <= 0:
            return 1 if abs(lack_v1) <= abs(lack_v2) else -1
        row = int(lack_v2 > lack_v1)
        for index in range(tally[row].pinned, tally[row].queued):
            network.pinned[network.queue[row, index]] = 1 - 2 * row
        tally[row].pinned = tally[row].queued
        v = _piercing_vertex(network, row)
        if v < 0:
            return 1 - 2 * row
        network.pinned[v], stale = 1 - 2 * row, network.reached[v] != 0
        _reach(instance, network, row, v)
    return 0
