"""The eigenvalue bound for graphs too large for a dense matrix.

Let L be the Laplacian, M = diag(mass), and W the total mass. If L - lam M has at most one negative
eigenvalue for some lam > 0, it is semidefinite on mass'y = 0, since that is the complement of the
negative direction (1, ..., 1). Putting y = x - mean(x) gives cut >= lam mass(V1) mass(V2) / W.
An iteration proposes lam, and the signs of a sparse factorisation's pivots confirm it.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from bounds.compiled import kernel
from bounds.instance import Floats, Instance, Ints, Stop, never

Matrix: TypeAlias = Any

# SuperLU cannot be interrupted, so its ordering and its factorisation must each be short.
MOST_ENTRIES = 200_000
MOST_HUB_WORK = 2e8  # the ordering takes time as the squared degrees
MOST_ENVELOPE_WORK = 2e10  # beyond it a graph is so tangled that even ordering it takes long
MOST_FACTOR_WORK = 400_000_000  # the squared column counts of the factor, added up

STEPS = 300  # with a factorisation some ten suffice; without, the vector is only a start
SETTLED = 1e-5  # the relative fall of the eigenvalue at which the iteration ends
SHARES = 0.995, 0.9, 0.5, 0.1  # of the estimate, which errs upwards: tried in turn
MARGIN = 1e-3  # of lam M, taken off the diagonal to cover the factorisation's rounding errors


def eigenvalue_bound(instance: Instance, stop: Stop = never) -> int:
    """A lower bound on every cut: `instance.floor`, and more if an eigenvalue can be confirmed.

    It counts every negative edge as cut, and looks at the heaviest component of the other edges.
    """
    if len(instance.head) > MOST_ENTRIES or stop():
        return instance.floor
    members, laplacian = _heaviest_component(instance)
    mass = instance.mass[members]
    total, elsewhere = int(mass.sum()), int(instance.mass.sum() - mass.sum())
    product = min(side * (total - side) for side in (instance.low - elsewhere, instance.high))
    if product <= 0 or len(members) < 2 or (order := _thrifty_order(laplacian, stop)) is None:
        return instance.floor
    laplacian, weights = laplacian[order][:, order], mass[order].astype(np.float64)
    estimate, _ = _second_eigenpair(laplacian, weights, True, stop)
    for lam in estimate * np.array(SHARES):
        if lam > 0 and not stop() and _is_confirmed(laplacian, weights, lam):
            return instance.floor + math.ceil(Fraction(lam) * product / total)
    return instance.floor


def fiedler_vector(instance: Instance, stop: Stop = never) -> Floats:
    """About the second eigenvector on the heaviest component. All other vertices get 0."""
    members, laplacian = _heaviest_component(instance)
    vector = np.zeros(instance.n)
    if len(members) > 1:
        order = _thrifty_order(laplacian, stop)
        if order is not None:
            members, laplacian = members[order], laplacian[order][:, order]
        weights = instance.mass[members].astype(np.float64)
        vector[members] = _second_eigenpair(laplacian, weights, order is not None, stop)[1]
    return vector


def _heaviest_component(instance: Instance) -> tuple[Ints, Matrix]:
    """The vertices and Laplacian of the heaviest component that the positive edges form."""
    arcs = np.maximum(instance.weight, 0).astype(np.float64), instance.head, instance.start
    adjacency = sparse.csr_matrix(arcs, shape=(instance.n, instance.n), copy=True)
    adjacency.eliminate_zeros()
    component = csgraph.connected_components(adjacency, directed=False)[1]
    members = np.flatnonzero(component == np.bincount(component, instance.mass).argmax())
    adjacency = adjacency[members][:, members]
    return members, (sparse.diags(adjacency @ np.ones(len(members))) - adjacency).tocsr()


def _thrifty_order(laplacian: Matrix, stop: Stop) -> Ints | None:
    """A minimum-degree order of elimination, or None if the factorisation would take too long."""
    n = laplacian.shape[0]
    hub_work = np.square(np.diff(laplacian.indptr), dtype=float).sum()
    if laplacian.nnz > MOST_ENTRIES or hub_work > MOST_HUB_WORK or stop():
        return None
    order = csgraph.reverse_cuthill_mckee(laplacian, symmetric_mode=True)
    banded = laplacian[order][:, order]
    widths = np.arange(n) - np.minimum.reduceat(banded.indices, banded.indptr[:-1])
    if np.square(widths, dtype=float).sum() > MOST_ENVELOPE_WORK or stop():
        return None
    # SciPy offers the ordering only with a factorisation: ask for one that drops every entry.
    banded.data[:] = 1
    dominant = (banded + n * sparse.identity(n)).tocsc()
    rough = linalg.spilu(dominant, 1, 1, permc_spec="MMD_AT_PLUS_A", **_ON_THE_DIAGONAL)
    order = order[np.argsort(rough.perm_c)].astype(np.int64)
    ordered = laplacian[order][:, order]
    start, column = ordered.indptr.astype(np.int64), ordered.indices.astype(np.int64)
    work = _factor_work(start, column, np.full(n, -1), np.full(n, -1), np.zeros(n, np.int64))
    return order if work <= MOST_FACTOR_WORK and not stop() else None


@kernel
def _factor_work(start: Ints, column: Ints, parent: Ints, seen_in: Ints, count: Ints) -> int:
    """Trace each row of the Cholesky factor up the elimination tree, until the work is too much."""
    work = 0
    for row in range(len(parent)):
        for entry in range(start[row], start[row + 1]):
            j = column[entry]
            while j < row and seen_in[j] != row:
                seen_in[j] = row
                work += 2 * count[j] + 1
                count[j] += 1
                if parent[j] < 0:
                    parent[j] = row
                j = parent[j]
        if work > MOST_FACTOR_WORK:
            break
    return work


_ON_THE_DIAGONAL = {"diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}


def _factor(matrix: Matrix) -> Any:
    """LU factors in the given order, or None if the matrix is singular."""
    try:
        return linalg.splu(matrix.tocsc(), permc_spec="NATURAL", **_ON_THE_DIAGONAL)
    except RuntimeError:
        return None


def _second_eigenpair(
    laplacian: Matrix, mass: Floats, factorise: bool, stop: Stop
) -> tuple[float, Floats]:
    """Minimise y'Ly / y'My on mass'y = 0 by LOBPCG; SciPy's could not be stopped midway."""
    degree = laplacian.diagonal()
    mass = mass + 1e-6 * (mass.mean() or 1)
    root = np.sqrt(mass)[:, None]
    factors = _factor(laplacian + sparse.diags(1e-12 * degree)) if factorise else None
    precondition: Callable[[Floats], Floats] = factors.solve if factors else lambda r: r / degree
    y, value = np.random.default_rng(0).normal(size=len(mass)), np.inf
    directions: list[Floats] = []
    for _ in range(STEPS):
        spanning = root * np.column_stack([np.ones(len(mass)), y, *directions])
        basis = np.linalg.qr(spanning)[0][:, 1:] / root
        values, vectors = np.linalg.eigh(basis.T @ (laplacian @ basis))
        y, value, fall = basis @ vectors[:, 0], values[0], value - values[0]
        if fall <= SETTLED * value or stop():
            break
        descent = precondition(laplacian @ y - value * mass * y)
        directions = [descent, basis[:, 1:] @ vectors[1:, 0]] if directions else [descent]
    return float(value), y


def _is_confirmed(laplacian: Matrix, mass: Floats, lam: float) -> bool:
    """Has A = L - lam M surely at most one negative eigenvalue?

    Factor A - diag(margin) as lower * upper. With D the pivots, B = lower D lower' has exactly
    their signs. If no row of |A - diag(margin) - B| adds up to more than its margin, then A - B
    is diagonally dominant, so A has no more negative eigenvalues than B.
    """
    margin = MARGIN * lam * (mass + mass.mean())
    factors = _factor(laplacian - sparse.diags(lam * mass + margin))
    if factors is None or (factors.perm_r != factors.perm_c).any():
        return False
    lower, upper, ones = factors.L, factors.U, np.ones(len(mass))
    pivots = upper.diagonal()
    # Elimination errs by at most (terms in a row) * eps * |lower| |upper|, entry by entry.
    terms = max(np.bincount(lower.indices).max(), np.diff(laplacian.indptr).max())
    rounding = 2 * (terms + 4) * np.finfo(float).eps
    asymmetry = abs(upper - sparse.diags(pivots) @ lower.T) @ ones
    error = (abs(lower) @ (2 * asymmetry + rounding * (abs(upper) @ ones)))[factors.perm_c]
    error += rounding * (abs(laplacian) @ ones + lam * mass + margin)
    return bool(np.count_nonzero(pivots < 0) <= 1 and (error <= margin).all())
