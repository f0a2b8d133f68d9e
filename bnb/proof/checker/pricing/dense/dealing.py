"""A depth-first search that deals the vertices out to the parts of a tiling, one at each level.

A part of the pool follows a path down the pool's trie, whose nodes know the least cost below them.
The stray is a set of `descent.py`, which the dolls bound.
"""

from typing import NamedTuple

import numpy as np

from bnb.proof.checker.pricing.dense.descent import Descent, Ordering, least_shift, place
from bnb.proof.checker.statement import Ints
from bounds.compiled import inlined, kernel

STRAY = NO_STRAY = -1
"""As a part, and as the stray's size."""
FIRST, END, SPLIT, CHILD, COST = range(5)


class PoolTrie(NamedTuple):
    rows: Ints
    """Sorted, with eight vertices in each byte."""
    nodes: Ints
    """The root is first. Each has a range of the rows, the first vertex at which they differ or -1,
    the first of its two children, and their least cost."""

    @classmethod
    def of(cls, rows: Ints, costs: Ints) -> "PoolTrie":
        """For rows that are all different."""
        order = np.lexsort(rows.T[::-1])
        trie = cls(rows[order], np.full((2 * len(rows) - 1, 5), -1))
        _grow(trie, costs[order])
        return trie


@kernel
def _grow(trie: PoolTrie, costs: Ints) -> None:
    rows, nodes, count = trie.rows, trie.nodes, 1
    nodes[0, FIRST], nodes[0, END] = 0, len(rows)
    for node in nodes:
        first, end, split = node[FIRST], node[END], 0
        if end - first > 1:
            while _bit(rows, first, split) == _bit(rows, end - 1, split):
                split += 1
            middle = first
            while _bit(rows, middle, split) == 0:
                middle += 1
            nodes[count, FIRST], nodes[count, END] = first, middle
            nodes[count + 1, FIRST], nodes[count + 1, END] = middle, end
            node[SPLIT], node[CHILD], count = split, count, count + 2
    for node in nodes[::-1]:
        if node[SPLIT] < 0:
            node[COST] = costs[node[FIRST]]
        else:
            node[COST] = min(nodes[node[CHILD], COST], nodes[node[CHILD] + 1, COST])


class Deal(NamedTuple):
    """What holds at each level. The stray's cost and size are those of a `Descent`."""

    taker: Ints
    """The part that has the level's vertex."""
    begun: Ints
    """How many parts of the pool have an earlier one. The others are alike, so one will do."""
    reached: Ints
    """The node of the trie for each part of the pool."""

    @classmethod
    def begin(cls, ordering: Ordering, stray: Descent, listed: int, size: int, cost: int) -> "Deal":
        stray.begin(ordering, 0, size, 0)
        stray.value[0], levels = cost, len(stray.value)
        zeros = np.zeros(levels, np.int64), np.zeros((levels, listed), np.int64)
        return cls(np.full(levels, STRAY - 1), *zeros)


@kernel
def deal(
    ordering: Ordering, stray: Descent, trie: PoolTrie, state: Deal, budget: int, limit: int
) -> bool:
    """Go on to the next partition below the budget, if any. A stray costs at least `limit`."""
    taker, begun, reached = state
    i, n, has_stray = stray.at[1], len(ordering.size), stray.left[0] != NO_STRAY
    while 0 <= i < n:
        taker[i] += 1
        if taker[i] > min(begun[i], reached.shape[1] - 1):
            i -= 1
            continue
        takes = int(taker[i] == STRAY)
        if has_stray:
            place(ordering, stray, i, takes)
        elif takes:
            continue
        room = _follow(trie, reached, i, taker[i], budget)
        if has_stray and room > limit:
            stray.value[i + 1] = stray.value[i] + takes * (ordering.alone[i] - 2 * stray.links[i])
            stray.left[i + 1] = stray.left[i] - takes * ordering.size[i]
            is_open = _may_cost_less(ordering, stray, i + 1, room)
        else:
            is_open = not has_stray and room > 0
        if is_open:
            taker[i + 1], begun[i + 1] = STRAY - 1, max(begun[i], taker[i] + 1)
            i += 1
    stray.at[1] = i - 1
    return i == n


@inlined
def _follow(trie: PoolTrie, reached: Ints, i: int, taker: int, room: int) -> int:
    """Take the pool's parts past vertex i. Return what their costs leave, or 0 if one cannot go."""
    nodes = trie.nodes
    if taker != STRAY:
        node = reached[i, taker]
        if nodes[node, SPLIT] != i and not _bit(trie.rows, nodes[node, FIRST], i):
            return 0
    for part in range(reached.shape[1]):
        node = reached[i, part]
        if nodes[node, SPLIT] == i:
            node = nodes[node, CHILD] + (part == taker)
        elif _bit(trie.rows, nodes[node, FIRST], i) != (part == taker):
            return 0
        reached[i + 1, part], room = node, room - nodes[node, COST]
    return room


@inlined
def _may_cost_less(ordering: Ordering, stray: Descent, i: int, room: int) -> bool:
    if stray.left[i] < 0 or i == len(ordering.size):
        return stray.left[i] == 0 and stray.value[i] < room
    gain = stray.dolls[i, stray.left[i]] + 2 * least_shift(ordering, stray, i)
    return stray.value[i] + gain < room


@inlined
def _bit(rows: Ints, row: int, v: int) -> int:
    return rows[row, v >> 3] >> (7 - (v & 7)) & 1
