"""Lists of edges, and lists of each vertex's neighbours."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from numbers import Integral, Number
from typing import Any

import numpy as np

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.listing.attributes import Attributes, notes_on_unused, weight_key
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.ends import JUDGED_CELLS, doubt_about
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.neighbours import Neighbours, are_mutual, neighbour_listing
from bnb.formats.listing.times import kind_of_times
from bnb.formats.text.numerals import exact_numbers
from bnb.formats.text.table import SAMPLE_ROWS
from bnb.model.words import counted, quoted


def sequence_listing(rows: list[Any], choices: Choices) -> Listing:
    if neighbours := _as_neighbours(rows):
        if not all(map(_is_edge, rows)):
            return neighbour_listing("adjacency-list", neighbours)
        _check_same_edges(rows, neighbours)
    listing = edge_listing(rows, choices)
    _check_columns(rows)
    return listing


def edge_listing(edges: Sequence[Any], choices: Choices, vertices: Iterable[Any] = ()) -> Listing:
    """List (u, v), (u, v, weight) and (u, v, attributes), as NetworkX's edges(data=True) gives."""
    index: dict[Hashable, int] = {label: i for i, label in enumerate(vertices)}
    attributes: dict[int, Attributes] = {}
    ends, values, missing = [], [], 0
    for position, edge in enumerate(watched(edges)):
        if not _is_edge(edge):
            raise InputError(
                f"item {position} of the edge list is {quoted(edge)}; write (u, v) or "
                "(u, v, weight), or pass neighbours as a dict, or a matrix as a NumPy array"
            )
        u, v, *rest = edge
        ends.append(index.setdefault(u, len(index)))
        ends.append(index.setdefault(v, len(index)))
        if rest and isinstance(rest[0], Mapping):
            attributes[position] = rest[0]
        values.append(rest[0] if rest else 1)
        missing += not rest
    tails, heads = np.array(ends, np.int64).reshape(-1, 2).T
    listing = Listing("edgelist", list(map(_plain, index)), tails, heads)

    if not vertices and _are_consecutive(listing.labels):
        listing.own_order = None

    named = list(attributes.values())
    key = weight_key(named or [{}], choices, is_file=False)
    for position, each in attributes.items():
        values[position] = each.get(key, 1)
        missing += key not in each
    if missing < len(edges):
        listing.edge_weights = exact_numbers(values, lambda i: f"edge {quoted(edges[i])}")
        listing.notes += [f"weight 1 for {counted(missing, 'edge')} with none"] * bool(missing)
    listing.notes += notes_on_unused(named, key, choices)
    return listing


def _are_consecutive(labels: Sequence[Hashable]) -> bool:
    """Then they are a program's indices, which leave no doubt about the order."""
    return any(set(labels) == set(range(base, base + len(labels))) for base in (0, 1))


def _plain(label: Any) -> Any:
    return label.item() if isinstance(label, np.generic) else label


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


def _as_neighbours(rows: list[Any]) -> list[Neighbours] | None:
    """The rows as lists of neighbours, if they agree as such.

    Row i may be of vertex i, as pymetis has it, or of vertex i + 1, or begin with its vertex.
    """

    def numbered(base: int) -> Iterator[Neighbours]:
        return enumerate((list(map(_plain, row)) for row in rows), base)

    def headed() -> Iterator[Neighbours]:
        return ((_plain(row[0]), list(map(_plain, row[1:]))) for row in rows)

    sample = rows[:SAMPLE_ROWS]
    if not all(isinstance(row, Collection) and not isinstance(row, str | bytes) for row in sample):
        return None
    readings: list[Callable[[], Iterator[Neighbours]]] = []
    if all(isinstance(v, Integral) and v <= len(rows) for row in sample for v in row):
        readings += [partial(numbered, 0), partial(numbered, 1)]
    if any(len(row) != 2 for row in sample):
        readings.append(headed)
    for reading in readings:
        with suppress(TypeError, ValueError, LookupError):  # a row holds more than labels
            if are_mutual(reading()):
                return list(reading())
    return None


def _check_same_edges(rows: list[Any], neighbours: list[Neighbours]) -> None:
    pairs = {frozenset((vertex, other)) for vertex, row in neighbours for other in row}
    if pairs != set(map(frozenset, rows)):
        raise InputError(
            "these rows may be each vertex's neighbours or edges, with different graphs; if they "
            "are neighbours, pass a dict from vertex to neighbours, as dict(enumerate(rows)) is "
            "for pymetis's lists; if they are edges, pass a dict from (u, v) to weight"
        )


def _check_columns(edges: list[Any]) -> None:
    """Refuse rows that pass for edges, but seem to be something else."""
    rows = [tuple(edge) for edge in edges[:SAMPLE_ROWS]]
    if _is_small_matrix(edges):
        raise InputError(
            "these three lists may be edges or the rows of a matrix; pass tuples or a NumPy array"
        )
    for pair, other in (0, 1), (1, 0):
        if rows and all(
            len(row) == 2
            and isinstance(row[pair], tuple | frozenset)
            and isinstance(row[other], Number)
            for row in rows
        ):
            raise InputError(
                f"{quoted(rows[0])} may be an edge and a number, or join a pair to a number; "
                "write (u, v, weight) for the first, and pass a NetworkX graph for the second"
            )
    if not rows or not all(len(row) == 3 and not isinstance(row[2], Mapping) for row in rows):
        return
    judged = [list(map(str, edge)) for edge in edges[: JUDGED_CELLS // 3] if len(edge) == 3]
    if not _are_keys(rows) and (doubt := doubt_about(judged)):
        raise InputError(
            f"{doubt}; choose the ends by their places, as in ends=(1, 2) for (u, v, weight)"
        )
    if _are_keys(rows):
        raise InputError(
            "the third items may be a multigraph's keys or weights; pass the NetworkX graph "
            "itself, or (u, v, {'weight': w})"
        )
    if kind := kind_of_times([str(row[2]) for row in rows]):
        raise InputError(
            f"the third items may be {kind} or weights; pass (u, v) without the times, or "
            "(u, v, {'weight': w})"
        )


def _are_keys(rows: list[tuple[Any, ...]]) -> bool:
    """Does the third item count the earlier rows of its pair, and is there such a row?"""
    pairs = [row[:2] for row in rows]
    return len(set(pairs)) < len(pairs) and all(
        row[2] == pairs[:place].count(row[:2]) for place, row in enumerate(rows)
    )


def _is_small_matrix(rows: list[Any]) -> bool:
    return (
        len(rows) == 3
        and all(isinstance(row, list) and len(row) == 3 for row in rows)
        and all(rows[i][i] == 0 and rows[i][i - 1] == rows[i - 1][i] for i in range(3))
    )
