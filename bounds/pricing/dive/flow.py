"""The bound on a part's value at a node of the dive: one maximum flow, in integers.

Give each vertex a supply of its price plus `multipliers` times its masses, and let its excess be
its supply less what it sends. A part's boundary is at least what leaves it, so

    value >= multipliers . limits - the excess of the vertices inside - any excess of the free ones

with the lower limit for a positive multiplier, and the upper one otherwise. Any flow will do, so a
node starts from that of the last one. The sweeps are those of `bounds.flows.packing`, which has
no room for prices or for several weights, and works in floats.
"""

from typing import Any, NamedTuple

import numpy as np

from bounds.compiled import helper, inlined, kernel, records
from bounds.instance import Indices, Ints, Sides
from bounds.pricing.network import Arcs, Pricing, as_int
from bounds.pricing.scale import MOST_PRICES

UNREACHED = 2**31
AMPLE = 3
"""Times the flow that is lacking. Excess further from a deficit can wait for another sweep."""
GAUGE = np.dtype([("bound", np.int64), ("stranded", np.int64), ("passes", float)])


class Supply(NamedTuple):
    """A flow in which every arc between two different sides is full, from the greater side."""

    sides: Sides
    sent: Ints
    feeder: Indices
    """The head of each arc if it can send more to the tail, else the tail."""
    excess: Ints
    multipliers: Ints
    masses: Ints
    limits: Ints
    """With `masses`, the rule's coarse ones."""
    most_multiplier: Ints
    """In size, so that no sum overflows."""
    order: Indices
    """The free vertices that can still reach a deficit, nearest first."""
    rank: Indices
    """Each one's place in `order`."""
    gauge: Any
    """A record of GAUGE: the bound, the excess that may yet add to it, and the work so far."""

    @classmethod
    def of(cls, pricing: Pricing) -> "Supply":
        (arcs, rule, price), n = pricing, len(pricing.price)
        feeder = np.where(arcs.capacity > 0, arcs.head, arcs.head[arcs.twin])
        flow = np.zeros(n, np.int8), np.zeros(len(feeder), np.int64), feeder, price.copy()
        (masses, limits), multipliers = rule.coarse(), np.zeros(len(rule.masses), np.int64)
        most = MOST_PRICES // len(masses) // (masses.sum(1) + 1)
        order, rank = np.zeros(n + 1, np.uint32), np.zeros(n, np.uint32)
        return cls(*flow, multipliers, masses, limits, most, order, rank, records(GAUGE, 1)[0])


@helper
def place(arcs: Arcs, flow: Supply, v: int, side: int) -> None:
    """Put a vertex inside (+1) or outside (-1), or set it free (0)."""
    flow.sides[v] = side
    for arc in range(np.uint64(arcs.start[v]), np.uint64(arcs.start[v + 1])):
        other = flow.sides[arcs.head[arc]]
        if other != side:
            full = arcs.capacity[arc] if side > other else -arcs.capacity[arc]
            _send(arcs, flow, v, np.uint64(arc), full - flow.sent[arc])


@helper
def move_multiplier(flow: Supply, k: int, step: int) -> None:
    flow.multipliers[k] += step
    for v in range(len(flow.sides)):
        flow.excess[v] += step * flow.masses[k, v]


@inlined
def at_limits(flow: Supply) -> int:
    """The least that multipliers . masses can be for an admissible part."""
    total = 0
    for k in range(len(flow.multipliers)):
        total += flow.multipliers[k] * flow.limits[k, 0 if flow.multipliers[k] > 0 else 1]
    return total


@helper
def augment(arcs: Arcs, flow: Supply, level: int, most_sweeps: int) -> int:
    """Send flow until the bound is at the level, or cannot get there. Return the sweeps taken.

    In the second case, the vertices inside and the free ones with no rank show why.
    """
    for sweeps in range(1, most_sweeps + 1):
        count = _reach(arcs, flow, level)
        if flow.gauge.bound >= level or flow.gauge.bound + flow.gauge.stranded < level:
            return sweeps
        _sweep(arcs, flow, count)
    return most_sweeps


@kernel
def flows_for(
    arcs: Arcs, flow: Supply, leaves: Sides, multipliers: Ints, level: Ints, shown: Ints, out: Ints
) -> None:
    """For a checker: the flow on the arcs `shown`, for each row of sides and of multipliers."""
    for leaf in range(len(leaves)):
        for v in range(len(flow.sides)):
            if flow.sides[v] != leaves[leaf, v]:
                place(arcs, flow, v, as_int(leaves[leaf, v]))
        for k in range(len(flow.multipliers)):
            move_multiplier(flow, k, multipliers[leaf, k] - flow.multipliers[k])
        augment(arcs, flow, level[leaf], 100 * len(flow.sent) + 100)
        for i in range(len(shown)):
            out[leaf, i] = flow.sent[np.uint64(shown[i])]


@helper
def _reach(arcs: Arcs, flow: Supply, level: int) -> int:
    """Count the bound, and search backwards from the deficits. Return how many vertices it met."""
    sides, excess, order, rank = flow.sides, flow.excess, flow.order, flow.rank
    one, count, done = np.uint64(1), np.uint64(0), np.uint64(0)
    bound, stranded = at_limits(flow), 0
    for v in range(len(sides)):
        is_root = (sides[v] == 0) & (excess[v] < 0)
        order[count], rank[v] = v, count if is_root else UNREACHED - (sides[v] < 0)
        count += np.uint64(is_root)
        bound -= excess[v] * ((sides[v] > 0) | ((sides[v] == 0) & (excess[v] > 0)))
    ample = AMPLE * (level - bound)
    while done < count and stranded < ample:
        near = np.uint64(order[done])
        done += one
        stranded += max(excess[near], 0)
        for arc in range(np.uint64(arcs.start[near]), np.uint64(arcs.start[near + one])):
            # No branches here: they would be mispredicted half of the time.
            w = order[count] = flow.feeder[arc]
            old = rank[w]
            rank[w] = min(old, np.uint32(count))
            count += np.uint64(old >> 31)
    flow.gauge.bound, flow.gauge.stranded = bound, stranded
    flow.gauge.passes += 0.3 + 2 * done / len(sides)
    return as_int(done)


@helper
def _sweep(arcs: Arcs, flow: Supply, count: int) -> None:
    """From the farthest vertex inwards, push each excess to the neighbours nearest a deficit."""
    for own in range(count - 1, -1, -1):
        v = flow.order[np.uint64(own)]
        while flow.excess[v] > 0:
            best, nearest = np.uint64(0), UNREACHED
            for arc in range(np.uint64(arcs.start[v]), np.uint64(arcs.start[v + 1])):
                is_full = arcs.capacity[arc] <= flow.sent[arc]
                rank = flow.rank[arcs.head[arc]] + UNREACHED * is_full
                best = np.uint64(arc) if rank < nearest else best
                nearest = min(rank, nearest)
            if nearest >= own:
                break
            _send(arcs, flow, v, best, min(flow.excess[v], arcs.capacity[best] - flow.sent[best]))


@inlined
def _send(arcs: Arcs, flow: Supply, v: int, arc: np.uint64, amount: int) -> None:
    w, back, sent = arcs.head[arc], arcs.twin[arc], flow.sent[arc] + amount
    flow.sent[arc], flow.sent[back] = sent, -sent
    flow.feeder[arc] = w if arcs.capacity[arc] + sent > 0 else v
    flow.feeder[back] = v if arcs.capacity[arc] - sent > 0 else w
    flow.excess[v] -= amount
    flow.excess[w] += amount
