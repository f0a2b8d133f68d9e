"""The search for a partition whose parts' values add up to less than a budget.

A part's *cost* is its value less the least. The pool has all parts that cost less than a limit of
at least half the budget, so such a partition has at most one *stray* part that is not in it. The
search deals the vertices out to the parts in turn. Each part of the pool follows its own path down
their trie, which bounds its cost, and the dolls bound that of the stray.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from bounds.compiled import inlined, kernel, records
from bounds.instance import Ints, Stop
from bounds.pricing.dolls.descent import least_shift, link
from bounds.pricing.dolls.levels import Levels
from bounds.pricing.dolls.search import SLICE, DollSearch
from bounds.pricing.dolls.trie import COST, SPLIT, Trie
from bounds.pricing.pool import Pool

MOST_COST = 2**61
"""The budget times the parts must be less."""
SAMPLE = 2**12
"""So many parts are enough to choose an order."""

_STRAY, _NO_STRAY = -1, -1
_CURSOR = np.dtype([(name, "i8") for name in ("level", "budget", "limit", "nodes")])
_FRAME = np.dtype([(name, "i8") for name in ("taker", "begun", "cost", "left")])


class _Deal(NamedTuple):
    """A search that can be paused."""

    cursor: Any
    frames: Any
    """At each level: the part that takes its vertex, how many of the pool's have one already, and
    the stray's cost so far and the size that it has left."""
    places: Ints
    """At each level, the node of the trie that each part of the pool has reached."""
    links: Ints
    dolls: Ints


class Tiling:
    def __init__(
        self, run: DollSearch, pool: Pool, limit: int, prices: Ints, least: int, stop: Stop
    ) -> None:
        """All vertices are in the run's order."""
        self._run, self._pool, self._least, self._stop = run, pool, least, stop
        self._costs, self._cursor = pool.values(prices) - least, records(_CURSOR, 1)
        self.limit = self._cursor[0].limit = limit
        self.order, self.is_complete = closing_order(pool, len(prices)), False

    @property
    def nodes(self) -> int:
        return int(self._cursor[0].nodes)

    def below(self, budget: int, parts: int, most_nodes: int) -> Iterator[Ints]:
        """Each vertex's part, in partitions whose stray has a size that may fit the limits."""
        levels, n, cursor = self._run.levels, len(self.order), self._cursor[0]
        cursor.budget, self.is_complete = budget, False
        strays = range(levels.smallest[0], levels.largest + 1)
        for count, order, sizes in (0, self.order, [_NO_STRAY]), (1, np.arange(n), strays):
            if not len(rows := np.flatnonzero(self._costs < cursor.budget - count * self.limit)):
                continue
            trie = Trie.of(self._pool.repacked(rows, order), self._costs[rows])
            for size in sizes:
                deal = self._begin(trie, parts - count, size)
                while cursor.level >= 0:
                    if cursor.nodes >= most_nodes or self._stop():
                        return
                    _deal(trie, levels, deal, min(cursor.nodes + SLICE, most_nodes))
                    if cursor.level == n:
                        cursor.level -= 1
                        yield (deal.frames["taker"][:n] % parts)[order.argsort()]
        self.is_complete = True

    def lower_budget(self, budget: int) -> None:
        self._cursor[0].budget = min(self._cursor[0].budget, budget)

    def _begin(self, trie: Trie, listed: int, size: int) -> _Deal:
        n = len(self.order)
        frames, places = records(_FRAME, n + 1), np.full((n + 1, listed), trie.root)
        frames[0], self._cursor["level"] = (_STRAY - 1, 0, -self._least, size), 0
        return _Deal(self._cursor, frames, places, np.zeros(n, np.int64), self._run.dolls)


def closing_order(pool: Pool, n: int) -> Ints:
    """Next is the vertex that the fewest parts begin with, so that few parts are open at once."""
    rows = np.arange(0, len(pool.packed), 1 + len(pool.packed) // SAMPLE)
    parts, order = pool.parts(rows, np.arange(n)), []
    score = parts.sum(0) * (1 + 1 / SAMPLE)  # in a tie, the vertex that has fewer parts in all
    for _ in range(n):
        order.append(v := int(score.argmin()))
        score -= parts[parts[:, v]].sum(0)
        score[v], parts = np.inf, parts[~parts[:, v]]
    return np.array(order)


@kernel
def _deal(trie: Trie, levels: Levels, deal: _Deal, last_node: int) -> None:
    """Search on, until all vertices are dealt out or the nodes are spent."""
    cursor, frames, n = deal.cursor[0], deal.frames, len(deal.links)
    i, has_stray = cursor.level, frames[0].left != _NO_STRAY
    while 0 <= i < n and cursor.nodes < last_node:
        frame, child = frames[i], frames[i + 1]
        if frame.taker == _STRAY and has_stray:
            link(levels, deal.links, i, -1)
        frame.taker += 1
        if frame.taker > frame.begun or frame.taker == deal.places.shape[1]:
            i -= 1
            continue
        child.cost, child.left = frame.cost, frame.left
        if frame.taker == _STRAY:
            if not has_stray:
                continue
            child.cost += levels.alone[i] - 2 * deal.links[i]
            child.left -= levels.size[i]
            link(levels, deal.links, i, 1)
        room = _room(trie, deal, i)
        if room > 0 and (not has_stray or _stray_fits(levels, deal, i + 1, room)):
            child.taker, child.begun = _STRAY - 1, max(frame.begun, frame.taker + 1)
            cursor.nodes += 1
            i += 1
    cursor.level = i


@inlined
def _room(trie: Trie, deal: _Deal, i: int) -> int:
    """Take the pool's parts past vertex i. Return what they leave of the budget, or 0."""
    room, taker, count = deal.cursor[0].budget, deal.frames[i].taker, len(trie.rows)
    listed = deal.places.shape[1]
    for turn in range(listed):
        part = max(taker, 0) + turn  # the taker is the likeliest to fail
        part = np.uint64(part - listed * (part >= listed))
        place, takes = deal.places[i, part], int(turn == 0 and taker >= 0)
        if trie.nodes[place, SPLIT] == i:
            place = trie.nodes[place, takes]
        elif trie.rows[place - count * (place >= count), i >> 3] >> (~i & 7) & 1 != takes:
            return 0
        deal.places[i + 1, part] = place
        room -= trie.nodes[place, COST]
    return room


@inlined
def _stray_fits(levels: Levels, deal: _Deal, i: int, room: int) -> bool:
    frame = deal.frames[i]
    if room <= deal.cursor[0].limit or frame.left < 0:
        return False
    if i == len(deal.links):
        return frame.left == 0 and frame.cost < room
    rest = deal.dolls[i, frame.left] + 2 * least_shift(levels, deal.links, i, frame.left)
    return frame.cost + rest < room
