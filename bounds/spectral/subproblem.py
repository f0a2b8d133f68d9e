"""A node's problem as a dense quadratic form, and its perturbation by multipliers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import kernel
from bounds.evidence import Multipliers
from bounds.instance import Floats, Instance, Ints, Sides

MAX_DENSE_VERTICES = 2000
"""Past this, one eigendecomposition takes seconds and no dense tree could finish."""
NO_CAP = 2**60
ROUNDING = 64 * np.finfo(np.float64).eps
"""Times N^2 times the size of the terms, this exceeds the rounding error of a bound of order N.

Eigenvalues and Cholesky factors are exact for a matrix within about N eps |S| of S, and a bound
multiplies that by N. The factor 64 leaves room for the sums and for the proof checker's own loss.
"""


class Subproblem(NamedTuple):
    """Minimise z'Cz over signs z = (1, x) with |u'z| <= d, where x are the free vertices."""

    free: Ints
    matrix: Floats
    u: Floats
    d: float
    cap: int
    """Edge weights were lowered to at most this, which can only lower a cut."""

    @classmethod
    def at(cls, instance: Instance, sides: Sides, cap: int = NO_CAP) -> "Subproblem":
        free = np.flatnonzero(sides == 0)
        u = np.empty(len(free) + 1)
        u[0] = int(instance.mass @ (sides + 1)) - instance.low - instance.high
        u[1:] = instance.mass[free]
        matrix = merged_laplacian(instance, sides, cap) / 4
        return cls(free, matrix, u, float(instance.high - instance.low), cap)

    def unperturbed(self) -> Multipliers:
        no_cliques = np.zeros((0, 3), np.int16), np.zeros(0, np.float32)
        return Multipliers(np.zeros(len(self.u)), *no_cliques, 0.0, self.cap)

    def perturbed(self, multipliers: Multipliers) -> "Perturbed":
        diagonal, cliques, gamma, rho, _ = multipliers
        matrix = np.empty_like(self.matrix)
        constant, size = _perturb(self.matrix, diagonal, cliques, gamma, matrix)
        if rho:
            matrix += np.outer(rho * self.u, self.u)
            constant -= rho * self.d**2
            size += rho * (float(self.u @ self.u) + self.d**2)
        return Perturbed(matrix, constant, size)


class Perturbed(NamedTuple):
    """cut >= z'Sz + constant on all balanced signs. `size` bounds the terms that were summed."""

    matrix: Floats
    constant: float
    size: float

    def margin(self, more_size: float = 0.0) -> float:
        return ROUNDING * len(self.matrix) ** 2 * (1 + self.size + more_size)


def merged_laplacian(instance: Instance, sides: Sides, cap: int = NO_CAP) -> Ints:
    """The L with z'Lz = 4 cut, in which every fixed vertex is +- variable 0."""
    order = 1 + np.count_nonzero(sides == 0)
    laplacian = np.zeros((order, order), np.int64)
    _merge_fixed(instance.start, instance.head, instance.weight, sides, cap, laplacian)
    return laplacian


@kernel
def _merge_fixed(
    start: Ints, head: Ints, weight: Ints, sides: Sides, cap: int, laplacian: Ints
) -> None:
    index = np.empty(len(sides), np.int64)
    count = 0
    for v in range(len(sides)):
        count += sides[v] == 0
        index[v] = count if sides[v] == 0 else 0
    for v in range(len(sides)):
        for arc in range(start[v], start[v + 1]):
            w = head[arc]
            capped = min(weight[arc], cap)
            opposed = (sides[v] < 0) != (sides[w] < 0)
            laplacian[index[v], index[v]] += capped
            laplacian[index[v], index[w]] += capped if opposed else -capped


@kernel
def _perturb(
    matrix: Floats,
    diagonal: Floats,
    cliques: NDArray[np.int16],
    gamma: NDArray[np.float32],
    out: Floats,
) -> tuple[float, float]:
    """Write C - diag(diagonal) - sum of gamma bb'. Return the constant and the terms' size."""
    constant = squares = size = 0.0
    for i in range(len(matrix)):
        for j in range(len(matrix)):
            out[i, j] = matrix[i, j]
            squares += matrix[i, j] * matrix[i, j]
        out[i, i] -= diagonal[i]
        constant += diagonal[i]
        size += abs(diagonal[i])
    for t in range(len(gamma)):
        width = 0
        while width < cliques.shape[1] and cliques[t, width] != 0:
            width += 1
        for p in range(width):
            for q in range(width):
                a, b = cliques[t, p], cliques[t, q]
                out[abs(a) - 1, abs(b) - 1] -= gamma[t] * (1 - 2 * ((a ^ b) < 0))
        constant += gamma[t]
        size += gamma[t] * width
    return constant, size + np.sqrt(squares)


@kernel
def restrict(matrix: Floats, u: Floats, lift: float) -> None:
    """Replace S by PSP + lift qq', where q = u / |u| and P = I - qq'. Leave it if u = 0.

    Its eigenvalues are those of S on u'z = 0, and `lift`.
    """
    n = len(u)
    length = 0.0
    for i in range(n):
        length += u[i] * u[i]
    if length == 0:
        return
    image = np.empty(n)
    along = 0.0
    for i in range(n):
        total = 0.0
        for j in range(n):
            total += matrix[i, j] * u[j]
        image[i] = total / length
        along += image[i] * u[i]
    for i in range(n):
        image[i] -= (along + lift) / (2 * length) * u[i]
    for i in range(n):
        for j in range(n):
            matrix[i, j] -= u[i] * image[j] + image[i] * u[j]


@kernel
def is_definite(matrix: Floats) -> bool:
    """Does S have a Cholesky factor? It overwrites S, and any NaN makes it say no."""
    for i in range(len(matrix)):
        row = matrix[i, i:]
        for k in range(i):
            above = matrix[k, i:]
            factor = above[0]
            for j in range(len(row)):
                row[j] -= factor * above[j]
        if not 0 < row[0] < np.inf:
            return False
        factor = 1 / np.sqrt(row[0])
        for j in range(len(row)):
            row[j] *= factor
    return True
