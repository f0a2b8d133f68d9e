"""Simulated annealing by single moves: the local search for any number of parts, at every level.

A penalty stands in for the balance rule. Its price rises while the blocks miss the rule by more
than a tolerance, and falls while they do not. The tolerance shrinks to nothing as the walk cools.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import helper, kernel, records
from bounds.instance import Floats, Ints
from bounds.partitioning import Partitioning
from heuristics.candidates import Partition
from heuristics.effort import Effort

COLDEST = 0.15  # of the mean edge weight: hardly a move goes uphill
TOLERANCE = 0.5, 8  # mean masses by which a block may miss at first: tight rules need more
STRICT = 0.15  # the last share of the sweeps tolerates no miss
PRICE_STEP = 1.1  # in each sweep
PRICE_RANGE = 1e-2, 1e3  # in temperatures: from no hindrance to a wall
QUENCHES = 60  # cold pairs of sweeps that each double the price, until the rule is met
SLICE_ARCS = 20_000_000  # swept between two looks at `stop`, at the most
SETUP_WORK = 8000  # Python's share
FROZEN = 7  # a vertex whose move costs this many temperatures sleeps until a neighbour moves
STUCK = 30  # at a price of this many temperatures, a vertex may join a block that it does not touch
WAKING = 16  # sweeps after which all vertices are looked at, while the walk is stuck
LUCK = -np.log((np.arange(1024) + 0.5) / 1024)  # by how many temperatures a move may go uphill

_COUNTS = "cut", "miss", "best_cut", "best_miss", "awake", "strayed", "random", "work", "is_stuck"
TALLY = np.dtype([*((name, np.int64) for name in _COUNTS), ("price", float), ("unit", float)])


class _Walk(NamedTuple):
    blocks: Ints
    masses: Ints
    hold: Floats  # no move of a vertex raises the cut by less
    link: Ints  # from the vertex in turn to each block; otherwise 0
    awake: Ints  # a list of vertices
    is_awake: NDArray[np.bool_]
    best: Ints
    strayed: Ints  # a list of the vertices that have moved since `best`
    has_strayed: NDArray[np.bool_]
    luck: Floats
    tally: Any


def scored(problem: Partitioning, blocks: Ints) -> Partition:
    masses = problem.masses(blocks)
    miss = np.abs(masses - masses.clip(problem.least, problem.most))
    return Partition(int(miss.sum()), problem.cut(blocks), blocks)


def anneal(
    problem: Partitioning, blocks: Ints, heat: float, sweeps: float, effort: Effort
) -> Partition:
    """The best partition met in cooling from `heat`, a share of the mean degree."""
    graph, walk = problem.graph, _begin(problem, blocks, effort)
    weight, arcs = float(np.abs(graph.weight).sum()) or 1.0, len(graph.head) or 1
    coldest, tally = COLDEST * weight / arcs, walk.tally[0]
    hottest = max(heat * weight / graph.n, coldest)
    tally.price = hottest / tally.unit

    left = np.linspace(1, 0, int(sweeps))
    tolerated = effort.scale(*TOLERANCE) * tally.unit * problem.parts * (left - STRICT).clip(0)
    schedule = np.column_stack([coldest + (hottest - coldest) * left, tolerated])
    step = SLICE_ARCS // (arcs + graph.n) + 1
    for first in range(0, len(schedule), step):
        if not effort.stop():
            _cool(problem, walk, schedule[first : first + step])
    for _ in range(QUENCHES):
        _cool(problem, walk, np.array([[coldest / 2, 0.0]] * 2))
        if not tally.best_miss:
            break
        tally.price *= 2
    effort.spend(2 * tally.work + 4 * graph.n + arcs + SETUP_WORK)
    return Partition(int(tally.best_miss), int(tally.best_cut), walk.best)


def _begin(problem: Partitioning, blocks: Ints, effort: Effort) -> _Walk:
    n, start, tally = problem.graph.n, scored(problem, blocks), records(TALLY, 1)
    tally["miss"] = tally["best_miss"] = start.miss
    tally["cut"] = tally["best_cut"] = start.cut
    tally["awake"], tally["random"] = n, effort.rng.integers(2**62)
    tally["unit"] = problem.graph.mass.mean() or 1
    return _Walk(
        blocks=blocks.copy(),
        masses=problem.masses(blocks),
        hold=np.full(n, -np.inf),
        link=np.zeros(problem.parts, np.int64),
        awake=np.arange(n),
        is_awake=np.ones(n, bool),
        best=blocks.copy(),
        strayed=np.empty(n, np.int64),
        has_strayed=np.zeros(n, bool),
        luck=LUCK,
        tally=tally,
    )


@helper
def _miss(problem: Partitioning, mass: int) -> int:
    return max(mass - problem.most, problem.least - mass, 0)


@helper
def _penalty(problem: Partitioning, walk: _Walk, block: int, added: int) -> float:
    """What adding this mass to a block costs. The square spreads a large miss over many blocks."""
    mass, tally = walk.masses[np.uint64(block)], walk.tally[0]
    old, new = _miss(problem, mass), _miss(problem, mass + added)
    return 0.0 if old == new else tally.price * (new - old) * (1 + (new + old) / (8 * tally.unit))


@helper
def _best_move(problem: Partitioning, walk: _Walk, v: int, stranger: int) -> tuple[int, int, float]:
    """Of the blocks beside v and one more, the best; the cut's rise, and that with the penalty."""
    graph, link, own = problem.graph, walk.link, walk.blocks[v]
    arcs = range(np.uint64(graph.start[v]), np.uint64(graph.start[v + 1]))
    for arc in arcs:
        link[np.uint64(walk.blocks[np.uint64(graph.head[arc])])] += graph.weight[arc]
    inner, link[own], strongest = link[own], 0, 0
    target, rise, cost = own, 0, np.inf
    if stranger != own and link[stranger] <= 0:
        entering = _penalty(problem, walk, stranger, graph.mass[v])
        helps = entering + _penalty(problem, walk, own, -graph.mass[v]) < 0
        if inner <= 0 or (helps and walk.tally[0].is_stuck):
            target, rise = stranger, inner - link[stranger]
            cost = rise + entering
    for arc in arcs:
        block = walk.blocks[np.uint64(graph.head[arc])]
        weight = link[np.uint64(block)]
        if weight:
            link[np.uint64(block)], strongest = 0, max(strongest, weight)
            offer = inner - weight + _penalty(problem, walk, block, graph.mass[v])
            if offer < cost or (offer == cost and (block ^ stranger) < (target ^ stranger)):
                target, rise, cost = block, inner - weight, offer
    walk.hold[v] = inner - strongest
    walk.tally[0].work += 3 + len(arcs) // 4
    return target, rise, cost


