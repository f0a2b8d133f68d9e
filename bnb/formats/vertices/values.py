"""A value for each of some vertices: node weights and fixed sides, from files or from Python."""

import os
import re
import unicodedata
from collections.abc import Collection, Hashable, Iterable, Mapping, Set
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.listing.entries import spread
from bnb.formats.listing.scaling import scaled_node_weights
from bnb.formats.places import at, inside
from bnb.formats.text.decoding import opened
from bnb.formats.text.numerals import exact_numbers, integer_value, is_number, parse_numbers
from bnb.formats.text.table import Row, Table
from bnb.formats.vertices.order import caution, in_own_order
from bnb.model.graph import Graph
from bnb.model.words import counted, quoted

Entry = tuple[str, int, object]
"""Where a value was given, for which vertex, and the value."""

_LABEL_HEADINGS = "vertex", "node", "id", "name", "label"  # best first
_WEIGHT_HEADINGS = ("weight",)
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


def with_node_weights(graph: Graph, weights: Any) -> Graph:
    """Return the graph with these node weights. Vertices that are left out weigh 1.

    `weights` is a path to `VERTEX WEIGHT` lines, a mapping, or a sequence in vertex order.
    """
    n, cautions = len(graph.labels), graph.cautions
    if isinstance(weights, str | os.PathLike):
        with opened(weights) as text:
            table, vertices = Table(text), Vertices(graph)
            rows = data_rows(table, vertices, _WEIGHT_HEADINGS)
            if not rows:
                raise InputError("the file holds no weights; write lines 'VERTEX WEIGHT'")
            _, named, tokens = zip(*row_entries(rows, vertices, "WEIGHT"), strict=True)
            lines = [line for line, _ in rows]
            numbers = parse_numbers(list(map(str, tokens)), lines, table.delimiter)
            scaled = scaled_node_weights(spread(numbers, np.array(named), n, lines), graph.labels)
            given = len(set(named))
    else:
        with inside("node_weights"):
            values = _weight_by_vertex(graph, weights)
            numbers = exact_numbers(
                [values.get(vertex, 1) for vertex in range(n)],
                lambda vertex: f"vertex {quoted(graph.labels[vertex])}",
            )
            scaled, given = scaled_node_weights(numbers, graph.labels), len(values)
        if not is_mapping(weights) and (in_own_order(graph, scaled.units) != scaled.units).any():
            cautions += (caution("node weights"),)
    notes = [note for note in graph.notes if not note.startswith("node weight")]
    replaced = len(notes) < len(graph.notes)
    notes.append(f"node weights given separately{', in place of the earlier ones' * replaced}")
    if given < n:
        notes.append(f"node weight 1 for {counted(n - given, 'vertex', 'vertices')} with none")
    return replace(graph, node_weights=scaled, notes=tuple(notes), cautions=cautions)


def as_fixed(graph: Graph, fixed: Any) -> NDArray[np.int8]:
    """Return +1 for vertices fixed to V1, -1 for V2, and 0 for free ones.

    `fixed` is a path to `VERTEX SIDE` lines, a mapping from label to side, or None. Sides are 1, 2.
    """
    if fixed is None:
        return np.zeros(len(graph.labels), np.int8)
    vertices = Vertices(graph)
    if isinstance(fixed, str | os.PathLike):
        with opened(fixed) as text:
            rows = data_rows(Table(text), vertices, SIDE_HEADINGS)
            if not rows:
                raise InputError("the file fixes no vertex; write lines 'VERTEX SIDE'")
            return signs(graph, row_entries(rows, vertices, "SIDE"), v1=1, v2=2)
    with inside("fixed"):
        if not is_mapping(fixed):
            raise InputError("expected a path, or a mapping from vertex to side 1 or 2")
        return signs(graph, mapping_entries(fixed, vertices), v1=1, v2=2)


def signs(graph: Graph, entries: Iterable[Entry], v1: int, v2: int) -> NDArray[np.int8]:
    """Return +1 where the value is `v1`, -1 where it is `v2`, and 0 where there is none."""
    result = np.zeros(len(graph.labels), np.int8)
    for place, vertex, value in entries:
        number = side_number(value)
        if number not in (v1, v2):
            raise InputError(f"{place}: {quoted(value)} is not a side; write {v1} or {v2}")
        sign = 1 if number == v1 else -1
        if result[vertex] == -sign:
            label = quoted(graph.labels[vertex])
            raise InputError(f"{place}: vertex {label} is on both sides; keep it on one")
        result[vertex] = sign
    return result


def side_number(value: object) -> int | None:
    if isinstance(value, bool | np.bool_):
        return int(value)
    return integer_value(re.sub(r",0{1,2}$", "", str(value).strip()))


def data_rows(table: Table, vertices: Vertices, value_headings: tuple[str, ...]) -> list[Row]:
    """Return the rows below any titles and header. A header may say where label and value are."""
    rows = list(table)

    def is_heading(fields: list[str]) -> bool:
        if fields == ["", "0"]:  # pandas' header for an unnamed column
            return True
        return vertices.get(fields[0]) is None and not any(map(is_number, fields))

    first = next((i for i, (_, fields) in enumerate(rows) if not is_heading(fields)), len(rows))
    header = rows[first - 1][1] if first else []
    rows = [(line, fields) for line, fields in rows[first:] if fields != header]
    names = [name.lower() for name in header]
    value = next((names.index(name) for name in value_headings if name in names), None)
    if value is None or len(names) == 1:
        return rows
    label = next((names.index(name) for name in _LABEL_HEADINGS if name in names), int(value == 0))
    for line, fields in rows:
        if not max(label, value) < len(fields) <= len(names):
            raise at(line, f"{quoted(fields)} does not fit the header; fill each column once")
    return [(line, [fields[label], fields[value]]) for line, fields in rows]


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


def is_mapping(value: object) -> bool:
    return hasattr(value, "items")  # so a pandas Series goes by its index, not its order


def is_sequence(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Collection) and not isinstance(value, str | bytes | Set | Mapping)


def _weight_by_vertex(graph: Graph, weights: Any) -> dict[int, object]:
    if is_mapping(weights):
        values = {vertex: value for _, vertex, value in mapping_entries(weights, Vertices(graph))}
        if len(values) < len(weights):
            raise InputError("two keys name the same vertex; keep one of them")
        return values
    if not is_sequence(weights):
        raise InputError("expected a path, a mapping from vertex to weight, or a sequence")
    if len(weights) != len(graph.labels):
        raise InputError(
            f"{counted(len(weights), 'weight')} for {len(graph.labels):,} vertices; give one each"
        )
    return dict(enumerate(weights))
