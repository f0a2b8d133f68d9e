"""The flow and tree-packing bound in its exact fractional form: one maximum flow.

Call one side's fixed vertices the sink and the other's the source. Give each free vertex a supply
of `price` times its mass, and send what can be sent to the sink. The sink's side may take only
`spare` of the free mass, so the rest of the supply, and all that the source sends, crosses the cut:

    cut >= delivered - price * spare.

A flow plus a packing of trees of mass 1 / price is one such flow, so at the best price this is at
least every tree packing's bound. Any flow will do, so a node starts from that of the last one.
"""

from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from bounds import pruning
from bounds.compiled import helper, kernel, records
from bounds.flows.network import Network
from bounds.flows.witnesses import ALL_FREE, NONE_FREE, Witnesses, add, choose_limits
from bounds.instance import Floats, Indices, Sides

AIM = 0.02
"""Prices are chosen to pass cutoff - 1 by this much. Any more would miss prunes."""
LEAST_ROOM = 0.1
"""The price is this far from the least that could prune towards the best by the cuts seen, unless
the last node's lies further on. Low prices leave the network uncongested."""
MOST_SWEEPS = 300
"""A node takes about ten. This ends the rare one that crawls, by branching."""
MOST_HINT_SWEEPS = 20_000
"""A leaf may have inherited the sweeps of all nodes above it, and its checker cannot branch."""

STATUS = np.dtype(
    [
        ("price", float),
        ("sink", np.int64),  # the side that the flow runs to
        ("other_price", float),  # of the last flow to the other side
        ("spare", float),
        ("bound", float),  # an estimate: `safe_bound` has the last word
        ("ranked", np.int64),  # the side of the vertices that have a rank
        ("repaired", float),  # about what the cut around them would weigh once it was balanced
        ("passes", float),  # over the network, so far
    ]
)
UNREACHED = 2**31
AMPLE = 1.5
"""Times the flow that is lacking. Excess further from the sink can wait for another sweep."""
BALANCING = 4.0
"""What moving all the free mass would cost a cut, in cutoffs."""
TINY = 1e-14
"""Of the cutoff: less room than this is none."""
EPSILON = 2.0**-52

closes = helper(pruning.closes)


class Verdict(Enum):
    CLOSED = auto()
    OPEN = auto()
    OVERWEIGHT = auto()
    """One side is already too heavy."""
    CUT = auto()
    """The vertices with a rank seem one side of a better cut."""
    REVERSED = auto()
    """A light cut lies close to the sink, so that the sides should swap roles."""
    STUCK = auto()
    """The node needs the whole network, and this one is thinned."""


class Flow(NamedTuple):
    sides: Sides
    sent: Floats
    """Along each arc: at most its capacity, and the negative of its twin's."""
    feeder: Indices
    """The head of each arc if it can send more to the tail, else the tail. The search back from
    the sink reads nothing else, and so stays in the cache."""
    excess: Floats
    order: Indices
    """The vertices that can still reach the sink, nearest first."""
    rank: Indices
    """Each vertex's place in `order`, or UNREACHED."""
    other_sent: Floats
    """The last flow to the other side."""
    seen: Witnesses
    status: Any
    """A record of STATUS."""

    @classmethod
    def at(cls, network: Network, sides: Sides) -> "Flow":
        n = len(sides)
        order, rank = np.zeros(n + 1, np.uint32), np.zeros(n, np.uint32)
        sent, status = np.zeros(len(network.head)), records(STATUS, 1)[0]
        return cls(
            sides,
            sent,
            np.empty_like(network.head),
            np.zeros(n),
            order,
            rank,
            np.zeros_like(sent),
            Witnesses.none(n),
            status,
        )


@helper
def bound_node(network: Network, flow: Flow) -> Verdict:
    """Take each side in turn for the sink, and look for a price that closes the node."""
    sides, seen = flow.sides, flow.seen
    one = free = 0
    around_one = around_two = 0.0
    valid = ~np.uint64(0)
    for v in range(len(sides)):
        free += network.mass[v] * (sides[v] == 0)
        if sides[v] != 0:
            around = 0.0
            for arc in range(network.start[v], network.start[v + 1]):
                around += network.capacity[arc] * (sides[network.head[arc]] != sides[v])
            one += network.mass[v] * (sides[v] > 0)
            around_one += around * (sides[v] > 0)
            around_two += around * (sides[v] < 0)
            valid &= seen.in_one[v] if sides[v] > 0 else ~seen.in_one[v]
    seen.cut[NONE_FREE], seen.mass[NONE_FREE] = around_one, one
    seen.cut[ALL_FREE], seen.mass[ALL_FREE] = around_two, one + free
    seen.status.valid = valid
    flow.status.bound, flow.status.repaired = -np.inf, np.inf
    flow.status.passes += 0.1
    if one > network.high or one + free < network.low:
        return Verdict.OVERWEIGHT
    sink = flow.status.sink if flow.status.sink else 2 * (around_one > around_two) - 1
    for _ in range(2):
        flow.status.ranked = sink
        verdict = _search_price(network, flow, sink)
        if verdict != Verdict.REVERSED:
            return verdict
        sink = -sink
    return Verdict.OPEN


