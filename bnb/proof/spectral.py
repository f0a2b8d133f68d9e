"""The bound that a leaf's multipliers prove, in exact integers.

The matrices hold Python integers over one common denominator. Floats appear only in the two
`_suggest` functions, and the bound is valid whatever integers those return.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from bnb.errors import ProofError
from bnb.proof.problem import Ints, Problem

MAX_ORDER = 2**12
"""Bounds a leaf's memory, and keeps the sums in `_gram` within 64 bits."""
MAX_WIDTH = 31
"""Bounds the work for each clique."""
SPARE_BITS = 128
"""Extra bits in the denominator, so that rounding a suggestion to integers loses little."""
LIMB = 25
"""A factor's entries are two limbs of this many bits."""


def bound(
    problem: Problem,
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
    numbers, scale = _over_one_denominator([rho, *diagonal.tolist(), *gamma.tolist()])
    r, y, g = numbers[0], numbers[1 : order + 1], numbers[order + 1 :]

    u0 = problem.total_mass + int(problem.mass @ sides) - problem.low - problem.high
    u = np.array([u0, *problem.mass[free].tolist()], object)
    d = problem.high - problem.low

    # An edge (i, j) of weight c adds c (x_i - x_j)^2 / 4 to the cut.
    literal = sides.astype(np.int64)
    literal[free] = np.arange(2, order + 1)
    quarters = np.minimum(problem.weight, cap).astype(object) * (scale // 4)
    s = _squares(order, literal[problem.ends] * [1, -1], quarters) - _squares(order, cliques, g)
    s[np.diag_indices(order)] -= y
    if r:
        s += np.outer(r * u, u)
    if d == 0 and u.any():
        vanishing = np.outer(u, _suggest_balance_multiplier(s, u))  # because u'z = 0
        s += vanishing + vanishing.T
    return Fraction(_least_value(s) + y.sum() + g.sum() - r * d * d, scale)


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


def _squares(order: int, rows: Ints, coefficients: Ints) -> Ints:
    """The sum of coefficient * bb', where a row lists b as +-(index + 1), padded with zeros."""
    diagonal, pairs = np.zeros(order, object), np.zeros((order, order), object)
    index, sign = np.abs(rows) - 1, np.sign(rows)
    for p in range(rows.shape[1]):
        used = sign[:, p] != 0
        np.add.at(diagonal, index[used, p], coefficients[used])
        for q in range(p):
            product = sign[:, p] * sign[:, q]
            for update, chosen in ((np.add, product > 0), (np.subtract, product < 0)):
                update.at(pairs, (index[chosen, p], index[chosen, q]), coefficients[chosen])
    matrix = pairs + pairs.T
    matrix[np.diag_indices(order)] += diagonal
    return matrix


def _least_value(s: Ints) -> int:
    """A lower bound on z'Sz over all signs z, from z'Sz >= z'Ez for any E = S - 4^shift RR'."""
    factor, shift = _suggest_factor(s)
    e = s - (_gram(factor) << 2 * shift)
    diagonal = e.diagonal()
    return int(diagonal.sum() - (np.abs(e).sum() - np.abs(diagonal).sum()))


def _gram(factor: Ints) -> Ints:
    """RR' exactly. A sum of products of limbs is at most MAX_ORDER * 4^LIMB = 2^62."""
    high, low = np.divmod(np.clip(factor, -(4**LIMB), 4**LIMB), 2**LIMB)
    top, middle, bottom = (a.astype(object) for a in (high @ high.T, high @ low.T, low @ low.T))
    return (((top << LIMB) + middle + middle.T) << LIMB) + bottom


def _approximate(s: Ints) -> tuple[NDArray[np.float64], int]:
    """Floats of about 4 * LIMB bits, and a shift such that S is near floats * 4^shift."""
    bits = max(s.max(), -s.min()).bit_length()
    shift = max(bits // 2 - 2 * LIMB, 0)
    return (s >> 2 * shift).astype(np.float64), shift


def _suggest_balance_multiplier(s: Ints, u: Ints) -> Ints:
    """An `a` such that S + ua' + au' acts like S on u'z = 0, and is large along u."""
    matrix, shift = _approximate(s)
    length = np.linalg.norm(u.astype(np.float64))
    unit = u.astype(np.float64) / length
    image = matrix @ unit
    a = ((unit @ image + np.linalg.norm(matrix)) / 2 * unit - image) / length
    return np.array([int(Fraction(entry) * 4**shift) for entry in a], object)


def _suggest_factor(s: Ints) -> tuple[Ints, int]:
    """An R and a shift such that 4^shift RR' is near S less its least eigenvalue."""
    matrix, shift = _approximate(s)
    values, vectors = np.linalg.eigh(matrix)
    factor = vectors * np.sqrt(values - values[0])
    excess = max(int(np.abs(factor).max()).bit_length() - 2 * LIMB, 0)
    return np.rint(factor / 2**excess).astype(np.int64), shift + excess
