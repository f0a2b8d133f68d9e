"""Rows that each give a vertex and its neighbours, and whether they agree with each other."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence

import numpy as np

from bnb.formats.deadline import watched
from bnb.formats.listing.entries import Listing

Neighbours = tuple[Hashable, Collection[Hashable]]

_BATCH_ROWS = 2_000  # a row holds several entries


def neighbour_listing(format: str, rows: Iterable[Neighbours]) -> Listing:
    index: dict[Hashable, int] = {}
    tails: list[int] = []
    heads: list[int] = []
    with_rows = []
    for vertex, neighbours in watched(rows, _BATCH_ROWS):
        with_rows.append(index.setdefault(vertex, len(index)))
        tails += with_rows[-1:] * len(neighbours)
        heads += [index.setdefault(neighbour, len(index)) for neighbour in neighbours]
    listing = Listing(format, list(index), np.array(tails, np.int64), np.array(heads, np.int64))
    listing.own_order = list(dict.fromkeys([*with_rows, *index.values()]))
    return listing


def are_mutual(rows: Iterable[Neighbours]) -> bool:
    """Has each vertex one row, whose neighbours all list it back? Stops at the first that fails."""
    done: set[Hashable] = set()
    owed: defaultdict[Hashable, set[Hashable]] = defaultdict(set)
    for vertex, neighbours in watched(rows, _BATCH_ROWS):
        listed = set(neighbours)
        is_plain = vertex not in done and vertex not in listed and len(listed) == len(neighbours)
        if not is_plain or listed & done != owed.pop(vertex, set()):
            return False
        for later in listed - done:
            owed[later].add(vertex)
        done.add(vertex)
    return not owed


def list_each_edge_once(rows: Iterable[Neighbours]) -> bool:
    """Has no vertex two rows, and does each edge stand at just one of its ends?"""
    seen: dict[Hashable, set[Hashable]] = {}
    for vertex, neighbours in watched(rows, _BATCH_ROWS):
        listed = set(neighbours)
        if vertex in seen or len(listed) < len(neighbours):
            return False
        seen[vertex] = listed
        if any(vertex in seen.get(other, ()) for other in listed):
            return False
    return True


def list_only_later_vertices(rows: Iterable[Neighbours]) -> bool:
    """Does each row list, once each, only vertices that have had no row so far?"""
    done: set[Hashable] = set()
    for vertex, neighbours in watched(rows, _BATCH_ROWS):
        done.add(vertex)
        if len(set(neighbours) - done) < len(neighbours):
            return False
    return True


def are_closed(rows: Sequence[Neighbours]) -> bool:
    """Has each vertex that is named exactly one row?"""
    vertices = {vertex for vertex, _ in rows}
    return len(vertices) == len(rows) and all(vertices.issuperset(row) for _, row in rows)
