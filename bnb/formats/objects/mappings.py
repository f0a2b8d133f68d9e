"""Dicts: from a vertex to its neighbours, or from an edge to its weight."""

from collections.abc import Collection, Hashable, Iterator, Mapping
from numbers import Number
from typing import Any

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.listing.attributes import is_numeric
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.compressed import are_compressed_rows, compressed_listing
from bnb.formats.listing.entries import Listing
from bnb.formats.objects.frames import columns_listing
from bnb.formats.objects.sequences import edge_listing
from bnb.formats.parsers.edge_list.names import sources_and_targets
from bnb.formats.parsers.node_link import is_node_link, node_link_listing
from bnb.model.words import quoted

_AXES = {"u", "v"}, {"i", "j"}, {"row", "col"}, {"rows", "cols"}


def mapping_listing(mapping: Mapping[Any, Any], choices: Choices) -> Listing:
    if is_node_link(mapping):
        return node_link_listing(mapping, choices)
    if are_compressed_rows(mapping) and not _lists_its_keys(mapping):
        return compressed_listing(mapping, choices)
    if _is_table(mapping, choices):
        return columns_listing(list(mapping), list(map(list, mapping.values())), choices)
    if all(_is_weighted_edge(key, value) for key, value in watched(mapping.items())):
        return edge_listing([(*tuple(key)[:2], value) for key, value in mapping.items()], choices)
    _check_not_a_matrix(mapping)
    _check_not_arrays(mapping)
    edges = [edge for vertex in watched(mapping) for edge in _edges_at(vertex, mapping)]
    listing = edge_listing(edges, choices, vertices=mapping)
    listing.format = "dict"
    return listing


def _is_table(mapping: Mapping[Any, Any], choices: Choices) -> bool:
    """Is this a dict of columns?"""
    names = [key for key in mapping if isinstance(key, str)]
    if not (choices.ends or sources_and_targets(names) or set(names[:2]) in _AXES):
        return False
    if not all(_is_collection(each) and not isinstance(each, Mapping) for each in mapping.values()):
        return False
    return len(set(map(len, mapping.values()))) == 1 and not _lists_its_keys(mapping)


def _lists_its_keys(mapping: Mapping[Any, Any]) -> bool:
    """A dict of neighbours does, unless the graph is bipartite."""
    cells = (cell for row in mapping.values() if _is_collection(row) for cell in row)
    return any(isinstance(cell, str) and cell in mapping for cell in watched(cells))


def _check_not_arrays(mapping: Mapping[Any, Any]) -> None:
    """A vertex lists a neighbour once. The named arrays of a sparse matrix repeat their numbers."""
    if not all(isinstance(key, str) for key in mapping) or _lists_its_keys(mapping):
        return
    for key, row in watched(mapping.items()):
        if (
            _is_collection(row)
            and all(isinstance(cell, Number | str) for cell in row)
            and len(set(row)) < len(row)
        ):
            raise InputError(
                f"{quoted(key)} repeats a value, so it may be an array and no vertex; name two "
                "columns in ends=, or call compressed rows xadj and adjncy, "
                "or pass neighbours as sets"
            )


def _is_weighted_edge(key: Any, value: Any) -> bool:
    """A third item of the key tells a multigraph's parallel edges apart."""
    if not isinstance(key, tuple | frozenset) or len(key) not in (2, 3):
        return False
    if isinstance(value, Mapping):
        return all(isinstance(name, str) for name in value)
    return len(key) == 2 and not _is_collection(value)


def _is_collection(value: Any) -> bool:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Collection) and not is_scalar


def _check_not_a_matrix(mapping: Mapping[Any, Any]) -> None:
    rows = mapping.values()
    if all(isinstance(row, list | tuple) and len(row) == len(rows) > 1 for row in rows) and any(
        all(map(is_numeric, row)) and (len(set(row)) < len(row) or not set(row) <= mapping.keys())
        for row in rows
    ):
        raise InputError(
            "these lists may be neighbours or the rows of a matrix; pass neighbours as sets, or a "
            "matrix as a NumPy array or a DataFrame"
        )


def _edges_at(vertex: Any, mapping: Mapping[Any, Any]) -> Iterator[tuple[Any, ...]]:
    neighbours = mapping[vertex]
    if not _is_collection(neighbours):
        raise InputError(
            f"a dict with the entry {quoted(vertex)}: {quoted(neighbours)} is not a graph; "
            "map each vertex to a list of its neighbours, or each (u, v) to its weight"
        )
    for other in neighbours:
        if isinstance(neighbours, Mapping):
            _check_not_keyed(neighbours[other])
            yield vertex, other, neighbours[other]
        else:
            yield (vertex, *other) if _has_weight(other, vertex, mapping) else (vertex, other)


def _check_not_keyed(value: Any) -> None:
    if isinstance(value, Mapping) and any(isinstance(key, int) for key in value):
        raise InputError("this dict holds the keys of a multigraph; pass the NetworkX graph itself")


def _has_weight(entry: Any, vertex: Any, mapping: Mapping[Any, Any]) -> bool:
    """Is this (neighbour, weight), and not a vertex such as a grid's (0, 1)?"""
    if not (isinstance(entry, tuple | list) and len(entry) == 2 and isinstance(entry[1], Number)):
        return False
    if isinstance(entry[0], tuple) != isinstance(vertex, tuple):
        return False
    return not (isinstance(entry, tuple) and isinstance(entry[0], Hashable) and entry in mapping)
