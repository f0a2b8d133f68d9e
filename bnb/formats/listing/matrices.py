"""What the entries of a matrix mean as a graph."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.limits import check_size
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.laplacian import has_laplacian_signs, is_laplacian
from bnb.formats.places import at
from bnb.formats.text.numerals import exact_numbers
from bnb.formats.text.table import SAMPLE_ROWS
from bnb.model.graph import Numbers
from bnb.model.words import counted

Values = Callable[[NDArray[np.int64]], Numbers]
"""Converts the values of the entries with these indices."""


def check_shape(line: int, rows: int, columns: int, entries: int) -> None:
    if rows != columns:
        raise at(line, f"the matrix is {rows} x {columns}; only a square one is a graph")
    check_size(rows, (entries - rows) // 2)


def matrix_listing(listing: Listing, kind: str, values: Values | None, choices: Choices) -> Listing:
    """Add the values to a listing of stored entries, if they are edge weights.

    `kind` is "general", "symmetric", "skew-symmetric" or "complex".
    """
    if values is None or choices.is_pattern:
        return listing
    if kind in ("skew-symmetric", "complex"):
        if choices.wants_values:
            raise InputError(f"{kind} values cannot be edge weights; pass --edge-weights pattern")
        listing.notes.append(f"the values are {kind}, so the pattern is used")
    elif not choices.wants_values and _has_diagonal(listing, values):
        what = "is a Laplacian" if _stores_laplacian(listing, values) else "has a diagonal"
        listing.notes.append(
            f"the matrix {what}, so its pattern is used; --edge-weights values overrides"
        )
    else:
        listing = tidied(listing, values(np.arange(len(listing.tails))))
        if kind == "symmetric" and listing.edge_weights:
            _check_triangles(listing.tails, listing.heads, listing.edge_weights)
    return listing


def tidied(listing: Listing, values: Numbers) -> Listing:
    """The listing with these values, as a matrix means them: repeats add up, and 0 is no entry."""
    places, which = np.unique(listing.tails << 32 | listing.heads, return_inverse=True)
    sums = np.zeros(len(places), object)
    np.add.at(sums, which, values.numerators)
    kept = sums != 0
    notes = list(listing.notes)
    if repeats := len(which) - len(places):
        notes.append(f"{counted(repeats, 'repeat')} of an entry added to it")
    if zeros := len(places) - int(kept.sum()):
        notes.append(f"{counted(zeros, 'stored zero')} dropped")
    rows, columns = np.divmod(places[kept], 2**32)
    weights, origin = Numbers(sums[kept], values.denominator), "from the matrix's values"
    return replace(
        listing, tails=rows, heads=columns, edge_weights=weights, origin=origin, notes=notes
    )


def array_listing(matrix: Any, choices: Choices, if_edges: str) -> Listing:
    """List a NumPy or SciPy adjacency matrix, or an `edge_index`.

    `if_edges` is the remedy for an array whose rows are edges.
    """
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        has_edges = matrix.ndim == 2 and matrix.shape[1] in (2, 3)
        is_dense_pair = isinstance(matrix, np.ndarray) and matrix.shape[:-1] == (2,)
        if is_dense_pair and not has_edges and matrix.dtype.kind in "iu" and matrix.size:
            return _edge_index_listing(np.asarray(matrix))
        remedy = f"if its rows are edges, {if_edges}" if has_edges else "give a row to each column"
        remedy += "; if it is an edge_index, do so with its transpose" * (
            is_dense_pair and has_edges
        )
        raise InputError(
            f"an adjacency matrix is square, but this has shape {matrix.shape}; {remedy}"
        )
    n = matrix.shape[0]
    check_size(n, 0)
    if matrix.dtype.kind not in "biufO":
        raise InputError(f"a matrix of {matrix.dtype} has no edge weights; pass real numbers")
    if isinstance(matrix, np.ndarray):
        dense = np.asarray(np.ma.filled(matrix, 0))
        check_size(n, (int(np.count_nonzero(dense)) - n) // 2)
        rows, columns = np.nonzero(dense != 0)
        values = dense[rows, columns]
    else:
        sparse = matrix.tocsr(copy=True)
        sparse.sum_duplicates()
        sparse.eliminate_zeros()
        check_size(n, (sparse.nnz - n) // 2)
        rows = np.arange(n).repeat(np.diff(sparse.indptr))
        columns, values = sparse.indices, sparse.data
    listing = Listing("matrix", range(n), rows.astype(np.int64), columns.astype(np.int64))
    if values.dtype != bool and not choices.is_pattern:
        listing.edge_weights = exact_numbers(
            as_written(values), lambda i: f"entry ({rows[i]}, {columns[i]})"
        )
    return listing


def is_tensor(value: object) -> bool:
    """Is this an array, be it NumPy's or that of PyTorch, JAX or the like, and no table?"""
    converts = hasattr(type(value), "__array__") or hasattr(type(value), "__dlpack__")
    return converts and hasattr(value, "ndim") and not hasattr(value, "columns")


