"""Exact pricing and listing. Every bound of the tree comes from here."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from bnb.parts.columns.bisection import bisect
from bnb.parts.columns.node import Branch
from bnb.parts.columns.pool import Pool
from bnb.parts.columns.scaled import Scaled
from bnb.search.parameters import SearchParameters
from bounds.instance import Stop
from bounds.pricing.dolls import DollSearch, OutOfNodes
from bounds.pricing.problem import UNREACHABLE, Heed

DOLL_NODES = 10**8
"""Past this, which is about 15 s, the bisection solver takes over for good."""
PATIENCE = 8
"""Once dolls have been found, later ones may take this many times their nodes."""
HANDED_BACK = 50
"""Of each batch of parts that column generation missed."""
ROOM = 2**19
"""The most parts in a pool. Listing them takes about as long as hard pricing does."""
REHEARSAL = 16
"""A list grows by about this factor from half the gap to the whole, so half is tried first."""
RETREATS = 0.8 ** np.arange(6)
"""The shares of a gap that are rehearsed, to learn how wide a gap can be listed."""


class Pricer:
    """`on_bound` hears of a node's bound as soon as it is proved."""

    def __init__(
        self,
        scaled: Scaled,
        parameters: SearchParameters,
        stop: Stop,
        heed: Heed,
        on_bound: Callable[[int], None],
    ) -> None:
        self._scaled, self._parameters = scaled, parameters
        self._stop, self._heed, self._on_bound = stop, heed, on_bound
        self._doll_nodes = DOLL_NODES
        self.listable = math.inf
        """The widest gap whose parts are thought to fit a pool."""

    def scan(self, node: Branch, pool: Pool, cutoff: int) -> Branch:
        """Price by the pool, and drop from it each part whose reduced cost is beyond the gap."""
        values = pool.values(node.prices)
        least = int(values.min())
        pool = pool.only(values < least + self._scaled.gap(cutoff, node.prices, least))
        return node.raised(self._scaled, least)._replace(pool=pool)

    def price(self, node: Branch, aim: int, cutoff: int) -> Branch:
        """The node with its proved bound, any better parts than its own, and if one fits, a pool.

        No bound above `aim` is sought.
        """
        if self._doll_nodes:
            with suppress(OutOfNodes):
                return self._by_dolls(node, cutoff)
        self._doll_nodes = self.listable = 0

        def on_least(least: int) -> None:
            self._on_bound(node.raised(self._scaled, least).bound)

        least, missed, *_ = bisect(self._scaled, node, aim, self._parameters, self._stop, on_least)
        return node.raised(self._scaled, least)._replace(parts=np.vstack([node.parts, missed]))

    def _by_dolls(self, node: Branch, cutoff: int) -> Branch:
        scaled, prices, known = self._scaled, node.prices, [node.parts]
        search = DollSearch(node.decisions.pricing(scaled, prices), self._doll_nodes, self._heed)
        self._doll_nodes = max(self._doll_nodes, PATIENCE * search.nodes)
        least = int(scaled.values(node.parts, prices).min(initial=UNREACHABLE))
        for batch in search.below(least):
            parts = node.decisions.unbundled(batch)
            values = scaled.values(parts, prices)
            known.append(parts[values.argsort()[:HANDED_BACK]])
            search.lower_limit(least := int(values.min(initial=least)))
        node = node.raised(scaled, least)._replace(parts=np.vstack(known))
        self._on_bound(node.bound)
        if gap := scaled.gap(cutoff, prices, least):
            return node._replace(pool=self._listed(node, search, least, gap))
        return node

    def _listed(self, node: Branch, search: DollSearch, least: int, gap: int) -> Pool | None:
        """All the parts whose reduced cost is less than the gap, or None if they are too many."""
        for share in RETREATS:
            if self._below(node, search, least + int(share * gap / 2), ROOM // REHEARSAL):
                break
        pool = self._below(node, search, least + gap, ROOM) if share == 1 else None
        self.listable = max(self.listable, gap) if pool else min(share, RETREATS[1]) * gap
        return pool

    def _below(self, node: Branch, search: DollSearch, limit: int, room: int) -> Pool | None:
        pools = [Pool.of(node.parts[:0], np.zeros(0, np.int64))]
        with suppress(OutOfNodes):
            for batch in search.below(limit):
                parts = node.decisions.unbundled(batch)
                pools.append(Pool.of(parts, self._scaled.boundaries(parts)))
                if (room := room - len(parts)) < 0:
                    return None
            return Pool.joined(pools)
        return None
