"""Columns of exact numbers, from text and from Python."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.places import at
from bnb.formats.text.integers import plain_integers
from bnb.model.graph import Numbers
from bnb.model.numbers import NUMBER, is_index, ratio, text_ratio
from bnb.model.words import quoted

_MAX_DENOMINATOR = 10**800  # any set of decimals within the two limits above fits
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,' \xa0\u202f\u2019]\d{3})+(\.\d*)?", re.ASCII)
_MISSING = re.compile(r"[+-]?(nan|inf|infinity)|<?n/?a>?|null|none|#.+[!?A]", re.I)
_ZERO = re.compile(r"[+-]?0*([.,]0*)?((?<=[0.])[eE][+-]?\d+)?")
_SWAP_MARKS = str.maketrans(",.", ".,")


def exact_numbers(values: Sequence[object], place: Callable[[int], str]) -> Numbers:
    """Convert all of `values`. `place` says where the value with a given index came from."""
    numerators, denominators = [], []
    shared: dict[int, int] = {}
    for index, value in enumerate(watched(values)):
        try:
            numerator, denominator = ratio(value)
        except InputError as error:
            raise InputError(f"{place(index)}: {error}") from None
        numerators.append(numerator)
        denominators.append(shared.setdefault(denominator, denominator))
    common = 1
    for denominator in shared:
        common = math.lcm(common, denominator)
        if common > _MAX_DENOMINATOR:
            raise InputError("the fractions have no usable common denominator; pass floats")
    factors = {denominator: common // denominator for denominator in shared}
    scaled = [top * factors[bottom] for top, bottom in zip(numerators, denominators, strict=True)]
    return Numbers(np.array(scaled, dtype=object), common)


def parse_numbers(tokens: Sequence[str], lines: Sequence[int], delimiter: str = "") -> Numbers:
    """Convert a column of a file, in which all numbers must share one decimal mark."""
    if (integers := plain_integers(tokens)) is not None:
        return Numbers(integers.astype(object))
    position = {token: index for index, token in enumerate(dict.fromkeys(tokens))}
    distinct = list(position)

    def line_of(token: str) -> int:
        return lines[tokens.index(token)]

    plain = _with_decimal_points(distinct, line_of, delimiter)
    numbers = exact_numbers(plain, lambda index: f"line {line_of(distinct[index])}")
    return numbers[np.fromiter(map(position.__getitem__, tokens), np.int64, len(tokens))]


def parse_indices(tokens: Sequence[str], lines: Sequence[int], what: str) -> NDArray[np.int64]:
    """Convert a column of counts or vertex numbers."""
    if (integers := plain_integers(tokens)) is not None:
        return integers
    if not all(map(is_index, watched(tokens))):
        index = next(index for index, token in enumerate(tokens) if not is_index(token))
        raise at(lines[index], f"{quoted(tokens[index])} is not a {what}; write a whole number")
    return np.fromiter(map(int, tokens), np.int64, len(tokens))


def parse_vertices(tokens: Sequence[str], lines: Sequence[int], n: int) -> NDArray[np.int64]:
    """Convert a column of vertex numbers 1..n to 0..n-1."""
    return as_vertices(parse_indices(tokens, lines, "vertex number"), lines, n)


def as_vertices(vertices: NDArray[np.int64], lines: Sequence[int], n: int) -> NDArray[np.int64]:
    for index in np.flatnonzero((vertices < 1) | (vertices > n))[:1]:
        raise at(
            lines[index], f"vertex {vertices[index]} is outside 1..{n}; check it and the header"
        )
    return vertices - 1


def is_number(token: str) -> bool:
    """Is this a number under either decimal mark?"""
    return not token[:1].isalpha() and bool(
        _ungrouped(token) or _ungrouped(token.translate(_SWAP_MARKS))
    )


def is_zero(cell: str) -> bool:
    """Is this cell of a matrix blank, a dash, or 0 in any spelling?"""
    return cell == "0" or bool(_ZERO.fullmatch(cell))


def is_missing(token: str) -> bool:
    """Is this what programs write where they have no number?"""
    return bool(_MISSING.fullmatch(token))


def integer_value(token: str) -> int | None:
    """Return the integer that `token` spells, such as 7 for 007 or 7.0, if there is one."""
    if is_index(token):
        return int(token)
    if token[:1].isalpha():
        return None
    try:
        numerator, denominator = text_ratio(token)
    except InputError:
        return None
    return None if numerator % denominator else numerator // denominator


def _ungrouped(token: str) -> str | None:
    """Return a number with a decimal point without its thousands separators; else None."""
    token = token.replace("\u2212", "-")
    if NUMBER.fullmatch(token):
        return token
    return re.sub(r"[^\d.+-]", "", token) if _GROUPED.fullmatch(token) else None


def _with_decimal_points(
    tokens: list[str], line_of: Callable[[str], int], delimiter: str
) -> list[str]:
    """Rewrite the tokens under the one decimal mark that suits them all."""
    # Spreadsheets use semicolons where 1.234 means 1234, so there a point proves nothing.
    by_point = [_ungrouped(token) for token in watched(tokens)]
    if delimiter != ";" and by_point == tokens:
        return tokens
    by_comma = [_ungrouped(token.translate(_SWAP_MARKS)) for token in watched(tokens)]
    readings = list(zip(tokens, by_point, by_comma, strict=True))
    if any(point is None and comma is None for _, point, comma in readings):
        return [point or comma or token for token, point, comma in readings]  # fails in its place
    if None in by_point and None in by_comma:
        point, comma = tokens[by_comma.index(None)], tokens[by_point.index(None)]
        raise at(
            line_of(comma),
            f"{quoted(comma)} has a decimal comma, but {quoted(point)} on line {line_of(point)} "
            "has a decimal point; use one mark throughout",
        )
    if None in by_point or None in by_comma:
        return list(filter(None, by_comma if None in by_point else by_point))
    for token, one, other in readings:
        if one != other:
            raise at(
                line_of(token),
                f"{quoted(token)} may mean {one} or {other}; "
                "remove thousands separators, or add a 0 to the decimals",
            )
    return list(filter(None, by_point))