@helper
def _search_price(network: Network, flow: Flow, sink: int) -> Verdict:
    """Look for a price that closes the node.

    A cut whose sink side is too big rules out low prices, and a small one high prices.
    """
    seen, goal = flow.seen, network.cutoff - 1.0
    step = max(AIM, 2e-13 * goal)
    aim, balanced = goal + step, network.high if sink > 0 else network.low
    own = NONE_FREE if sink > 0 else ALL_FREE
    spare, room = sink * (balanced - seen.mass[own]), network.high - network.low
    if seen.cut[own] <= aim and spare <= room:
        for v in range(len(flow.sides)):
            flow.rank[v] = UNREACHED * (flow.sides[v] != sink)
        return Verdict.CUT
    price, priced = (
        flow.status.price if sink == flow.status.sink else flow.status.other_price,
        False,
    )
    for _ in range(MOST_SWEEPS):
        if not priced:
            choose_limits(seen, sink, balanced, aim)
            big, small = seen.status.big, seen.status.small
            if seen.cut[small] <= aim:
                return Verdict.REVERSED
            least = best = 0.0
            surplus = sink * (seen.mass[big] - balanced)
            if surplus > 0:
                least = max((aim - seen.cut[big]) / surplus, 0.0)
                between = sink * (seen.mass[big] - seen.mass[small])
                best = max((seen.cut[small] - seen.cut[big]) / between, 0.0)
            if best < least:
                return Verdict.OPEN
            if least > network.most_price:
                return Verdict.STUCK
            price = max(price, least + LEAST_ROOM * (best - least))
            price, priced = min(price, best, network.most_price), True
            _reprice(network, flow, sink, price, spare)
        count, delivered, stranded, mass = _reach(network, flow, sink, aim + price * spare)
        flow.status.bound = delivered - price * spare
        if flow.status.bound > goal + step / 4:
            is_safe = closes(safe_bound(network, flow), network.cutoff)
            return Verdict.CLOSED if is_safe else Verdict.OPEN
        if flow.status.bound + stranded > goal + step / 2:
            _sweep(network, flow, count)
            continue
        cut, priced = delivered + stranded - price * mass, False
        miss = max(mass - spare, spare - room - mass, 0)
        share = miss / (seen.mass[ALL_FREE] - seen.mass[NONE_FREE] + 1)
        flow.status.repaired = cut + BALANCING * network.cutoff * share
        if cut <= aim and miss == 0:
            return Verdict.CUT
        add(seen, flow.rank, sink, cut, seen.mass[own] + sink * mass)
    return Verdict.OPEN


@kernel
def saturate(network: Network, flow: Flow, sink: int, price: float, spare: int) -> None:
    """Augment the flow until its bound at this price closes the node, or can rise no more."""
    goal = network.cutoff - 1.0 + max(AIM, 2e-13 * network.cutoff) / 8
    _reprice(network, flow, sink, price, spare)
    for _ in range(MOST_HINT_SWEEPS):
        count, delivered, stranded, _ = _reach(network, flow, sink, goal + price * spare)
        if delivered - price * spare > goal or stranded <= 0:
            return
        _sweep(network, flow, count)


@helper
def _reprice(network: Network, flow: Flow, sink: int, price: float, spare: int) -> None:
    """Scale the flow down with the price, so that no vertex sends more than it gets."""
    sides, sent, status = flow.sides, flow.sent, flow.status
    if status.sink != sink:
        status.price, status.other_price = status.other_price, status.price
        for arc in range(len(sent)):
            sent[arc], flow.other_sent[arc] = flow.other_sent[arc], sent[arc]
    if price < status.price:
        factor = price / status.price
        for arc in range(len(sent)):
            sent[arc] *= factor
    status.price, status.sink, status.spare = price, sink, spare
    for v in range(len(sides)):
        if sides[v] == -sink:
            for arc in range(network.start[v], network.start[v + 1]):
                sent[arc], sent[network.twin[arc]] = network.capacity[arc], -network.capacity[arc]
    safe_bound(network, flow)


