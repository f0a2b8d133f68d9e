"""The branch-and-price loop: select, estimate, price exactly, list, branch."""

import heapq
import itertools
import math
from contextlib import suppress
from functools import partial

import numpy as np

from bnb.parts.columns import exact
from bnb.parts.columns.branching import children
from bnb.parts.columns.decisions import Decisions
from bnb.parts.columns.generation import Estimate, Generation
from bnb.parts.columns.node import Branch
from bnb.parts.columns.prices import Prices, broken_triples
from bnb.parts.columns.scaled import Scaled
from bnb.parts.standing import Standing
from bnb.search.parameters import SearchParameters
from bnb.search.workers import one_blas_thread
from bounds.instance import Ints
from bounds.partitioning import Partitioning
from bounds.pricing.dolls import DollSearch
from bounds.pricing.order import narrow_order
from bounds.pricing.problem import Parts

METHOD = "columns"
MOST_VERTICES = 400
"""Beyond this, exact pricing seldom ends."""
DOLL_NODES = 10**8
"""Past this, which is about 15 s, the bisection solver takes over the pricing."""
PATIENCE = 8
"""Once the dolls have been found, they may take this many times as long before that happens."""
STRIDE = 0.5
"""A node that can neither close nor be listed is priced if its bound may rise this share of the way."""
LEAST_GAIN = 0.02
"""A node is branched once a round of triples closes less than this share of its gap."""
RETREAT = 0.75
"""After a list has overflowed, the next is tried at this share of its gap."""


class _Halted(Exception):
    """The run must stop."""


def suits(problem: Partitioning) -> bool:
    return problem.graph.n <= MOST_VERTICES


def close_gap(standing: Standing, seed: int, threads: int, proving: bool) -> None:
    """Raise the bound and improve the incumbent until the standing says to stop."""
    if not standing.must_stop():
        with suppress(_Halted), one_blas_thread():
            _Tree(standing, SearchParameters(seed=seed, threads=threads)).grow()


