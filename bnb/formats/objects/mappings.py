"""Dicts: from a vertex to its neighbours, or from an edge to its weight."""

from collections.abc import Collection, Hashable, Iterator, Mapping
from numbers import Number
from typing import Any

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.listing.attributes import is_numeric
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.weighting import Weighting
from bnb.formats.objects.frames import columns_listing
from bnb.formats.objects.sequences import edge_listing
from bnb.formats.parsers.edge_list.header import names_source_and_target
from bnb.formats.parsers.node_link import is_node_link, node_link_listing
from bnb.model.words import quoted


def mapping_listing(mapping: Mapping[Any, Any], weighting: Weighting) -> Listing:
    if is_node_link(mapping):
        return node_link_listing(mapping, weighting)
    if _is_table(mapping):
        return columns_listing(list(mapping), list(map(list, mapping.values())), weighting)
    if all(_is_weighted_edge(key, value) for key, value in watched(mapping.items())):
        return edge_listing([(*tuple(key)[:2], value) for key, value in mapping.items()], weighting)
    _check_not_a_matrix(mapping)
    edges = [edge for vertex in watched(mapping) for edge in _edges_at(vertex, mapping)]
    listing = edge_listing(edges, weighting, vertices=mapping)
    listing.format = "dict"
    return listing


def _is_table(mapping: Mapping[Any, Any]) -> bool:
    """Is this a dict of columns? As neighbours, vertices of those names would be listed too."""
    if not names_source_and_target([key for key in mapping if isinstance(key, str)]):
        return False
    if not all(_is_collection(each) and not isinstance(each, Mapping) for each in mapping.values()):
        return False
    names = (cell for column in mapping.values() for cell in column if isinstance(cell, str))
    return len(set(map(len, mapping.values()))) == 1 and not any(name in mapping for name in names)


def _is_weighted_edge(key: Any, value: Any) -> bool:
    """A third item of the key tells a multigraph's parallel edges apart."""
    if not isinstance(key, tuple | frozenset) or len(key) not in (2, 3):
        return False
    if isinstance(value, Mapping):
        return all(isinstance(name, str) for name in value)
    return len(key) == 2 and not _is_collection(value)


def _is_collection(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str | bytes)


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
