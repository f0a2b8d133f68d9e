"""Partitions, as other tools write them and as Python holds them."""

import os
from collections.abc import Collection, Iterable, Set
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bnb.errors import InputError
from bnb.formats.places import inside
from bnb.formats.text.decoding import Text, opened
from bnb.formats.text.markup import parse_json, tupled
from bnb.formats.text.table import Table
from bnb.formats.vertices.order import caution, in_own_order
from bnb.formats.vertices.values import (
    SIDE_HEADINGS,
    Entry,
    Vertices,
    data_rows,
    is_mapping,
    is_sequence,
    mapping_entries,
    row_entries,
    side_number,
    signs,
)
from bnb.model.graph import Graph
from bnb.model.numbers import plain
from bnb.model.totals import cut_weight
from bnb.model.words import counted, quoted
from bnb.system.files import FilePath, atomic_write

_SIDE_NAMES = (0, 1), (1, 2), (1, -1)  # for V1 and V2; the first pair that fits is taken


class _Unlabelled(list[Entry]):
    """Entries that found their vertices by position."""


def as_partition(graph: Graph, partition: Any, notes: list[str] | None = None) -> NDArray[np.int8]:
    """Return +1 for each vertex of V1 and -1 for each of V2.

    `partition` is a path, a pair of sets, a sequence of sides in vertex order, a mapping from
    label to side, or an object with `v1` and `v2`. A doubt about its order is added to `notes`.
    """
    if isinstance(partition, str | os.PathLike):
        with opened(partition) as text:
            sides = _signs(graph, entries := _file_entries(text, Vertices(graph)))
    else:
        with inside("partition"):
            sides = _signs(graph, entries := _object_entries(partition, Vertices(graph)))
    other = in_own_order(graph, sides)
    if isinstance(entries, _Unlabelled) and (other != sides).any() and (other != -sides).any():
        taken, meant = (plain(cut_weight(graph, each)) for each in (sides, other))
        note = caution(
            "sides", f" (your cut is {taken} in sorted order, and {meant} in the graph's)"
        )
        if notes is not None:
            notes.append(note)
    return sides


def write_partition(path: FilePath, blocks: ArrayLike) -> None:
    """Write the block number of each vertex on a line of its own, as METIS does."""
    with atomic_write(path) as stream:
        stream.write("".join(f"{block:d}\n" for block in np.asarray(blocks).tolist()).encode())


def _signs(graph: Graph, entries: list[Entry]) -> NDArray[np.int8]:
    seen: set[int] = set()
    for place, _, value in entries:
        number = side_number(value)
        if number in seen:
            continue
        if number is not None and len(seen) == 2:
            raise InputError(f"{place}: {number} is a third block; a bisection has two")
        if number is None or not any(seen | {number} <= set(names) for names in _SIDE_NAMES):
            raise InputError(
                f"{place}: {quoted(value)} is not a side here, or is a third block; "
                "use 0 and 1, or 1 and 2, or 1 and -1"
            )
        seen.add(number)
    result = signs(graph, entries, *next(names for names in _SIDE_NAMES if seen <= set(names)))
    if len(missing := np.flatnonzero(result == 0)):
        others = f", nor have {len(missing) - 1:,} more" * (len(missing) > 1)
        label = quoted(graph.labels[missing[0]])
        raise InputError(f"vertex {label} has no side{others}; give one for every vertex")
    return result


def _file_entries(text: Text, vertices: Vertices) -> list[Entry]:
    _, opening = next(text.numbered(), (1, ""))
    if opening.startswith(("{", "[")):
        return _object_entries(parse_json(text), vertices)
    rows = data_rows(Table(text), vertices, SIDE_HEADINGS)
    if len(rows) == 1 and len(rows[0][1]) > 2:  # a column that was written as one row
        rows = [(rows[0][0], [field]) for field in rows[0][1]]
    if all(len(fields) == 1 for _, fields in rows[:1]):
        _check_length(len(rows), vertices)
        return _Unlabelled((f"line {line}", i, " ".join(row)) for i, (line, row) in enumerate(rows))
    return row_entries(rows, vertices, "SIDE")


def _object_entries(partition: Any, vertices: Vertices) -> list[Entry]:
    if is_mapping(partition):
        if "v1" in partition and not isinstance(partition["v1"], Real | np.bool_ | str):
            return _side_entries([partition["v1"], partition.get("v2")], vertices)
        return mapping_entries(partition, vertices)
    if hasattr(partition, "v1") and hasattr(partition, "v2"):
        return _side_entries([partition.v1, partition.v2], vertices)
    if not is_sequence(partition):
        raise InputError("expected a path, a pair of sets, a sequence of sides or a mapping")
    items = list(partition)
    if len(items) == 2 and isinstance(items[0], Real) and is_sequence(items[1]):
        items = list(items[1])  # pymetis and KaHIP return the cut and then the sides
    if items and all(isinstance(item, Set) or is_sequence(item) for item in items):
        if len(items) != 2:
            raise InputError(f"{counted(len(items), 'block')} given; a bisection has two")
        return _side_entries(items, vertices)
    _check_length(len(items), vertices)
    return _Unlabelled((f"item {vertex}", vertex, side) for vertex, side in enumerate(items))


def _side_entries(sides: Iterable[Any], vertices: Vertices) -> list[Entry]:
    entries: list[Entry] = []
    for side, labels in enumerate(sides):
        place = f"V{side + 1}"
        if not isinstance(labels, Collection) or isinstance(labels, str):
            raise InputError(f"{place} is {quoted(labels)}; give the vertices of both sides")
        entries += [(place, vertices.find(tupled(label), place), side) for label in labels]
    return entries


def _check_length(count: int, vertices: Vertices) -> None:
    if count != len(vertices.labels):
        raise InputError(
            f"{counted(count, 'side')} for {counted(len(vertices.labels), 'vertex', 'vertices')}; "
            "give one for each, and check that the partition is of this graph"
        )
