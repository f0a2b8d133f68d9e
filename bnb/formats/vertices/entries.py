"""What a partition gives each vertex, in every form that other tools write and Python holds."""

import re
from collections.abc import Collection, ItemsView, Iterator, Sequence, Set
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from bnb.errors import InputError
from bnb.formats.listing.matrices import is_tensor
from bnb.formats.parsers.arrays import array_in, holds_arrays
from bnb.formats.text.decoding import Text, text_of
from bnb.formats.text.markup import parse_json, tupled
from bnb.formats.text.numerals import is_number
from bnb.formats.text.table import Row, Table
from bnb.formats.text.unpacking import File
from bnb.formats.vertices.values import (
    LABEL_HEADINGS,
    SIDE_HEADINGS,
    Entry,
    Vertices,
    below_header,
    column_called,
    is_frame,
    is_group,
    is_mapping,
    is_sequence,
    mapping_entries,
    named_columns,
    picked,
    row_entries,
)
from bnb.model.words import counted, quoted

_BLOCK_HEADINGS = (*SIDE_HEADINGS, "district", "cluster", "community", "membership", "assignment")
_FOAM_PROSE = re.compile(r"/\*.*?\*/|//[^\n]*|FoamFile\s*\{.*?\}", re.S)
_FOAM_LIST = re.compile(r"\s*(\d{1,18})\s*\(([-\d\s]*)\)[;\s]*", re.ASCII)
_COUNT = re.compile(r"(?:\*vertices )?(\d{1,18})", re.I | re.ASCII)


class Given(NamedTuple):
    entries: list[Entry]
    is_by_position: bool = False
    """Do the entries follow the vertex order, for want of labels?"""
    listed: int | None = None
    """The number of blocks, if they were listed one by one. Some may be empty."""


def given_in_file(file: File, vertices: Vertices) -> Given:
    if holds_arrays(file):
        return given_in_object(array_in(file), vertices)
    text = text_of(file)
    _, opening = next(text.numbered(), (1, ""))
    if opening.startswith(("{", "[")):
        return given_in_object(parse_json(text), vertices)
    if (foam := _openfoam_list(text)) is not None:
        return _by_position(foam, vertices)
    table = Table(text)
    rows = list(table)
    if not (column := _bare_names(rows, table.delimiter, vertices)):
        header, rows = below_header(rows, vertices)
        rows = _label_and_block(header, _without_count(rows, vertices), vertices)
        if len(rows) == 1 and len(rows[0][1]) > 2:  # a column that was written as one row
            rows = [(rows[0][0], [field]) for field in rows[0][1]]
        if rows and len(rows[0][1]) > 1:
            return Given(row_entries(rows, vertices, "SIDE"))
        column = rows
    places = [f"line {line}" for line, _ in column]
    return _by_position([" ".join(fields) for _, fields in column], vertices, places)


def given_in_object(partition: Any, vertices: Vertices) -> Given:
    if is_frame(partition):
        return _in_frame(partition, vertices)
    if is_mapping(partition):
        return _in_mapping(partition, vertices)
    if hasattr(partition, "membership"):
        return _in_clustering(partition, vertices)
    if is_mapping(getattr(partition, "assignment", None)):  # GerryChain's
        return _in_mapping(dict(partition.assignment.items()), vertices)
    if _lists_blocks(getattr(partition, "parts", None)) and len(partition.parts) > 2:
        return _listed(partition.parts, vertices)
    if hasattr(partition, "v1") and hasattr(partition, "v2"):
        return _listed([partition.v1, partition.v2], vertices)
    if is_tensor(partition):
        partition = np.asarray(partition)
    is_set_of_pairs = isinstance(partition, Set) and _are_pairs(list(partition), vertices)
    if not (
        is_sequence(partition) or is_set_of_pairs or isinstance(partition, Iterator | ItemsView)
    ):
        raise InputError("expected a path, a pair of sets, a sequence of sides or a mapping")
    if isinstance(partition, np.ndarray) and partition.size == len(vertices.labels) > 2:
        partition = partition.ravel() if 1 in partition.shape else partition
    return _in_sequence(list(partition), vertices)


