"""Harwell-Boeing and Rutherford-Boeing files: compressed columns in Fortran's fixed fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from bnb.formats.deadline import watched
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.matrices import check_shape, matrix_listing
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import parse_indices, parse_numbers, parse_vertices
from bnb.model.graph import Numbers
from bnb.model.words import quoted

_TYPE_LINE = re.compile(r"([rcipq])([suhzr])([ae])((?:\s+\d{1,18}){3,4})", re.I | re.ASCII)
_FORMAT = re.compile(
    r"\((?:(-?\d)P,?)?(\d{0,3})\(?(?:I|ES|[EDFG])([1-9]\d?)(?:\.(\d\d?))?(?:E\d)?\)?\)", re.ASCII
)


@dataclass(frozen=True)
class _Format:
    """A Fortran format such as (16I5) or (1P,4E20.12)."""

    scale: int
    per_line: int
    width: int
    decimals: int


def find_type_line(text: Text) -> int | None:
    """Return the number of the line that gives type and size: the third, but for blank lines."""
    lines = list(islice(text.lines(), 10))
    for number, line in enumerate(lines[:8], 1):
        if _TYPE_LINE.fullmatch(line.strip()) and "(" in "".join(lines[number : number + 2]):
            return number
    return None


def read_harwell_boeing(text: Text, choices: Choices) -> Listing:
    line = find_type_line(text)
    opening = list(islice(text.lines(), line or 0))
    header = _TYPE_LINE.fullmatch(opening[-1].strip().lower()) if line else None
    if not line or not header:
        raise at(3, "expected a Harwell-Boeing type and size, such as 'RSA 48 48 224 0'")
    field, symmetry, storage, sizes = header.groups()
    if storage == "e":
        raise at(line, "the matrix is stored by finite elements; assemble it first")
    n, columns, entries = map(int, sizes.split()[:3])
    check_shape(line, n, columns, entries)

    body = ((i, card) for i, card in enumerate(text.lines(), 1) if i > line and card.strip())
    has_values = field in "rci"
    formats = _read_formats(*next(body), count=2 + has_values)
    if _has_right_hand_sides(opening[:-1]):
        next(body, None)
    pointers = parse_indices(*_read_block(body, formats[0], n + 1, line), "column pointer")
    if pointers[0] != 1 or pointers[-1] != entries + 1 or (np.diff(pointers) < 0).any():
        raise at(line, f"the column pointers do not rise from 1 to {entries + 1}; restore the file")
    rows = parse_vertices(*_read_block(body, formats[1], entries, line), n)
    listing = Listing(
        "harwell-boeing", range(1, n + 1), rows, np.arange(n).repeat(np.diff(pointers))
    )
    if not has_values:
        return listing
    tokens, lines = _read_block(body, formats[2], entries * (1 + (field == "c")), line)

    def values(entries: NDArray[np.int64]) -> Numbers:
        which = entries.tolist()
        spelled = [_fortran_number(tokens[i], formats[2]) for i in watched(which)]
        return parse_numbers(spelled, [lines[i] for i in which])

    kinds = {"s": "symmetric", "h": "symmetric", "z": "skew-symmetric"}
    kind = "complex" if field == "c" else kinds.get(symmetry, "general")
    return matrix_listing(listing, kind, values, choices)


def _has_right_hand_sides(above: list[str]) -> bool:
    """The fifth of the card counts says so, and then the header has one more line."""
    counts = next((line.split() for line in reversed(above) if line.strip()), [])
    return len(counts) > 4 and bool(counts[4].strip("0"))


def _read_formats(line: int, card: str, count: int) -> list[_Format]:
    found = _FORMAT.findall(card.upper().replace(" ", ""))
    if len(found) < count or len(found) < len(re.findall(r"\([^)]*\)", card)):
        raise at(line, f"cannot read the formats {quoted(card.strip())}; use ones like (16I5)")
    return [
        _Format(int(scale or 0), int(repeat or 1) or 1, int(width), int(decimals or 0))
        for scale, repeat, width, decimals in found
    ]


def _read_block(
    body: Iterator[tuple[int, str]], format: _Format, count: int, type_line: int
) -> tuple[list[str], list[int]]:
    """Read `count` fields, and the line of each."""
    tokens: list[str] = []
    lines: list[int] = []
    while len(tokens) < count:
        line, card = next(body, (0, ""))
        if not line:
            raise at(type_line, "the file ends before the matrix does; restore it")
        wanted = min(format.per_line, count - len(tokens))
        fields = card.split()
        if len(fields) != wanted:  # full fields touch each other
            starts = range(0, wanted * format.width, format.width)
            fields = [card[start : start + format.width].strip() for start in starts]
            if not all(fields) or card[starts.stop : format.per_line * format.width].strip():
                raise at(
                    line, f"expected {wanted} fields of width {format.width}; restore the file"
                )
        tokens += fields
        lines += [line] * wanted
    return tokens, lines


def _fortran_number(token: str, format: _Format) -> str:
    """Spell out what Fortran leaves implied: the E of an exponent, the point and the scale."""
    parts = re.fullmatch(
        r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[ED]?([+-]\d{1,3})|[ED](\d{1,3}))?",
        token.upper().replace(" ", ""),
        re.ASCII,
    )
    if not parts:
        return token
    mantissa, exponent = parts[1], parts[2] or parts[3]
    shift = int(exponent) if exponent else -format.scale
    return f"{mantissa}e{shift - (0 if '.' in mantissa else format.decimals)}"