@helper
def safe_bound(network: Network, flow: Flow) -> float:
    """Recount every excess and feeder, and return the flow's bound less its rounding error."""
    sides, price, sink = flow.sides, flow.status.price, flow.status.sink
    bound = -price * flow.status.spare
    counted, summed = network.cutoff - bound, 0.0
    for v in range(len(sides)):
        excess = traffic = price * network.mass[v] * (sides[v] == 0)
        for arc in range(network.start[v], network.start[v + 1]):
            excess -= flow.sent[arc]
            traffic += abs(flow.sent[arc])
            has_room = network.capacity[arc] + flow.sent[arc] > TINY * network.cutoff
            flow.feeder[arc] = network.head[arc] if has_room else v
        flow.excess[v] = excess
        term = excess if sides[v] == sink else min(excess, 0.0) * (sides[v] == 0)
        bound += term
        counted += abs(term)
        summed += traffic * (network.start[v + 1] - network.start[v] + 2.0)
    flow.status.passes += 0.5
    return bound - 2 * EPSILON * (summed + (len(sides) + 2) * counted)


@helper
def _reach(network: Network, flow: Flow, sink: int, wanted: float) -> tuple[Any, float, float, int]:
    """Search backwards from the sink, and from vertices that send more than they get.

    Return how many vertices were reached, the flow delivered, and the reached excess and mass.
    Once it has met ample excess to deliver `wanted`, it stops short and leaves the mass out.
    """
    sides, excess, order, rank = flow.sides, flow.excess, flow.order, flow.rank
    one, count, done = np.uint64(1), np.uint64(0), np.uint64(0)
    delivered, stranded, mass = 0.0, 0.0, 0
    for v in range(len(sides)):
        root = (sides[v] == sink) | ((sides[v] == 0) & (excess[v] < -TINY * network.cutoff))
        order[count], rank[v] = v, count if root else UNREACHED
        count += np.uint64(root)
        delivered += excess[v] * root
    while done < count:
        near = np.uint64(order[done])
        done += one
        stranded += max(excess[near], 0.0) * (sides[near] == 0)
        if stranded > AMPLE * (wanted - delivered):
            flow.status.passes += 0.2 + 0.8 * done / len(sides)
            return np.int64(done), delivered, stranded, mass
        for arc in range(np.uint64(network.start[near]), np.uint64(network.start[near + one])):
            # No branches here: they would be mispredicted half of the time.
            w = order[count] = flow.feeder[arc]
            old = rank[w]
            rank[w] = min(old, np.uint32(count))
            count += np.uint64(old >> 31)
    for v in range(len(sides)):
        mass += network.mass[v] * ((rank[v] != UNREACHED) & (sides[v] == 0))
    flow.status.passes += 1
    return np.int64(count), delivered, stranded, mass


@helper
def _sweep(network: Network, flow: Flow, count: int) -> None:
    """From the farthest vertex inwards, push each excess to the neighbours nearest the sink."""
    for place in range(count - 1, -1, -1):
        v = flow.order[np.uint64(place)]
        while flow.excess[v] > 0 and flow.sides[v] == 0:
            arc, nearest = _downhill(network, flow, v)
            if nearest >= place:
                break
            _push(network, flow, v, arc)


@helper
def _downhill(network: Network, flow: Flow, v: int) -> tuple[np.uint64, int]:
    """Of v's arcs with room, that to the vertex nearest the sink, and that vertex's rank."""
    best, nearest = np.uint64(0), UNREACHED
    for arc in range(np.uint64(network.start[v]), np.uint64(network.start[v + 1])):
        is_full = network.capacity[arc] - flow.sent[arc] <= TINY * network.cutoff
        rank = flow.rank[network.head[arc]] + UNREACHED * is_full
        best = np.uint64(arc) if rank < nearest else best
        nearest = min(rank, nearest)
    return best, nearest


@helper
def _push(network: Network, flow: Flow, v: int, arc: np.uint64) -> None:
    capacity, back, w = network.capacity[arc], network.twin[arc], network.head[arc]
    room = capacity - flow.sent[arc]
    pushed = min(flow.excess[v], room)
    sent = min(flow.sent[arc] + pushed, capacity) if pushed < room else capacity
    flow.sent[arc], flow.sent[back] = sent, -sent
    flow.feeder[arc] = w if capacity + sent > TINY * network.cutoff else v
    flow.feeder[back] = v if capacity - sent > TINY * network.cutoff else w
    flow.excess[w] += pushed
    flow.excess[v] -= pushed
