"""Telling a column of times from one of weights."""

import math
import re
from collections.abc import Collection

from bnb.formats.deadline import watched
from bnb.model.numbers import NUMBER, is_index

_FEW = 3  # so few values show no pattern
_UNIX_SECONDS = range(5 * 10**8, 22 * 10**8)  # from 1985 to 2039
_YEARS = range(1900, 2040)
_YEAR, _MONTH, _DAY = r"(19\d\d|20[0-3]\d)", r"(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])"
_DATE = re.compile(rf"{_YEAR}([-/]?){_MONTH}\2{_DAY}([ T]\d.*|\d{{4}}|\d{{6}})?", re.ASCII)


def kind_of_times(values: Collection[str]) -> str | None:
    """Name the kind of time that all these values seem to be, if they do."""
    if len(values) and all(map(_DATE.fullmatch, watched(values))):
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


def _is_round(number: int) -> bool:
    """Huge weights have few digits that count, or lie close to a power of two or ten."""
    powers = (base ** round(math.log(number, base)) for base in (2, 10))
    is_near_a_power = any(abs(number - power) < power // 1000 for power in powers)
    return is_near_a_power or len(str(number).rstrip("0")) <= 4
