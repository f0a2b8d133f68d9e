"""Exact pricing and listing. Every bound of the tree comes from here."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from bnb.parts.columns.bisection import bisect
from bnb.parts.columns.node import Branch
from bnb.parts.columns.pool import Pool
from bnb.parts.columns.scaled import Scaled
from bnb.search.parameters import SearchParameters
from bounds.instance import Stop
from bounds.pricing.dolls.problem import UNREACHABLE, Heed
from bounds.pricing.dolls.search import DollSearch, OutOfNodes

DOLL_NODES = 3 * 10**6, 10**8
"""For the first and the second turn of the dolls: about half a second, and 15 s."""
TRIAL = 2 * 10**6
"""Between those turns the bisection solver gets this over n**2 nodes: about 2 s."""
PATIENCE = 8
"""Once dolls have been found, later ones may take this many times their nodes."""
HANDED_BACK = 50
"""Of each batch of parts that column generation missed."""
ROOM = 2**19
"""The most parts in a pool. Listing them takes about as long as hard pricing does."""
FIRST_ROOM = 4
"""The first pool may be this many times as large, as it spares all further pricing."""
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
        self._doll_nodes = 0
        self._ways: list[Callable[[Branch, int, int], Branch | None]] = [
            partial(self._by_dolls, DOLL_NODES[0]),
            partial(self._by_bisection, TRIAL // len(scaled.weight) ** 2),
            partial(self._by_dolls, DOLL_NODES[1]),
            partial(self._by_bisection, None),
        ]
        """Either can be many times the faster. One that runs out of nodes is dropped."""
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
        while (priced := self._ways[0](node, aim, cutoff)) is None:
            del self._ways[0]
            self.listable = math.inf
        return priced

    def _by_bisection(
        self, most_nodes: int | None, node: Branch, aim: int, _: int
    ) -> Branch | None:
        def on_least(least: int) -> None:
            self._on_bound(node.raised(self._scaled, least).bound)

        method = "auto" if most_nodes is None else "spectral"  # whose nodes are of like cost
        terms = replace(self._parameters, method=method, node_limit=most_nodes)
        found = bisect(self._scaled, node, aim, terms, self._stop, on_least)
        if most_nodes is not None and found.nodes >= most_nodes:
            return None
        self.listable = 0
        parts = np.vstack([node.parts, found.missed])
        return node.raised(self._scaled, found.least)._replace(parts=parts)

    def _by_dolls(self, most_nodes: int, node: Branch, _: int, cutoff: int) -> Branch | None:
        pricing = node.decisions.pricing(self._scaled, node.prices)
        try:
            search = DollSearch(pricing, max(most_nodes, PATIENCE * self._doll_nodes), self._heed)
            node, least = self._minimised(node, search)
        except OutOfNodes:
            return None
        self._doll_nodes = max(self._doll_nodes, search.nodes)
        self._on_bound(node.bound)
        gap = self._scaled.gap(cutoff, node.prices, least)
        return node._replace(pool=self._listed(node, search, least, gap)) if gap else node

    def _minimised(self, node: Branch, search: DollSearch) -> tuple[Branch, int]:
        scaled, prices, known = self._scaled, node.prices, [node.parts]
        least = int(scaled.values(node.parts, prices).min(initial=UNREACHABLE))
        for batch in search.below(least):
            parts = node.decisions.unbundled(batch)
            values = scaled.values(parts, prices)
            known.append(parts[values.argsort()[:HANDED_BACK]])
            search.lower_limit(least := int(values.min(initial=least)))
        return node.raised(scaled, least)._replace(parts=np.vstack(known)), least

    def _listed(self, node: Branch, search: DollSearch, least: int, gap: int) -> Pool | None:
        """All the parts whose reduced cost is less than the gap, or None if they are too many."""
        room = ROOM * (FIRST_ROOM if self.listable == math.inf else 1)
        for share in RETREATS:
            if self._below(node, search, least + int(share * gap / 2), room // REHEARSAL):
                break
        pool = self._below(node, search, least + gap, room) if share == 1 else None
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
