"""Graphs that arrive as Python objects."""

import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.limits import check_size
from bnb.formats.listing.entries import Listing
from bnb.formats.parsers.gml import network_listing
from bnb.formats.reader import read
from bnb.formats.text.numerals import exact_numbers
from bnb.model.graph import Graph
from bnb.model.words import counted, quoted


def as_graph(source: Any) -> Graph:
    """Convert a path, NetworkX graph, adjacency matrix or list of edges, leaving it unchanged."""
    if isinstance(source, Graph):
        return source
    if isinstance(source, str | os.PathLike):
        return read(source)
    if hasattr(source, "is_multigraph"):
        return network_listing(source).graph()
    if hasattr(source, "tocoo") or isinstance(source, np.ndarray):
        return _matrix_listing(source).graph()
    is_data_frame = hasattr(source, "columns")  # iterating it gives the names of its columns
    if isinstance(source, Iterable) and not (isinstance(source, Mapping | bytes) or is_data_frame):
        return _edge_listing(list(source)).graph()
    raise InputError(
        f"a {type(source).__name__} is not a graph; pass a path, a NetworkX graph, an adjacency "
        "matrix, or a list of (u, v) or (u, v, weight)"
    )


def _matrix_listing(matrix: Any) -> Listing:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"an adjacency matrix is square, but this has shape {matrix.shape}; "
            "if its rows are edges, pass array.tolist()"
        )
    n = matrix.shape[0]
    check_size(n, 0)
    if isinstance(matrix, np.ndarray):
        dense = np.asarray(np.ma.filled(matrix, 0))
        if dense.dtype.kind not in "biufO":
            raise InputError(f"a matrix of {dense.dtype} has no edge weights; pass real numbers")
        rows, columns = np.nonzero(dense != 0)
        values = dense[rows, columns]
    else:
        sparse = matrix.tocsr(copy=True)
        sparse.sum_duplicates()
        sparse.eliminate_zeros()
        rows, columns, values = (
            np.arange(n).repeat(np.diff(sparse.indptr)),
            sparse.indices,
            sparse.data,
        )
    check_size(n, (len(values) - n) // 2)
    listing = Listing("matrix", range(n), rows.astype(np.int64), columns.astype(np.int64))
    if values.dtype != bool:
        # As a Python float, the float32 nearest 0.1 would no longer print as 0.1.
        entries = list(values) if values.dtype.kind == "f" else values.tolist()
        listing.edge_weights = exact_numbers(entries, lambda i: f"entry ({rows[i]}, {columns[i]})")
    return listing


def _edge_listing(edges: list[Any]) -> Listing:
    index: dict[Hashable, int] = {}
    ends, values = [], []
    missing = 0
    for position, edge in enumerate(watched(edges)):
        if not _is_edge(edge):
            raise InputError(
                f"item {position} of the edge list is {quoted(edge)}; write (u, v) or "
                "(u, v, weight), or pass an adjacency matrix as a NumPy array"
            )
        u, v, *rest = edge
        for label in u, v:
            plain = label.item() if isinstance(label, np.generic) else label
            ends.append(index.setdefault(plain, len(index)))
        if rest and isinstance(rest[0], Mapping):  # as NetworkX's edges(data=True) gives
            rest = [rest[0]["weight"]] if "weight" in rest[0] else []
        values.append(rest[0] if rest else 1)
        missing += not rest
    tails, heads = np.array(ends, np.int64).reshape(-1, 2).T
    listing = Listing("edgelist", list(index), tails, heads)
    if missing < len(edges):
        listing.edge_weights = exact_numbers(values, lambda i: f"edge {quoted(edges[i])}")
        if missing:
            listing.notes.append(f"weight 1 for {counted(missing, 'edge')} with none")
    if _is_small_matrix(edges):
        raise InputError(
            "these three lists may be edges or the rows of a matrix; pass tuples or a NumPy array"
        )
    return listing


def _is_edge(edge: Any) -> bool:
    if isinstance(edge, str | bytes | Mapping):
        return False
    try:
        u, v, *rest = edge
        hash((u, v))
        is_ordered = not (rest and isinstance(edge, set | frozenset))
        is_named = all(label is not None and label == label for label in (u, v))  # not NaN
        return len(edge) <= 3 and is_ordered and is_named
    except (TypeError, ValueError):
        return False


def _is_small_matrix(rows: list[Any]) -> bool:
    return (
        len(rows) == 3
        and all(isinstance(row, list) and len(row) == 3 for row in rows)
        and all(rows[i][i] == 0 and rows[i][i - 1] == rows[i - 1][i] for i in range(3))
    )
