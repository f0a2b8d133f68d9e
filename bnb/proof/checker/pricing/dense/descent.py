"""A depth-first listing of the sets of one size whose value is below a limit.

Vertices are decided in their order, and at level i those before i are. A later vertex's *links*
are the weight of its edges to the set so far. A set T of later vertices then adds

    gain(T, links) = boundary(T) - prices(T) - 2 links(T)
                   = gain(T, usual[i]) + 2 (usual[i] - links)(T)

A *doll* is a proved lower bound on gain(T, usual[i]), for one level and one size of T.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from bnb.proof.checker.statement import Ints
from bounds.compiled import inlined, kernel

BEYOND = 2**57
"""Every gain is less than this in size."""
NO_SET = 4 * BEYOND
"""The bound where there is no set. It stays beyond every limit, whatever gain is added."""
MAX_STATES = 2**62
NEW, WITH, WITHOUT = range(3)
"""What a node does: it has just been reached, or is searched with its vertex, or without."""


class Ordering(NamedTuple):
    weight: Ints
    """A matrix."""
    alone: Ints
    """The value of each vertex as a set."""
    size: Ints
    last_weightless: int
    usual: Ints
    ahead: Ints
    """Row i lists, in `length[i]` places, the vertices from i on with an edge to one before."""
    length: Ints
    digit: Ints
    """Sets whose digits at a level have the same sum give all later vertices the same links."""
    oldest: Ints
    """The first vertex that has a digit at each level, or -1 if their sums would be too large."""

    @classmethod
    def of(cls, weight: Ints, prices: Ints, size: Ints, share: int) -> "Ordering":
        n = len(size)
        usual, ahead, digit = np.zeros((3, n + 1, n), np.int64)
        length, oldest = np.zeros((2, n + 1), np.int64)
        for i in range(1, n):
            across = weight[:i, i:]
            later, earlier = np.flatnonzero(across.any(0)) + i, np.flatnonzero(across.any(1))
            usual[i, i:] = across.clip(0).sum(0) * share >> 8
            length[i], ahead[i, : len(later)] = len(later), later
            rows, place, states = [across[v].tobytes() for v in earlier], {}, 1
            for row, alike in Counter(rows).items():
                place[row], states = states, states * (alike + 1)
            oldest[i] = earlier.min(initial=i) if states <= MAX_STATES else -1
            digit[i, earlier] = [place[row] for row in rows] if states <= MAX_STATES else 0
        last = int(np.flatnonzero(size == 0).max(initial=-1))
        return cls(weight, weight.sum(1) - prices, size, last, usual, ahead, length, digit, oldest)


class Descent(NamedTuple):
    """The nodes from the first level down to the present one, and what is known of others."""

    at: Ints
    """The first level, the present one, and the limit."""
    step: Ints
    value: Ints
    left: Ints
    """The size that is still to be added."""
    least: Ints
    """A lower bound on what that adds."""
    code: Ints
    holds: Ints
    links: Ints
    dolls: Ints
    memo: Ints
    """Rows of a code, a tag, and the least that a node with both can add."""

    @classmethod
    def empty(cls, n: int, sizes: int, memo_bits: int) -> "Descent":
        dolls, memo = np.full((n + 1, sizes), -NO_SET), np.zeros((2**memo_bits, 3), np.int64)
        return cls._make([np.zeros(3, np.int64), *np.zeros((7, n + 1), np.int64), dolls, memo])

    def begin(self, ordering: Ordering, level: int, size: int, limit: int) -> None:
        self.at[:], self.holds[:], self.links[:-1] = (level, level, limit), 0, ordering.usual[level]
        self.step[level], self.value[level], self.left[level] = NEW, 0, size


@kernel
def descend(ordering: Ordering, node: Descent, sets: Ints, values: Ints) -> int:
    """Go on until `sets` is full or the search has ended. Return how many it holds."""
    first, i, limit, found = node.at[0], node.at[1], node.at[2], 0
    step, value, left, least = node.step, node.value, node.left, node.least
    while i >= first and found < len(sets):
        if step[i] == NEW:
            is_whole = left[i] == 0 and i > ordering.last_weightless
            least[i] = 0 if is_whole else _least_gain(ordering, node, i, limit - value[i])
            if is_whole and value[i] < limit:
                for v in range(sets.shape[1]):
                    sets[found, v] = node.holds[v]
                values[found], found = value[i], found + 1
            if is_whole or value[i] + least[i] >= limit:
                i -= 1
                continue
            least[i], step[i] = NO_SET, WITH if ordering.size[i] <= left[i] else WITHOUT
        elif step[i] == WITH:
            least[i], step[i] = value[i + 1] - value[i] + least[i + 1], WITHOUT
        else:
            least[i] = min(least[i], least[i + 1])
            _remember(ordering, node, i)
            i -= 1
            continue
        takes = int(step[i] == WITH)
        place(ordering, node, i, takes)
        value[i + 1] = value[i] + takes * (ordering.alone[i] - 2 * node.links[i])
        left[i + 1], step[i + 1] = left[i] - takes * ordering.size[i], NEW
        i += 1
    node.at[1] = i
    return found


@inlined
def place(ordering: Ordering, node: Descent, i: int, takes: int) -> None:
    change, node.holds[i] = takes - node.holds[i], takes
    for k in range(ordering.length[i + 1] if change else 0):
        v = np.uint64(ordering.ahead[i + 1, k])
        node.links[v] += change * ordering.weight[i, v]


@inlined
def _least_gain(ordering: Ordering, node: Descent, i: int, enough: int) -> int:
    """By the doll, or else by the memo."""
    if i == len(ordering.size):
        return NO_SET
    least = node.dolls[i, node.left[i]] + 2 * least_shift(ordering, node, i)
    if least >= enough or ordering.oldest[i] < 0:
        return least
    code = 0
    for v in range(np.uint64(ordering.oldest[i]), np.uint64(i)):
        code += ordering.digit[i, v] & -node.holds[v]
    node.code[i] = code
    tag, row = _tag_and_row(ordering, node, i)
    return node.memo[row, 2] if node.memo[row, 0] == code and node.memo[row, 1] == tag else least


@inlined
def least_shift(ordering: Ordering, node: Descent, i: int) -> int:
    """Of (usual - links)(T). It holds with any charge >= 0 on each size, if that is paid back."""
    plain = wanted = 0
    for k in range(ordering.length[i]):
        v = np.uint64(ordering.ahead[i, k])
        shift = ordering.usual[i, v] - node.links[v]
        plain, wanted = plain + min(shift, 0), wanted + ordering.size[v] * (shift < 0)
    if wanted <= node.left[i]:
        return plain
    charge = int(-2.0 * plain * (wanted - node.left[i]) / wanted**2)
    charged = -charge * node.left[i]
    for k in range(ordering.length[i]):
        v = np.uint64(ordering.ahead[i, k])
        charged += min(ordering.usual[i, v] - node.links[v] + charge * ordering.size[v], 0)
    return max(plain, charged)


@inlined
def _remember(ordering: Ordering, node: Descent, i: int) -> None:
    if ordering.oldest[i] >= 0:
        tag, row = _tag_and_row(ordering, node, i)
        node.memo[row, 0], node.memo[row, 1], node.memo[row, 2] = node.code[i], tag, node.least[i]


@inlined
def _tag_and_row(ordering: Ordering, node: Descent, i: int) -> tuple[int, int]:
    """The tag names the first level too, as long as the links with which that began still count."""
    first = node.at[0] if ordering.oldest[i] < node.at[0] else 0
    tag = 1 + node.left[i] + (i << 16) + (first << 32)
    mixed = (node.code[i] * 0x2545F4914F6CDD1D + tag) * 0x5851F42D4C957F2D
    return tag, ((mixed ^ mixed >> 31) * 0x2545F4914F6CDD1D >> 40) & (len(node.memo) - 1)
