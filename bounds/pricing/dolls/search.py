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
FIRST_STEP = 0.1
"""Of a doll's limit, in mean degrees."""
MEMO_BITS = 21
"""The memo has at most 2**21 entries, of 24 bytes."""


class DollSearch:
    def __init__(self, pricing: Penalised, dolls: Ints | None, stop: Stop) -> None:
        """It goes on from the `dolls` of an earlier search of the same problem, if any."""
        self.levels, n = lay_out(pricing), len(pricing.mass)
        unknown = np.full((n + 1, self.levels.largest + 1), -UNREACHABLE)
        self.dolls = unknown if dolls is None else dolls.copy()
        self.is_complete = False
        """Has the last call of `below` listed all?"""
        step = FIRST_STEP * (np.abs(pricing.weight).sum() + np.ptp(pricing.price) + 1) / n
        self._trail = Trail.of(self.dolls, min(MEMO_BITS, n // 3 + 4), int(step))
        self._cursor, self._stop = self._trail.cursor[0], stop

    @property
    def nodes(self) -> int:
        return int(self._cursor.nodes)

    def below(self, limit: int, batch: int, most_nodes: int) -> Iterator[Parts]:
        """Batches with each set whose value is below `limit` and whose size may fit the limits."""
        levels, n, cursor = self.levels, len(self.dolls) - 1, self._cursor
        self.is_complete, self._limit = False, min(max(limit, -UNREACHABLE), UNREACHABLE)
        searches = [(0, size, batch) for size in range(levels.smallest[0], levels.largest + 1)]
        if first := int(np.flatnonzero(self.dolls[:n, -1] == -UNREACHABLE)[-1]):
            searches.insert(0, (first, int(levels.smallest[first]), 0))
        last_node = self.nodes + most_nodes
        for first, size, rows in searches:
            begin(levels, self._trail, first, size, self._limit if rows else -UNREACHABLE)
            found = np.zeros((rows, n), np.bool_)
            while cursor.level >= cursor.first:
                if self.nodes >= last_node or self._stop():
                    return
                advance(levels, self._trail, found, min(SLICE, last_node - self.nodes))
                if cursor.found:
                    yield found[: cursor.found]
        self.is_complete = True

    def lower_limit(self, limit: int) -> None:
        """For the batches of `below` that are still to come."""
        self._limit = self._cursor.limit = min(self._cursor.limit, limit)
