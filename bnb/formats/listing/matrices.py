"""What the entries of a matrix mean as a graph."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.limits import check_size
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.weighting import Weighting
from bnb.formats.places import at
from bnb.formats.text.numerals import exact_numbers
from bnb.model.graph import Numbers


def check_shape(line: int, rows: int, columns: int, entries: int) -> None:
    if rows != columns:
        raise at(line, f"the matrix is {rows} x {columns}; only a square one is a graph")
    check_size(rows, (entries - rows) // 2)


def matrix_listing(
    listing: Listing,
    kind: str,
    values: Callable[[], Numbers] | None,
    weighting: Weighting,
) -> Listing:
    """Add the values to a listing of stored entries, if they are edge weights.

    `kind` is "general", "symmetric", "skew-symmetric" or "complex".
    """
    if values is None or weighting.is_pattern:
        return listing
    if kind in ("skew-symmetric", "complex"):
        if weighting.wants_values:
            raise InputError(f"{kind} values cannot be edge weights; pass --edge-weights pattern")
        listing.notes.append(f"the values are {kind}, so the pattern is used")
    elif not weighting.wants_values and (listing.tails == listing.heads).any():
        listing.notes.append(
            "the matrix has a diagonal, so its pattern is used; --edge-weights values overrides"
        )
    else:
        listing.edge_weights, listing.origin = values(), "from the matrix's values"
        if kind == "symmetric":
            _check_triangles(listing.tails, listing.heads, listing.edge_weights)
    return listing


def array_listing(matrix: Any, weighting: Weighting, if_edges: str) -> Listing:
    """List a NumPy or SciPy adjacency matrix. `if_edges` is the remedy for an array of edges."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        has_edges = matrix.ndim == 2 and matrix.shape[1] in (2, 3)
        remedy = f"if its rows are edges, {if_edges}" if has_edges else "give a row to each column"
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
    if values.dtype != bool and not weighting.is_pattern:
        listing.edge_weights = exact_numbers(
            as_written(values), lambda i: f"entry ({rows[i]}, {columns[i]})"
        )
    return listing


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
