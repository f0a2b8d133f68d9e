"""The compiled loop of annealing: each vertex in turn is offered its best move.

Fixed vertices never move, and no move adds a stray piece to a part that must be connected.
A penalty stands in for the ranges. Its price rises while the parts miss them by more than a
tolerance, and falls while they do not.
"""

from typing import Any

import numpy as np

from bounds.compiled import inlined, kernel
from bounds.instance import Floats
from heuristics.multiway.pieces import Pieces, shift
from heuristics.multiway.walk import Walk, miss_with, move, wake

PRICE_RANGE = 1e-2, 1e3  # in temperatures: from no hindrance to a wall
SLICE_WORK = 4_000_000  # between two looks at `stop`
FROZEN = 7  # a vertex whose move costs this many temperatures sleeps until a neighbour moves
STUCK = 30  # at a price of this many temperatures, a vertex may join a part that it does not touch
WAKING = 16  # sweeps after which all vertices are looked at, while the walk is stuck
LUCK = -np.log((np.arange(1024) + 0.5) / 1024)  # by how many temperatures a move may go uphill

CLIMATE = np.dtype(
    [
        ("temperature", float),
        ("price", float),  # of a miss of one mean mass
        ("price_step", float),  # a factor, for each sweep
        ("bonus", float),  # in temperatures, for each part that keeps its ranges
        ("always_roams", bool),  # may a vertex join a far part, even if the walk is not stuck?
        ("roams", bool),
        ("is_quench", bool),  # the price has no limit, and the sweeps end once the rules are met
        ("random", np.int64),
    ]
)


@kernel
def run_sweeps(walk: Walk, pieces: Pieces, climate: Any, schedule: Floats) -> int:
    """A sweep for each row: its temperature, and the miss that it tolerates. Returns how many."""
    tally, until = walk.tally[0], walk.tally[0].work + SLICE_WORK
    now = climate[0]
    for row in range(len(schedule)):
        if tally.work > until or (now.is_quench and row > 1 and not tally.best_miss):
            return row
        now.temperature, tolerated = schedule[row, 0], schedule[row, 1]
        is_stuck = tally.miss > tolerated and now.price > STUCK * now.temperature
        now.roams = is_stuck or now.always_roams
        if is_stuck and row % WAKING == 0:
            for v in range(len(walk.blocks)):
                wake(walk, np.uint64(v))
        _sweep(walk, pieces, now)
        if tally.miss <= tolerated:
            now.price = max(now.price / now.price_step, PRICE_RANGE[0] * now.temperature)
        elif now.is_quench or now.price < PRICE_RANGE[1] * now.temperature:
            now.price *= now.price_step
    return len(schedule)


@inlined
def _sweep(walk: Walk, pieces: Pieces, climate: Any) -> None:
    """Most offers fail on `hold` alone."""
    tally, random, index = walk.tally[0], climate.random, 0
    tally.work += 4 + tally.awake // 2
    while index < tally.awake:
        v = np.uint64(walk.awake[np.uint64(index)])
        own, hold = np.uint64(walk.blocks[v]), walk.hold[v]
        random = random * 6364136223846793005 + 1442695040888963407
        leaving = _penalty(walk, climate, own, v, -1)
        allowed = climate.temperature * LUCK[random >> 54 & 1023] - leaving
        relief = climate.price * min(walk.pull[v], tally.miss)
        if hold - relief < allowed and random >> 20 & 7:
            stranger = np.uint64((random >> 23 & 0x7FFFFFFF) * len(walk.link) >> 31)
            target, rise, cost = _best_move(walk, climate, v, stranger, leaving)
            if cost < allowed and _stays_connected(walk, pieces, v, target):
                move(walk, v, target, rise)
        elif hold > FROZEN * climate.temperature:
            tally.awake -= 1
            walk.is_awake[v], walk.awake[index] = False, walk.awake[tally.awake]
            continue
        index += 1
    climate.random = random


@inlined
def _best_move(
    walk: Walk, climate: Any, v: np.uint64, stranger: np.uint64, leaving: float
) -> tuple[np.uint64, int, float]:
    """Of the parts beside v and one more, the best; the cut's rise, and that with its penalty."""
    link, own = walk.link, np.uint64(walk.blocks[v])
    arcs = range(np.uint64(walk.start[v]), np.uint64(walk.start[v + np.uint64(1)]))
    for arc in arcs:
        link[np.uint64(walk.blocks[np.uint64(walk.head[arc])])] += walk.weight[arc]
    inner, link[own], strongest = link[own], 0, 0
    target, rise, cost = own, 0, np.inf
    if (inner <= 0 or climate.roams) and stranger != own and link[stranger] <= 0:
        entering = _penalty(walk, climate, stranger, v, 1)
        if inner <= 0 or entering + leaving < 0:
            target, rise = stranger, inner - link[stranger]
            cost = rise + entering
    for arc in arcs:
        part = np.uint64(walk.blocks[np.uint64(walk.head[arc])])
        weight = link[part]
        if weight:
            link[part], strongest = 0, max(strongest, weight)
            offer = inner - weight + _penalty(walk, climate, part, v, 1)
            if offer < cost or (offer == cost and (part ^ stranger) < (target ^ stranger)):
                target, rise, cost = part, inner - weight, offer
    walk.hold[v] = inner - strongest
    walk.tally[0].work += 3 + len(arcs) // 4
    return target, rise, cost


@inlined
def _penalty(walk: Walk, climate: Any, part: np.uint64, v: np.uint64, sign: int) -> float:
    """What it costs if v joins the part (1) or leaves it (-1)."""
    old, new = walk.miss[part], miss_with(walk, part, v, sign)
    forfeited = (new > 0) - (old > 0)
    return climate.price * (new - old) + climate.bonus * climate.temperature * forfeited


@inlined
def _stays_connected(walk: Walk, pieces: Pieces, v: np.uint64, target: np.uint64) -> bool:
    """If so, the pieces have made the move."""
    if not len(pieces.part):
        return True
    added, work = shift(pieces, np.int64(v), walk.blocks[v], np.int64(target))
    walk.tally[0].strays += min(added, 0)
    walk.tally[0].work += 4 + work // 2
    return added <= 0
