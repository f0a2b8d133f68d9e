"""Numbers as users write and read them. Inside, they are exact fractions."""

import re
from fractions import Fraction
from typing import TypeAlias, overload

from bnb.errors import InputError

Number: TypeAlias = int | float
Written: TypeAlias = int | float | Fraction | str


def exact(value: Written, name: str) -> Fraction:
    """The number that `value` spells, so 0.1 is one tenth."""
    from bnb.formats import exact_number

    try:
        return exact_number(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a finite number, not {value!r}") from None


def share(value: Written, name: str) -> Fraction:
    """Read "3%" or 0.03."""
    if isinstance(value, str) and value.strip().endswith("%"):
        fraction = exact(value.strip()[:-1].strip(), name) / 100
    elif (fraction := exact(value, name)) >= 1:
        raise InputError(
            f"{name} {value} is ambiguous: write a percentage such as 3%, or a fraction below 1"
        )
    if fraction < 0:
        raise InputError(f"{name} must not be negative, but is {value}")
    return fraction


def byte_count(size: int | str) -> int:
    """Read a number of bytes, or a size such as "500M" or "1.5 GB"."""
    match = re.fullmatch(r"(\d{1,18}(?:\.\d+)?) *(?:([kmgt])i?)?b?", str(size).strip().lower())
    if not match:
        raise InputError(f"memory must be a size such as 500M or 4G, not {size!r}")
    return int(Fraction(match[1]) * 1024 ** " kmgt".index(match[2] or " "))


@overload
def plain(value: Fraction) -> Number: ...
@overload
def plain(value: Fraction | None) -> Number | None: ...
def plain(value: Fraction | None) -> Number | None:
    """An int if the value is whole, else the nearest float."""
    if value is None:
        return None
    return int(value) if value.denominator == 1 else float(value)


def relative_gap(cut: Fraction | Number, bound: Fraction | Number) -> float | None:
    """(cut - bound) / |cut|, or None where that is infinite."""
    if cut == bound:
        return 0.0
    return abs(float((cut - bound) / cut)) if cut else None


def percent(fraction: float) -> str:
    """Three significant digits, so that a small gap never reads as none."""
    return f"{100 * fraction:.3g}%" if fraction < 1 else f"{100 * fraction:.0f}%"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"
