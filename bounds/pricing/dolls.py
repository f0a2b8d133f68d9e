"""Exact pricing, and the listing of all parts below a value, by a Russian doll search.

The search decides the vertices in order. What the rest can add to a part depends only on the size
that is left and on the *links*: the weight of each later vertex's edges to the part so far. A
*doll* is the least that the vertices from some level on can add, for one size, under the usual
links. So, over the sets T of later vertices that have this size,

    what the rest adds >= doll + min of 2 (usual - links)(T)

The dolls are found by the same search, from the last level to the first. A memo of the frontier's
states keeps the work within that of dynamic programming, so narrow graphs are easy, and so are
small parts. All arithmetic is in integers.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from bounds.compiled import inlined, kernel, records
from bounds.instance import Ints
from bounds.pricing.layout import Layout, lay_out
from bounds.pricing.problem import UNREACHABLE, Heed, Parts, Pricing

SLICE = 2**19
"""Nodes between two calls of `heed`: under a tenth of a second."""
BATCH = 2**12
"""Parts that are handed over at once."""
FIRST_STEP, GROWTH = 0.1, 1.3
"""Of a doll's limit. The first is in mean degrees."""
MEMO_BITS = 21
"""The memo has at most 2**21 entries, of 24 bytes."""

# A node's result is twice a lower bound on what the rest adds, plus 1 unless a part attains it.
# The lesser of its children's results is then its own.
_OPEN = -2 * UNREACHABLE
_FRAME = np.dtype(
    [(name, "i8") for name in ("value", "left", "members", "tried", "result", "code", "tag")]
)
_CURSOR = np.dtype([(name, "i8") for name in ("first", "level", "limit", "nodes", "found")])
_ENTRY = np.dtype([(name, "i8") for name in ("code", "tag", "result")])


class _Trail(NamedTuple):
    """A search that can be paused."""

    cursor: Any
    frames: Any
    """The node at each level down to the cursor's."""
    members: Ints
    links: Ints
    dolls: Ints
    memo: Any


