"""Telling what kind of object a graph is, by what it can do."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from bnb.errors import InputError
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.compressed import are_compressed_rows, compressed_listing
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.matrices import array_listing, is_tensor
from bnb.formats.objects.frames import columns_listing, frame_listing
from bnb.formats.objects.libraries import igraph_listing, networkx_listing, rustworkx_listing
from bnb.formats.objects.mappings import mapping_listing
from bnb.formats.objects.sequences import sequence_listing
from bnb.formats.parsers.edge_list.names import sources_and_targets


def object_listing(source: Any, choices: Choices) -> Listing:
    kind = type(source)  # a DataFrame has an attribute for each of its columns
    if hasattr(kind, "is_multigraph"):
        return networkx_listing(source, choices)
    if hasattr(kind, "get_edgelist"):
        return igraph_listing(source, choices)
    if hasattr(kind, "weighted_edge_list"):
        return rustworkx_listing(source, choices)
    if hasattr(kind, "tocoo") or isinstance(source, np.ndarray):
        return array_listing(source, choices, "pass array.tolist()")
    if hasattr(kind, "itertuples"):
        return frame_listing(source, choices)
    if hasattr(kind, "to_frame") and getattr(getattr(source, "index", None), "nlevels", 1) == 2:
        return mapping_listing(source.to_dict(), choices)  # what pandas' groupby gives
    if isinstance(source, Mapping):
        return mapping_listing(dict(source.items()), choices)
    if is_tensor(source) and source.ndim == 2:
        return array_listing(np.asarray(source), choices, "pass tensor.tolist()")
    fields = source._asdict() if hasattr(kind, "_asdict") else getattr(source, "__dict__", {})
    if are_compressed_rows(fields):  # such as pymetis's CSRAdjacency
        return compressed_listing(fields, choices)
    is_other_table = hasattr(source, "columns")  # iterating it would not give its rows
    if isinstance(source, Iterable) and not (isinstance(source, bytes) or is_other_table):
        return _rows_listing(list(source), choices)
    raise InputError(
        f"a {kind.__name__} is not a graph; pass a path, a NetworkX, igraph or rustworkx graph, an "
        "adjacency matrix, a pandas DataFrame, a dict of neighbours, or a list of (u, v, weight)"
    )


def _rows_listing(rows: list[Any], choices: Choices) -> Listing:
    """Named tuples, such as those of pandas' itertuples(), go by the names of their fields."""
    names = list(getattr(rows[0], "_fields", ())) if rows else []
    if choices.ends and not names and all(isinstance(row, tuple | list) for row in rows):
        if len(widths := set(map(len, rows))) != 1:
            raise InputError("ends needs rows that are all of one length")
        columns = [list(column) for column in zip(*rows, strict=True)]
        return columns_listing(range(1, widths.pop() + 1), columns, choices)
    if _are_tails_and_heads(rows):
        return array_listing(np.array(rows), choices, "")
    has_index = names[:1] == ["Index"]
    if len(set(map(type, rows))) == 1 and (has_index or _needs_names(names, choices)):
        columns = [list(column) for column in zip(*rows, strict=True)]
        return columns_listing(names[has_index:], columns[has_index:], choices)
    return sequence_listing(rows, choices)


def _are_tails_and_heads(rows: list[Any]) -> bool:
    """Are these the two rows of an `edge_index`? They are longer than an edge, and no `xadj`."""
    if len(rows) != 2 or not all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        return False
    tails, heads = (np.atleast_1d(row).tolist() if is_tensor(row) else list(row) for row in rows)
    are_indices = len(tails) == len(heads) > 3 and all(
        isinstance(v, Integral) for v in tails + heads
    )
    return are_indices and tails[-1] - tails[0] != len(heads)


def _needs_names(names: list[str], choices: Choices) -> bool:
    are_ends_elsewhere = sources_and_targets(names) and not sources_and_targets(names[:2])
    return len(names) > 3 or bool(are_ends_elsewhere) or (bool(names) and choices != Choices())
