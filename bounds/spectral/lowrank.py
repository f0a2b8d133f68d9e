"""The fast, sloppy optimiser that finds multipliers. No bound relies on its accuracy.

It replaces zz' by X = VV', with unit rows v_i, and minimises an augmented Lagrangian of

    <C, X>   subject to   Xu = 0   and   b'Xb >= 1 for each clique b

in float32. At a stationary point the multipliers are a dual solution. The balance enters as
2 a'Xu + penalty u'Xu. A multiplier on V'u would be cheaper, but V escapes it by rotating.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import helper, kernel
from bounds.compiled.simd import LANES, Singles, load, splat, store, total
from bounds.instance import Floats
from bounds.spectral.cliques import WIDTH, Cliques
from bounds.spectral.lbfgs import Memory, begin_step, end_step, try_step

BACKTRACKS = 4
BACKTRACK_LENGTH = 0.3
NOISE = 1e-3
"""A rise of the objective below this may be float32 rounding, and does not shorten the step."""


class Model(NamedTuple):
    """The problem. Square matrices have their rows padded to whole blocks of LANES."""

    upper: Singles
    """C above its diagonal."""
    u: Singles
    row_scale: Singles
    """About the size of each row of the Laplacian. It scales the steps and the penalties."""
    """The size of each row of C. Penalties and steps follow it, which tames skewed weights."""
    balance_penalty: float


class Point(NamedTuple):
    vectors: Singles
    row_dual: Singles
    """The balance multiplier a."""
    radial: Singles
    """<v_i, half the gradient at v_i>, from which the multiplier of |v_i| = 1 follows."""
    square: Singles
    """Scratch: X, and then the matrix that multiplies it."""
    transposed: Singles


class Terms(NamedTuple):
    """The cliques, with b'Xb laid out as signed entries of X in threes."""

    place: NDArray[np.uint32]
    sign: Singles
    owner: NDArray[np.uint32]
    surplus: Singles
    """b'Xb - 1 when X is the identity."""
    penalty: Singles
    centre: Singles
    """The multipliers about which the Lagrangian is augmented."""
    gamma: Singles
    """The multipliers that the last point implies."""
    compliance: Singles
    """For each vector, the inverse of the curvature that it feels."""


