"""nauty's graph6 and sparse6: one graph on a line, six bits to a character.

NetworkX decodes them a bit at a time, with no check on the size and no way to stop it.
"""

import re
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.limits import check_size
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.places import at
from bnb.formats.text.decoding import Text

_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")
_BLOCK_CHARACTERS = 2**18


def looks_like_graph6(text: Text) -> bool:
    """Are the opening lines all graphs? A word or two seldom has the right length and padding."""
    lines = [_LINE.fullmatch(line) for _, line in islice(text.numbered(), 5)]
    return bool(lines) and all(
        line and (line[1] or _fits(_order(line[2]), line[3])) for line in lines
    )


def read_graph6(text: Text, choices: Choices) -> Listing:
    (number, content), *others = list(islice(text.numbered(), 2)) or [(1, "")]
    if not (line := _LINE.fullmatch(content)):
        raise at(number, "this is not graph6 or sparse6; write the file again")
    if others:
        raise at(others[0][0], "graph6 and sparse6 hold a graph on each line; keep just one")
    n, body = _order(line[2]), line[3]
    check_size(n, 0)
    if not line[1]:
        if not _fits(n, body):
            raise at(number, f"the length does not fit {n:,} vertices; restore the graph6 file")
        return Listing("graph6", range(n), *_dense_edges(n, body))
    listing = Listing("sparse6", range(n), *_sparse_edges(n, body))
    if not choices.is_pattern:
        listing.count_parallel_edges()
    return listing


def _order(characters: str) -> int:
    digits = characters[{1: 0, 4: 1, 8: 2}[len(characters)] :]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))


def _fits(n: int, body: str) -> bool:
    padding = 6 * len(body) - n * (n - 1) // 2
    return 0 <= padding < 6 and (not body or (ord(body[-1]) - 63) % 2**padding == 0)


def _bits(characters: str) -> NDArray[np.uint8]:
    sixes = np.frombuffer(characters.encode(), np.uint8) - np.uint8(63)
    return np.unpackbits(sixes[:, None], axis=1)[:, 2:].ravel()


def _dense_edges(n: int, body: str) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The bits are the upper triangle, column by column."""
    blocks, count = [np.zeros(0, np.int64)], 0
    for start in watched(range(0, len(body), _BLOCK_CHARACTERS), 1):
        blocks.append(6 * start + np.flatnonzero(_bits(body[start : start + _BLOCK_CHARACTERS])))
        check_size(n, count := count + len(blocks[-1]))
    places = np.concatenate(blocks)
    column_starts = np.arange(n) * np.arange(-1, n - 1) // 2
    heads = column_starts.searchsorted(places, side="right") - 1
    return places - column_starts[heads], heads


def _sparse_edges(n: int, body: str) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """A record (b, x) adds b to the current vertex v, then moves v up to x or joins it to x."""
    width = max(n - 1, 1).bit_length()
    count = 6 * len(body) // (width + 1)
    check_size(n, count - n)
    records = _bits(body)[: count * (width + 1)].reshape(count, width + 1)
    steps, named = records[:, 0].cumsum(dtype=np.int64), np.zeros(count, np.int64)
    for bits in records[:, 1:].T:
        named = 2 * named + bits
    current = steps + np.maximum.accumulate(np.append(0, named - steps))[:-1]
    is_edge = (named <= current) & (current < n)
    if (current[: -1 - 6 // (width + 1)] >= n).any():  # only the padding may run past the end
        raise InputError(f"the edges do not fit {n:,} vertices; restore the sparse6 file")
    return named[is_edge], current[is_edge]
