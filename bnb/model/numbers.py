"""Numbers as users write and read them. Inside, they are exact fractions."""

import re
from collections.abc import Sized
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import TypeAlias, overload

from bnb.errors import InputError
from bnb.model.words import quoted

Number: TypeAlias = int | float
Written: TypeAlias = int | float | Fraction | str

_EXPONENTS = range(-324, 290)  # any double, short of those whose sum could overflow
_MAX_CHARACTERS = 400  # a double written without an exponent fits
_MAX_INDEX_DIGITS = 18  # fits 64 bits

NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eEdD][+-]?\d{1,4})?", re.ASCII)
_DECIMAL = re.compile(r"-?\d{1,40}(\.\d{0,40})?", re.ASCII)  # the usual case, which needs no checks
_PLAIN_SIGNS = str.maketrans("dD\u2212", "ee-")


def exact_number(value: object) -> Fraction:
    """Return the value of a number or its text. A float means its shortest form: 0.1 is 1/10."""
    return Fraction(*ratio(value))


def is_index(token: str) -> bool:
    return token.isdigit() and token.isascii() and len(token) <= _MAX_INDEX_DIGITS


def ratio(value: object) -> tuple[int, int]:
    """The numerator and denominator of a number or its text."""
    kind = getattr(getattr(value, "dtype", None), "kind", None)  # NumPy's, without importing it
    if isinstance(value, str | float | Decimal) or (kind == "f" and isinstance(value, Real)):
        return text_ratio(str(value).strip())
    if kind == "b" and not isinstance(value, Sized):
        return int(bool(value)), 1
    if not isinstance(value, int | Rational):
        raise InputError(f"{quoted(value)} is not a number")
    numerator, denominator = int(value.numerator), int(value.denominator)
    if max(abs(numerator), denominator).bit_length() > 3 * _EXPONENTS.stop:
        raise InputError("the number has too many digits; rescale or round it")
    return numerator, denominator


def text_ratio(token: str) -> tuple[int, int]:
    if is_index(token):
        return int(token), 1
    if _DECIMAL.fullmatch(token):
        whole, _, decimals = token.partition(".")
        return int(whole + decimals), 10 ** len(decimals)
    plain = token.translate(_PLAIN_SIGNS)
    if len(token) > _MAX_CHARACTERS or not NUMBER.fullmatch(plain):
        raise InputError(f"{quoted(token)} is not a finite number; write one such as 3 or 2.5")
    number = Decimal(plain)
    if number and number.adjusted() not in _EXPONENTS:
        raise InputError(f"{quoted(token)} is too large or too small to compute with; rescale it")
    return number.as_integer_ratio()


def exact(value: Written, name: str) -> Fraction:
    """The number that `value` spells, so 0.1 is one tenth."""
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