class _Tree:
    def __init__(self, standing: Standing, parameters: SearchParameters) -> None:
        self._standing, self._parameters = standing, parameters
        self._scaled = Scaled.of(standing.problem, standing.cutoff)
        self._rng = np.random.default_rng(parameters.seed)
        self._generation = Generation(self._scaled, self._rng, self._heed)
        self._open: list[tuple[bool, int, int, Branch]] = []
        self._serial = itertools.count(0, -1)
        self._listable = math.inf
        """The widest gap whose parts are thought to fit a pool."""
        self._doll_nodes = DOLL_NODES

    def grow(self) -> None:
        standing, weight = self._standing, self._scaled.weight
        order = narrow_order(standing.problem.graph, self._rng, self._heed)
        no_parts = np.zeros((0, len(weight)), np.bool_)
        self._push(
            Branch(Decisions.none(order), standing.bound, Prices(weight.sum(1) // 2), no_parts)
        )
        while self._open:
            self._heed()
            for child in self._explore(heapq.heappop(self._open)[-1]):
                self._push(child)
            self._report(standing.cutoff)
            standing.count(1)

    def _push(self, node: Branch) -> None:
        """Listed nodes go first, so that few pools are held at once. Then the least bound does."""
        heapq.heappush(self._open, (node.pool is None, node.bound, next(self._serial), node))

    def _explore(self, node: Branch) -> list[Branch]:
        """Nodes that hold all this one's partitions below the cutoff, bar those it has offered."""
        standing = self._standing
        if node.bound >= standing.cutoff or (node.pool and not len(node.pool.boundaries)):
            return []
        if not node.decisions.undecided().any():
            self._offer(node.decisions.bundle)
            return []
        estimate = self._generation.estimate(node, standing.cutoff)
        self._round(estimate.solution.parts)
        node, is_changed = estimate.node, False
        if node.pool:
            node, is_changed = self._with_triples(self._scanned(node), estimate)
        elif self._is_worth_pricing(estimate):
            node, is_changed = self._priced(estimate)
        if node.bound >= standing.cutoff:
            return []
        if is_changed:
            return [node]
        return children(standing.problem.graph, node, estimate.solution, self._rng)

    def _is_worth_pricing(self, estimate: Estimate) -> bool:
        goal = self._scaled.needed(self._standing.cutoff)
        unproved = goal - self._scaled.needed(estimate.node.bound)
        return goal - estimate.total <= max(self._listable, (1 - STRIDE) * unproved)

    def _scanned(self, node: Branch) -> Branch:
        """Price by the pool, and drop from it each part whose reduced cost exceeds the gap."""
        assert node.pool
        values = node.pool.values(node.prices)
        least = int(values.min())
        pool = node.pool.only(values < least + self._gap(node, least))
        return node._replace(bound=self._bound(node, least), pool=pool)

    def _with_triples(self, node: Branch, estimate: Estimate) -> tuple[Branch, bool]:
        """The node with some triples that its LP breaks, as long as such rounds pay."""
        gap = self._scaled.needed(self._standing.cutoff) - estimate.total
        if not 0 < gap < (1 - LEAST_GAIN) * node.gap:
            return node, False
        triples = broken_triples(estimate.solution.parts, estimate.solution.shares)
        return node._replace(prices=node.prices.extended(triples), gap=gap), len(triples) > 0

    def _priced(self, estimate: Estimate) -> tuple[Branch, bool]:
        """The node with what exact pricing shows, and whether its LP is worth solving again."""
        node, scaled, cutoff = estimate.node, self._scaled, self._standing.cutoff
        aim = scaled.bound(int(min(estimate.total, scaled.needed(cutoff))))
        if search := self._dolls(node):
            least, missed, _ = exact.by_dolls(scaled, node, search)
        else:
            on_least = lambda least: self._report(self._bound(node, least))
            stop = self._standing.must_stop
            least, missed, _ = exact.by_bisection(
                scaled, node, aim, self._parameters, stop, on_least
            )
        node = node._replace(bound=self._bound(node, least), parts=np.vstack([node.parts, missed]))
        self._report(node.bound)
        if search and node.bound < cutoff:
            gap = self._gap(node, least)
            if pool := exact.listed(scaled, node, search, least, gap):
                self._listable = max(self._listable, gap)
                return node._replace(pool=pool), True
            self._listable = min(self._listable, RETREAT * gap)
        return node, len(missed) > 0 and node.bound < aim

    def _dolls(self, node: Branch) -> DollSearch | None:
        """None from the first time that they take too long."""
        if self._doll_nodes:
            search = DollSearch(node.decisions.pricing(self._scaled, node.prices), self._heed)
            if search.prepare(self._doll_nodes):
                self._doll_nodes = max(self._doll_nodes, PATIENCE * search.nodes)
                return search
        self._doll_nodes = self._listable = 0
        return None

    def _bound(self, node: Branch, least: int) -> int:
        return max(node.bound, self._scaled.bound(self._scaled.total(node.prices, least)))

    def _gap(self, node: Branch, least: int) -> int:
        """The reduced costs of a partition below the cutoff add up to less than this."""
        gap = self._scaled.needed(self._standing.cutoff) - self._scaled.total(node.prices, least)
        return max(gap, 0)

    def _report(self, bound: int) -> None:
        """Raise the run's bound, given that of the node in hand."""
        if (bound := min(bound, self._standing.cutoff)) > self._standing.bound:
            self._standing.raise_bound(min([bound] + [entry[1] for entry in self._open]), METHOD)

    def _round(self, parts: Parts) -> None:
        if len(parts) and (parts.sum(0) == 1).all():
            self._offer(parts[parts.any(1)].argmax(0))

    def _offer(self, blocks: Ints) -> None:
        if self._standing.problem.admits(blocks):
            self._standing.offer(blocks)

    def _heed(self) -> None:
        if self._standing.must_stop():
            raise _Halted
