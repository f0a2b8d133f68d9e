"""A compiled depth-first dive with the packing bound, whose nodes are too cheap for Python."""

from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import helper, kernel, records
from bounds.evidence import PackingLeaves
from bounds.flows import costs
from bounds.flows.network import Contraction, Network
from bounds.flows.packing import UNREACHED, Flow, Verdict, bound_node, closes, safe_bound
from bounds.flows.witnesses import is_settled
from bounds.instance import Floats, Ints, Path, Sides, Stop, never


class Sibling(IntEnum):
    """What became of the other side of a choice on a path. Checkpoints store these numbers."""

    DONE = 0
    """It is closed, or another node's."""
    PENDING = 1
    NEEDLESS = 2
    """The choice was forced."""


Siblings: TypeAlias = NDArray[np.int8]
COUNTS = np.dtype([("depth", np.int64), ("leaves", np.int64), ("nodes", np.int64), ("best", float)])

SETTLED_DISCOUNT = 1e-4
"""Fixing a vertex whose side the relaxation is sure of helps in one child only."""
SLICE = 0.05
"""Nominal seconds between two looks at the stop."""
LEAF_LITERALS = 2**18
"""A dive pauses when its record of leaves holds this many."""


class Dive(NamedTuple):
    path: Path
    siblings: Siblings
    """With `path`, the node at which to go on and the siblings that wait."""
    verdict: Verdict
    nodes: int
    work: float
    better: Sides | None
    rough: Sides | None
    """The most promising of the light cuts that its flows met. It may be out of balance."""
    leaves: PackingLeaves

    @property
    def finished(self) -> bool:
        return self.verdict == Verdict.CLOSED


class _Trail(NamedTuple):
    path: Path
    siblings: Siblings
    counts: Any
    """A record of COUNTS."""
    literals: Path
    start: Ints
    price: Floats

    @classmethod
    def at(cls, path: Path, siblings: Siblings, n: int) -> "_Trail":
        room = LEAF_LITERALS + 2 * n
        leaves = np.empty(room, np.int32), np.empty(room, np.int64), np.empty(room)
        trail = cls(np.zeros(n, np.int32), np.zeros(n, np.int8), records(COUNTS, 1)[0], *leaves)
        trail.path[: len(path)], trail.siblings[: len(path)], trail.start[0] = path, siblings, 0
        trail.counts.depth, trail.counts.best = len(path), np.inf
        return trail


def dive(
    contraction: Contraction,
    path: Path,
    siblings: Siblings,
    allowance: float,
    most_nodes: int,
    stop: Stop = never,
    fixing: bool = False,
) -> Dive:
    """Search until the subtree is closed, a cut below the cutoff is found, or a budget is spent.

    Paths and cuts, in and out, name the instance's own vertices. `fixing` vertices by the flow
    pays under node weights, and is not for a thinned network.
    """
    network, sides = contraction.network, contraction.sides_at(path)
    flow, trail = (
        Flow.at(network, sides),
        _Trail.at(contraction.inwards(path), siblings, len(sides)),
    )
    merit, better = _merit(contraction), np.zeros_like(sides)
    one_pass = costs.passes(len(sides), len(network.head))
    while True:
        until = min(allowance / one_pass, flow.status.passes + SLICE / one_pass)
        verdict = _dive(network, flow, trail, merit, better, until, most_nodes, fixing)
        depth, count, nodes, best = trail.counts.tolist()
        spent = flow.status.passes >= allowance / one_pass or nodes >= most_nodes
        if verdict != Verdict.OPEN or spent or trail.start[count] >= LEAF_LITERALS or stop():
            break
    start = trail.start[: count + 1].copy()
    literals = contraction.outwards(trail.literals[: start[-1]])
    return Dive(
        contraction.outwards(trail.path[:depth]),
        trail.siblings[:depth].copy(),
        verdict,
        nodes,
        float(flow.status.passes + costs.SETUP_PASSES) * one_pass + costs.DIVE,
        better[contraction.label] if verdict == Verdict.CUT else None,
        better[contraction.label] if best < np.inf else None,
        PackingLeaves(literals, start, trail.price[:count].copy()),
    )


def _merit(contraction: Contraction) -> Floats:
    """Branch where much flow can leave a vertex and go on from its neighbours."""
    network, degree = contraction.network, contraction.degree / contraction.network.cutoff
    beyond = network.capacity * degree[network.head[network.twin]]
    merit = degree**4 * np.bincount(network.head, beyond, len(degree)) ** 2
    return np.where(contraction.branchable, merit, -np.inf)


@kernel
def _dive(
    network: Network,
    flow: Flow,
    trail: _Trail,
    merit: Floats,
    better: Sides,
    most_passes: float,
    most_nodes: int,
    fixing: bool,
) -> Verdict:
    """Is the subtree closed, or open as a budget ran out, or stuck, or is `better` a cut?"""
    while True:
        trail.counts.nodes += 1
        verdict = bound_node(network, flow)
        is_promising = verdict == Verdict.OPEN and flow.status.repaired < trail.counts.best
        if is_promising:
            trail.counts.best = flow.status.repaired
        if (is_promising or verdict == Verdict.CUT) and _is_better(network, flow, better):
            return Verdict.CUT
        if fixing and verdict == Verdict.OPEN:
            _fix_vertices(network, flow, trail)
        closed = verdict in (Verdict.CLOSED, Verdict.OVERWEIGHT)
        vertex = -1 if closed else _choose(network, flow, merit)
        is_unsettled = verdict == Verdict.STUCK or (vertex < 0 and verdict != Verdict.CLOSED)
        if is_unsettled and network.most_price < np.inf:
            return Verdict.STUCK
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
    sides, sink = flow.sides, flow.status.sink
    bound = safe_bound(network, flow) if flow.status.bound > -np.inf else -np.inf
    for v in range(len(sides)):
        if sides[v] == 0 and trail.start[trail.counts.leaves] < LEAF_LITERALS:
            unsent = -min(flow.excess[v], 0.0)
            for arc in range(network.start[v], network.start[v + 1]):
                room = network.capacity[arc] - flow.sent[arc]
                unsent += room * (sides[network.head[arc]] == sink)
            if closes(bound + max(unsent, flow.excess[v]) * (1 - 1e-6), network.cutoff):
                side = sink if unsent > flow.excess[v] else -sink
                _descend(flow, trail, v, -side, Sibling.NEEDLESS)
                _record(trail, _signed_price(flow))
                trail.path[trail.counts.depth - 1] *= -1
                sides[v] = side


@helper
def _choose(network: Network, flow: Flow, merit: Floats) -> int:
    """The free vertex of most merit, favouring those far from the fixed ones; or -1."""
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
        score *= SETTLED_DISCOUNT if is_settled(flow.seen, v) else 1.0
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
