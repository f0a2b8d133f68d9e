"""Iterated tabu search by single moves: the local search for graphs of every size and level.

Each round starts at the best assignment so far, pushes some vertices across, and walks on with a
tenure of its own. A long tenure makes the round a pass of Fiduccia and Mattheyses. Moves leave
the side that is too heavy, so the walk keeps crossing the balance rule's range.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import helper, kernel
from bounds.instance import Floats, Instance, Ints, Sides

LONGEST_TENURE = 256  # enough to carry a stretch of a mesh's border over one layer
PATIENCE = 6  # tenures without progress that end a round
MOVE_WORK = 8  # choosing a move costs about as much as visiting this many arcs
LANDING_VERTICES = 512  # up to here, a scan for a move that meets the balance rule pays
RING = 4 * LONGEST_TENURE  # has a free slot for every tabu vertex


class _Walk(NamedTuple):
    """`tree` is a tournament of gains, with V1's movable vertices under node 2 and V2's under 3."""

    sides: Sides
    locked: Sides
    gain: Ints
    tree: Floats
    release: Ints  # slot t % RING: the vertex that may move again at step t, or -1
    trail: Ints  # the moves since the best assignment
    random: Ints


def tabu(instance: Instance, sides: Sides, work: int, rng: np.random.Generator) -> Sides:
    """The best assignment met within `work` arc visits: nearest to balance, then of least cut."""
    n = instance.n
    walk = _Walk(
        sides.copy(),
        instance.fixed.copy(),
        np.zeros(n, np.int64),
        np.full(4 << (n - 1).bit_length(), -np.inf),
        np.full(RING, -1, np.int64),
        np.empty((PATIENCE + 2) * LONGEST_TENURE, np.int64),
        np.array([rng.bit_generator.random_raw() >> 1], np.int64),
    )
    _search(instance, walk, int(work))
    return walk.sides


@helper
def _uniform(walk: _Walk) -> float:
    walk.random[0] = walk.random[0] * 6364136223846793005 + 1442695040888963407
    return (walk.random[0] >> 32 & 0xFFFFFFFF) / 2.0**32


@helper
def _post(walk: _Walk, v: int, tie: float) -> None:
    """Enter v's gain in the tournament. `tie` is in [0, 1), or -inf to withdraw v."""
    tree = walk.tree
    node = (len(tree) >> 2) * (2 + (walk.sides[v] < 0)) + v
    key = walk.gain[v] + tie
    while node > 1 and tree[node] != key:
        tree[node] = key
        rival = tree[node ^ 1]
        key = key if key > rival else rival
        node >>= 1


@helper
def _flip(instance: Instance, walk: _Walk, v: int, tie: float) -> None:
    """Move v across and withdraw it from the tournament."""
    _post(walk, v, -np.inf)
    side = walk.sides[v]
    walk.sides[v] = -side
    walk.gain[v] = -walk.gain[v]
    for arc in range(instance.start[v], instance.start[v + 1]):
        u = instance.head[arc]
        walk.gain[u] += 2 * instance.weight[arc] * side * walk.sides[u]
        if walk.locked[u] == 0:
            _post(walk, u, tie + _uniform(walk) * 2.0**-27)


@helper
def _winner(walk: _Walk, push: int) -> int:
    """The best movable vertex, or -1: from V1 if push > 0 and from V2 if push < 0, if possible."""
    tree = walk.tree
    node = 2 + (tree[3] > tree[2] if push == 0 else push < 0)
    if tree[node] == -np.inf:
        node ^= 1
    if tree[node] == -np.inf:
        return -1
    while 2 * node < len(tree):
        node = 2 * node + (tree[2 * node + 1] > tree[2 * node])
    return node & (len(tree) >> 2) - 1


@helper
def _excess(instance: Instance, mass: int) -> int:
    """By how much V1's mass lies above (positive) or below (negative) its range."""
    if mass > instance.high:
        return mass - instance.high
    return mass - instance.low if mass < instance.low else 0