def as_written(values: NDArray[Any]) -> list[object]:
    """As a Python float, the float32 nearest 0.1 would no longer print as 0.1."""
    return list(values) if values.dtype.kind == "f" else values.tolist()


def resembles_adjacency(n: int, cells: Mapping[tuple[int, int], object]) -> bool:
    """Are these nonzero cells more like an adjacency matrix than a table that is square by chance?

    A table of two or three columns is far more often a list of edges, so it takes two signs.
    """
    is_hollow = all((i, i) not in cells for i in range(n))
    is_symmetric = all(cells.get((j, i)) == value for (i, j), value in cells.items())
    is_uniform = len(set(cells.values())) <= 1
    if n > 3:
        return is_hollow or is_symmetric or is_uniform or 2 * len(cells) <= n * n
    if not is_hollow:
        return n == 3 and is_symmetric and is_uniform
    is_triangular = len({i < j for i, j in cells}) == 1
    return bool(cells) and (is_symmetric or is_triangular or is_uniform)


def _edge_index_listing(array: NDArray[np.integer]) -> Listing:
    """Each column is an edge. If vertex 0 appears, the numbers are indices, as PyG has them."""
    labels: Sequence[int]
    if array.min() == 0:
        check_size(int(array.max()) + 1, 0)
        labels, ends = range(int(array.max()) + 1), array.astype(np.int64)
    else:
        numbers, ends = np.unique(array, return_inverse=True)
        labels = numbers.tolist()
    tails, heads = ends.reshape(2, -1)
    note = f"each column is an edge, among vertices from {labels[0]} to {labels[-1]}"
    return Listing("edge_index", labels, tails, heads, notes=[note])


def _has_diagonal(listing: Listing, values: Values) -> bool:
    on = np.flatnonzero(listing.tails == listing.heads)
    try:
        numbers = values(on)
    except InputError:  # NaN is not 0, and the pattern has no need of it
        return True
    sums = np.zeros(len(listing.labels), object)
    np.add.at(sums, listing.tails[on], numbers.numerators)
    return bool(sums.any())


def _stores_laplacian(listing: Listing, values: Values) -> bool:
    """The opening entries spare most matrices the conversion of all their values."""
    rows, columns, entries = listing.tails, listing.heads, np.arange(len(listing.tails))
    opening = entries[:SAMPLE_ROWS]
    try:
        may_be = has_laplacian_signs(rows[opening], columns[opening], values(opening))
        return may_be and is_laplacian(rows, columns, values(entries))
    except InputError:
        return False


def _check_triangles(rows: NDArray[np.int64], columns: NDArray[np.int64], values: Numbers) -> None:
    """A symmetric file may list each pair on one side of the diagonal, or all pairs on both."""
    lower, upper = (
        sorted(zip(u[u > v].tolist(), v[u > v].tolist(), values.numerators[u > v], strict=True))
        if (u > v).any() and (u < v).any()
        else []
        for u, v in ((rows, columns), (columns, rows))
    )
    twice = {entry[:2] for entry in lower} & {entry[:2] for entry in upper}
    if twice and (lower != upper or len(twice) < len(lower)):
        row, column = min(twice)
        raise InputError(
            f"the matrix is marked symmetric and has entry ({row + 1}, {column + 1}) in both "
            "triangles, but the triangles do not mirror each other; keep one of them"
        )
