"""Text that holds only plain whole numbers, as most large files do, read an array at a time.

Anything else gives None, and is left to the parsers' general code, which also words the errors.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.formats.deadline import watched

_MAX_DIGITS = 18  # fits 64 bits
_BLOCK_TOKENS = 2**17
_DIGITS = b"0123456789"


class IntegerLines(NamedTuple):
    """All the numbers in order, and how many of them stand on each line."""

    values: NDArray[np.int64]
    widths: NDArray[np.int64]


def integer_lines(blocks: Iterable[str], delimiter: str = "") -> IntegerLines | None:
    """Read blocks of whole lines. Plain numbers have no sign and no leading zero."""
    parts = [IntegerLines(*np.zeros((2, 0), np.int64))]
    for block in blocks:
        if (part := _integer_block(block, delimiter)) is None:
            return None
        parts.append(part)
    return IntegerLines(*map(np.concatenate, zip(*parts, strict=True)))


def plain_integers(tokens: Sequence[str]) -> NDArray[np.int64] | None:
    """The tokens' values, if each is one plain number."""
    starts = watched(range(0, len(tokens), _BLOCK_TOKENS), 1)
    read = integer_lines(("\n".join(tokens[i : i + _BLOCK_TOKENS]) for i in starts), ",")
    is_plain = read is not None and len(read.widths) == len(tokens) and (read.widths == 1).all()
    return read.values if read and is_plain else None


def _integer_block(block: str, delimiter: str) -> IntegerLines | None:
    if not block.isascii():
        return None
    data = f"\n{block}\n".encode()
    if data.translate(None, _DIGITS + b"\n" + (delimiter.encode() or b" \t")):
        return None
    characters = np.frombuffer(data, np.uint8)
    digits = characters - np.uint8(ord("0"))
    starts, ends = (np.flatnonzero(np.diff(digits < 10)) + 1).reshape(-1, 2).T
    lengths = ends - starts
    if (lengths > np.where(digits[starts] == 0, 1, _MAX_DIGITS)).any():
        return None
    widths = np.diff(starts.searchsorted(np.flatnonzero(characters == ord("\n"))))
    if delimiter and block.count(delimiter) != len(starts) - np.count_nonzero(widths):
        return None  # a field is empty
    values = np.zeros(len(starts), np.int64)
    for place in range(lengths.max(initial=0), 0, -1):
        values = 10 * values + digits.take(ends - place, mode="clip") * (lengths >= place)
    return IntegerLines(values, widths)