def _openfoam_list(text: Text) -> list[str] | None:
    if match := _FOAM_LIST.fullmatch(_FOAM_PROSE.sub(" ", text.content)):
        if len(blocks := match[2].split()) == int(match[1]):
            return blocks
        raise InputError(f"the list has {len(blocks):,} items, not {match[1]}; restore the file")
    if re.search(r"^FoamFile\b", text.content, re.M):
        raise InputError("this OpenFOAM file is no plain labelList; give its cellDecomposition")
    return None


def _bare_names(rows: list[Row], delimiter: str, vertices: Vertices) -> list[Row]:
    """The rows below any heading, if each is just the name of a block, which may hold spaces."""
    n = len(vertices.labels)
    if len(rows) == 1 and len(rows[0][1]) == n > 2:
        rows = [(rows[0][0], [field]) for field in rows[0][1]]
    body = rows[len(rows) == n + 1 and all(rows[0][1] != fields for _, fields in rows[1:]) :]
    are_names = all(
        not is_number(first) and (not rest or (not delimiter and vertices.get(first) is None))
        for _, (first, *rest) in body
    )
    return body if are_names and len({tuple(fields) for _, fields in body}) < len(body) else []


def _without_count(rows: list[Row], vertices: Vertices) -> list[Row]:
    """Scotch and Pajek put the number of rows above them."""
    count = _COUNT.fullmatch(" ".join(rows[0][1])) if len(rows) > 1 else None
    if not count or int(count[1]) != len(vertices.labels):
        return rows
    return rows[1:] if len(rows[1][1]) > 1 or len(rows) != len(vertices.labels) else rows


def _label_and_block(header: list[str], rows: list[Row], vertices: Vertices) -> list[Row]:
    fits = len(header) > 1 and all(len(fields) == len(header) for _, fields in rows)
    if not rows or not fits or column_called(header, SIDE_HEADINGS) is not None:
        return named_columns(header, rows, SIDE_HEADINGS)
    columns = list(zip(*(fields for _, fields in rows), strict=True))
    label = _label_column(header, columns, vertices) or 0
    return picked(header, rows, [label, _block_column(header, label)])


def _label_column(
    names: Sequence[object], columns: Sequence[Sequence[Any]], vertices: Vertices
) -> int | None:
    """The column that names each vertex once. Row numbers may do so too, but have no heading."""
    everyone = set(range(len(vertices.labels)))
    fitting = [i for i, column in enumerate(columns) if set(map(vertices.get, column)) == everyone]
    if len(names) > 2 and (called := column_called(names, LABEL_HEADINGS)) in fitting:
        return called
    return min(fitting, key=lambda i: len(names) > 2 and names[i] == "", default=None)


def _block_column(names: Sequence[object], label: int | None) -> int:
    others = [i for i, name in enumerate(names) if i != label and (name != "" or len(names) < 3)]
    called = column_called([names[i] for i in others], _BLOCK_HEADINGS)
    if called is None and len(others) != 1:
        listed = ", ".join(quoted(names[i]) for i in others[:8])
        raise InputError(f"cannot tell which column of {listed} holds the blocks; call it 'block'")
    return others[called or 0]


def _in_frame(frame: Any, vertices: Vertices) -> Given:
    names = list(frame.columns)
    columns = [frame.iloc[:, i].tolist() for i in range(len(names))]
    label = _label_column(names, columns, vertices) if len(names) > 1 else None
    if label is None and len(names) > 1 and _has_row_numbers(frame):
        called = column_called(names, LABEL_HEADINGS)  # then its faults are the ones to report
        label = 0 if called is None and len(names) == 2 else called
    block = _block_column(names, label)
    if label is None:
        return _in_mapping(frame.iloc[:, block], vertices)
    return _in_pairs(list(zip(columns[label], columns[block], strict=True)), vertices)


