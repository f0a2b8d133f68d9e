"""What a column of a table seems to hold, if not the vertices or weights that it is taken for."""

import math
import re
from collections.abc import Collection, Sequence
from datetime import date
from operator import lt

from bnb.formats.deadline import watched
from bnb.formats.text.numerals import is_number
from bnb.model.numbers import NUMBER, is_index

Column = Sequence[str]

_FEW = 3  # so few values show no pattern
_UNIX_SECONDS = range(5 * 10**8, 22 * 10**8)  # from 1985 to 2039
_YEARS = range(1900, 2040)
_DATE = re.compile(r"(\d{4})([-/]?)(\d\d)\2(\d\d)([ T]\d.*|\d{4}|\d{6})?", re.ASCII)
RELATION = re.compile(r"p[pdrm]|rc|cr|gl|mp|to|interacts.*|\W+")  # SIF's own, and any marks


def kind_of_times(values: Collection[str]) -> str | None:
    """Name the kind of time that all these values seem to be, if they do."""
    if len(values) and all(map(_is_date, watched(values))):
        return "dates"
    wholes = set()
    for value in watched(values):
        number = float(value) if NUMBER.fullmatch(value) and "d" not in value.lower() else 0
        if not _YEARS.start <= number < 1e19:
            return None
        wholes.add(int(number))
    if len(wholes) > 1 and len(values) > _FEW and all(whole in _YEARS for whole in wholes):
        return "years" if all(map(is_index, values)) else None
    for tick in 1, 10**3, 10**6, 10**9:
        if all(whole // tick in _UNIX_SECONDS for whole in wholes):
            return None if all(map(_is_round, wholes)) else "Unix times"
    return None


def spare_column(rows: Sequence[tuple[str, str, str]], count: int) -> str | None:
    """Say which column may hold no vertices, if the other two make the more likely graph.

    `rows` are the first of `count` rows, each taken for two ends and a weight.
    """
    has_index = rows[0] == ("0", "1", "")  # as pandas heads two columns beside its index
    rows = rows if rows[0][2] else rows[1:]
    if len(rows) < _FEW - has_index or not all(row[2] for row in rows):
        return None
    first, second, third = zip(*rows, strict=True)
    is_faulty = not _is_simple(first, second)

    if (has_index and first[0] == "0" and _counts_rows(first)) or _is_index(rows, count):
        return "column 1 may number the rows"
    if _share_vertices(second, third):
        if kind_of_times(first) in ("dates", "Unix times") and not kind_of_times(second):
            return "column 1 may hold times"
        if _are_fractions(first) and all(map(is_index, second + third)):
            return "column 1 may hold the weights"
    if _is_marker(first, second, third) and is_faulty:
        return "column 1 may be a marker"
    is_relation = all(map(RELATION.fullmatch, second)) and set(second).isdisjoint(first)
    is_between_names = not any(map(is_number, second + third)) and set(second).isdisjoint(first)
    is_no_star = is_faulty or len(set(third)) == len(rows) > _FEW
    if is_relation or is_between_names or (_is_marker(second, first, third) and is_no_star):
        return "column 2 may be a marker or the kind of edge, as in SIF"
    return None


def _is_round(number: int) -> bool:
    """Huge weights have few digits that count, or lie close to a power of two or ten."""
    powers = (base ** round(math.log(number, base)) for base in (2, 10))
    is_near_a_power = any(abs(number - power) < power // 1000 for power in powers)
    return is_near_a_power or len(str(number).rstrip("0")) <= 4


def _is_date(value: str) -> bool:
    match = _DATE.fullmatch(value)
    try:
        return match is not None and date(*map(int, match.group(1, 3, 4))).year in _YEARS
    except ValueError:
        return False


def _is_simple(tails: Column, heads: Column) -> bool:
    """Is there no loop, and no row twice?"""
    arcs = set(zip(tails, heads, strict=True))
    return len(arcs) == len(tails) and all(tail != head for tail, head in arcs)


def _share_vertices(tails: Column, heads: Column) -> bool:
    """Could these be the ends of one graph's edges?"""
    if any(tail == head for tail, head in zip(tails, heads, strict=True)):
        return False
    return 3 * len(set(tails) & set(heads)) >= min(len(set(tails)), len(set(heads)))


def _counts_rows(column: Column) -> bool:
    start = int(column[0] == "1")
    return list(column) == list(map(str, range(start, start + len(column))))


def _is_index(rows: Sequence[tuple[str, str, str]], count: int) -> bool:
    """A weighted path, cycle or tree may count its first column up, too, and must pass."""
    index, tails, heads = zip(*rows, strict=True)
    if not _counts_rows(index) or not _is_simple(tails, heads):
        return False
    if not all(map(is_index, tails + heads)):
        return not any(map(is_number, heads))
    numbers = set(map(int, tails + heads))
    if not _is_simple(index, tails):
        return max(numbers) <= count + 1 or _share_vertices(tails, heads)
    # With more edges than vertices, the plain reading has a cycle, or falls into many stars.
    is_dense = len(numbers) < count and len(rows) > _FEW and _share_vertices(tails, heads)
    is_tree = len({*index, *tails}) == len(rows) + 1 or all(
        map(lt, map(int, tails), map(int, index))
    )
    is_ring = len(set(tails)) >= len(rows) - 1
    return is_dense and not is_tree and not is_ring


def _are_fractions(column: Column) -> bool:
    return all(map(is_number, column)) and any(re.search(r"\.\d*[1-9]", each) for each in column)


def _is_marker(column: Column, tails: Column, heads: Column) -> bool:
    """Is this column a word or two, beside two columns of numbers that make a graph?"""
    return (
        len(set(column)) <= min(_FEW, len(column) // _FEW)
        and not any(map(is_number, column))
        and all(map(is_index, [*tails, *heads]))
        and _is_simple(tails, heads)
        and _share_vertices(tails, heads)
    )