@kernel
def lay_out(
    model: Model, cliques: Cliques, gamma: Singles, penalties: Floats, clique_curvature: float
) -> Terms:
    """A clique's penalty is penalties[size // 2] over the sum of its members' 1 / row_scale."""
    n, count = len(model.u), len(cliques)
    surplus, threes = np.empty(count, np.float32), 0
    for t in range(count):
        size = 0
        for p in range(WIDTH):
            size += cliques[t, p] != 0
        surplus[t] = size - 1
        threes += (size * (size - 1) + 4) // 6
    place, owner = np.empty(3 * threes, np.uint32), np.empty(threes, np.uint32)
    sign, penalty = np.empty(3 * threes, np.float32), np.empty(count, np.float32)
    centre, compliance = np.empty(count, np.float32), np.empty(n, np.float32)
    for i in range(n):
        compliance[i] = model.row_scale[i]
    k = three = 0
    for t in range(count):
        size, give = int(surplus[t]) + 1, np.float32(0)
        for p in range(size):
            a = abs(cliques[t, p]) - 1
            give += np.float32(1) / model.row_scale[a]
            for q in range(p):
                b = abs(cliques[t, q]) - 1
                place[k] = min(a, b) * model.upper.shape[1] + max(a, b)
                sign[k] = 1 - 2 * ((cliques[t, p] ^ cliques[t, q]) < 0)
                k += 1
        while 3 * three < k:
            owner[three] = t
            three += 1
        while k < 3 * three:
            place[k], sign[k] = place[k - 1], 0
            k += 1
        penalty[t], centre[t] = penalties[size // 2] / give, gamma[t]
        for p in range(size):
            compliance[abs(cliques[t, p]) - 1] += clique_curvature * penalty[t]
    for i in range(n):
        compliance[i] = 1 / compliance[i]
    return Terms(place, sign, owner, surplus, penalty, centre, gamma, compliance)


@kernel
def descend(
    model: Model, terms: Terms, point: Point, memory: Memory, steps: int, update: bool
) -> float:
    """Take L-BFGS steps, after a multiplier update if asked.

    Return the augmented Lagrangian less the trace of C. As V converges it nears, from above, a
    value that the multipliers prove.
    """
    if update:
        for t in range(len(terms.gamma)):
            terms.centre[t] = terms.gamma[t]
        _update_row_dual(model, point)
    value = reached = _evaluate(model, terms, point, memory.gradient)
    for _ in range(steps):
        begin_step(memory, terms.compliance)
        length = 1.0
        for _ in range(BACKTRACKS + 1):
            try_step(memory, point.vectors, length)
            reached = _evaluate(model, terms, point, memory.gradient)
            if reached <= value + NOISE:
                break
            length *= BACKTRACK_LENGTH
        end_step(memory, terms.compliance)
        value = reached
    return value


@helper
def _update_row_dual(model: Model, point: Point) -> None:
    """Choose a so that S + ua' + au' is S projected on u'z = 0, for the last point's S."""
    u, row_dual, upper = model.u, point.row_dual, point.square
    for i in range(len(u)):
        row_dual[i] = point.radial[i] * u[i]
    along = np.float32(0)
    for i in range(len(u)):
        across = np.float32(0)
        for j in range(i, len(u)):
            across += upper[i, j] * u[j]
            row_dual[j] -= upper[i, j] * u[i]
        row_dual[i] -= across
        along += row_dual[i] * u[i]
    for i in range(len(u)):
        row_dual[i] -= along / 2 * u[i]


@helper
def _evaluate(model: Model, terms: Terms, point: Point, gradient: Singles) -> float:
    """The augmented Lagrangian. Also writes half its gradient and the implied multipliers."""
    vectors, blocks = point.vectors, gradient.shape[1] // LANES
    if len(terms.gamma):
        _inner_products(point)
    value = _imply_multipliers(model, terms, point.square)
    for block in range(blocks):
        _multiply(point.square, vectors, block, gradient)
        _add_balance(model, point, block, gradient)
    for i in range(len(vectors)):
        along = splat(0.0)
        for b in range(i * blocks, (i + 1) * blocks):
            along = along + load(gradient, b) * load(vectors, b)
        radial = point.radial[i] = total(along)
        value += radial
        for b in range(i * blocks, (i + 1) * blocks):
            store(gradient, b, load(gradient, b) - radial * load(vectors, b))
    return value


@helper
def _add_balance(model: Model, point: Point, block: int, gradient: Singles) -> None:
    """Add (ua' + au' + penalty uu')V in one block of columns."""
    u, row_dual, blocks = model.u, point.row_dual, gradient.shape[1] // LANES
    drift = force = splat(0.0)
    for i in range(len(u)):
        drift = drift + u[i] * load(point.vectors, i * blocks + block)
        force = force + row_dual[i] * load(point.vectors, i * blocks + block)
    force = force + model.balance_penalty * drift
    for i in range(len(u)):
        b = i * blocks + block
        store(gradient, b, load(gradient, b) + u[i] * force + row_dual[i] * drift)


@helper
def _imply_multipliers(model: Model, terms: Terms, square: Singles) -> float:
    """Turn X into C - sum of gamma bb', above the diagonal. Return the value's other part."""
    place, sign, owner, surplus, penalty, centre, gamma, _ = terms
    flat = square[0]  # places run on into the later rows
    for t in range(len(gamma)):
        gamma[t] = 0
    for three in range(len(owner)):
        k = 3 * three
        pair = sign[k] * flat[place[k]] + sign[k + 1] * flat[place[k + 1]]
        gamma[owner[three]] += pair + sign[k + 2] * flat[place[k + 2]]
    value = 0.0
    for t in range(len(gamma)):
        crossed = gamma[t] + gamma[t]
        implied = max(centre[t] - penalty[t] * (surplus[t] + crossed), np.float32(0))
        rise = (implied - centre[t]) * (implied + centre[t]) / (penalty[t] + penalty[t])
        value += rise + implied * crossed
        gamma[t] = implied
    for block in range(square.size // LANES):
        store(square, block, load(model.upper, block))
    for three in range(len(owner)):
        implied = gamma[owner[three]]
        for p in range(3):
            flat[place[3 * three + p]] -= sign[3 * three + p] * implied
    return value


@helper
def _inner_products(point: Point) -> None:
    """Write X = VV', on and above the diagonal, four rows at a time."""
    vectors, square = point.vectors, point.square
    n, blocks = len(vectors), square.shape[1] // LANES
    for i in range(n):
        for k in range(vectors.shape[1]):
            point.transposed[k, i] = vectors[i, k]
    for i in range(0, n, 4):
        i1, i2, i3 = min(i + 1, n - 1), min(i + 2, n - 1), min(i + 3, n - 1)
        for block in range(i // LANES, blocks):
            s0 = s1 = s2 = s3 = splat(0.0)
            for k in range(vectors.shape[1]):
                row = load(point.transposed, k * blocks + block)
                s0, s1 = s0 + vectors[i, k] * row, s1 + vectors[i1, k] * row
                s2, s3 = s2 + vectors[i2, k] * row, s3 + vectors[i3, k] * row
            store(square, i * blocks + block, s0)
            store(square, i1 * blocks + block, s1)
            store(square, i2 * blocks + block, s2)
            store(square, i3 * blocks + block, s3)


@helper
def _multiply(upper: Singles, vectors: Singles, block: int, out: Singles) -> None:
    """Write (U + U')V for upper triangular U, in one block of columns, four rows at a time."""
    n, blocks = len(vectors), vectors.shape[1] // LANES
    for i in range(0, n, 4):
        i1, i2, i3 = min(i + 1, n - 1), min(i + 2, n - 1), min(i + 3, n - 1)
        s0 = s1 = s2 = s3 = splat(0.0)
        for j in range(i3 + 1):
            row = load(vectors, j * blocks + block)
            s0, s1 = s0 + upper[j, i] * row, s1 + upper[j, i1] * row
            s2, s3 = s2 + upper[j, i2] * row, s3 + upper[j, i3] * row
        for j in range(i, n):
            row = load(vectors, j * blocks + block)
            s0, s1 = s0 + upper[i, j] * row, s1 + upper[i1, j] * row
            s2, s3 = s2 + upper[i2, j] * row, s3 + upper[i3, j] * row
        store(out, i * blocks + block, s0)
        store(out, i1 * blocks + block, s1)
        store(out, i2 * blocks + block, s2)
        store(out, i3 * blocks + block, s3)
