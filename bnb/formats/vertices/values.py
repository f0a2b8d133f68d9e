"""Finding the vertices that a file or an object names, and the value that it gives each."""

import re
import unicodedata
from collections.abc import Collection, Hashable, Mapping, Sequence, Set
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.places import at
from bnb.formats.text.numerals import integer_value, is_number
from bnb.formats.text.table import Row
from bnb.model.graph import Graph
from bnb.model.words import quoted

Entry = tuple[str, int, object]
"""Where a value was given, for which vertex, and the value."""

LABEL_HEADINGS = "vertex", "node", "id", "name", "label"  # best first
SIDE_HEADINGS = "side", "block", "part", "partition"


class Vertices:
    """Finds a vertex by its label, or by the way its label is written."""

    def __init__(self, graph: Graph) -> None:
        self.labels = graph.labels
        self._by_label = {label: vertex for vertex, label in enumerate(graph.labels)}

    @cached_property
    def _by_text(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for vertex, text in enumerate(map(_spelling, self.labels)):
            found[text] = None if text in found else vertex
        return found

    def get(self, label: object) -> int | None:
        if not isinstance(label, Hashable):
            return None
        vertex = self._by_label.get(label)
        if vertex is None:
            vertex = self._by_text.get(_spelling(label))
        if (
            vertex is None
            and isinstance(label, str)
            and (value := integer_value(label)) is not None
        ):
            vertex = self._by_label.get(value)
        return vertex

    def find(self, label: object, place: str = "") -> int:
        vertex = self.get(label)
        if vertex is None:
            raise InputError(
                f"{place and place + ': '}the graph has no vertex {quoted(label)}; its labels run "
                f"from {quoted(self.labels[0])} to {quoted(self.labels[-1])}"
            )
        return vertex


def _spelling(label: object) -> str:
    return unicodedata.normalize("NFKC", str(label)).strip()


def side_number(value: object) -> int | None:
    if isinstance(value, bool | np.bool_):
        return int(value)
    return integer_value(re.sub(r",0{1,2}$", "", str(value).strip()))


def below_header(rows: list[Row], vertices: Vertices) -> tuple[list[str], list[Row]]:
    """The header, which may be empty, and the rows below it and any titles."""

    def is_heading(fields: list[str]) -> bool:
        if fields == ["", *map(str, range(len(fields) - 1))]:  # pandas' for unnamed columns
            return True
        return vertices.get(fields[0]) is None and not any(map(is_number, fields))

    # Where a named block stands before each vertex, every row passes for a heading.
    first = next((i for i, (_, fields) in enumerate(rows) if not is_heading(fields)), len(rows[:1]))
    header = rows[first - 1][1] if first else []
    return header, [(line, fields) for line, fields in rows[first:] if fields != header]


def column_called(header: Sequence[object], headings: tuple[str, ...]) -> int | None:
    names = [str(name).lower() for name in header]
    return next((names.index(name) for name in headings if name in names), None)


def named_columns(header: list[str], rows: list[Row], headings: tuple[str, ...]) -> list[Row]:
    """Just the label and the value of each row, if the header says where the value is."""
    value = column_called(header, headings)
    if value is None or len(header) == 1:
        return rows
    label = column_called(header, LABEL_HEADINGS)
    return picked(header, rows, [int(value == 0) if label is None else label, value])


def picked(header: list[str], rows: list[Row], columns: list[int]) -> list[Row]:
    for line, fields in rows:
        if not max(columns) < len(fields) <= len(header):
            raise at(line, f"{quoted(fields)} does not fit the header; fill each column once")
    return [(line, [fields[column] for column in columns]) for line, fields in rows]


def row_entries(rows: list[Row], vertices: Vertices, what: str) -> list[Entry]:
    entries: list[Entry] = []
    for line, fields in watched(rows):
        if len(fields) != 2:
            found = quoted(" ".join(fields))
            raise at(line, f"expected 'VERTEX {what}', not {found}; quote a label that has spaces")
        entries.append((f"line {line}", vertices.find(fields[0], f"line {line}"), fields[1]))
    return entries


def mapping_entries(mapping: Mapping[Any, object], vertices: Vertices) -> list[Entry]:
    return [
        (f"at {quoted(label)}", vertices.find(label), value) for label, value in mapping.items()
    ]


def assigned(graph: Graph, entries: list[Entry], parts: list[int], twice: str) -> NDArray[np.int64]:
    """Each vertex's part or -1, from that of each entry. `twice` words a vertex that has two."""
    result = np.full(len(graph.labels), -1, np.int64)
    for (place, vertex, _), part in zip(entries, parts, strict=True):
        if result[vertex] not in (-1, part):
            raise InputError(f"{place}: vertex {quoted(graph.labels[vertex])} is {twice}; keep one")
        result[vertex] = part
    return result


def is_mapping(value: object) -> bool:
    return hasattr(value, "items")  # so a pandas Series goes by its index, not its order


def is_sequence(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Collection) and not isinstance(value, str | bytes | Set | Mapping)


def is_group(value: object) -> bool:
    """Could this hold several vertices?"""
    return isinstance(value, Set) or is_sequence(value)


def is_frame(value: object) -> bool:
    return hasattr(type(value), "itertuples")
