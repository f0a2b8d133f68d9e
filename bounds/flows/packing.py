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
from numpy.typing import NDArray

from bounds import pruning
from bounds.compiled import helper, records
from bounds.instance import Floats, Indices, Instance, Ints, Sides

AIM = 0.02
"""Prices are chosen to pass cutoff - 1 by this much. Any more would miss prunes."""
LEAST_ROOM = 0.1
"""The price is this far from the least that could prune towards the best by the cuts seen, unless
the last node's lies further on. Low prices leave the network uncongested."""
MOST_SWEEPS = 300
"""A node takes about ten. This ends the rare one that crawls, by branching."""

STATUS = np.dtype(
    [
        ("price", float),
        ("sink", np.int64),  # the side that the flow runs to
        ("spare", float),
        ("bound", float),  # an estimate: `safe_bound` has the last word
        ("ranked", np.int64),  # after Verdict.CUT, the side of the vertices that have a rank
        ("passes", float),  # over the network, so far
    ]
)
UNREACHED = 2**31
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


class Network(NamedTuple):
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

    @classmethod
    def of(cls, instance: Instance, cutoff: int) -> "Network":
        arrays = instance.start, instance.head, instance.twin
        start, head, twin = (array.astype(np.uint32) for array in arrays)
        capacity = np.minimum(instance.weight, cutoff).astype(np.float64)
        rule = instance.mass, instance.low, instance.high
        return cls(start, head, twin, instance.weight, capacity, *rule, cutoff)


class Flow(NamedTuple):
    sides: Sides
    sent: Floats
    """Along each arc: at most its capacity, and the negative of its twin's."""
    excess: Floats
    order: Indices
    """The vertices that can still reach the sink, nearest first."""
    rank: Indices
    """Each vertex's place in `order`, or UNREACHED."""
    settled: NDArray[np.bool_]
    """Do the cuts that limit the price agree on this vertex's side?"""
    status: Any
    """A record of STATUS."""

    @classmethod
    def at(cls, network: Network, sides: Sides) -> "Flow":
        n = len(sides)
        order, rank = np.zeros(n + 1, np.uint32), np.zeros(n, np.uint32)
        sent, status = np.zeros(len(network.head)), records(STATUS, 1)[0]
        return cls(sides, sent, np.zeros(n), order, rank, np.zeros(n, bool), status)


@helper
def bound_node(network: Network, flow: Flow) -> Verdict:
    """Take each side in turn for the sink, and look for a price that closes the node."""
    sides = flow.sides
    one = free = 0 * network.low  # a literal 0 would compile the search for a price twice
    around_one = around_two = 0.0
    for v in range(len(sides)):
        free += network.mass[v] * (sides[v] == 0)
        if sides[v] != 0:
            around = 0.0
            for arc in range(network.start[v], network.start[v + 1]):
                around += network.capacity[arc] * (sides[network.head[arc]] != sides[v])
            one += network.mass[v] * (sides[v] > 0)
            around_one += around * (sides[v] > 0)
            around_two += around * (sides[v] < 0)
    flow.status.bound = -np.inf
    if one > network.high or one + free < network.low:
        return Verdict.OVERWEIGHT
    sink = 2 * (around_one > around_two) - 1
    for _ in range(2):
        need = network.low - one if sink > 0 else one + free - network.high
        ends = (around_one, around_two) if sink > 0 else (around_two, around_one)
        flow.status.ranked = sink
        verdict = _search_price(network, flow, sink, need, free, ends)
        if verdict != Verdict.REVERSED:
            return verdict
        sink = -sink
    return Verdict.OPEN