class DollSearch:
    def __init__(self, pricing: Pricing, heed: Heed) -> None:
        self._pricing, self._heed = pricing, heed
        self._layout, self._sizes = lay_out(pricing)
        n = len(pricing.mass)
        self._first_step = (
            FIRST_STEP * (np.abs(pricing.weight).sum() + np.ptp(pricing.price) + 1) / n
        )
        dolls = np.full((n + 1, self._sizes.stop), -UNREACHABLE)
        memo = records(_ENTRY, 2 ** min(MEMO_BITS, n // 3 + 4))
        members, links = np.zeros((2, n), np.int64)
        frames = records(_FRAME, n + 1)
        self._trail = _Trail(records(_CURSOR, 1), frames, members, links, dolls, memo)
        self._cursor = self._trail.cursor[0]

    @property
    def nodes(self) -> int:
        return int(self._cursor.nodes)

    def prepare(self, most_nodes: float) -> bool:
        """Find the dolls. False once the levels so far take more than their share of the nodes."""
        n = len(self._pricing.mass)
        for level in reversed(range(n)):
            smallest = max(self._sizes.start - int(self._layout.size[:level].sum()), 0)
            for size in range(smallest, self._sizes.stop):
                self._trail.dolls[level, size] = self._doll(level, size)
                if self.nodes > most_nodes * (n - level) / n:
                    return False
        return True

    def below(self, limit: int) -> Iterator[Parts]:
        """All admissible parts whose value is less than `limit`, in batches."""
        pricing = self._pricing
        self._cursor.limit = min(limit, UNREACHABLE // 2)
        for size in self._sizes:
            for parts in self._search(0, size, np.zeros((BATCH, len(pricing.mass)), np.bool_)):
                mass = parts @ pricing.mass
                yield parts[(pricing.least <= mass) & (mass <= pricing.most)]

    def lower_limit(self, limit: int) -> None:
        """For the batches of `below` that are still to come."""
        self._cursor.limit = min(self._cursor.limit, limit)

    def _doll(self, level: int, size: int) -> int:
        """Raise the limit in growing steps: one that is far too high wastes most of the search."""
        no_room = np.zeros((0, len(self._pricing.mass)), np.bool_)
        bound, is_open, step = -UNREACHABLE, True, self._first_step
        while is_open and bound < UNREACHABLE // 2:
            self._cursor.limit = min(bound + math.ceil(step), UNREACHABLE // 2)
            for _ in self._search(level, size, no_room):
                pass
            bound, is_open = divmod(int(self._trail.frames[level].result), 2)
            step *= GROWTH
        return bound

    def _search(self, level: int, size: int, found: Parts) -> Iterator[Parts]:
        trail, cursor = self._trail, self._cursor
        trail.links[:] = self._layout.usual[level]
        trail.frames[level] = 0, size, 0, 0, 0, 0, 0
        cursor.first = cursor.level = level
        while cursor.level >= level:
            self._heed()
            _advance(self._layout, trail, found, SLICE)
            yield found[: cursor.found]


@kernel
def _advance(layout: Layout, trail: _Trail, found: Parts, nodes: int) -> None:
    """Search on, until `found` is full or the nodes are spent.

    If `found` has no rows the search is for a doll, and each part that it meets lowers the limit.
    """
    cursor, frames, listing = trail.cursor[0], trail.frames, len(found) > 0
    cursor.found, nodes = 0, nodes + cursor.nodes
    i = cursor.level
    while i >= cursor.first and cursor.nodes < nodes and cursor.found < max(len(found), 1):
        frame, result = frames[i], _OPEN
        if frame.tried == 0:
            cursor.nodes += 1
            frame.result = 2 * UNREACHABLE + 1
            result = _known(layout, trail, i, listing)
            if result & 1 == 0 and result != _OPEN and frame.value + result // 2 < cursor.limit:
                if listing:
                    _record(trail.members, frame.members, found[cursor.found])
                    cursor.found += 1
                else:
                    cursor.limit = frame.value + result // 2
        elif frame.tried == 2:
            result = frame.result
            if frame.tag:
                entry = trail.memo[_slot(frame.code, frame.tag, len(trail.memo))]
                entry.code, entry.tag, entry.result = frame.code, frame.tag, result
        if result == _OPEN:
            i += _descend(layout, trail, i)
        else:
            frame.result = result
            i -= 1
            if i >= cursor.first:
                _ascend(layout, trail, i)
    cursor.level = i


@inlined
def _known(layout: Layout, trail: _Trail, i: int, listing: bool) -> int:
    """The result of a new node, if it is complete, or the bound or the memo settles it."""
    frame, cursor = trail.frames[i], trail.cursor[0]
    if frame.left == 0 and i > layout.weightless:
        return 0
    if i == len(layout.size):
        return 2 * UNREACHABLE + 1
    room = cursor.limit - frame.value
    bound = trail.dolls[i, frame.left] + 2 * _least_shift(layout, trail.links, i, frame.left)
    if bound >= room:
        return 2 * bound + 1
    frame.code = frame.tag = 0
    if layout.oldest[i] < 0:
        return _OPEN
    for place in range(frame.members):
        frame.code += layout.digit[i, np.uint64(trail.members[place])]
    # Dolls share a state once no vertex before their first is on the frontier.
    doll = cursor.first if layout.oldest[i] < cursor.first else 0
    frame.tag = (doll << 40) + (i << 20) + frame.left + 1
    entry = trail.memo[_slot(frame.code, frame.tag, len(trail.memo))]
    is_same = entry.code == frame.code and entry.tag == frame.tag
    is_enough = entry.result >> 1 >= room or (entry.result & 1 == 0 and not listing)
    return entry.result if is_same and is_enough else _OPEN


@inlined
def _least_shift(layout: Layout, links: Ints, i: int, size: int) -> int:
    """A lower bound on (usual - links)(T) over the sets T of this size, from level i on."""
    total = wanted = 0
    for place in range(layout.count[i]):
        v = np.uint64(layout.ahead[i, place])
        shift = layout.usual[i, v] - links[v]
        total += min(shift, 0)
        wanted += layout.size[v] * (shift < 0)
    if wanted <= size:
        return total
    toll = int(-2.0 * total * (wanted - size) / wanted**2)  # any toll >= 0 on a size is valid
    tolled = -toll * size
    for place in range(layout.count[i]):
        v = np.uint64(layout.ahead[i, place])
        tolled += min(layout.usual[i, v] - links[v] + toll * layout.size[v], 0)
    return max(total, tolled)


@inlined
def _descend(layout: Layout, trail: _Trail, i: int) -> bool:
    """Set up the node's next child, unless vertex i is to be taken and is too large."""
    frame, child = trail.frames[i], trail.frames[i + 1]
    takes = (frame.tried == 0) == (trail.links[i] > layout.usual[i, i])
    frame.tried += 1
    child.value, child.left, child.members, child.tried = frame.value, frame.left, frame.members, 0
    if takes:
        if layout.size[i] > frame.left:
            return False
        child.value += layout.alone[i] - 2 * trail.links[i]
        child.left -= layout.size[i]
        child.members += 1
        trail.members[frame.members] = i
        _link(layout, trail.links, i, 1)
    return True


@inlined
def _ascend(layout: Layout, trail: _Trail, i: int) -> None:
    frame, child = trail.frames[i], trail.frames[i + 1]
    frame.result = min(frame.result, child.result + 2 * (child.value - frame.value))
    if child.members > frame.members:
        _link(layout, trail.links, i, -1)


@inlined
def _link(layout: Layout, links: Ints, i: int, sign: int) -> None:
    for place in range(layout.count[i + 1]):
        v = np.uint64(layout.ahead[i + 1, place])
        links[v] += sign * layout.weight[i, v]


@inlined
def _record(members: Ints, count: int, row: Parts) -> None:
    for v in range(len(row)):
        row[v] = False
    for place in range(count):
        row[members[place]] = True


@inlined
def _slot(code: int, tag: int, slots: int) -> int:
    mixed = (code * 0x1E3779B97F4A7C15 + tag) * 0x3F58476D1CE4E5B9
    return ((mixed ^ (mixed >> 32)) * 0x14D049BB133111EB >> 36) & (slots - 1)
