"""Closing the gap that the prices leave at a node, or some of it, by a tiling.

The work grows steeply with the gap. So both the pool and the tiling's aim rise in steps, and each
step that would not end costs little.
"""

import numpy as np

from bnb.search.priced.decisions import NodeProblem
from bnb.search.priced.exact.lister import Lister
from bounds.evidence import PricingDolls, PricingTiling
from bounds.instance import Ints, Stop
from bounds.pricing.dolls.tiling import MOST_COST, Tiling
from bounds.pricing.network import boundaries

ROOM = 2**21
"""The most parts in a pool."""
POOLS = (1, 1 / 32), (2, 1), (3, 1), (4, 1)
"""Quarters of the gap, each with its share of the room. Two would do, but strays are slow."""
GROWTH = 8
"""A pool is likely to have this many times the parts of the one before."""
AIMS = (2, 1 / 16), (3, 1 / 3), (4, 1)
"""Quarters of the gap that the pool allows, each with its share of the nodes."""
LISTED, DEALT = 2e-6, (6e-8, 1e-8)
"""Nominal seconds: for a part in a pool; and for a node of a tiling, with more for each part."""


class Closing:
    def __init__(self, node: NodeProblem, lister: Lister, least: int, stop: Stop) -> None:
        """No value is below `least`, and all parts are of one kind."""
        self._node, self._lister, self._least, self._stop = node, lister, least, stop
        self._total = int(lister.pricing.price.sum()) + node.whole.parts * least
        self.bound = node.scale.bound(self._total)
        self.evidence: PricingDolls | PricingTiling = lister.evidence
        self.blocks: Ints | None = None
        self.reach = 0
        """The widest gap that seems to close with this much work."""
        self.work = 0.0
        """Besides the lister's nodes."""

    def close(self, cutoff: int, most_nodes: int) -> None:
        """The pools may take so many nodes, and so may the tilings."""
        scale, parts, gap = self._node.scale, self._node.whole.parts, self._budget(cutoff)
        if not 0 < gap * parts < MOST_COST:
            return
        self.reach = gap // 4
        if tiling := self._tiling(gap, most_nodes):
            for quarters, share in AIMS:
                budget = min(gap, 2 * tiling.limit) * quarters // 4 // parts * parts
                aim = min(scale.bound(self._total + budget), cutoff)
                if aim > self.bound and not self._prove(tiling, aim, int(share * most_nodes)):
                    break
            self.work += tiling.nodes * (DEALT[0] + DEALT[1] * parts)

    def _budget(self, bound: int) -> int:
        """A whole multiple of the parts, as the claim of a priced leaf is for their mean."""
        parts = self._node.whole.parts
        return -((self._total - self._node.scale.needed(bound)) // parts) * parts

    def _tiling(self, gap: int, most_nodes: int) -> Tiling | None:
        """With the largest pool that is soon listed."""
        lister, last, found = self._lister, self._lister.run.nodes + most_nodes, None
        for quarters, room in POOLS:
            limit, nodes = -(-gap * quarters // 4), int(room**0.5 * (last - lister.run.nodes))
            pool = lister.pool(self._least + limit, lister.order, int(room * ROOM), nodes)
            self.work += LISTED * len(pool.packed)
            found = (pool, limit) if lister.run.is_complete else found
            if not lister.run.is_complete or GROWTH * len(pool.packed) > ROOM:
                break
        prices = lister.pricing.price[lister.order]
        return found and Tiling(lister.run, *found, prices, self._least, self._stop)

    def _prove(self, tiling: Tiling, aim: int, most_nodes: int) -> bool:
        """Or less, if there is a lighter partition. Is a higher aim then worth trying?"""
        node, pricing, reached = self._node, self._lister.pricing, aim
        for takers in tiling.below(self._budget(aim), node.whole.parts, most_nodes):
            blocks = takers[self._lister.order.argsort()]
            parts = blocks == np.arange(node.whole.parts)[:, None]
            if pricing.rule.admits(parts).all():
                self.blocks = blocks[node.decisions.label]
                total = int(boundaries(pricing.arcs, parts).sum())
                reached = node.scale.bound(total - node.whole.parts + 1)
                tiling.lower_budget(self._budget(reached))
        if tiling.is_complete and reached > self.bound:
            dolls, limit = self._lister.evidence, self._least + tiling.limit
            self.evidence = PricingTiling(dolls.kind, self._least, limit, *dolls[1:], tiling.order)
            self.bound, self.reach = reached, self._budget(reached)
        return tiling.is_complete and self.blocks is None
