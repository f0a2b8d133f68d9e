"""Iterated tabu search by single moves: the local search for graphs of every size and level.

Each round starts at the best assignment so far, pushes some vertices across, and walks on with a
tenure of its own. A long tenure makes the round a pass of Fiduccia and Mattheyses. Moves leave
the side that is too heavy, so the walk keeps crossing the balance rule's range.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import helper, kernel
from bounds.instance import Floats, Instance, Ints, Sides
from heuristics.candidates import Cut
from heuristics.effort import ZERO, Effort

LONGEST_TENURE = 256  # enough to carry a stretch of a mesh's border over one layer
PATIENCE = 6  # tenures without progress that end a round
FEWEST = 16  # added to border and tenure, so that a tiny one gets a search too
MOVE_WORK = 32  # choosing a move costs about as much as visiting this many arcs
LANDING_VERTICES = 512  # up to here, a scan for a move that meets the balance rule pays
FAN = 8  # children of a node in the tree of gains: a cache line
RING = 2 * LONGEST_TENURE  # no vertex waits this long


class _Walk(NamedTuple):
    sides: Sides
    locked: Sides
    gain: Ints  # by how much the cut falls if a vertex changes sides
    tree: Floats  # a row a side: its movable gains as leaves, and no node below a child of its own
    release: Ints  # slot t % RING: the vertex that may move again at step t, or -1
    trail: Ints  # the moves since the best assignment
    random: Ints


def tabu(instance: Instance, sides: Sides, sweeps: float, effort: Effort) -> Cut:
    """The best assignment met in `sweeps` moves for each vertex on the border between the sides."""
    n = instance.n
    walk = _Walk(
        sides.copy(),
        instance.fixed.copy(),
        np.zeros(n, np.int64),
        np.empty((2, (n // (FAN - 1) + 1) * FAN + 1)),
        np.empty(RING, np.int64),
        np.empty((PATIENCE + 1) * (LONGEST_TENURE + FEWEST + 2), np.int64),
        np.array([effort.rng.bit_generator.random_raw() >> 1], np.int64),
    )
    walk.tree.fill(-np.inf)
    walk.release.fill(-1)
    miss, value, work = _search(instance, walk, float(sweeps), effort.search_work)
    effort.spend(work + 2 * n + len(instance.head) / 2)
    return Cut(miss, value, walk.sides)


@helper
def _uniform(walk: _Walk) -> float:
    walk.random[0] = walk.random[0] * 6364136223846793005 + 1442695040888963407
    return (walk.random[0] >> 32 & 0xFFFFFFFF) * 2.0**-32


@helper
def _post(walk: _Walk, v: int, tie: float) -> None:
    """Enter v's gain in its side's tree. `tie` is in [0, 1), or -inf to withdraw v."""
    tree, row = walk.tree, np.uint64(walk.sides[v] < 0)
    node, key = np.uint64(tree.shape[1] // FAN + v), walk.gain[v] + tie
    tree[row, node] = key
    while node:
        node = (node - np.uint64(1)) // np.uint64(FAN)
        if tree[row, node] >= key:
            break
        tree[row, node] = key


@helper
def _top(walk: _Walk, row: int) -> int:
    """The movable vertex of highest gain on a side, or -1. Nodes found too high are lowered."""
    tree, inner, node = walk.tree[row], walk.tree.shape[1] // FAN, 0
    while node < inner and tree[0] > -np.inf:
        child, best = 0, -np.inf
        for other in range(FAN):
            key = tree[np.uint64(FAN * node + 1 + other)]
            child, best = other if key > best else child, key if key > best else best
        was_exact, tree[node] = best == tree[node], best
        node = FAN * node + 1 + child if was_exact or node == 0 else (node - 1) // FAN
    return node - inner if tree[0] > -np.inf else -1


@helper
def _flip(instance: Instance, walk: _Walk, v: int, tie: float) -> None:
    """Move v across and withdraw it from the trees."""
    _post(walk, v, -np.inf)
    side, salt = walk.sides[v], walk.random[0] >> 20
    walk.sides[v], walk.gain[v] = -side, -walk.gain[v]
    # Unsigned and masked indices spare this loop Numba's test for negative ones.
    for arc in range(np.uint64(instance.start[v]), np.uint64(instance.start[v + 1])):
        u = instance.head[arc] & 0x7FFFFFFFFFFFFFFF
        walk.gain[u] += 2 * instance.weight[arc] * side * walk.sides[u]
        _post(walk, u, -np.inf if walk.locked[u] else tie + (u * salt & 0xFFFF) * 2.0**-35)


@helper
def _winner(walk: _Walk, push: int) -> int:
    """The best movable vertex, or -1: from V1 if push > 0 and from V2 if push < 0, if possible."""
    row = int(push < 0)
    v = _top(walk, row)
    if v < 0 or push == 0:
        other = _top(walk, 1 - row)
        if walk.tree[1 - row, 0] > walk.tree[row, 0]:
            return other
    return v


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
def _release(walk: _Walk, step: int, tie: float) -> None:
    v = walk.release[step % RING]
    if v >= 0:
        walk.release[step % RING], walk.locked[v] = -1, 0
        _post(walk, v, tie)


@helper
def _hold(walk: _Walk, v: int, step: int, tenure: int) -> None:
    """Forbid v to move for a random number of steps up to the tenure."""
    slot = step + 2 + int((tenure - 1) * _uniform(walk))
    while walk.release[slot % RING] >= 0:
        slot += 1
    walk.release[slot % RING], walk.locked[v] = v, 1


@helper
def _round(
    instance: Instance, walk: _Walk, mass: int, border: int, work: int, limit: int
) -> tuple[int, int, int]:
    """Walk until progress ends, and go back to the best step. Returns its mass, gain and work."""
    n = len(walk.sides)
    tenure = 2 + int((border + 0.0) ** (0.3 + 0.7 * _uniform(walk)))
    kick = int(tenure * _uniform(walk) ** 2.0) if work > 0 else 0
    kicked_side = 1 if _uniform(walk) < 0.5 else -1
    best_mass, best_miss = mass, abs(_excess(instance, mass))
    gained = rise = step = idle = moves = ZERO  # rise: the cut less the best cut
    while idle < PATIENCE * (tenure + FEWEST) + kick and work < limit:
        tie = work * 2.0**-24  # of equal gains the latest wins, which keeps moves together
        v = _winner(walk, kicked_side if step < kick else _excess(instance, mass))
        if step == 0 and kick > 0:
            u = int(n * _uniform(walk))
            v = u if walk.locked[u] == 0 and _uniform(walk) < 0.5 else v
        if v < 0:
            break
        misses = _excess(instance, mass - walk.sides[v] * instance.mass[v]) != 0
        promising = best_miss > 0 or walk.gain[v] > rise
        if misses and promising and n <= LANDING_VERTICES and _excess(instance, mass) != 0:
            v = _landing(instance, walk, mass, -(2**62) if best_miss > 0 else rise, v)
        rise -= walk.gain[v]
        mass -= walk.sides[v] * instance.mass[v]
        _flip(instance, walk, v, tie)
        walk.trail[moves] = v
        step, idle, moves = step + 1, idle + 1, moves + 1
        _hold(walk, v, step, tenure)
        _release(walk, step, tie)

        miss = abs(_excess(instance, mass))
        if miss >= best_miss:  # the way to balance is free of charge, so it is never cut short
            work += MOVE_WORK + instance.start[v + 1] - instance.start[v]
        if miss < best_miss or (miss == best_miss and rise <= 0):
            if miss < best_miss or rise < 0:
                idle = 0
            best_mass, best_miss, gained, rise, moves = mass, miss, gained - rise, 0, 0

    for slot in range(step, step + tenure + 2):
        _release(walk, slot, 0.0)
    for index in range(moves):
        walk.locked[walk.trail[index]] ^= 1
    for index in range(moves):  # only a vertex that has moved an odd number of times goes back
        v = walk.trail[index]
        if walk.locked[v]:
            walk.locked[v] = 0
            _flip(instance, walk, v, 0.0)
            _post(walk, v, 0.0)
    return best_mass, gained, work + MOVE_WORK


@kernel
def _search(instance: Instance, walk: _Walk, sweeps: float, most: int) -> tuple[int, int, int]:
    """Returns the miss and the cut of the sides that it leaves in `walk`, and the work."""
    n = len(walk.sides)
    mass = cut = border = sweep = work = ZERO
    for v in range(n):
        mass += instance.mass[v] * (walk.sides[v] > 0)
        crossing = 0
        for arc in range(instance.start[v], instance.start[v + 1]):
            crosses = walk.sides[v] != walk.sides[instance.head[arc]]
            crossing += crosses
            cut += instance.weight[arc] * crosses
            walk.gain[v] += instance.weight[arc] * (2 * crosses - 1)
        if crossing:
            border += 1
            sweep += MOVE_WORK + instance.start[v + 1] - instance.start[v]
        if walk.locked[v] == 0:
            _post(walk, v, _uniform(walk) * 2.0**-19)
    cut >>= 1
    limit = int(sweeps * (sweep + FEWEST * MOVE_WORK)) + 1
    limit = limit if limit < most else most
    border = border + FEWEST if 2 * (border + FEWEST) < n else n >> 1
    border = border if border < LONGEST_TENURE else LONGEST_TENURE
    while work < limit:
        mass, gained, work = _round(instance, walk, mass, border, work, limit)
        cut -= gained
    return abs(_excess(instance, mass)), cut, work