def _has_row_numbers(table: Any) -> bool:
    """Has this DataFrame or Series the index that pandas makes where it is given none?"""
    return hasattr(table, "iloc") and list(table.index) == list(range(len(table)))


def _in_mapping(mapping: Any, vertices: Vertices) -> Given:
    if "parts" in mapping and _lists_blocks(mapping["parts"]) and not _has_sides(mapping):
        return _listed(mapping["parts"], vertices)
    values = [value for _, value in mapping.items()]
    is_result = "v1" in mapping and not isinstance(mapping["v1"], Real | np.bool_ | str)
    if is_result and not (len(values) > 2 and _lists_blocks(values) and "parts" not in mapping):
        return _listed([mapping["v1"], mapping.get("v2")], vertices)
    if _lists_blocks(values):
        return _listed(values, vertices)
    if _has_row_numbers(mapping) and None in map(vertices.get, range(len(values))):
        return _by_position(values, vertices)
    return Given(mapping_entries(mapping, vertices))


def _in_clustering(clustering: Any, vertices: Vertices) -> Given:
    """igraph's follows the order of its own graph, whose vertices may have names."""
    blocks, graph = list(clustering.membership), getattr(clustering, "graph", None)
    for key in "_nx_name", "name":
        if graph is not None and key in graph.vs.attributes():
            labels = graph.vs[key]
            if len(set(map(vertices.get, labels)) - {None}) == len(blocks):
                return _in_pairs(list(zip(labels, blocks, strict=True)), vertices)
    return _by_position(blocks, vertices)


def _in_sequence(items: list[Any], vertices: Vertices) -> Given:
    if len(items) == 2 and isinstance(items[0], Real) and is_sequence(items[1]):
        items = list(items[1])  # pymetis and KaHIP return the cut and then the sides
    if not _lists_blocks(items):
        return _by_position(items, vertices)
    return _in_pairs(items, vertices) if _are_pairs(items, vertices) else _listed(items, vertices)


def _are_pairs(items: list[Any], vertices: Vertices) -> bool:
    """Is each a vertex and its block? As blocks of two, they would be too many."""
    if not all(is_sequence(item) and len(item) == 2 for item in items):
        return False
    return 2 * len({vertices.get(tupled(first)) for first, _ in items}) > len(vertices.labels)


def _in_pairs(pairs: list[Any], vertices: Vertices) -> Given:
    return Given(
        [
            (f"item {i}", vertices.find(tupled(label), f"item {i}"), block)
            for i, (label, block) in enumerate(pairs)
        ]
    )


def _by_position(blocks: list[Any], vertices: Vertices, places: list[str] | None = None) -> Given:
    if len(blocks) != (n := len(vertices.labels)):
        raise InputError(
            f"{counted(len(blocks), 'side')} for {counted(n, 'vertex', 'vertices')}; "
            "give one for each, and check that the partition is of this graph"
        )
    places = places or [f"item {vertex}" for vertex in range(n)]
    return Given(list(zip(places, range(n), blocks, strict=True)), is_by_position=True)


def _listed(blocks: Collection[Any], vertices: Vertices) -> Given:
    if len(blocks) == 1:
        raise InputError("1 block given; a partition has two or more")
    entries: list[Entry] = []
    for block, labels in enumerate(blocks):
        place = f"V{block + 1}" if len(blocks) == 2 else f"block {block}"
        if not isinstance(labels, Collection) or isinstance(labels, str):
            raise InputError(f"{place} is {quoted(labels)}; give the vertices of both sides")
        entries += [(place, vertices.find(tupled(label), place), block) for label in labels]
    return Given(entries, listed=len(blocks))


def _has_sides(document: Any) -> bool:
    """Then they are what a user would have edited."""
    return any(is_sequence(side) and len(side) for side in map(document.get, ("v1", "v2")))


def _lists_blocks(items: Any) -> bool:
    return is_sequence(items) and len(items) > 0 and all(map(is_group, items))
