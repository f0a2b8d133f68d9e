"""A quadratic program in variables of at least 0, by the active-set method of Lawson and Hanson.

SciPy's `nnls` cannot start from the last solution, and the master solves hundreds that differ in a
few columns.
"""

import numpy as np

from bounds.compiled import helper, kernel
from bounds.instance import Floats, Ints
from bounds.pricing.network import as_int

TOLERANCE = 1e-9
"""A variable whose gradient is no steeper stays at 0."""
LEAST_PIVOT = 1e-12
"""Of a diagonal entry. Rounding could make a smaller one negative."""


def minimise(gram: Floats, linear: Floats, start: Floats) -> tuple[Floats, int]:
    """The x >= 0 with the least x'Gx / 2 - linear'x, for a definite G; and the pivots it took."""
    x, size = start.copy(), len(start)
    factor, active = np.zeros((size, size)), np.argsort(x <= 0, kind="stable")
    return x, _solve(gram, linear, x, factor, active, np.empty(size))


@kernel
def _solve(gram: Floats, linear: Floats, x: Floats, factor: Floats, active: Ints, y: Floats) -> int:
    """`factor` is the upper Cholesky factor of G on the first `count` of `active`."""
    count = as_int(0)
    while count < len(x) and x[active[count]] > 0:
        _enter(gram, factor, active, count, y)
        count += 1
    for pivots in range(20 * len(x)):
        _solve_on_active(linear, factor, active, count, y)
        length, blocking = 1.0, -1
        for i in range(count):
            if y[i] <= 0 and x[active[i]] <= length * (x[active[i]] - y[i]):
                length, blocking = x[active[i]] / (x[active[i]] - y[i] + 1e-300), i
        for i in range(count):
            x[active[i]] += length * (y[i] - x[active[i]])
        if blocking >= 0:
            x[active[blocking]], count = 0.0, count - 1
            _leave(factor, active, count, blocking)
        elif _choose(gram, linear, x, active, count, y):
            _enter(gram, factor, active, count, y)
            count += 1
        else:
            return pivots
    return 20 * len(x)


@helper
def _choose(gram: Floats, linear: Floats, x: Floats, active: Ints, count: int, y: Floats) -> bool:
    """Put the variable with the steepest descent after the active ones, if there is one."""
    for j in range(len(x)):
        y[j] = linear[j]
    for i in range(count):
        row, amount = gram[active[i]], x[active[i]]
        for j in range(len(x)):
            y[j] -= amount * row[j]
    steepest, best = TOLERANCE, -1
    for i in range(count, len(x)):
        if y[active[i]] > steepest:
            steepest, best = y[active[i]], i
    if best >= 0:
        active[count], active[best] = active[best], active[count]
    return best >= 0


@helper
def _enter(gram: Floats, factor: Floats, active: Ints, count: int, y: Floats) -> None:
    row = gram[active[count]]
    for i in range(count):
        y[i] = row[active[i]]
    _forward(factor, count, y)
    pivot = row[active[count]]
    for i in range(count):
        factor[i, count] = y[i]
        pivot -= y[i] ** 2
    factor[count, count] = np.sqrt(max(pivot, LEAST_PIVOT * row[active[count]]))


@helper
def _leave(factor: Floats, active: Ints, count: int, place: int) -> None:
    """Drop a column so that `count` are left, and make the factor triangular by rotations."""
    for i in range(place, count):
        active[i], active[i + 1] = active[i + 1], active[i]
    for row in range(count + 1):
        for column in range(np.uint64(max(place, row - 1)), np.uint64(count)):
            factor[row, column] = factor[row, column + np.uint64(1)]
    for i in range(place, count):
        upper, lower = factor[i], factor[i + 1]
        length = np.hypot(upper[i], lower[i])
        cos, sin = upper[i] / length, lower[i] / length
        for j in range(np.uint64(i), np.uint64(count)):
            upper[j], lower[j] = cos * upper[j] + sin * lower[j], cos * lower[j] - sin * upper[j]


@helper
def _solve_on_active(linear: Floats, factor: Floats, active: Ints, count: int, y: Floats) -> None:
    for i in range(count):
        y[i] = linear[active[i]]
    _forward(factor, count, y)
    for i in range(count - 1, -1, -1):
        rest = y[i]
        for j in range(np.uint64(i + 1), np.uint64(count)):
            rest -= factor[i, j] * y[j]
        y[i] = rest / factor[i, i]


@helper
def _forward(factor: Floats, count: int, y: Floats) -> None:
    for i in range(count):
        known = y[i] = y[i] / factor[i, i]
        for j in range(np.uint64(i + 1), np.uint64(count)):
            y[j] -= known * factor[i, j]
