"""Groups of vertices that must share a part."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.places import inside
from bnb.formats.text.decoding import Text, opened
from bnb.formats.text.markup import tupled
from bnb.formats.text.table import COMMENTS
from bnb.formats.vertices.values import Vertices, is_group
from bnb.model.graph import Graph
from bnb.model.words import quoted

_WHOLE = r'"((?:[^"]|"")*)"|(\([^()]*\))'  # quoted, or a tuple such as a grid's vertex
_CELL = re.compile(rf"{_WHOLE}|([^,;\s][^,;\t]*)")
_WORD = re.compile(rf"{_WHOLE}|([^,;\s]+)")
_REMARK = re.compile(r'\s(#|%|//)\s[^"]*$')


def as_groups(graph: Graph, source: Any) -> list[NDArray[np.int64]]:
    """Return the vertices of each group, sorted. Groups may overlap, or have one vertex.

    `source` is a path to a file with a group on each line, some collections of labels, or None.
    """
    if source is None:
        return []
    vertices = Vertices(graph)
    if isinstance(source, str | os.PathLike):
        with opened(source) as text:
            return _file_groups(text, vertices)
    with inside("together"):
        groups = source.values() if isinstance(source, Mapping) else source
        if not isinstance(groups, Iterable):
            raise InputError("expected a path, or groups of vertices such as [[u, v], [x, y, z]]")
        return [_group(labels, vertices, f"group {i}") for i, labels in enumerate(groups)]


def _file_groups(text: Text, vertices: Vertices) -> list[NDArray[np.int64]]:
    groups = [
        _group(labels, vertices, f"line {line}")
        for line, content in watched(text.numbered(COMMENTS))
        if (labels := _labels(_REMARK.sub("", content), vertices))
    ]
    if all(len(group) < 2 for group in groups):
        raise InputError("no line names two vertices; write each group on one line")
    return groups


def _labels(line: str, vertices: Vertices) -> list[str]:
    """Spaces part labels too, unless the line reads without that."""
    cells, words = (
        ["".join(spellings).replace('""', '"').strip() for spellings in pattern.findall(line)]
        for pattern in (_CELL, _WORD)
    )
    return min(cells, words, key=lambda labels: _unknown_letters(labels, vertices))


def _unknown_letters(labels: list[str], vertices: Vertices) -> int:
    return sum(len(label.replace(" ", "")) for label in labels if vertices.get(label) is None)


def _group(labels: Any, vertices: Vertices, place: str) -> NDArray[np.int64]:
    if not is_group(labels):
        raise InputError(f"{place} is {quoted(labels)}; give a list of vertices for each group")
    return np.array(sorted({vertices.find(tupled(label), place) for label in labels}), np.int64)
