"""A compiled depth-first dive with the packing bound, whose nodes are too cheap for Python."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import helper, kernel
from bounds.evidence import PackingLeaves
from bounds.flow import (
    BOUND,
    CLOSED,
    OPEN,
    OVERWEIGHT,
    PASSES,
    PRICE,
    SINK,
    UNREACHED,
    Flow,
    Network,
    bound_node,
    closes,
    safe_bound,
)
from bounds.instance import Floats, Instance, Ints, Path, Sides

Turns: TypeAlias = NDArray[np.int8]
LAST, PENDING, FORCED = range(3)
"""Of each choice on a path: its sibling is someone else's or done, still to do, or never needed."""

SETTLED_DISCOUNT = 1e-4
"""Fixing a vertex whose side the relaxation is sure of helps in one child only."""
PASS_SECONDS = 5e-9
"""For each arc and each vertex."""
LEAF_LITERALS = 2**18
"""A dive pauses when its record of leaves holds this many."""


class Dive(NamedTuple):
    path: Path
    turns: Turns
    """With `path`, the node at which to go on and the siblings that wait."""
    finished: bool
    nodes: int
    work: float
    better: Sides | None
    leaves: PackingLeaves


class _Trail(NamedTuple):
    path: Path
    turns: Turns
    counts: Ints
    """Indexed by DEPTH, LEAVES and NODES."""
    literals: Path
    start: Ints
    price: Floats


DEPTH, LEAVES, NODES = range(3)


def dive(
    instance: Instance, path: Path, turns: Turns, cutoff: int, allowance: float, most_nodes: int
) -> Dive:
    """Search until the subtree is closed, a cut below `cutoff` is found, or a budget is spent."""
    network = Network.of(instance, cutoff)
    flow = Flow.at(network, instance.sides_at(path))
    n, room = instance.n, LEAF_LITERALS + 2 * instance.n
    trail = _Trail(
        np.zeros(n, np.int32),
        np.zeros(n, np.int8),
        np.array([len(path), 0, 0], np.int64),
        np.empty(room, np.int32),
        np.empty(room, np.int64),
        np.empty(room),
    )
    trail.path[: len(path)], trail.turns[: len(path)], trail.start[0] = path, turns, 0
    pass_seconds = PASS_SECONDS * (len(instance.head) + n + 40)
    better = np.zeros(n, np.int8)
    verdict = _dive(
        network,
        flow,
        trail,
        _merit(instance, network),
        better,
        allowance / pass_seconds,
        most_nodes,
    )
    depth, count, nodes = trail.counts.tolist()
    start = trail.start[: count + 1].copy()
    leaves = PackingLeaves(trail.literals[: start[-1]].copy(), start, trail.price[:count].copy())
    work = float(flow.status[PASSES] + 10) * pass_seconds + 2e-4
    found = better if abs(verdict) == 1 else None
    path, turns = trail.path[:depth].copy(), trail.turns[:depth].copy()
    return Dive(path, turns, verdict == CLOSED, nodes, work, found, leaves)


def _merit(instance: Instance, network: Network) -> Floats:
    """Branch where much flow can leave a vertex and go on from its neighbours."""
    degree = np.bincount(instance.head, network.capacity, instance.n) / network.cutoff
    onward = np.bincount(instance.head, network.capacity * degree[instance.tail], instance.n)
    return degree**4 * onward**2


@kernel
def _dive(
    network: Network,
    flow: Flow,
    trail: _Trail,
    merit: Floats,
    better: Sides,
    most_passes: float,
    most_nodes: int,
) -> int:
    """Return CLOSED, OPEN if a budget ran out, or +-1 if `better` holds a cut below the cutoff."""
    while True:
        trail.counts[NODES] += 1
        verdict = bound_node(network, flow)
        if verdict == OPEN:
            _fix_vertices(network, flow, trail)
        if verdict < CLOSED and _is_better(network, flow, verdict, better):
            return verdict
        closed = verdict in (CLOSED, OVERWEIGHT)
        vertex = -1 if closed else _choose(network, flow, merit)
        if vertex >= 0:
            # Neither side is the better one to try first, and mixing them samples the tree fairly.
            side = 1 - 2 * (trail.counts[NODES] * 2654435761 >> 13 & 1)
            _descend(flow, trail, vertex, side, PENDING)
        elif not closed and _is_better(network, flow, verdict, better):
            return 1
        else:
            # With no vertex left free, the cut itself is the bound, at a price of 0.
            heavy = verdict == OVERWEIGHT or not (closed or _is_balanced(network, flow.sides))
            _record(trail, np.nan if heavy else _signed_price(flow) * closed)
            if not _backtrack(flow, trail):
                return CLOSED
        spent = flow.status[PASSES] >= most_passes or trail.counts[NODES] >= most_nodes
        if spent or trail.start[trail.counts[LEAVES]] >= LEAF_LITERALS:
            return OPEN