@helper
def _wake(walk: _Walk, v: int) -> None:
    if not walk.is_awake[v]:
        walk.is_awake[v], walk.awake[walk.tally[0].awake] = True, v
        walk.tally[0].awake += 1


@helper
def _move(problem: Partitioning, walk: _Walk, v: int, target: int, rise: int) -> None:
    graph, tally, own = problem.graph, walk.tally[0], walk.blocks[v]
    for block, added in (own, -graph.mass[v]), (target, graph.mass[v]):
        tally.miss += _miss(problem, walk.masses[block] + added)
        tally.miss -= _miss(problem, walk.masses[block])
        walk.masses[block] += added
    walk.blocks[v], walk.hold[v] = target, min(walk.hold[v] - rise, -rise)
    tally.cut += rise
    for arc in range(np.uint64(graph.start[v]), np.uint64(graph.start[v + 1])):
        u = np.uint64(graph.head[arc])
        if walk.blocks[u] != target or graph.weight[arc] < 0:
            walk.hold[u] -= 2 * abs(graph.weight[arc])
            _wake(walk, graph.head[arc])
    tally.work += 3 + (graph.start[v + 1] - graph.start[v]) // 4
    _keep_best(walk, v)


@helper
def _keep_best(walk: _Walk, moved: int) -> None:
    tally = walk.tally[0]
    if not walk.has_strayed[moved]:
        walk.has_strayed[moved], walk.strayed[tally.strayed] = True, moved
        tally.strayed += 1
    if (tally.miss, tally.cut) <= (tally.best_miss, tally.best_cut):
        for v in walk.strayed[: tally.strayed]:
            walk.best[v], walk.has_strayed[v] = walk.blocks[v], False
        tally.best_miss, tally.best_cut, tally.strayed = tally.miss, tally.cut, 0


@helper
def _sweep(problem: Partitioning, walk: _Walk, temperature: float) -> None:
    """Offer each vertex that is awake its best move. Most offers fail on `hold` alone."""
    tally, index = walk.tally[0], 0
    random = tally.random
    tally.work += 4 + tally.awake // 2
    while index < tally.awake:
        v = walk.awake[np.uint64(index)]
        random = random * 6364136223846793005 + 1442695040888963407
        mass, hold = problem.graph.mass[np.uint64(v)], walk.hold[np.uint64(v)]
        allowed = temperature * walk.luck[random >> 54 & 1023]
        allowed -= _penalty(problem, walk, walk.blocks[np.uint64(v)], -mass)
        relief = tally.price * min(mass, problem.least, tally.miss)
        if hold - relief < allowed and random >> 20 & 7:
            stranger = (random >> 23 & 0x7FFFFFFF) * problem.parts >> 31
            target, rise, cost = _best_move(problem, walk, v, stranger)
            if cost < allowed:
                _move(problem, walk, v, target, rise)
        elif hold > FROZEN * temperature:
            tally.awake -= 1
            walk.is_awake[v], walk.awake[index] = False, walk.awake[tally.awake]
            continue
        index += 1
    tally.random = random


@kernel
def _cool(problem: Partitioning, walk: _Walk, schedule: Floats) -> None:
    """A sweep for each row: its temperature, and the miss that it tolerates."""
    tally = walk.tally[0]
    for row in range(len(schedule)):
        temperature, is_off = schedule[row, 0], tally.miss > schedule[row, 1]
        tally.is_stuck = is_off and tally.price * tally.unit > STUCK * temperature
        if tally.is_stuck and row % WAKING == 0:
            for v in range(len(walk.blocks)):
                _wake(walk, v)
        _sweep(problem, walk, temperature)
        if tally.miss <= schedule[row, 1]:
            tally.price = max(tally.price / PRICE_STEP, PRICE_RANGE[0] * temperature / tally.unit)
        elif tally.price < PRICE_RANGE[1] * temperature:
            tally.price *= PRICE_STEP
