"""METIS and Chaco files: a header, then the neighbours of one vertex on each line."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.limits import check_size
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing, ones, spread
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.integers import integer_lines
from bnb.formats.text.numerals import as_vertices, parse_numbers, parse_vertices
from bnb.model.graph import Numbers
from bnb.model.numbers import is_index
from bnb.model.words import counted

_COMMENT = re.compile(r"[%#].*")


@dataclass(frozen=True)
class Header:
    line: int
    n: int
    m: int
    has_leading_number: bool
    has_node_weights: bool
    has_edge_weights: bool
    constraints: int

    @property
    def node_weights(self) -> int:
        """How many each vertex has."""
        return self.has_node_weights * max(self.constraints, 1)


def find_header(text: Text) -> Header | None:
    """Return the header `n m [fmt [ncon]]`, if the text begins with one."""
    line, content = next(text.numbered(), (1, ""))
    fields = _COMMENT.sub("", content).split()
    if not (2 <= len(fields) <= 4 and all(map(is_index, fields))):
        return None
    n, m, fmt, constraints = [*map(int, fields), 0, 0][:4]
    if n == 0 or not re.fullmatch("[01]{3}", digits := f"{fmt:03}"):
        return None
    return Header(line, n, m, digits[0] == "1", digits[1] == "1", digits[2] == "1", constraints)


def read_metis(text: Text, choices: Choices) -> Listing:
    header = find_header(text)
    if header is None:
        line, _ = next(text.numbered(), (1, ""))
        raise at(line, "expected a METIS header; write 'VERTICES EDGES [FMT]', FMT in 0s and 1s")
    check_size(header.n, header.m)
    if header.constraints > 1 and not header.has_node_weights:
        raise at(
            header.line,
            f"ncon = {header.constraints} gives each vertex {header.constraints} weights, "
            "but fmt gives it none; set fmt to 10 or 11",
        )
    if header.has_leading_number:
        text = _with_joined_lines(text, header)
    rows = _vertex_lines(text, header)
    try:
        listing = _read_rows(text, rows, header)
    except InputError as error:
        if not header.has_leading_number or header.has_node_weights or header.has_edge_weights:
            raise
        listing = _read_multigraph(text, rows, header, error)
    return replace(listing, edge_weights=None) if choices.is_pattern else listing


def could_be_cut_off(text: Text, header: Header) -> bool:
    """Would each line pass in a METIS file, even if together they make no graph?"""
    try:
        _entries(text, _vertex_lines(text, header), header)
    except InputError:
        return False
    return True


def _with_joined_lines(text: Text, header: Header) -> Text:
    """In Chaco, a vertex goes on over several lines if each begins with its number."""
    if next(islice(text.numbered(), header.n + 1, None), None) is None:
        return text
    lines, vertex, opening = list(text.lines()), 0, 0
    for number, content in islice(text.numbered(), 1, None):
        first, *rest = _COMMENT.sub("", content).split()
        if first == str(vertex + 1):
            vertex, opening = vertex + 1, number
            lines[opening - 1] = " ".join([first, *rest])
        elif vertex and first == str(vertex):
            lines[opening - 1] += " ".join(["", *rest])
            lines[number - 1] = "%"  # so the other lines keep their numbers
        else:
            return text
    return replace(text, content="\n".join(lines))


def _vertex_lines(text: Text, header: Header) -> list[int]:
    """Return the numbers of the lines of vertex 1, 2, and so on, but for blank ones at the end."""
    filled = [number for number, _ in islice(text.numbered(), 1, header.n + 2)]
    if len(filled) > header.n:
        raise at(
            filled[header.n],
            f"the METIS header gives {counted(header.n, 'vertex', 'vertices')}, and this line is "
            "one more; if a vertex's neighbours go on over several lines, join these, and "
            "otherwise correct the header",
        )
    if len(filled) == header.n:
        return filled  # so blank lines are only spacing
    body = islice(enumerate(text.lines(), 1), header.line, max(filled, default=0))
    rows = [number for number, line in body if not line.lstrip().startswith(("%", "#"))]
    if len(rows) > header.n:
        raise at(
            rows[header.n],
            f"the METIS header gives {counted(header.n, 'vertex', 'vertices')}, and this line is "
            "one more; remove blank lines that are not isolated vertices",
        )
    return rows


def _read_multigraph(text: Text, rows: list[int], header: Header, error: InputError) -> Listing:
    """Read `fmt` 100 as DIMACS10 means it, or raise the error that the usual meaning gave."""
    try:
        listing = _read_rows(text, rows, replace(header, has_leading_number=False))
    except InputError:
        raise error from None
    return replace(listing, edge_weights=ones(len(listing.tails)), origin="count parallel edges")


def _read_rows(text: Text, rows: list[int], header: Header) -> Listing:
    listing = _entries(text, rows, header)
    tails, heads, weights = listing.tails, listing.heads, listing.edge_weights
    loops = np.count_nonzero(tails == heads)
    proper = len(tails) - loops
    complete = 2 * header.m in (proper, proper + loops, proper + 2 * loops)  # writers differ
    last_line = rows[-1] if rows else header.line
    ends_blank = text.content.count("\n") - last_line >= header.n - len(rows)
    # Editors strip the blank lines of the last isolated vertices; the edge count vouches for them.
    if len(rows) < header.n and (header.has_node_weights or not (complete or ends_blank)):
        raise at(
            header.line,
            f"the METIS header gives {header.n:,} vertices, but the lines end after "
            f"{len(rows):,}; restore the file if it is cut off",
        )
    if not listing.is_symmetric():
        raise _asymmetry(tails, heads, weights, rows)
    if not complete:
        raise at(
            header.line,
            f"the METIS header gives {counted(header.m, 'edge')}, but the lines hold "
            f"{proper // 2:,}; correct the header, or restore the file",
        )
    return listing.one_way()


def _entries(text: Text, rows: list[int], header: Header) -> Listing:
    """List each edge as often as the lines do, which is once from each end."""
    first = header.has_leading_number + header.node_weights
    step = 1 + header.has_edge_weights
    fields, widths = _fields(text, header)
    lines = np.array(rows, np.int64)
    widths = widths[lines - header.line - 1]
    for line in lines[(widths < first) | ((widths - first) % step > 0)][:1]:
        raise at(line, "a number is missing for the METIS header's fmt and ncon; check them")
    if first > len(fields) + 2:
        raise at(header.line, "the file is too short for the METIS header's ncon; check both")
    starts = widths.cumsum() - widths
    in_arcs = np.ones(len(fields), bool)
    in_arcs[starts[:, None] + np.arange(first)] = False
    arcs = fields[in_arcs].reshape(-1, step)
    vertices = np.arange(len(rows))
    tails = vertices.repeat((widths - first) // step)
    arc_lines: Any = lines[tails]

    if fields.dtype == object:
        heads = parse_vertices(arcs[:, 0].tolist(), arc_lines, header.n)
    else:
        heads = as_vertices(arcs[:, 0], arc_lines, header.n)
    listing = Listing("metis", range(1, header.n + 1), tails, heads)
    if header.has_edge_weights:
        listing.edge_weights = _numbers(arcs[:, 1], arc_lines)
    for column in range(header.has_leading_number, first):
        node_weights = _numbers(fields[starts + column], rows)
        listing.node_weights.append(spread(node_weights, vertices, header.n, rows))
    return listing


def _fields(text: Text, header: Header) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """All fields below the header, as integers or else as text, and how many are on each line."""

    def blocks() -> Iterator[str]:
        for block in text.blocks(header.line + 1):
            yield _COMMENT.sub("", block) if "%" in block or "#" in block else block

    if plain := integer_lines(blocks()):
        return plain
    fields, widths = [], []
    for block in blocks():
        fields += block.split()
        widths += [len(line.split()) for line in block.split("\n")]
    return np.array(fields, object), np.array(widths, np.int64)


def _numbers(fields: NDArray[Any], lines: Sequence[int]) -> Numbers:
    if fields.dtype == object:
        return parse_numbers(fields.tolist(), lines)
    return Numbers(fields.astype(object))


def _asymmetry(
    tails: NDArray[np.int64], heads: NDArray[np.int64], weights: Numbers | None, rows: list[int]
) -> InputError:
    """Describe the first edge that is not alike at its two ends."""
    weights = weights or ones(len(tails))
    there, back = (
        Counter(watched(zip(one.tolist(), other.tolist(), weights.numerators, strict=True)))
        for one, other in ((tails, heads), (heads, tails))
    )
    u, v, _ = min((there - back) + (back - there))
    at_u = Counter(weights.numerators[(tails == u) & (heads == v)])
    at_v = Counter(weights.numerators[(tails == v) & (heads == u)])
    if at_u.total() < at_v.total():
        u, v, at_u, at_v = v, u, at_v, at_u
    if at_u.total() > at_v.total():
        often = " as often" if at_v else ""
        cause = f"vertex {u + 1} lists {v + 1}, but {v + 1} does not list {u + 1}{often}"
    else:
        here, other = (
            _decimal(Fraction(next(iter(extra)), weights.denominator))
            for extra in (at_u - at_v, at_v - at_u)
        )
        cause = f"edge {u + 1}-{v + 1} weighs {here} here, but {other} on line {rows[v]}"
    return at(rows[u], f"{cause}; METIS lists each edge alike at both ends")


def _decimal(number: Fraction) -> str:
    return str(number if number.denominator == 1 else float(number))
