"""A partition that changes by single moves, with its cut, its miss, and the best state so far."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import inlined, records
from bounds.instance import Floats, Ints
from bounds.problem import FREE, Problem
from heuristics.candidates import Partition
from heuristics.multiway.pieces import count_pieces

BEND = 8  # mean masses at which a miss counts double: the square spreads it over many parts
STRAY = 1e6  # the miss of a stray piece: single moves restore a load, but seldom a connection

TALLY = np.dtype(
    [
        ("cut", np.int64),
        ("miss", float),  # of all the loads
        ("off", np.int64),  # parts whose loads miss
        ("strays", np.int64),
        ("best_cut", np.int64),
        ("best_miss", float),  # with the strays
        ("awake", np.int64),  # the length of that list
        ("moved", np.int64),  # likewise
        ("work", np.int64),
    ]
)


class Walk(NamedTuple):
    start: Ints
    head: Ints
    weight: Ints
    masses: Ints
    scale: Floats  # for each node weight, 1 / its mean
    pull: Floats  # about the most by which a vertex lowers the miss of a part that it joins
    width: Ints  # of each part's ranges
    room: Ints  # from each part's loads up to its limits
    miss: Floats  # of each part's loads
    blocks: Ints
    hold: Floats  # no move of a vertex raises the cut by less
    link: Ints  # from the vertex in turn to each part; otherwise 0
    awake: Ints  # a list of vertices
    is_awake: NDArray[np.bool_]
    best: Ints
    moved: Ints  # a list of the vertices that have moved since `best`
    has_moved: NDArray[np.bool_]
    tally: Any


def scored(problem: Problem, blocks: Ints) -> Partition:
    """The fixed vertices must be in their parts."""
    miss = _misses(problem, problem.loads(blocks)).sum()
    strays = np.maximum(count_pieces(problem, blocks) - 1, 0).sum()
    return Partition(float(miss + STRAY * strays), problem.cut(blocks), blocks)


def begin(problem: Problem, blocks: Ints, strays: int) -> Walk:
    graph, loads, scale = problem.graph, problem.loads(blocks), _scale(problem)
    miss, tally = _misses(problem, loads), records(TALLY, 1)
    now = tally[0]
    now.miss, now.off, now.strays = miss.sum(), np.count_nonzero(miss), strays
    now.best_miss, now.awake = now.miss + STRAY * strays, graph.n
    now.cut = now.best_cut = problem.cut(blocks)
    return Walk(
        start=graph.start,
        head=graph.head,
        weight=graph.weight,
        masses=problem.masses,
        scale=scale,
        pull=(np.minimum(problem.masses, problem.least.max(0)) * scale).sum(1),
        width=problem.most - problem.least,
        room=problem.most - loads,
        miss=miss,
        blocks=blocks.copy(),
        hold=np.where(problem.fixed == FREE, -np.inf, np.inf),
        link=np.zeros(problem.parts, np.int64),
        awake=np.arange(graph.n),
        is_awake=np.ones(graph.n, bool),
        best=blocks.copy(),
        moved=np.empty(graph.n, np.int64),
        has_moved=np.zeros(graph.n, bool),
        tally=tally,
    )


def _scale(problem: Problem) -> Floats:
    return problem.graph.n / np.maximum(problem.masses.sum(0), 1)


def _misses(problem: Problem, loads: Ints) -> Floats:
    gap = np.maximum(np.maximum(loads - problem.most, problem.least - loads), 0) * _scale(problem)
    return (gap * (1 + gap / BEND)).sum(1)


@inlined
def miss_with(walk: Walk, part: np.uint64, v: np.uint64, sign: int) -> float:
    """The part's miss if v joins it (1) or leaves it (-1)."""
    miss, column = 0.0, np.uint64(0)
    while True:  # a `for` would be unrolled, which slows the usual single round
        room = walk.room[part, column] - sign * walk.masses[v, column]
        gap = max(-room, room - walk.width[part, column], 0) * walk.scale[column]
        miss += gap * (1 + gap / BEND)
        column += np.uint64(1)
        if column == np.uint64(len(walk.scale)):
            return miss


@inlined
def wake(walk: Walk, v: np.uint64) -> None:
    if not walk.is_awake[v]:
        walk.is_awake[v], walk.awake[np.uint64(walk.tally[0].awake)] = True, v
        walk.tally[0].awake += 1


@inlined
def move(walk: Walk, v: np.uint64, target: np.uint64, rise: int) -> None:
    """`rise` is what this adds to the cut."""
    tally = walk.tally[0]
    for part, sign in (np.uint64(walk.blocks[v]), -1), (target, 1):
        old, new = walk.miss[part], miss_with(walk, part, v, sign)
        walk.miss[part] = new
        tally.off += (new > 0) - (old > 0)
        tally.miss += new - old
        for column in range(len(walk.scale)):
            walk.room[part, column] -= sign * walk.masses[v, column]
    tally.miss = max(tally.miss, 1e-300) if tally.off else 0.0  # whatever the rounding errors
    walk.blocks[v], walk.hold[v] = target, min(walk.hold[v] - rise, -rise)
    tally.cut += rise
    arcs = range(np.uint64(walk.start[v]), np.uint64(walk.start[v + np.uint64(1)]))
    for arc in arcs:
        u = np.uint64(walk.head[arc])
        if np.uint64(walk.blocks[u]) != target or walk.weight[arc] < 0:
            walk.hold[u] -= 2 * abs(walk.weight[arc])
            wake(walk, u)
    tally.work += 3 + len(arcs) // 4
    _keep_best(walk, v)


@inlined
def _keep_best(walk: Walk, mover: np.uint64) -> None:
    tally = walk.tally[0]
    if not walk.has_moved[mover]:
        walk.has_moved[mover], walk.moved[tally.moved] = True, mover
        tally.moved += 1
    miss = tally.miss + STRAY * tally.strays
    if miss < tally.best_miss or (miss == tally.best_miss and tally.cut <= tally.best_cut):
        for place in range(tally.moved):
            v = np.uint64(walk.moved[place])
            walk.best[v], walk.has_moved[v] = walk.blocks[v], False
        tally.best_miss, tally.best_cut, tally.moved = miss, tally.cut, 0
