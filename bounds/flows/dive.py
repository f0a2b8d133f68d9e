"""A compiled depth-first dive with the packing bound, whose nodes are too cheap for Python."""

from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import helper, kernel, records
from bounds.evidence import PackingLeaves
from bounds.flows import costs
from bounds.flows.packing import UNREACHED, Flow, Network, Verdict, bound_node, closes, safe_bound
from bounds.instance import Floats, Instance, Ints, Path, Sides


class Sibling(IntEnum):
    """What became of the other side of a choice on a path. Checkpoints store these numbers."""

    DONE = 0
    """It is closed, or another node's."""
    PENDING = 1
    NEEDLESS = 2
    """The choice was forced."""


Siblings: TypeAlias = NDArray[np.int8]
COUNTS = np.dtype([("depth", np.int64), ("leaves", np.int64), ("nodes", np.int64)])

SETTLED_DISCOUNT = 1e-4
"""Fixing a vertex whose side the relaxation is sure of helps in one child only."""
LEAF_LITERALS = 2**18
"""A dive pauses when its record of leaves holds this many."""


class Dive(NamedTuple):
    path: Path
    siblings: Siblings
    """With `path`, the node at which to go on and the siblings that wait."""
    finished: bool
    nodes: int
    work: float
    better: Sides | None
    leaves: PackingLeaves


class _Trail(NamedTuple):
    path: Path
    siblings: Siblings
    counts: Any
    """A record of COUNTS."""
    literals: Path
    start: Ints
    price: Floats


def dive(
    instance: Instance,
    path: Path,
    siblings: Siblings,
    cutoff: int,
    allowance: float,
    most_nodes: int,
) -> Dive:
    """Search until the subtree is closed, a cut below `cutoff` is found, or a budget is spent."""
    network = Network.of(instance, cutoff)
    flow = Flow.at(network, instance.sides_at(path))
    n, room = instance.n, LEAF_LITERALS + 2 * instance.n
    trail = _Trail(
        np.zeros(n, np.int32),
        np.zeros(n, np.int8),
        records(COUNTS, 1)[0],
        np.empty(room, np.int32),
        np.empty(room, np.int64),
        np.empty(room),
    )
    trail.path[: len(path)], trail.siblings[: len(path)], trail.start[0] = path, siblings, 0
    trail.counts.depth = len(path)
    better = np.zeros(n, np.int8)
    verdict = _dive(
        network,
        flow,
        trail,
        _merit(instance, network),
        better,
        allowance / costs.passes(instance, 1),
        most_nodes,
    )
    depth, count, nodes = trail.counts.tolist()
    start = trail.start[: count + 1].copy()
    leaves = PackingLeaves(trail.literals[: start[-1]].copy(), start, trail.price[:count].copy())
    work = costs.dive(instance, float(flow.status.passes))
    found = better if verdict == Verdict.CUT else None
    path, siblings = trail.path[:depth].copy(), trail.siblings[:depth].copy()
    return Dive(path, siblings, verdict == Verdict.CLOSED, nodes, work, found, leaves)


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
) -> Verdict:
    """Is the subtree closed, or open as a budget ran out, or does `better` hold a cut?"""
    while True:
        trail.counts.nodes += 1
        verdict = bound_node(network, flow)
        if verdict == Verdict.OPEN:
            _fix_vertices(network, flow, trail)
        if verdict == Verdict.CUT and _is_better(network, flow, better):
            return verdict
        closed = verdict in (Verdict.CLOSED, Verdict.OVERWEIGHT)
        vertex = -1 if closed else _choose(network, flow, merit)
        if vertex >= 0:
            # Neither side is the better one to try first, and mixing them samples the tree fairly.
            side = 1 - 2 * (trail.counts.nodes * 2654435761 >> 13 & 1)
            _descend(flow, trail, vertex, side, Sibling.PENDING)
        elif not closed and _is_better(network, flow, better):
            return Verdict.CUT
        else:
            # With no vertex left free, the cut itself is the bound, at a price of 0.
            heavy = verdict == Verdict.OVERWEIGHT or not (
                closed or _is_balanced(network, flow.sides)
            )
            _record(trail, np.nan if heavy else _signed_price(flow) * closed)
            if not _backtrack(flow, trail):
                return Verdict.CLOSED
        spent = flow.status.passes >= most_passes or trail.counts.nodes >= most_nodes
        if spent or trail.start[trail.counts.leaves] >= LEAF_LITERALS:
            return Verdict.OPEN


@helper
def _is_balanced(network: Network, sides: Sides) -> bool:
    mass = 0
    for v in range(len(sides)):
        mass += network.mass[v] * (sides[v] > 0)
    return network.low <= mass <= network.high


@helper
def _is_better(network: Network, flow: Flow, out: Sides) -> bool:
    """Put the free vertices that have a rank together. In integers, does that beat the cutoff?"""
    side = flow.status.ranked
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
    return -flow.status.sink * flow.status.price


@helper
def _fix_vertices(network: Network, flow: Flow, trail: _Trail) -> None:
    """Fix each vertex whose other side the flow at hand already rules out.

    With the sink, a vertex would deliver its excess. With the source, it would make up what it
    lacks and fill its edges to the sink.
    """
    sides, sink = flow.sides, int(flow.status.sink)
    bound, safe, v = flow.status.bound, False, 0
    while v < len(sides) and bound > -np.inf:
        if sides[v] == 0 and trail.start[trail.counts.leaves] < LEAF_LITERALS:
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
                _descend(flow, trail, v, -side, Sibling.NEEDLESS)
                _record(trail, _signed_price(flow))
                trail.path[trail.counts.depth - 1] *= -1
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
    flow.status.passes += 1
    return chosen


@helper
def _descend(flow: Flow, trail: _Trail, vertex: int, side: int, sibling: Sibling) -> None:
    depth = trail.counts.depth
    flow.sides[vertex], trail.path[depth], trail.siblings[depth] = (
        side,
        side * (vertex + 1),
        sibling,
    )
    trail.counts.depth += 1


@helper
def _backtrack(flow: Flow, trail: _Trail) -> bool:
    """Move to the deepest sibling that waits. Is there one?"""
    for depth in range(trail.counts.depth - 1, -1, -1):
        vertex = abs(trail.path[depth]) - 1
        if trail.siblings[depth] == Sibling.PENDING:
            flow.sides[vertex] *= -1
            trail.path[depth] *= -1
            trail.siblings[depth], trail.counts.depth = Sibling.DONE, depth + 1
            return True
        flow.sides[vertex] = 0
    return False


@helper
def _record(trail: _Trail, price: float) -> None:
    leaf, depth = trail.counts.leaves, trail.counts.depth
    for k in range(depth):
        trail.literals[trail.start[leaf] + k] = trail.path[k]
    trail.start[leaf + 1], trail.price[leaf] = trail.start[leaf] + depth, price
    trail.counts.leaves += 1
