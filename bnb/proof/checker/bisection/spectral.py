"""The bound that a leaf's multipliers prove, in exact integers.

A symmetric matrix is the list of its entries on and above the diagonal: Python integers over one
common denominator. Floats serve only the two `_suggest` functions, and the bound is valid whatever
integers those return.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.errors import ProofError
from bnb.proof.checker.statement import Ints, Statement

MAX_ORDER = 2**12
"""Bounds a leaf's memory, and keeps the sums in `_gram` within 64 bits."""
MAX_WIDTH = 31
"""Bounds the work for each clique."""
SPARE_BITS = 128
"""Extra bits in the denominator, so that rounding a suggestion to integers loses little."""
LIMB = 25
"""A factor's entries are two limbs of this many bits."""


class Triangle(NamedTuple):
    """Entry t of a symmetric matrix stands at (row[t], column[t]), and place[i, j] is that t."""

    row: Ints
    column: Ints
    place: Ints

    @classmethod
    def of_order(cls, order: int) -> "Triangle":
        row, column = np.triu_indices(order)
        place = np.empty((order, order), np.int64)
        place[row, column] = place[column, row] = np.arange(len(row))
        return cls(row, column, place)


def bound(
    problem: Statement,
    sides: Ints,
    diagonal: NDArray[np.floating],
    cliques: Ints,
    gamma: NDArray[np.floating],
    rho: float,
    cap: int,
) -> Fraction:
    """A lower bound on the cut of every balanced completion of `sides`.

    With z = (1, the free sides), z'Cz the cut under weights of at most `cap`, and |u'z| <= d the
    balance rule, S = C - diag(diagonal) - sum of gamma_t b_t b_t' + rho uu' gives

        cut >= z'Sz + sum(diagonal) + sum(gamma) - rho d^2.
    """
    free = np.flatnonzero(sides == 0)
    order = len(free) + 1
    _validate(order, diagonal, cliques, gamma, rho)
    if cap < 0:
        raise ProofError("its cap on the edge weights is negative")
    numbers, scale = _over_one_denominator([rho, *diagonal.tolist(), *gamma.tolist()])
    r, y, g = numbers[0], numbers[1 : order + 1], numbers[order + 1 :]

    u0 = problem.total_mass + int(problem.mass @ sides) - problem.low - problem.high
    u = np.array([u0, *problem.mass[free].tolist()], object)
    d = problem.high - problem.low

    # An edge (i, j) of weight c adds c (x_i - x_j)^2 / 4 to the cut.
    literal = sides.astype(np.int64)
    literal[free] = np.arange(2, order + 1)
    i, j, place = triangle = Triangle.of_order(order)
    laplacian = _squares(triangle, literal[problem.ends] * [1, -1], np.minimum(problem.weight, cap))
    s = laplacian.astype(object) * (scale // 4) - _squares(triangle, cliques, g)
    s[place.diagonal()] -= y
    if r:
        s += (r * u)[i] * u[j]
    if d == 0 and u.any():
        a = _suggest_balance_multiplier(s, place, u)
        s += u[i] * a[j] + a[i] * u[j]  # adds 2 (u'z)(a'z) = 0
    return Fraction(_least_value(s, triangle) + y.sum() + g.sum() - r * d * d, scale)


def _validate(
    order: int,
    diagonal: NDArray[np.floating],
    cliques: Ints,
    gamma: NDArray[np.floating],
    rho: float,
) -> None:
    if len(diagonal) != order:
        raise ProofError(f"it has {len(diagonal)} diagonal multipliers where {order} are needed")
    if order > MAX_ORDER or cliques.shape[1] > MAX_WIDTH:
        raise ProofError("its matrix or its cliques are too large to check")
    if not (np.isfinite(diagonal).all() and np.isfinite(gamma).all() and np.isfinite(rho)):
        raise ProofError("a multiplier is not a finite number")
    if rho < 0 or (gamma < 0).any():
        raise ProofError("an inequality has a negative multiplier")
    if ((cliques < -order) | (cliques > order)).any():
        raise ProofError("a clique names a variable that the leaf does not have")
    if (np.count_nonzero(cliques, axis=1) % 2 == 0).any():
        raise ProofError("a clique has an even number of literals")


def _over_one_denominator(numbers: list[float]) -> tuple[Ints, int]:
    """Exact numerators and their denominator. Every float's own is a power of two."""
    ratios = [number.as_integer_ratio() for number in numbers]
    scale = max(below for _, below in ratios) << SPARE_BITS
    return np.array([above * (scale // below) for above, below in ratios], object), scale


def _squares(triangle: Triangle, rows: Ints, coefficients: Ints) -> Ints:
    """The sum of coefficient * bb', where a row lists b as +-(index + 1), padded with zeros."""
    matrix = np.zeros(len(triangle.row), coefficients.dtype)
    index, sign = np.abs(rows) - 1, np.sign(rows)
    for p in range(rows.shape[1]):
        for q in range(p + 1):
            used = np.flatnonzero(sign[:, p] * sign[:, q])
            i, j = index[used, p], index[used, q]
            # Both (p, q) and (q, p) fall on the diagonal where an index repeats.
            times = sign[used, p] * sign[used, q] * np.where((i == j) & (p != q), 2, 1)
            np.add.at(matrix, triangle.place[i, j], coefficients[used] * times)
    return matrix


def _least_value(s: Ints, triangle: Triangle) -> int:
    """A lower bound on z'Sz over all signs z, from z'Sz >= z'Ez for any E = S - 4^shift RR'."""
    factor, shift = _suggest_factor(s, triangle.place)
    e = s - (_gram(factor, triangle) << 2 * shift)
    on_diagonal = triangle.row == triangle.column
    return int(e[on_diagonal].sum() - 2 * np.abs(e[~on_diagonal]).sum())


def _gram(factor: Ints, triangle: Triangle) -> Ints:
    """RR' exactly. A sum of products of limbs is at most MAX_ORDER * 4^LIMB = 2^62."""
    i, j, _ = triangle
    high, low = np.divmod(np.clip(factor, -(4**LIMB), 4**LIMB), 2**LIMB)
    pairs = (high, high), (high, low), (low, low)
    top, mixed, bottom = (np.einsum("ik,jk->ij", *pair) for pair in pairs)  # quicker than @ on ints
    middle = mixed[i, j] + mixed[j, i]  # below 2^63, as low < 2^LIMB
    return (((top[i, j].astype(object) << LIMB) + middle) << LIMB) + bottom[i, j]


def _approximate(s: Ints, place: Ints) -> tuple[NDArray[np.float64], int]:
    """A square matrix of about 4 * LIMB bits, and a shift such that S is near matrix * 4^shift."""
    bits = max(map(int.bit_length, s.tolist()))
    shift = max(bits // 2 - 2 * LIMB, 0)
    return (s >> 2 * shift).astype(np.float64)[place], shift


def _suggest_balance_multiplier(s: Ints, place: Ints, u: Ints) -> Ints:
    """An `a` such that S + ua' + au' acts like S on u'z = 0, and is large along u."""
    matrix, shift = _approximate(s, place)
    length = np.linalg.norm(u.astype(np.float64))
    unit = u.astype(np.float64) / length
    image = matrix @ unit
    a = ((unit @ image + np.linalg.norm(matrix)) / 2 * unit - image) / length
    ratios = map(float.as_integer_ratio, a.tolist())
    return np.array([(above << 2 * shift) // below for above, below in ratios], object)


def _suggest_factor(s: Ints, place: Ints) -> tuple[Ints, int]:
    """An R and a shift such that 4^shift RR' is near S less its least eigenvalue."""
    matrix, shift = _approximate(s, place)
    values, vectors = np.linalg.eigh(matrix)
    factor = vectors * np.sqrt(values - values[0])
    excess = max(int(np.abs(factor).max()).bit_length() - 2 * LIMB, 0)
    return np.rint(factor / 2**excess).astype(np.int64), shift + excess
