"""The listing of all parts below a value, by a Russian doll search.

The search decides the vertices in order. What the rest can add to a part depends only on the size
that is left and on the *links*: the weight of each later vertex's edges to the part so far. A
*doll* is the least that the vertices from some level on can add, for one size, under the usual
links. So, over the sets T of later vertices that have this size,

    what the rest adds >= doll + min of 2 (usual - links)(T)

The dolls are found by the same search, from the last level to the first. A memo of the frontier's
states keeps the work within that of dynamic programming, so narrow graphs are easy, and so are
small parts. All arithmetic is in integers.
"""

from collections.abc import Iterator

import numpy as np

from bounds.instance import Ints, Stop
from bounds.pricing.dolls.descent import UNREACHABLE, Trail, advance, begin
from bounds.pricing.dolls.levels import lay_out
from bounds.pricing.network import Parts
from bounds.pricing.penalised import Penalised

SLICE = 2**19
"""Nodes between two looks at the stop: under a tenth of a second."""
BATCH = 2**7
"""Parts that are handed over at once."""
FIRST_STEP = 0.1
"""Of a doll's limit, in mean degrees."""
MEMO_BITS = 21
"""The memo has at most 2**21 entries, of 24 bytes."""


class DollSearch:
    def __init__(self, pricing: Penalised, dolls: Ints | None, most_nodes: int, stop: Stop) -> None:
        """It goes on from the `dolls` of an earlier search of the same problem, if any."""
        self.levels, n = lay_out(pricing), len(pricing.mass)
        unknown = np.full((n + 1, self.levels.largest + 1), -UNREACHABLE)
        self.dolls = unknown if dolls is None else dolls.copy()
        self.is_complete = False
        """Has `below` come to its end?"""
        step = FIRST_STEP * (np.abs(pricing.weight).sum() + np.ptp(pricing.price) + 1) / n
        bits = min(MEMO_BITS, n // 3 + 4, most_nodes.bit_length())
        self._trail, self._stop = Trail.of(self.dolls, bits, int(step)), stop
        self._cursor, self._most_nodes = self._trail.cursor[0], most_nodes
        self._cursor.level = -1  # no search is under way

    @property
    def nodes(self) -> int:
        return int(self._cursor.nodes)

    def below(self, limit: int) -> Iterator[Parts]:
        """Batches with each set whose value is below `limit` and whose size may fit the limits."""
        levels, n = self.levels, len(self.dolls) - 1
        if len(lacking := np.flatnonzero(self.dolls[1:n, -1] == -UNREACHABLE) + 1):
            first = int(lacking[-1])
            begin(levels, self._trail, first, int(levels.smallest[first]), -UNREACHABLE)
            yield from self._search(np.zeros((0, n), np.bool_))
        for size in range(levels.smallest[0], levels.largest + 1):
            if self._is_paused:
                return
            begin(levels, self._trail, 0, size, min(max(limit, -UNREACHABLE), UNREACHABLE))
            yield from self._search(np.zeros((BATCH, n), np.bool_))
            limit = int(self._cursor.limit)
        self.is_complete = not self._is_paused

    def lower_limit(self, limit: int) -> None:
        """For the batches of `below` that are still to come."""
        self._cursor.limit = min(self._cursor.limit, limit)

    @property
    def _is_paused(self) -> bool:
        return bool(self._cursor.level >= self._cursor.first)

    def _search(self, found: Parts) -> Iterator[Parts]:
        while True:
            advance(self.levels, self._trail, found, min(SLICE, self._most_nodes - self.nodes))
            if self._cursor.found:
                yield found[: self._cursor.found]
            if not self._is_paused or self.nodes >= self._most_nodes or self._stop():
                return
