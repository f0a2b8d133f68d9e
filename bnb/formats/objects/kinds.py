"""Telling what kind of object a graph is, by what it can do."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from bnb.errors import InputError
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.matrices import array_listing
from bnb.formats.listing.weighting import Weighting
from bnb.formats.objects.frames import columns_listing, frame_listing
from bnb.formats.objects.libraries import igraph_listing, networkx_listing, rustworkx_listing
from bnb.formats.objects.mappings import mapping_listing
from bnb.formats.objects.sequences import sequence_listing
from bnb.formats.parsers.edge_list.header import names_source_and_target


def object_listing(source: Any, weighting: Weighting) -> Listing:
    kind = type(source)  # a DataFrame has an attribute for each of its columns
    if hasattr(kind, "is_multigraph"):
        return networkx_listing(source, weighting)
    if hasattr(kind, "get_edgelist"):
        return igraph_listing(source, weighting)
    if hasattr(kind, "weighted_edge_list"):
        return rustworkx_listing(source, weighting)
    if hasattr(kind, "tocoo") or isinstance(source, np.ndarray):
        return array_listing(source, weighting, "pass array.tolist()")
    if hasattr(kind, "itertuples"):
        return frame_listing(source, weighting)
    if hasattr(kind, "to_frame") and getattr(getattr(source, "index", None), "nlevels", 1) == 2:
        return mapping_listing(source.to_dict(), weighting)  # what pandas' groupby gives
    if isinstance(source, Mapping):
        return mapping_listing(dict(source.items()), weighting)
    is_other_table = hasattr(source, "columns")  # iterating it would not give its rows
    if isinstance(source, Iterable) and not (isinstance(source, bytes) or is_other_table):
        return _rows_listing(list(source), weighting)
    raise InputError(
        f"a {kind.__name__} is not a graph; pass a path, a NetworkX, igraph or rustworkx graph, an "
        "adjacency matrix, a pandas DataFrame, a dict of neighbours, or a list of (u, v, weight)"
    )


def _rows_listing(rows: list[Any], weighting: Weighting) -> Listing:
    """Named tuples, such as those of pandas' itertuples(), go by the names of their fields."""
    names = list(getattr(rows[0], "_fields", ())) if rows else []
    has_index = names[:1] == ["Index"]
    if len(set(map(type, rows))) == 1 and (has_index or _needs_names(names, weighting)):
        columns = [list(column) for column in zip(*rows, strict=True)]
        return columns_listing(names[has_index:], columns[has_index:], weighting)
    return sequence_listing(rows, weighting)


def _needs_names(names: list[str], weighting: Weighting) -> bool:
    are_ends_elsewhere = names_source_and_target(names) and not names_source_and_target(names[:2])
    return len(names) > 3 or are_ends_elsewhere or (bool(names) and weighting.name is not None)
