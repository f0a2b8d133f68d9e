"""L-BFGS on a matrix whose rows stay of unit length, with a diagonal preconditioner."""

from typing import NamedTuple

import numpy as np

from bounds.compiled import helper
from bounds.compiled.simd import LANES, Singles, aligned, load, splat, store, total
from bounds.instance import Floats, Ints

MEMORY = 3
"""Steps remembered. The objective changes every few steps, so older ones mislead."""
FIRST_LENGTH = 0.3
"""The step, in units of the preconditioner, before any curvature is known."""


class Memory(NamedTuple):
    gradient: Singles
    direction: Singles
    moves: Singles
    changes: Singles
    """How the gradient changed over each move."""
    slot: Ints
    """Where the moves stand, newest first. The last slot takes the step under way."""
    curvature: Floats
    """move'change of each remembered step, or 0; and last, the step length that they suggest."""
    shares: Floats

    @classmethod
    def of_shape(cls, n: int, rank: int) -> "Memory":
        rows = aligned(2 * MEMORY + 4, n, rank)
        moves, changes = rows[2 : MEMORY + 3], rows[MEMORY + 3 :]
        curvature = np.array([0.0] * MEMORY + [FIRST_LENGTH])
        slot = np.arange(MEMORY + 1, dtype=np.int64)
        return cls(rows[0], rows[1], moves, changes, slot, curvature, np.zeros(MEMORY))


@helper
def _dot(left: Singles, right: Singles) -> float:
    sums = splat(0.0)
    for i in range(left.size // LANES):
        sums = sums + load(left, i) * load(right, i)
    return total(sums)


@helper
def _add(target: Singles, factor: float, source: Singles) -> None:
    for i in range(target.size // LANES):
        store(target, i, load(target, i) + factor * load(source, i))


@helper
def begin_step(memory: Memory, compliance: Singles) -> None:
    """Choose the direction by the two-loop recursion, and open the step's record."""
    gradient, direction, moves, changes, slot, curvature, shares = memory
    move, change = moves[slot[MEMORY]], changes[slot[MEMORY]]
    blocks = direction.shape[1] // LANES
    for i in range(direction.size // LANES):
        store(direction, i, load(gradient, i))
        store(change, i, load(gradient, i))
        store(move, i, splat(0.0))
    known = 0
    while known < MEMORY and curvature[known] > 0:
        shares[known] = _dot(moves[slot[known]], direction) / curvature[known]
        _add(direction, -shares[known], changes[slot[known]])
        known += 1
    for i in range(len(direction)):
        for b in range(i * blocks, (i + 1) * blocks):
            store(direction, b, curvature[MEMORY] * compliance[i] * load(direction, b))
    for age in range(known - 1, -1, -1):
        back = _dot(changes[slot[age]], direction) / curvature[age]
        _add(direction, shares[age] - back, moves[slot[age]])


@helper
def try_step(memory: Memory, vectors: Singles, length: float) -> None:
    """Go this far from where the step began, and back onto the spheres."""
    move = memory.moves[memory.slot[MEMORY]]
    blocks = vectors.shape[1] // LANES
    for i in range(len(vectors)):
        squares = splat(0.0)
        for b in range(i * blocks, (i + 1) * blocks):
            aim = load(vectors, b) - load(move, b) - length * load(memory.direction, b)
            squares = squares + aim * aim
        shrink = np.float32(1) / np.sqrt(total(squares))
        for b in range(i * blocks, (i + 1) * blocks):
            origin = load(vectors, b) - load(move, b)
            reached = shrink * (origin - length * load(memory.direction, b))
            store(move, b, reached - origin)
            store(vectors, b, reached)


@helper
def end_step(memory: Memory, compliance: Singles) -> None:
    """Complete the step's record, and remember it if it shows positive curvature."""
    slot, curvature = memory.slot, memory.curvature
    newest = slot[MEMORY]
    move, change = memory.moves[newest], memory.changes[newest]
    along, weighted = splat(0.0), splat(0.0)
    blocks = move.shape[1] // LANES
    for i in range(len(move)):
        for b in range(i * blocks, (i + 1) * blocks):
            difference = load(memory.gradient, b) - load(change, b)
            store(change, b, difference)
            along = along + difference * load(move, b)
            weighted = weighted + compliance[i] * difference * difference
    if total(along) > 1e-20 and total(weighted) > 1e-20:
        for age in range(MEMORY, 0, -1):
            slot[age], curvature[age] = slot[age - 1], curvature[age - 1]
        slot[0], curvature[0] = newest, total(along)
        curvature[MEMORY] = total(along) / total(weighted)