@helper
def _search_price(
    network: Network, flow: Flow, sink: int, need: int, free: int, ends: tuple[float, float]
) -> Verdict:
    """Look for a price that closes the node. The sink's side needs `need` of the `free` mass.

    Every cut limits the bound by a line in the price. One whose sink side is too big rules out low
    prices, and a small one high prices. `ends` are the cuts around the sink and around the source.
    """
    goal, spare = network.cutoff - 1.0, need + network.high - network.low
    step = max(AIM, 2e-13 * goal)
    aim = goal + step
    (small_cut, big_cut), small_mass, big_mass = ends, 0, free
    for v in range(len(flow.sides)):
        flow.settled[v], flow.rank[v] = 0, UNREACHED * (flow.sides[v] != sink)
    if small_cut <= aim:
        return Verdict.REVERSED if need > 0 else Verdict.CUT
    price, priced = flow.status.price, False
    for _ in range(MOST_SWEEPS):
        if not priced:
            least = best = 0.0
            if big_mass > spare:
                least = max((aim - big_cut) / (big_mass - spare), 0.0)
                best = max((small_cut - big_cut) / (big_mass - small_mass), 0.0)
            if best < least:
                return Verdict.OPEN
            price, priced = min(max(price, least + LEAST_ROOM * (best - least)), best), True
            _reprice(network, flow, sink, price, spare)
        count, delivered, stranded, mass = _reach(network, flow, sink)
        flow.status.bound = delivered - price * spare
        if flow.status.bound > goal + step / 4:
            return (
                Verdict.CLOSED
                if closes(safe_bound(network, flow), network.cutoff)
                else Verdict.OPEN
            )
        if flow.status.bound + stranded > goal + step / 2:
            _sweep(network, flow, count)
            continue
        cut, priced = delivered + stranded - price * mass, False
        if mass > spare:
            big_cut, big_mass = cut, mass
        elif cut > aim:
            small_cut, small_mass = cut, mass
        else:
            return Verdict.CUT if mass >= need else Verdict.REVERSED
        for v in range(len(flow.sides)):
            flow.settled[v] |= (flow.rank[v] == UNREACHED) == (mass > spare)
    return Verdict.OPEN


@helper
def _reprice(network: Network, flow: Flow, sink: int, price: float, spare: int) -> None:
    """Scale the flow down with the price, so that no vertex sends more than it gets."""
    sides, sent, status = flow.sides, flow.sent, flow.status
    if status.sink != sink or price < status.price:
        factor = price / status.price if status.sink == sink else 0.0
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
    """Recount every excess from the arcs, and return the flow's bound less its rounding error."""
    sides, price, sink = flow.sides, flow.status.price, flow.status.sink
    bound = -price * flow.status.spare
    counted, summed = network.cutoff - bound, 0.0
    for v in range(len(sides)):
        excess = traffic = price * network.mass[v] * (sides[v] == 0)
        for arc in range(network.start[v], network.start[v + 1]):
            excess -= flow.sent[arc]
            traffic += abs(flow.sent[arc])
        flow.excess[v] = excess
        term = excess if sides[v] == sink else min(excess, 0.0) * (sides[v] == 0)
        bound += term
        counted += abs(term)
        summed += traffic * (network.start[v + 1] - network.start[v] + 2.0)
    flow.status.passes += 0.5
    return bound - 2 * EPSILON * (summed + (len(sides) + 2) * counted)


@helper
def _reach(network: Network, flow: Flow, sink: int) -> tuple[int, float, float, int]:
    """Search backwards from the sink, and from vertices that send more than they get.

    Return how many vertices were reached, the flow delivered, and the reached excess and mass.
    """
    sides, excess, order, rank = flow.sides, flow.excess, flow.order, flow.rank
    tiny = 1e-14 * network.cutoff
    count = done = mass = 0
    delivered = stranded = 0.0
    for v in range(len(sides)):
        root = (sides[v] == sink) | ((sides[v] == 0) & (excess[v] < -tiny))
        order[count], rank[v] = v, count if root else UNREACHED
        count += root
        delivered += excess[v] * root
    while done < count:
        v = order[done]
        done += 1
        mass += network.mass[v] * (sides[v] == 0)
        stranded += max(excess[v], 0.0) * (sides[v] == 0)
        for arc in range(network.start[v], network.start[v + 1]):
            # No branches here: they would be mispredicted half of the time.
            w = network.head[arc]
            new = (rank[w] == UNREACHED) & (network.capacity[arc] + flow.sent[arc] > tiny)
            order[count] = w
            rank[w] = min(rank[w], np.uint32(UNREACHED - new * (UNREACHED - count)))
            count += new
    flow.status.passes += 1
    return count, delivered, stranded, mass


@helper
def _sweep(network: Network, flow: Flow, count: int) -> None:
    """From the farthest vertex inwards, push each excess to the neighbours nearest the sink."""
    sent, capacity = flow.sent, network.capacity
    for place in range(count - 1, -1, -1):
        v = flow.order[place]
        while flow.excess[v] > 0 and flow.sides[v] == 0:
            best, nearest = np.uint32(0), place
            for arc in range(network.start[v], network.start[v + 1]):
                rank = flow.rank[network.head[arc]] + UNREACHED * (sent[arc] >= capacity[arc])
                best = np.uint32(arc) if rank < nearest else best
                nearest = min(rank, nearest)
            if nearest == place:
                break
            room = capacity[best] - sent[best]
            pushed = min(flow.excess[v], room)
            sent[best] = (
                min(sent[best] + pushed, capacity[best]) if pushed < room else capacity[best]
            )
            sent[network.twin[best]] = -sent[best]
            flow.excess[network.head[best]] += pushed
            flow.excess[v] -= pushed