@helper
def _landing(instance: Instance, walk: _Walk, mass: int, gain: int, otherwise: int) -> int:
    """The best vertex that gains more than `gain` and whose move meets the balance rule."""
    for v in range(len(walk.sides)):
        lands = instance.low <= mass - walk.sides[v] * instance.mass[v] <= instance.high
        if lands and walk.gain[v] > gain and walk.locked[v] == 0:
            gain, otherwise = walk.gain[v], v
    return otherwise


@helper
def _round(instance: Instance, walk: _Walk, mass: int, work: int, limit: int) -> tuple[int, int]:
    """Walk until progress ends and go back to the best step. Returns V1's mass and the work."""
    n = len(walk.sides)
    longest = n / 2 if n < 2 * LONGEST_TENURE else LONGEST_TENURE - 2
    tenure = 2 + int(longest ** (0.3 + 0.7 * _uniform(walk)))
    kick = int(tenure * _uniform(walk) ** 2) if work > 0 else 0
    kicked_side = 1 if _uniform(walk) < 0.5 else -1
    best_mass, best_miss = mass, abs(_excess(instance, mass))
    rise = step = idle = moves = 0  # rise: the cut less the best cut
    while idle < PATIENCE * tenure + kick and work < limit:
        tie = work * 2.0**-30  # of equal gains the latest wins, which keeps moves together
        v = _winner(walk, kicked_side if step < kick else _excess(instance, mass))
        if step == 0 and kick > 0:
            u = int(n * _uniform(walk))
            v = u if walk.locked[u] == 0 and _uniform(walk) < 0.5 else v
        if v < 0:
            break
        misses = _excess(instance, mass - walk.sides[v] * instance.mass[v]) != 0
        if misses and n <= LANDING_VERTICES and _excess(instance, mass) != 0:
            if best_miss > 0:
                v = _landing(instance, walk, mass, -(2**62), v)
            elif walk.gain[v] > rise:
                v = _landing(instance, walk, mass, rise, v)
        rise -= walk.gain[v]
        mass -= walk.sides[v] * instance.mass[v]
        _flip(instance, walk, v, tie)
        walk.trail[moves] = v
        step, idle, moves = step + 1, idle + 1, moves + 1

        miss = abs(_excess(instance, mass))
        if miss >= best_miss:  # the way to balance is free of charge, so it is never cut short
            work += MOVE_WORK + instance.start[v + 1] - instance.start[v]
        if miss < best_miss or (miss == best_miss and rise <= 0):
            if miss < best_miss or rise < 0:
                idle = 0
            best_mass, best_miss, rise, moves = mass, miss, 0, 0

        slot = step + 1 + int(tenure * (0.5 + 0.5 * _uniform(walk)))
        while walk.release[slot % RING] >= 0:
            slot += 1
        walk.release[slot % RING], walk.locked[v] = v, 1
        _release(walk, step, tie)

    for index in range(moves):
        v = walk.trail[moves - 1 - index]
        _flip(instance, walk, v, 0.0)
        if walk.locked[v] == 0:
            _post(walk, v, 0.0)
    for slot in range(step, step + 2 * tenure + 3):
        _release(walk, slot, 0.0)
    return best_mass, work + MOVE_WORK


@helper
def _release(walk: _Walk, step: int, tie: float) -> None:
    v = walk.release[step % RING]
    if v >= 0:
        walk.release[step % RING], walk.locked[v] = -1, 0
        _post(walk, v, tie)


@kernel
def _search(instance: Instance, walk: _Walk, limit: int) -> None:
    mass = work = limit - limit  # a typed zero: a literal would compile the helpers twice
    for v in range(len(walk.sides)):
        mass += instance.mass[v] * (walk.sides[v] > 0)
        for arc in range(instance.start[v], instance.start[v + 1]):
            walk.gain[v] -= instance.weight[arc] * walk.sides[v] * walk.sides[instance.head[arc]]
        if walk.locked[v] == 0:
            _post(walk, v, _uniform(walk) * 2.0**-27)
    while work < limit:
        mass, work = _round(instance, walk, mass, work, limit)