@helper
def _is_balanced(network: Network, sides: Sides) -> bool:
    mass = 0
    for v in range(len(sides)):
        mass += network.mass[v] * (sides[v] > 0)
    return network.low <= mass <= network.high


@helper
def _is_better(network: Network, flow: Flow, side: int, out: Sides) -> bool:
    """Give the free vertices that have a rank this side. In integers, does that beat the cutoff?"""
    for v in range(len(out)):
        guess = -side if flow.rank[v] == UNREACHED else side
        out[v] = flow.sides[v] if flow.sides[v] else guess
    cut = 0
    for v in range(len(out)):
        for arc in range(network.start[v], network.start[v + 1]):
            cut += network.weight[arc] * (out[v] > out[network.head[arc]])
    return cut < network.cutoff and _is_balanced(network, out)


@helper
def _signed_price(flow: Flow) -> float:
    """As proofs have it: positive if mass in V1 is rewarded."""
    return -flow.status[SINK] * flow.status[PRICE]


@helper
def _fix_vertices(network: Network, flow: Flow, trail: _Trail) -> None:
    """Fix each vertex whose other side the flow at hand already rules out.

    With the sink, a vertex would deliver its excess. With the source, it would make up what it
    lacks and fill its edges to the sink.
    """
    sides, sink = flow.sides, int(flow.status[SINK])
    bound, safe, v = flow.status[BOUND], False, 0
    while v < len(sides) and bound > -np.inf:
        if sides[v] == 0 and trail.start[trail.counts[LEAVES]] < LEAF_LITERALS:
            side, gain = -sink, flow.excess[v]
            unsent = -min(gain, 0.0)
            for arc in range(network.start[v], network.start[v + 1]):
                room = network.capacity[arc] - flow.sent[arc]
                unsent += room * (sides[network.head[arc]] == sink)
            if unsent > gain:
                side, gain = sink, unsent
            if closes(bound + gain * (1 - 1e-6), network.cutoff):
                if not safe:
                    bound, safe = safe_bound(network, flow), True
                    continue
                _descend(flow, trail, v, -side, FORCED)
                _record(trail, _signed_price(flow))
                trail.path[trail.counts[DEPTH] - 1] *= -1
                sides[v] = side
        v += 1


@helper
def _choose(network: Network, flow: Flow, merit: Floats) -> int:
    """The free vertex of most merit, leaning to those far from the fixed ones; or -1."""
    sides, order, distance = flow.sides, flow.order, flow.rank
    count = done = 0
    for v in range(len(sides)):
        order[count], distance[v] = v, UNREACHED * (sides[v] == 0)
        count += sides[v] != 0
    while done < count:
        near = order[done]
        done += 1
        for arc in range(network.start[near], network.start[near + 1]):
            w = network.head[arc]
            order[count] = w
            count += distance[w] == UNREACHED
            distance[w] = min(distance[w], distance[near] + 1)
    best, chosen = -1.0, -1
    for v in range(len(sides)):
        score = merit[v] * (1.5 if distance[v] == UNREACHED else distance[v] + 1.0)
        score *= SETTLED_DISCOUNT if flow.settled[v] else 1.0
        if score > best and sides[v] == 0:
            best, chosen = score, v
    flow.status[PASSES] += 1
    return chosen


@helper
def _descend(flow: Flow, trail: _Trail, vertex: int, side: int, turn: int) -> None:
    depth = trail.counts[DEPTH]
    flow.sides[vertex], trail.path[depth], trail.turns[depth] = side, side * (vertex + 1), turn
    trail.counts[DEPTH] += 1


@helper
def _backtrack(flow: Flow, trail: _Trail) -> bool:
    """Move to the deepest sibling that waits. Is there one?"""
    for depth in range(trail.counts[DEPTH] - 1, -1, -1):
        vertex = abs(trail.path[depth]) - 1
        if trail.turns[depth] == PENDING:
            flow.sides[vertex] *= -1
            trail.path[depth] *= -1
            trail.turns[depth], trail.counts[DEPTH] = LAST, depth + 1
            return True
        flow.sides[vertex] = 0
    return False


@helper
def _record(trail: _Trail, price: float) -> None:
    leaf, depth = trail.counts[LEAVES], trail.counts[DEPTH]
    for k in range(depth):
        trail.literals[trail.start[leaf] + k] = trail.path[k]
    trail.start[leaf + 1], trail.price[leaf] = trail.start[leaf] + depth, price
    trail.counts[LEAVES] += 1
