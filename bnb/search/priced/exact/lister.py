"""A doll search in the order that suits the whole graph, seen from a node's own vertices."""

from collections.abc import Iterator

import numpy as np

from bnb.search.priced.decisions import NodeProblem
from bnb.search.priced.exact.pricer import HANDED_BACK
from bounds.evidence import PricingDolls
from bounds.instance import Ints, Stop
from bounds.pricing.dolls.order import narrow_order
from bounds.pricing.dolls.search import DollSearch
from bounds.pricing.network import Parts, Pricing, boundaries
from bounds.pricing.penalised import Penalised
from bounds.pricing.pool import BATCH, Pool

PENALTY = 4
"""In mean degrees, so that few of the parts that it lists hold two vertices that are apart."""


class Lister:
    def __init__(self, node: NodeProblem, pricing: Pricing, dolls: Ints | None, stop: Stop) -> None:
        met = node.decisions.label[narrow_order(node.whole.graph)]
        self.pricing, self.order = pricing, met[np.sort(np.unique(met, return_index=True)[1])]
        self._problem = Penalised.of(pricing, PENALTY * node.degree).in_order(self.order)
        self.run = DollSearch(self._problem, dolls, stop)

    @property
    def evidence(self) -> PricingDolls:
        levels, penalty = self.run.levels, self._problem.penalty
        recipe = penalty, levels.unit, levels.share, self.order, self.run.dolls[1:-1]
        return PricingDolls(self.pricing.rule.kind, *recipe)

    def least(self, known: int, most_nodes: int) -> tuple[int, Parts]:
        """The least value, if that is below the known one, and the best parts that are."""
        found = np.zeros((0, len(self.order)), np.bool_)
        for parts, weights in self._below(known, HANDED_BACK, most_nodes):
            known = int((weights - parts @ self.pricing.price).min(initial=known))
            found = np.vstack([found, parts])[-HANDED_BACK:]
            self.run.lower_limit(known)
        return known, found

    def pool(self, limit: int, vertices: Ints, room: int, most_nodes: int) -> Pool:
        """With a bit for each of the `vertices`. It has all only if the run is then complete."""
        packed, weighed = [np.zeros((0, -(-len(vertices) // 8)), np.uint8)], [vertices[:0]]
        for parts, weights in self._below(limit, BATCH, most_nodes):
            packed.append(np.packbits(parts.take(vertices, axis=1), axis=1))
            weighed.append(weights)
            if (room := room - len(parts)) < 0:
                break
        return Pool(np.vstack(packed), np.concatenate(weighed))

    def _below(self, limit: int, batch: int, most_nodes: int) -> Iterator[tuple[Parts, Ints]]:
        """Admissible parts, and their boundaries."""
        for sets in self.run.below(limit, batch, most_nodes):
            sets = sets.take(self.order.argsort(), axis=1)
            parts = sets[self.pricing.rule.admits(sets)]
            yield parts, boundaries(self.pricing.arcs, parts)
