"""Vertices that are fixed to a part."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.places import inside
from bnb.formats.text.decoding import opened
from bnb.formats.text.table import Table
from bnb.formats.vertices.values import (
    SIDE_HEADINGS,
    Entry,
    Vertices,
    assigned,
    below_header,
    is_mapping,
    mapping_entries,
    named_columns,
    row_entries,
    side_number,
)
from bnb.model.graph import Graph
from bnb.model.words import quoted


def as_fixed_parts(graph: Graph, source: Any, parts: int) -> NDArray[np.int64]:
    """Return the part, from 0, to which each vertex is fixed, or -1.

    `source` is a path to `VERTEX PART` lines, a mapping from label to part, or None. It numbers
    the parts from 1.
    """
    if source is None:
        return np.full(len(graph.labels), -1, np.int64)
    vertices, word = Vertices(graph), "side" if parts == 2 else "part"
    if isinstance(source, str | os.PathLike):
        with opened(source) as text:
            rows = named_columns(*below_header(list(Table(text)), vertices), SIDE_HEADINGS)
            if not rows:
                raise InputError(f"the file fixes no vertex; write lines 'VERTEX {word.upper()}'")
            return _parts(graph, row_entries(rows, vertices, word.upper()), parts, word)
    with inside("fixed"):
        if not is_mapping(source):
            raise InputError(f"expected a path, or a mapping from vertex to {word} {_range(parts)}")
        return _parts(graph, mapping_entries(source, vertices), parts, word)


def _parts(graph: Graph, entries: list[Entry], parts: int, word: str) -> NDArray[np.int64]:
    numbers = []
    for place, _, value in entries:
        if (number := side_number(value)) is None or not 1 <= number <= parts:
            raise InputError(f"{place}: {quoted(value)} is not a {word}; write {_range(parts)}")
        numbers.append(number - 1)
    return assigned(graph, entries, numbers, "on both sides" if parts == 2 else "in two parts")


def _range(parts: int) -> str:
    return "1 or 2" if parts == 2 else f"1 to {parts}"
