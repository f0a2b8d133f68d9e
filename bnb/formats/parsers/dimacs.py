"""DIMACS and PACE files: a line `p KIND N M`, the edges, and perhaps `n VERTEX WEIGHT` lines."""

import re
from array import array
from collections.abc import Iterator

from bnb.formats.limits import check_size
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing, spread
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import parse_numbers, parse_vertices
from bnb.model.words import counted, quoted

_PROBLEM_LINE = re.compile(r"p (\w+) (\d{1,18}) (\d{1,18})", re.ASCII)
_EDGE_LETTERS = {
    **dict.fromkeys(["edge", "edges", "col"], "e"),
    "sp": "a",
    **dict.fromkeys(["tw", "td", "tww", "ds", "cep"], ""),  # PACE writes bare pairs
}


def looks_like_dimacs(text: Text) -> bool:
    _, first = next(_statements(text), (1, ""))
    return bool(re.match(r"p\s+[a-z]+\s+\d+\s+\d", first, re.I))


def read_dimacs(text: Text, choices: Choices) -> Listing:
    statements = _statements(text)
    problem_line, content = next(statements, (1, ""))
    problem = _PROBLEM_LINE.fullmatch(" ".join(content.lower().split()))
    if not problem or problem[1] not in _EDGE_LETTERS:
        raise at(
            problem_line,
            f"expected 'p edge VERTICES EDGES', or 'p sp' or 'p tw', not {quoted(content)}",
        )
    letter, n, m = _EDGE_LETTERS[problem[1]], int(problem[2]), int(problem[3])
    check_size(n, m // 2)

    ends, values, lines = [], [], array("q")
    weighted, node_values, node_lines = [], [], []
    for line, content in statements:
        fields = content.split()
        kind = fields.pop(0).lower() if content[0].isalpha() else ""
        if kind == letter and len(fields) in (2, 3):
            ends += fields[:2]
            values.append(fields[2] if len(fields) == 3 else "")
            lines.append(line)
        elif kind == "n" and letter == "e" and len(fields) == 2:
            weighted.append(fields[0])
            node_values.append(fields[1])
            node_lines.append(line)
        else:
            forms = f"'{letter} U V [WEIGHT]'".replace("' ", "'")
            forms += " or 'n VERTEX WEIGHT'" * (letter == "e")
            raise at(line, f"expected {forms}, not {quoted(content)}")

    tails, heads = (parse_vertices(ends[end::2], lines, n) for end in (0, 1))
    listing = Listing("dimacs", range(1, n + 1), tails, heads)
    if len(tails) != m and not (len(tails) == 2 * m and listing.is_symmetric()):
        raise at(
            problem_line,
            f"this gives {counted(m, 'edge')}, but the file has {len(tails):,}; "
            "restore the file if it is cut off, or correct the line",
        )
    if any(values) and not choices.is_pattern:
        listing.edge_weights = parse_numbers([value or "1" for value in values], lines)
    if weighted:
        vertices = parse_vertices(weighted, node_lines, n)
        numbers = parse_numbers(node_values, node_lines)
        listing.node_weights = [spread(numbers, vertices, n, node_lines)]
    if letter == "a" and listing.is_symmetric():  # road networks have parallel arcs, too
        listing.notes.append("every arc stands in both directions, and counts once")
        return listing.one_way()
    return listing


def _statements(text: Text) -> Iterator[tuple[int, str]]:
    return text.numbered(comments=("c", "C", "%", "#"))
