"""Confirming multipliers by a Cholesky factorisation: sparse while that pays, and then dense.

The term rho uu' would fill the matrix, so it stays outside as one more variable w, in

    K = [C - diag(y), u; u', -1 / rho],   whose maximum over w is the matrix in question.

That is semidefinite if K = RR' - qq' for some R and one vector q.
"""

from typing import NamedTuple

import numpy as np

from bounds.instance import Floats, Ints, Stop
from bounds.spectral import costs
from bounds.spectral.sparse.form import Form, Matrix

ROUNDING = 2.0**-24
"""Times the product of two rows' lengths, this exceeds the error in their entry of RR'. It is far
more than floating point needs, as the proof checker rounds each row to 26 bits."""
LEAST_PIVOT = 0.01
"""In row scales. A smaller one waits for the dense part, where the balance can help it."""
DEGREE_SPREAD = 1.5, 2
"""A round eliminates vertices of up to this multiple of the least degrees, plus this many."""
ENTRY_BYTES = 60
"""What a round holds for each entry of the matrix that is left, and of the factor."""
PANEL = 512
"""Dense columns between two looks at the stop."""


class Reduction(NamedTuple):
    """K = columns columns' + rest, where `rest` is on the variables `core`. The last is w."""

    columns: Matrix
    core: Ints
    rest: Matrix
    work: float


class Factor(NamedTuple):
    """R is `columns` beside `dense`, which is lower triangular on the variables `core`."""

    columns: Matrix
    core: Ints
    """Without w."""
    dense: Floats
    q: Floats
    """On `core`, and then on w."""


def reduce(form: Form, y: Floats, rho: float, memory: float, stop: Stop) -> Reduction | None:
    """Eliminate independent sets of low degree. None if stopped, or if the core does not fit."""
    from scipy import sparse

    n, border = len(y), sparse.csr_array(form.u[None, :])
    blocks = [[form.matrix - sparse.diags_array(y), border.T], [border, [[-1 / rho]]]]
    rest, left = sparse.block_array(blocks, format="csr"), np.arange(n + 1)
    least = np.append(LEAST_PIVOT * form.row_scale, np.inf)
    rng, columns, work = np.random.default_rng(0), [sparse.csr_array((0, n + 1))], 0.0
    while not stop():
        held = ENTRY_BYTES * (rest.nnz + sum(block.nnz for block in columns))
        pivots = rest.diagonal()
        chosen = _independent_set(rest, pivots > least[left], rng)
        kept = np.flatnonzero(~chosen)
        saved = costs.dense_factor(len(left)) - costs.dense_factor(len(kept))
        fits = held + 8 * len(left) ** 2 <= memory
        if (
            len(kept) == len(left)
            or held > memory
            or (fits and saved < costs.elimination(rest.nnz))
        ):
            return Reduction(sparse.vstack(columns).T.tocsr(), left, rest, work) if fits else None
        block = sparse.diags_array(pivots[chosen] ** -0.5) @ rest[np.flatnonzero(chosen)]
        shape = block.shape[0], n + 1
        columns.append(sparse.csr_array((block.data, left[block.indices], block.indptr), shape))
        block, work = block[:, kept], work + costs.elimination(rest.nnz)
        rest, left = rest[kept][:, kept] - (block.T @ block).tocsr(), left[kept]
    return None


def _independent_set(matrix: Matrix, eligible: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Luby's rule, twice: a vertex of low degree is taken if no such neighbour has a lower."""
    degree, chosen = np.diff(matrix.indptr), np.zeros(len(eligible), bool)
    if not eligible.any():
        return chosen
    most = DEGREE_SPREAD[0] * np.quantile(degree[eligible], 0.1) + DEGREE_SPREAD[1]
    key = np.where(eligible & (degree <= most), degree + rng.random(len(degree)), np.inf)
    for _ in range(2):
        if len(candidates := np.flatnonzero(key < np.inf)):
            rows = matrix[candidates]  # each holds its own diagonal entry
            lowest = np.minimum.reduceat(key[rows.indices], rows.indptr[:-1])
            winners = candidates[key[candidates] == lowest]
            chosen[winners], key[matrix[winners].indices] = True, np.inf
    return chosen


def factorise(reduction: Reduction, stop: Stop) -> Factor | None:
    """None if stopped, or if the matrix is not positive definite."""
    from scipy.linalg import blas, lapack

    columns, core, rest, _ = reduction
    last = rest[[-1]].toarray()[0]
    q = -last / np.sqrt(-last[-1])
    dense = rest[:-1, :-1].toarray()
    for begin in range(0, len(dense), PANEL):
        if stop():
            return None
        rows, done = slice(begin, begin + PANEL), dense[begin:, :begin]
        panel = dense[begin:, rows] + np.outer(q[begin:-1], q[:-1][rows]) - done @ done[:PANEL].T
        corner, failed = lapack.dpotrf(panel[:PANEL], lower=True)
        if failed or not np.isfinite(corner).all():
            return None
        dense[rows, begin:] = 0
        dense[begin:, rows] = blas.dtrsm(1.0, corner, panel, side=1, lower=True, trans_a=1)
        dense[rows, rows] = corner
    return Factor(columns, core[:-1], dense, q)


def row_lengths(factor: Factor) -> Floats:
    """Of R beside q."""
    squares = (factor.columns**2).sum(axis=1)
    squares[factor.core] += np.einsum("ij,ij->i", factor.dense, factor.dense)
    squares[np.append(factor.core, -1)] += factor.q**2
    return np.sqrt(squares)


def margin(form: Form, factor: Factor) -> float:
    """By how much rounding errors could have raised the bound that this factor confirms.

    They make K - RR' + qq' a small matrix, not 0. Its form at (z, w) is at most the sum of its
    absolute entries, with w as large as q'(z, w) = 0 can make it.
    """
    reach = np.ones(len(form.u) + 1)
    reach[-1] = np.abs(factor.q[:-1]).sum() / factor.q[-1]
    lengths, columns = reach * row_lengths(factor), factor.columns
    in_sparse = (lengths @ (columns != 0)) @ (reach @ abs(columns))
    in_dense = (lengths[factor.core].sum() + lengths[-1]) ** 2
    return ROUNDING * float(in_sparse + in_dense + lengths @ lengths + form.size)
