"""The doll search as a pricer. Where the prices fall short of closing a node, it makes a pool.

Each part of a partition below the cutoff has a value of less than what the total still lacks if
all the other parts have the least value. With the dolls at hand, those are soon listed.
"""

import math
from collections.abc import Iterator

import numpy as np

from bnb.search.priced.decisions import NodeProblem
from bnb.search.priced.exact.pricer import HANDED_BACK, Piece, Request, Searched, may_beat_the_dive
from bounds.evidence import PooledParts, PricingDolls
from bounds.instance import Ints
from bounds.pricing.dolls.levels import unit_of
from bounds.pricing.dolls.order import narrow_order
from bounds.pricing.dolls.search import DollSearch
from bounds.pricing.network import Parts, Pricing, boundaries
from bounds.pricing.penalised import Penalised
from bounds.pricing.pool import Pool
from bounds.problem import FREE, Problem

MOST_VERTICES = 400
"""Beyond this, the search seldom ends."""
PENALTY = 4
"""In mean degrees, so that few of the parts that it lists hold two vertices that are apart."""
ROOM, BATCH = 2**21, 2**12
"""The most parts in a pool, and how many are listed at once."""
LISTING = 6, 10**7
"""A pool may take this many times the nodes of the dolls, and these besides."""
REHEARSAL = 32, 8
"""A list and its nodes grow by about these factors from half the gap to the whole, so half is
tried first."""
NEAR = 0.15
"""In mean degrees. A stock holds the parts that are at most this much above the known ones."""
NODE, DOLL, LEVEL = 1.3e-7, 2e-5, 1e-4
"""Nominal seconds: for a node, for an easy doll, and for laying a level out."""


def head_start(problem: Problem) -> float:
    graph = problem.graph
    if not may_beat_the_dive(problem) or graph.n > MOST_VERTICES or (problem.fixed != FREE).any():
        return math.inf
    return graph.n * (LEVEL + DOLL * graph.most / unit_of(graph.mass, graph.most))


def search(node: NodeProblem, pricing: Pricing, pieces: list[Piece], request: Request) -> Searched:
    """The one piece is the root. A pause loses the memo, so the jobs double in length."""
    ((root, warm),) = pieces
    dolls, spent = warm or (None, 0)
    lister = _Lister(node, pricing, dolls, request)
    least, parts = lister.least(max(int(request.allowance / NODE), spent))
    done, spent = Searched(min(request.level, least), [], parts, [], 1, 0), spent + lister.run.nodes
    gap = request.needed - int(pricing.price.sum()) - node.whole.parts * least
    if not lister.run.is_complete:
        done = done._replace(open=[Piece(root, (lister.run.dolls, spent))])
    elif gap <= 0 or len(node.kinds) > 1:
        done = done._replace(evidence=[lister.evidence])
    elif pool := lister.pool(least, gap, LISTING[0] * spent + LISTING[1]):
        recipe = lister.evidence[1:]
        done = done._replace(evidence=[PooledParts(least, *recipe, pricing.price)], pool=pool)
    else:
        done = done._replace(evidence=[lister.evidence], too_wide=gap)
        if len(parts):
            done = done._replace(stock=lister.stock(request.known + int(NEAR * node.degree), spent))
    return done._replace(work=NODE * lister.run.nodes + LEVEL * node.n)


class _Lister:
    """A doll search in the order that suits the whole graph, seen from the node's own vertices."""

    def __init__(
        self, node: NodeProblem, pricing: Pricing, dolls: Ints | None, request: Request
    ) -> None:
        self._label, self._pricing, self._request = node.decisions.label, pricing, request
        met = self._label[narrow_order(node.whole.graph)]
        self._order = met[np.sort(np.unique(met, return_index=True)[1])]
        self._problem = Penalised.of(pricing, PENALTY * node.degree).in_order(self._order)
        self.run = DollSearch(self._problem, dolls, request.stop)

    @property
    def evidence(self) -> PricingDolls:
        levels, penalty = self.run.levels, self._problem.penalty
        recipe = penalty, levels.unit, levels.share, self._order, self.run.dolls[1:-1]
        return PricingDolls(self._pricing.rule.kind, *recipe)

    def least(self, most_nodes: int) -> tuple[int, Parts]:
        """The least value, and the best parts that are below the known ones."""
        least = max(self._request.known, self._request.level)
        found = np.zeros((0, len(self._order)), np.bool_)
        for parts, weights in self._below(least, HANDED_BACK, most_nodes):
            least = int((weights - parts @ self._pricing.price).min(initial=least))
            found = np.vstack([found, parts])[-HANDED_BACK:]
            self.run.lower_limit(least)
        return least, found

    def pool(self, least: int, gap: int, most_nodes: int) -> Pool | None:
        """None if the parts are too many."""
        self._listed(least + gap // 2, ROOM // REHEARSAL[0], most_nodes // REHEARSAL[1])
        pool = self._listed(least + gap, ROOM, most_nodes) if self.run.is_complete else None
        return pool if self.run.is_complete else None

    def stock(self, limit: int, most_nodes: int) -> Pool:
        return self._listed(limit, ROOM // REHEARSAL[0], most_nodes)

    def _listed(self, limit: int, room: int, most_nodes: int) -> Pool:
        """It holds them all only if the run is then complete."""
        packed, weighed = [np.zeros((0, -(-len(self._label) // 8)), np.uint8)], [self._order[:0]]
        for parts, weights in self._below(limit, BATCH, most_nodes):
            packed.append(np.packbits(parts.take(self._label, axis=1), axis=1))
            weighed.append(weights)
            if (room := room - len(parts)) < 0:
                break
        return Pool(np.vstack(packed), np.concatenate(weighed))

    def _below(self, limit: int, batch: int, most_nodes: int) -> Iterator[tuple[Parts, Ints]]:
        """Admissible parts, and their boundaries."""
        for sets in self.run.below(limit, batch, most_nodes):
            sets = sets.take(self._order.argsort(), axis=1)
            parts = sets[self._pricing.rule.admits(sets)]
            yield parts, boundaries(self._pricing.arcs, parts)
