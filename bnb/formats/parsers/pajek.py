"""Pajek's `.net` files. NetworkX skips their lists, and all sections of edges but the first."""

import re
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.limits import check_size
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.coordinates import as_points
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.labels import typed
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import is_zero, parse_numbers, parse_vertices
from bnb.model.words import quoted

Entry = tuple[int, str, str, str]
"""A line number, two vertices, and a weight or nothing."""

_SIZE = re.compile(r"\*vertices\s+(\d{1,18})(?:\s+(\d{1,18}))?", re.I | re.ASCII)
_VERTEX = re.compile(r'(\S+)\s*(?:"([^"]*)"|(\S*))(.*)')
_SECTIONS = "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix"
_DRAWING = re.compile(r"w|c|p|s|a|ap|l|l[prc]|la|lphi|fos|font|[hak][12]", re.I)  # after the ends


def read_pajek(text: Text, choices: Choices) -> Listing:
    lines = (each for each in text.numbered() if not each[1].lower().startswith("*network"))
    line, content = next(lines, (1, ""))
    if not (size := _SIZE.match(content)):
        raise at(line, f"expected Pajek's '*Vertices N', not {quoted(content)}")
    n, first_mode = int(size[1]), int(size[2] or 0)
    check_size(n, 0)

    vertex_lines: list[tuple[int, str]] = []
    entries: list[Entry] = []
    section, row = "", 0
    for line, content in lines:
        if content.startswith("*"):
            section, row = content.split()[0].lower(), 0
            if section not in _SECTIONS:
                raise at(line, f"{quoted(section)} is not a section of edges; save one network")
        elif not section:
            vertex_lines.append((line, content))
        elif section == "*matrix":
            row += 1
            entries += _matrix_entries(line, content.split(), row, range(first_mode + 1, n + 1))
        else:
            entries += _entries(line, content.split(), section.endswith("list"))
    if not section:
        raise InputError(
            "no *Edges or *Arcs follow the vertices; restore the file if it is cut off"
        )

    places = [entry[0] for entry in entries]
    tails = parse_vertices([entry[1] for entry in entries], places, n)
    heads = parse_vertices([entry[2] for entry in entries], places, n)
    labels, coordinates = _vertices(vertex_lines, n)
    listing = Listing("pajek", labels, tails, heads, coordinates=coordinates)
    if any(value for *_, value in entries) and not choices.is_pattern:
        listing.edge_weights = parse_numbers([value or "1" for *_, value in entries], places)
    return listing


def _entries(line: int, fields: list[str], is_list: bool) -> Iterator[Entry]:
    tail, *rest = fields
    if is_list:
        yield from ((line, tail, head, "") for head in rest)
    elif not rest:
        raise at(line, "a vertex is missing; give both ends of the edge")
    else:
        has_weight = len(rest) > 1 and not _DRAWING.fullmatch(rest[1])
        yield line, tail, rest[0], rest[1] if has_weight else ""


def _matrix_entries(line: int, cells: list[str], row: int, columns: range) -> Iterator[Entry]:
    if len(cells) != len(columns):
        raise at(line, f"{len(cells):,} cells, not {len(columns):,}; write each row on one line")
    for column, cell in zip(columns, cells, strict=True):
        if not is_zero(cell):
            yield line, str(row), str(column), cell


def _vertices(
    vertex_lines: list[tuple[int, str]], n: int
) -> tuple[Sequence[Hashable], NDArray[np.float64] | None]:
    """Their names if all have different ones, else their numbers; and their coordinates."""
    matches = [match for _, content in watched(vertex_lines) if (match := _VERTEX.match(content))]
    vertices = parse_vertices([match[1] for match in matches], [i for i, _ in vertex_lines], n)
    of_vertex = dict(zip(vertices.tolist(), matches, strict=True))
    names = [of_vertex[vertex][2] or of_vertex[vertex][3] for vertex in sorted(of_vertex)]
    labels = typed(names) if len(set(filter(None, names))) == n else range(1, n + 1)
    return labels, as_points(of_vertex[vertex][4] for vertex in range(n))
