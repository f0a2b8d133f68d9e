"""Node weights that are given apart from the graph. A vertex may have several."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.listing.entries import node_weight_notes, spread
from bnb.formats.listing.scaling import scaled_node_weights
from bnb.formats.places import at, inside
from bnb.formats.text.decoding import Text, opened
from bnb.formats.text.numerals import exact_numbers, is_number, parse_numbers
from bnb.formats.text.table import Row, Table
from bnb.formats.vertices.order import weight_cautions
from bnb.formats.vertices.values import (
    LABEL_HEADINGS,
    Vertices,
    below_header,
    column_called,
    is_frame,
    is_mapping,
    is_sequence,
    mapping_entries,
    named_columns,
    picked,
)
from bnb.model.graph import Graph, Numbers
from bnb.model.words import counted, quoted

_HEADINGS = ("weight",)


def with_node_weights(graph: Graph, source: Any) -> Graph:
    """Return the graph with these node weights. Vertices that are left out weigh 1.

    `source` is a path to `VERTEX WEIGHT ...` lines, a mapping, or a sequence in vertex order.
    """
    cautions = graph.cautions
    if isinstance(source, str | os.PathLike):
        with opened(source) as text:
            columns, given = _file_weights(text, Vertices(graph))
            weights = [scaled_node_weights(column, graph.labels) for column in columns]
    else:
        with inside("node_weights"):
            columns, given = _object_weights(source, graph)
            weights = [scaled_node_weights(column, graph.labels) for column in columns]
        if not is_mapping(source):
            cautions += weight_cautions(graph, weights)
    notes = [note for note in graph.notes if not note.startswith("node weight")]
    replaced = ", in place of the earlier ones" * (len(notes) < len(graph.notes))
    notes += node_weight_notes(len(weights), f"given separately{replaced}")
    if missing := len(graph.labels) - given:
        notes.append(f"node weight 1 for {counted(missing, 'vertex', 'vertices')} with none")
    return replace(
        graph,
        node_weights=weights[0],
        further_weights=tuple(weights[1:]),
        notes=tuple(notes),
        cautions=cautions,
    )


def _file_weights(text: Text, vertices: Vertices) -> tuple[list[Numbers], int]:
    """Each weight of all vertices, and how many vertices the file names."""
    table = Table(text)
    rows = _label_first(*below_header(list(table), vertices))
    if not rows:
        raise InputError("the file holds no weights; write lines 'VERTEX WEIGHT'")
    width, named = max(len(rows[0][1]), 2), []
    for line, fields in watched(rows):
        if len(fields) != width or not all(map(is_number, fields[1:-1])):
            form, found = " ".join(["VERTEX", *["WEIGHT"] * min(width - 1, 9)]), " ".join(fields)
            raise at(line, f"expected '{form}', not {quoted(found)}; quote a label that has spaces")
        named.append(vertices.find(fields[0], f"line {line}"))
    lines = [line for line, _ in rows]
    _, *columns = zip(*(fields for _, fields in rows), strict=True)
    numbers = [parse_numbers(column, lines, table.delimiter) for column in columns]
    n = len(vertices.labels)
    return [spread(each, np.array(named), n, lines) for each in numbers], len(set(named))


def _label_first(header: list[str], rows: list[Row]) -> list[Row]:
    """Beside the labels, a column called `weight` stands alone. Otherwise all are weights."""
    label = column_called(header, LABEL_HEADINGS)
    if len(header) < 3 or label is None or column_called(header, _HEADINGS) is not None:
        return named_columns(header, rows, _HEADINGS)
    others = [column for column, name in enumerate(header) if name and column != label]
    return picked(header, rows, [label, *others]) if others else rows


def _object_weights(source: Any, graph: Graph) -> tuple[list[Numbers], int]:
    values = _by_vertex(source, graph)
    rows = {v: list(value) if is_sequence(value) else [value] for v, value in values.items()}
    width = len(next(iter(rows.values()), [1]))

    def place(vertex: int) -> str:
        return f"vertex {quoted(graph.labels[vertex])}"

    for vertex, row in rows.items():
        if not row or len(row) != width:
            raise InputError(
                f"{place(vertex)} has {counted(len(row), 'weight')}; give each vertex "
                f"{max(width, 1)}"
            )
    columns = zip(*(rows.get(v, [1] * width) for v in range(len(graph.labels))), strict=True)
    return [exact_numbers(column, place) for column in columns], len(rows)


def _by_vertex(source: Any, graph: Graph) -> dict[int, Any]:
    if is_mapping(source):
        by_label = source
        if is_frame(source):
            label = column_called(source.columns, LABEL_HEADINGS)
            frame = source if label is None else source.set_index(source.columns[label])
            by_label = {row[0]: row[1:] for row in frame.itertuples(name=None)}
        values = {vertex: value for _, vertex, value in mapping_entries(by_label, Vertices(graph))}
        if len(values) < len(source):
            raise InputError("two keys name the same vertex; keep one of them")
        return values
    if not is_sequence(source):
        raise InputError("expected a path, a mapping from vertex to weight, or a sequence")
    if len(source) != len(graph.labels):
        raise InputError(
            f"{counted(len(source), 'weight')} for {len(graph.labels):,} vertices; give one each"
        )
    return dict(enumerate(source))
