"""What the entries of a matrix file mean as a graph."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.limits import check_size
from bnb.formats.listing.entries import Listing
from bnb.formats.places import at
from bnb.model.graph import Numbers


def check_shape(line: int, rows: int, columns: int, entries: int) -> None:
    if rows != columns:
        raise at(line, f"the matrix is {rows} x {columns}; only a square one is a graph")
    check_size(rows, (entries - rows) // 2)


def matrix_listing(
    listing: Listing,
    kind: str,
    values: Callable[[], Numbers] | None,
    edge_weights: str | None,
) -> Listing:
    """Add the values to a listing of stored entries, if they are edge weights.

    `kind` is "general", "symmetric", "skew-symmetric" or "complex".
    """
    if values is None or edge_weights == "pattern":
        return listing
    if kind in ("skew-symmetric", "complex"):
        if edge_weights == "values":
            raise InputError(f"{kind} values cannot be edge weights; pass --edge-weights pattern")
        listing.notes.append(f"the values are {kind}, so the pattern is used")
    elif edge_weights is None and (listing.tails == listing.heads).any():
        listing.notes.append(
            "the matrix has a diagonal, so its pattern is used; --edge-weights values overrides"
        )
    else:
        listing.edge_weights, listing.origin = values(), "from the matrix's values"
        if kind == "symmetric":
            _check_triangles(listing.tails, listing.heads, listing.edge_weights)
    return listing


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
