"""The bound that a root's multipliers prove on a large graph, by way of a checked factorisation.

With z = (1, the free sides), constant + z'Cz the cut and |u'z| <= d the balance rule, any w gives

    cut >= constant + sum(y) - d^2 / kappa + x'Kx,   x = (z, w),   K = [C - diag(y), u; u', -kappa].

A hint suggests K = RR' - qq'. Each of its rows is rounded to 26 bits, so that the remainder
E = K - RR' + qq' can be found exactly. Choosing w to make q'x = 0 leaves x'Kx >= -|x|'|E||x|.

The large product is taken in doubles. All its partial sums are integers below 2^53, so it is exact.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bnb.errors import ProofError
from bnb.proof.checker.statement import Ints, Statement

ROW_BITS = 26
EXACT = 2.0**53
FINE = 200
"""Bits after the point in the limit on w."""
PANEL = 256
"""Rows of the dense remainder that are held at once."""

Floats = NDArray[np.float64]


def bound(
    problem: Statement, y: Floats, rho: float, hint: tuple[Any, Ints, Floats, Floats]
) -> Fraction:
    """The hint is R's sparse columns, and on the variables `core` and w its dense ones and q."""
    columns, core, dense, q = hint
    kappa, w = 1 / rho, len(y)
    constant, matrix = _form(problem, y, kappa)
    rows = np.append(core, w)
    if core.min(initial=0) < 0 or (np.diff(rows) <= 0).any() or dense.shape != (len(core),) * 2:
        raise ProofError("its factor does not fit the graph")

    # From here on, row i counts in units of 2 ** unit[i].
    unit = np.frexp(np.sqrt(_squares(columns, rows, dense, q)))[1].astype(np.int64) - ROW_BITS
    columns = sparse.coo_array(columns)
    columns.data = np.rint(np.ldexp(columns.data, -unit[columns.row]))
    q = np.rint(np.ldexp(q, -unit[rows]))
    np.rint(np.ldexp(dense, -unit[core, None], out=dense), out=dense)
    columns = columns.tocsr()
    entries = np.rint(np.ldexp(matrix.data, -unit[matrix.row] - unit[matrix.col]))
    if not (_squares(columns, rows, dense, q).max() < EXACT > np.abs(entries).max() and q[-1]):
        raise ProofError("its factor cannot be checked exactly")
    columns, q = columns.astype(np.int64), q.astype(np.int64)

    # |x_i| is at most 2 ** reach[i] of those units.
    reach = unit.copy()
    most_w = _weighed(q[:-1], unit[core] + FINE) / abs(int(q[-1]))
    reach[w] = int(most_w).bit_length() - FINE

    # Rounding an entry of K, to a double and then to an integer, lost at most one unit.
    loss = _weighed(np.ones(matrix.nnz, np.int64), reach[matrix.row] + reach[matrix.col])
    rounded = sparse.csr_array((entries.astype(np.int64), matrix.coords), shape=matrix.shape)
    loss += _remainder(rounded - columns @ columns.T, rows, dense, q, reach)
    d = problem.high - problem.low
    return constant + sum(map(Fraction, y.tolist())) - d * d / Fraction(kappa) - loss


def _form(problem: Statement, y: Floats, kappa: float) -> tuple[Fraction, Any]:
    """The constant, and K with each entry rounded to a double."""
    free, sign = problem.fixed == 0, np.where(problem.fixed < 0, -1, 1)
    if len(y) != free.sum() + 1 or not np.isfinite(y).all() or not 0 < kappa < np.inf:
        raise ProofError("its multipliers do not fit the graph, or are not finite")
    # An edge (i, j) of weight c adds c (1 - x_i x_j) / 2 to the cut.
    i, j = (np.cumsum(free) * free)[problem.ends].T
    signed, apart = problem.weight * sign[problem.ends].prod(axis=1), i != j
    constant = Fraction(int(problem.weight.sum()) - int(signed[~apart].sum()), 2)
    half = sparse.csr_array((-signed[apart], (i[apart], j[apart])), shape=(len(y),) * 2)
    u0 = problem.total_mass + int(problem.mass @ problem.fixed) - problem.low - problem.high
    u = sparse.csr_array(np.append(float(u0), problem.mass[free])[None, :])
    inner = (half + half.T).astype(np.float64) / 4 - sparse.diags_array(y)
    return constant, sparse.block_array([[inner, u.T], [u, [[-kappa]]]], format="coo")


def _squares(columns: Any, rows: Ints, dense: Floats, q: Floats) -> Floats:
    """Of the lengths of the rows of R beside q. No partial sum of two rows' product is larger."""
    squares = (columns * columns).sum(axis=1)
    squares[rows] += np.append(np.einsum("ij,ij->i", dense, dense), 0) + q * q
    return squares


def _remainder(rest: Any, rows: Ints, dense: Floats, q: Ints, reach: Ints) -> Fraction:
    """|x|'|E||x| at its largest, where E is `rest` less the part that is dense on `rows`."""
    inside, entries = np.isin(np.arange(len(reach)), rows), rest.tocoo()
    apart = ~(inside[entries.row] & inside[entries.col])
    loss = _weighed(entries.data[apart], (reach[entries.row] + reach[entries.col])[apart])
    rest, reach = rest[rows][:, rows], reach[rows]
    for begin in range(0, len(rows), PANEL):
        end = min(begin + PANEL, len(rows))
        block = rest[begin:end, :end].toarray() + np.outer(q[begin:end], q[:end])
        panel = dense[begin:end]
        width = int(np.flatnonzero(panel.any(axis=0)).max(initial=-1)) + 1
        product = (panel[:, :width] @ dense[:end, :width].T).astype(np.int64)
        block[: len(product), : product.shape[1]] -= product
        block[:, :begin] *= 2  # for the entries above the diagonal
        loss += _weighed(block.ravel(), np.add.outer(reach[begin:end], reach[:end]).ravel())
    return loss


def _weighed(values: Ints, exponents: Ints) -> Fraction:
    """The sum of |value| * 2 ** exponent."""
    if not len(values):
        return Fraction(0)
    values, least = np.abs(values), int(exponents.min())
    if int(values.max()) * len(values) >= 2**63:
        values = values.astype(object)
    sums = np.zeros(int(exponents.max()) - least + 1, values.dtype)
    np.add.at(sums, exponents - least, values)
    return sum(part << power for power, part in enumerate(sums.tolist())) * Fraction(2) ** least
