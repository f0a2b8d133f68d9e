"""Partitions, as other tools write them and as Python holds them."""

import os
from collections.abc import Collection, Set
from numbers import Real
from typing import Any, NamedTuple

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


class _Listed(list[Entry]):
    """Entries from a list of the blocks, some of which may be empty."""

    parts: int


class Blocks(NamedTuple):
    of: NDArray[np.int64]
    """Each vertex's block, from 0. Of two, V1 is the first."""
    parts: int


def as_blocks(
    graph: Graph, partition: Any, parts: int | None = None, notes: list[str] | None = None
) -> Blocks:
    """Read a partition into so many parts, or with None, into as many as it names.

    `partition` is a path, some sets, a sequence of blocks in vertex order, a mapping from label to
    block, or a result. A doubt about its meaning is added to `notes`.
    """
    notes = [] if notes is None else notes
    if isinstance(partition, str | os.PathLike):
        with opened(partition) as text:
            blocks = _blocks(graph, entries := _file_entries(text, Vertices(graph)), parts, notes)
    else:
        with inside("partition"):
            entries = _object_entries(partition, Vertices(graph))
            blocks = _blocks(graph, entries, parts, notes)
    other = in_own_order(graph, blocks.of)
    if isinstance(entries, _Unlabelled) and other is not blocks.of and _differ(blocks, other):
        taken, meant = (plain(cut_weight(graph, each)) for each in (blocks.of, other))
        detail = f" (your cut is {taken} in sorted order, and {meant} in the graph's)"
        notes.append(caution("sides", detail))
    return blocks


def write_partition(path: FilePath, blocks: ArrayLike) -> None:
    """Write the block number of each vertex on a line of its own, as METIS does."""
    with atomic_write(path) as stream:
        stream.write("".join(f"{block:d}\n" for block in np.asarray(blocks).tolist()).encode())


def _differ(blocks: Blocks, other: NDArray[np.int64]) -> bool:
    """By more than the numbers of the blocks?"""
    return len(np.unique(blocks.of * blocks.parts + other)) > len(np.unique(other))


def _blocks(graph: Graph, entries: list[Entry], parts: int | None, notes: list[str]) -> Blocks:
    numbers = [side_number(value) for *_, value in entries]
    names = sorted({number for number in numbers if number is not None})
    found = entries.parts if isinstance(entries, _Listed) else len(names)
    if (parts or found) <= 2:
        return Blocks((_signs(graph, entries, numbers) < 0).astype(np.int64), 2)
    if parts and found > parts:
        raise InputError(f"it has {found:,} blocks, but parts is {parts}; leave that out")
    for (place, _, value), number in zip(entries, numbers, strict=True):
        if number is None or number < 0:
            raise InputError(f"{place}: {quoted(value)} is not a block; number them from 0 or 1")
    if names and names[-1] < (parts or found):
        names = list(range(parts or found))
    elif not parts and names and names[-1] - min(names[0], 1) >= found:
        notes.append(
            f"your partition has {found:,} blocks, but numbers them up to {names[-1]}: "
            "if empty ones count, give the number of parts"
        )
    blocks, ranks = np.full(len(graph.labels), -1), np.searchsorted(names, np.array(numbers))
    for (place, vertex, _), block in zip(entries, ranks.tolist(), strict=True):
        if blocks[vertex] not in (-1, block):
            label = quoted(graph.labels[vertex])
            raise InputError(f"{place}: vertex {label} is in two blocks; keep it in one")
        blocks[vertex] = block
    _check_complete(graph, blocks < 0, "block")
    return Blocks(blocks, parts or found)


def _signs(graph: Graph, entries: list[Entry], numbers: list[int | None]) -> NDArray[np.int8]:
    seen: set[int] = set()
    for (place, _, value), number in zip(entries, numbers, strict=True):
        if number in seen:
            continue
        if number is not None and len(seen) == 2:
            raise InputError(f"{place}: {number} is a third block; a bisection has two")
        if number is None or not any(seen | {number} <= set(names) for names in _SIDE_NAMES):
            raise InputError(
                f"{place}: {quoted(value)} is not a side here; use 0 and 1, or 1 and 2, or 1 and -1"
            )
        seen.add(number)
    result = signs(graph, entries, *next(names for names in _SIDE_NAMES if seen <= set(names)))
    _check_complete(graph, result == 0, "side")
    return result


def _check_complete(graph: Graph, is_missing: NDArray[np.bool_], what: str) -> None:
    if len(missing := np.flatnonzero(is_missing)):
        others = f", nor have {len(missing) - 1:,} more" * (len(missing) > 1)
        label = quoted(graph.labels[missing[0]])
        raise InputError(f"vertex {label} has no {what}{others}; give one for every vertex")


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
        if "parts" in partition and _lists_blocks(partition["parts"]) and not _has_sides(partition):
            return _side_entries(partition["parts"], vertices)
        if "v1" in partition and not isinstance(partition["v1"], Real | np.bool_ | str):
            return _side_entries([partition["v1"], partition.get("v2")], vertices)
        return mapping_entries(partition, vertices)
    if _lists_blocks(getattr(partition, "parts", None)) and len(partition.parts) > 2:
        return _side_entries(partition.parts, vertices)
    if hasattr(partition, "v1") and hasattr(partition, "v2"):
        return _side_entries([partition.v1, partition.v2], vertices)
    if not is_sequence(partition):
        raise InputError("expected a path, a pair of sets, a sequence of sides or a mapping")
    items = list(partition)
    if len(items) == 2 and isinstance(items[0], Real) and is_sequence(items[1]):
        items = list(items[1])  # pymetis and KaHIP return the cut and then the sides
    if _lists_blocks(items):
        if len(items) == 1:
            raise InputError("1 block given; a partition has two or more")
        return _side_entries(items, vertices)
    _check_length(len(items), vertices)
    return _Unlabelled((f"item {vertex}", vertex, side) for vertex, side in enumerate(items))


def _has_sides(document: Any) -> bool:
    """Then they are what a user would have edited."""
    return any(is_sequence(side) and len(side) for side in map(document.get, ("v1", "v2")))


def _lists_blocks(items: Any) -> bool:
    is_list = is_sequence(items) and len(items) > 0
    return is_list and all(isinstance(item, Set) or is_sequence(item) for item in items)


def _side_entries(sides: Collection[Any], vertices: Vertices) -> list[Entry]:
    entries = _Listed()
    entries.parts = len(sides)
    for side, labels in enumerate(sides):
        place = f"V{side + 1}" if len(sides) == 2 else f"block {side}"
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
