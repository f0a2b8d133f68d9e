"""DIMACS files: `p edge N M`, then `e U V [WEIGHT]` and `n VERTEX WEIGHT` lines."""

import re
from array import array
from collections.abc import Iterator

import numpy as np

from bnb.formats.limits import check_size
from bnb.formats.listing.entries import Listing, spread
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import parse_numbers, parse_vertices
from bnb.model.words import counted, quoted

_PROBLEM_LINE = re.compile(r"p\s+(?:edges?|col)\s+(\d{1,18})\s+(\d{1,18})", re.I | re.ASCII)


def looks_like_dimacs(text: Text) -> bool:
    _, first = next(_statements(text), (1, ""))
    return bool(re.match(r"p\s+[a-z]+\s+\d+\s+\d", first, re.I))


def read_dimacs(text: Text, edge_weights: str | None) -> Listing:
    statements = _statements(text)
    problem_line, content = next(statements, (1, ""))
    problem = _PROBLEM_LINE.fullmatch(" ".join(content.split()))
    if not problem:
        raise at(problem_line, f"expected 'p edge VERTICES EDGES', not {quoted(content)}")
    n, m = map(int, problem.groups())
    check_size(n, m // 2)

    ends, values, lines = [], [], array("q")
    weighted, node_values, node_lines = [], [], []
    for line, content in statements:
        kind, *fields = content.split()
        if kind in "eE" and len(fields) in (2, 3):
            ends += fields[:2]
            values.append(fields[2] if len(fields) == 3 else "")
            lines.append(line)
        elif kind in "nN" and len(fields) == 2:
            weighted.append(fields[0])
            node_values.append(fields[1])
            node_lines.append(line)
        else:
            raise at(line, f"expected 'e U V [WEIGHT]' or 'n VERTEX WEIGHT', not {quoted(content)}")

    tails, heads = (parse_vertices(ends[end::2], lines, n) for end in (0, 1))
    listing = Listing("dimacs", range(1, n + 1), tails, heads)
    if len(tails) != m and not (len(tails) == 2 * m and _has_both_directions(listing)):
        raise at(
            problem_line,
            f"this gives {counted(m, 'edge')}, but the file has {len(tails):,}; "
            "restore the file if it is cut off, or correct the line",
        )
    if any(values) and edge_weights != "pattern":
        listing.edge_weights = parse_numbers([value or "1" for value in values], lines)
    if weighted:
        vertices = parse_vertices(weighted, node_lines, n)
        numbers = parse_numbers(node_values, node_lines)
        listing.node_weights = spread(numbers, vertices, n, node_lines)
    return listing


def _statements(text: Text) -> Iterator[tuple[int, str]]:
    return text.numbered(comments=("c", "C", "%", "#"))


def _has_both_directions(listing: Listing) -> bool:
    tails, heads = listing.tails, listing.heads
    return np.array_equal(np.sort(tails << 32 | heads), np.sort(heads << 32 | tails))
