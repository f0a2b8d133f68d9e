"""The share of the node weight that each part is to hold."""

import os
import re
from fractions import Fraction
from typing import Any

from bnb.errors import InputError
from bnb.formats.limits import MAX_VERTICES
from bnb.formats.places import at, inside
from bnb.formats.text.decoding import Text, opened
from bnb.formats.vertices.values import is_sequence
from bnb.model.numbers import exact_number
from bnb.model.words import counted, quoted

_LIST = re.compile(r"[-+\d.,:;/%\s]*\d[-+\d.,:;/%\seE]*")
_RANGE = r"(\d{1,18})(?:-(\d{1,18}))?"
_TARGET = re.compile(rf"{_RANGE}(?::{_RANGE})?=(.+)", re.ASCII)
_TARGET_FORM = "'PART [- PART] [: WEIGHT [- WEIGHT]] = SHARE'"
_ROUNDING = Fraction(1, 50)  # three parts of 0.33 leave nothing for a fourth


def as_shares(source: Any, parts: int | None, weights: int) -> list[list[Fraction]]:
    """For each of so many node weights, the shares of the parts, which sum to 1.

    `source` is a text such as "5,3,2", a sequence, one such sequence for each node weight, or the
    path of a METIS `tpwgts` file. With `parts` None, there are as many as it names.
    """
    if _is_path(source):
        with opened(source) as text:
            rows = _file_shares(text, parts, weights)
    else:
        with inside("shares"):
            rows = _listed_shares(source, parts, weights)
    totals = [sum(row) for row in rows]
    return [[share / total for share in row] for row, total in zip(rows, totals, strict=True)]


def _is_path(source: Any) -> bool:
    if not isinstance(source, str):
        return isinstance(source, os.PathLike)
    is_list = "," in source or not source or _LIST.fullmatch(source)
    return not is_list or os.path.isfile(source)


def _listed_shares(source: Any, parts: int | None, weights: int) -> list[list[Fraction]]:
    if isinstance(source, str):
        source = re.split(r"\s*[,:;]\s*|\s+", source.strip())
    if not is_sequence(source):
        raise InputError("expected numbers such as 5,3,2, or the path of a METIS tpwgts file")
    rows = list(source) if len(source) and all(map(is_sequence, source)) else [source] * weights
    if len(rows) != weights:
        raise InputError(
            f"{counted(len(rows), 'list')} for {counted(weights, 'node weight')}; "
            "give one for each, or one list of numbers for all"
        )
    for row in rows:
        if len(row) != (count := parts or max(len(rows[0]), 2)):
            raise InputError(f"{counted(len(row), 'share')} for {count:,} parts; give one for each")
        if len({str(value).endswith("%") for value in row}) > 1:
            raise InputError("some are percentages and some are not; write all alike")
    return [list(map(_share, row)) for row in rows]


def _file_shares(text: Text, parts: int | None, weights: int) -> list[list[Fraction]]:
    """Parts and weights count from 0. A later line overrides an earlier one, as in METIS."""
    given: list[dict[int, Fraction]] = [{} for _ in range(weights)]
    for line, content in text.numbered():
        if not (target := _TARGET.fullmatch(re.sub(r"\s|#.*", "", content))):
            raise at(line, f"expected {_TARGET_FORM}, not {quoted(content)}")
        with inside(f"line {line}"):
            share = _share(target[5]) / (100 if target[5].endswith("%") else 1)
            named = _span(target[1], target[2], parts or MAX_VERTICES, "part")
            for weight in _span(target[3], target[4], weights, "node weight"):
                given[weight] |= dict.fromkeys(named, share)
    if not any(given):
        raise InputError(f"the file holds no shares; write lines {_TARGET_FORM}")
    count = parts or 1 + max(part for row in given for part in row)
    if not parts and (count < 2 or any(map(_leaves_some, (r for r in given if len(r) == count)))):
        raise InputError("the shares may leave some for parts that are not named; give --parts")
    return [_completed(row, count) for row in given]


def _span(first: str | None, last: str | None, count: int, what: str) -> range:
    span = range(count) if first is None else range(int(first), int(last or first) + 1)
    if not span or span[-1] >= count:
        written = "-".join(filter(None, (first, last)))
        raise InputError(
            f"{written} is no {what} or range of them; these run from 0 to {count - 1}"
        )
    return span


def _leaves_some(shares: dict[int, Fraction]) -> bool:
    return sum(shares.values()) < 1 - _ROUNDING


def _completed(shares: dict[int, Fraction], parts: int) -> list[Fraction]:
    """The parts that are not named share what is left."""
    unnamed, left = parts - len(shares), 1 - sum(shares.values(), Fraction(0))
    if unnamed and left <= 0:
        part = next(part for part in range(parts) if part not in shares)
        raise InputError(f"the shares sum to 1 or more, and leave none for part {part}; lower them")
    return [shares.get(part) or left / unnamed for part in range(parts)]


def _share(value: Any) -> Fraction:
    """A number, which as text may be a percentage or a fraction such as 1/3."""
    top, _, bottom = (
        value.removesuffix("%").partition("/") if isinstance(value, str) else (value, "", "")
    )
    numerator, denominator = exact_number(top), exact_number(bottom or 1)
    if numerator <= 0 or denominator <= 0:
        raise InputError(f"the share {quoted(value)} is not positive; give every part more than 0")
    return numerator / denominator
