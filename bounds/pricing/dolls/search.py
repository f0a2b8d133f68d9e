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

import numpy as np

from bounds.pricing.dolls.descent import Trail, advance
from bounds.pricing.dolls.levels import lay_out
from bounds.pricing.dolls.problem import UNREACHABLE, Heed, Parts, Pricing

SLICE = 2**19
"""Nodes between two calls of `heed`: under a tenth of a second."""
BATCH = 2**12
"""Parts that are handed over at once."""
FIRST_STEP, GROWTH = 0.1, 1.3
"""Of a doll's limit. The first is in mean degrees."""


class OutOfNodes(Exception):
    """The problem is too hard for this search."""


class DollSearch:
    """Finding the dolls may take `most_nodes`, and so may each list."""

    def __init__(self, pricing: Pricing, most_nodes: int, heed: Heed) -> None:
        self._pricing, self._most_nodes, self._heed = pricing, most_nodes, heed
        self._levels, self._sizes = lay_out(pricing)
        self._trail = Trail.empty(len(pricing.mass), self._sizes.stop)
        self._cursor = self._trail.cursor[0]
        self._find_dolls()

    @property
    def nodes(self) -> int:
        return int(self._cursor.nodes)

    def below(self, limit: int) -> Iterator[Parts]:
        """All admissible parts whose value is less than `limit`, in batches."""
        pricing, self._last_node = self._pricing, self.nodes + self._most_nodes
        self._cursor.limit = min(limit, UNREACHABLE // 2)
        for size in self._sizes:
            for parts in self._search(0, size, np.zeros((BATCH, len(pricing.mass)), np.bool_)):
                mass = parts @ pricing.mass
                yield parts[(pricing.least <= mass) & (mass <= pricing.most)]

    def lower_limit(self, limit: int) -> None:
        """For the batches of `below` that are still to come."""
        self._cursor.limit = min(self._cursor.limit, limit)

    def _find_dolls(self) -> None:
        """The levels only get harder, so give up once they have taken more than their share."""
        pricing, n = self._pricing, len(self._pricing.mass)
        step = FIRST_STEP * (np.abs(pricing.weight).sum() + np.ptp(pricing.price) + 1) / n
        for level in reversed(range(n)):
            self._last_node = self._most_nodes * (n - level) // n
            smallest = max(self._sizes.start - int(self._levels.size[:level].sum()), 0)
            for size in range(smallest, self._sizes.stop):
                self._trail.dolls[level, size] = self._doll(level, size, step)

    def _doll(self, level: int, size: int, step: float) -> int:
        """Raise the limit in growing steps: one that is far too high wastes most of the search."""
        no_room = np.zeros((0, len(self._pricing.mass)), np.bool_)
        bound, is_open = -UNREACHABLE, 1
        while is_open and bound < UNREACHABLE // 2:
            self._cursor.limit = min(bound + math.ceil(step), UNREACHABLE // 2)
            for _ in self._search(level, size, no_room):
                pass
            bound, is_open = divmod(int(self._trail.frames[level].result), 2)
            step *= GROWTH
        return bound

    def _search(self, level: int, size: int, found: Parts) -> Iterator[Parts]:
        trail, cursor = self._trail, self._cursor
        trail.links[:] = self._levels.usual[level]
        trail.frames[level] = 0, size, 0, 0, 0, 0, 0
        cursor.first = cursor.level = level
        while cursor.level >= level:
            self._heed()
            if cursor.nodes > self._last_node:
                raise OutOfNodes
            advance(self._levels, trail, found, SLICE)
            yield found[: cursor.found]
