"""Matrix Market files, in coordinate or array form."""

import re
from array import array
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.matrices import Values, check_shape, matrix_listing
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import parse_indices, parse_numbers, parse_vertices
from bnb.model.graph import Numbers
from bnb.model.words import counted

_BANNER = re.compile(
    r"%+\s*matrixmarket\s+matrix\s+(coordinate|array)"
    r"\s+(real|double|integer|unsigned-integer|complex|pattern)"
    r"\s+(general|symmetric|skew-symmetric|hermitian)\b"
)
_VALUE_FIELDS = {"pattern": 0, "complex": 2}


def find_banner(text: Text) -> tuple[int, str] | None:
    """Return the line, among the opening comments, that claims the format."""
    for number, line in text.numbered(comments=()):
        if re.match(r"%%\s*matrixmarket|%\s*matrixmarket\s+matrix", line.lower()):
            return number, line.lower()
        if not line.startswith(("%", "#")):
            break
    return None


def read_matrix_market(text: Text, choices: Choices) -> Listing:
    line, content = find_banner(text) or (1, "")
    banner = _BANNER.match(content)
    if not banner or banner.group(1, 2) == ("array", "pattern"):
        raise at(line, "expected a banner like '%%MatrixMarket matrix coordinate real symmetric'")
    form, field, symmetry = banner.groups()
    body = text.numbered()
    line, content = next(body, (line, ""))
    sizes = content.split()
    if len(sizes) != (3 if form == "coordinate" else 2):
        raise at(line, f"expected the size line 'ROWS COLUMNS{' ENTRIES' * (form != 'array')}'")
    n, columns, *entries = parse_indices(sizes, [line] * 3, "size").tolist()
    check_shape(line, n, columns, sum(entries))

    width = _VALUE_FIELDS.get(field, 1)
    values: Values | None
    if form == "coordinate":
        tokens, lines = _read_entries(body, 2 + width, entries[0], line)
        rows, cols = (parse_vertices(tokens[end :: 2 + width], lines, n) for end in (0, 1))
        values = partial(_values, tokens[2 :: 2 + width], lines) if width else None
    else:
        below = {"general": -n, "skew-symmetric": 1}.get(symmetry, 0)
        count = n * n if symmetry == "general" else n * (n + 1) // 2 - n * below
        tokens, lines = _read_entries(body, width, count, line)
        numbers = parse_numbers(tokens, np.repeat(lines, width).tolist())
        stored = (numbers.numerators != 0).reshape(-1, width).any(axis=1)
        cols, rows = (index[stored] for index in np.triu_indices(n, below))
        values = numbers[stored.repeat(width)].__getitem__
    kind = "complex" if field == "complex" else symmetry.replace("hermitian", "symmetric")
    listing = Listing("matrix-market", range(1, n + 1), rows, cols)
    return matrix_listing(listing, kind, values, choices)


def _values(tokens: list[str], lines: Sequence[int], entries: NDArray[np.int64]) -> Numbers:
    which = entries.tolist()
    return parse_numbers([tokens[i] for i in which], [lines[i] for i in which])


def _read_entries(
    body: Iterator[tuple[int, str]], width: int, count: int, size_line: int
) -> tuple[list[str], "array[int]"]:
    tokens, lines = [], array("q")
    for line, content in body:
        fields = content.partition("%")[0].split()
        if len(fields) != width:
            raise at(
                line,
                f"{counted(len(fields), 'field')}, but the banner asks for {width}; check both",
            )
        tokens += fields
        lines.append(line)
    if len(lines) != count:
        raise at(
            size_line,
            f"the size line gives {counted(count, 'entry', 'entries')}, but the file has "
            f"{len(lines):,}; restore the file if it is cut off, or correct the line",
        )
    return tokens, lines
