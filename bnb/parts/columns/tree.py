"""The branch-and-price loop: select, estimate, price exactly, tighten, branch."""

import heapq
import itertools
from contextlib import suppress

import numpy as np

from bnb.parts.columns.branching import children
from bnb.parts.columns.exact import Pricer
from bnb.parts.columns.generation import Estimate, Generation
from bnb.parts.columns.node import METHOD, Branch
from bnb.parts.columns.pool import Pool
from bnb.parts.columns.prices import Prices, broken_triples
from bnb.parts.columns.recording import record_root
from bnb.parts.columns.scaled import Scaled
from bnb.parts.standing import Standing
from bnb.search.parameters import SearchParameters
from bnb.search.workers import one_blas_thread
from bounds.instance import Instance, Ints
from bounds.partitioning import Partitioning
from bounds.pricing.dolls.order import narrow_order
from bounds.pricing.dolls.problem import Parts
from heuristics.multiway.search import improve

MOST_VERTICES = 400
"""Beyond this, exact pricing seldom ends."""
LEAST_GAIN = 0.01
"""A node is branched once a round of triples closes less than this share of its gap."""
FAR = 0.05
"""A bound that is this share of the cutoff short of it is worth raising for its own sake."""
HEURISTIC_SECONDS = 1e-5
"""For each pair of vertices: the search for a better cut before exact pricing or branching."""


class _Halted(Exception):
    """The run must stop."""


def suits(problem: Partitioning) -> bool:
    return problem.graph.n <= MOST_VERTICES


def close_gap(standing: Standing, seed: int, threads: int, proving: bool) -> None:
    """Raise the bound and improve the incumbent until the standing says to stop."""
    if not standing.must_stop():
        with suppress(_Halted), one_blas_thread():
            _Tree(standing, SearchParameters(seed=seed, threads=threads)).grow(proving)


def exercise() -> None:
    """Run the kernels. A ring closes before it is listed, so a pool is priced apart."""
    ones, ends = np.ones(9, np.int64), np.column_stack([np.arange(9), np.roll(np.arange(9), 1)])
    ring = Instance.from_edges(ends, ones, ones, np.zeros(9, np.int8), 0, 9)
    close_gap(Standing(Partitioning(ring, 3, 3, 3)), 0, 1, False)
    prices = Prices(np.append(ones, -1), np.array([[0, 1, 2]]))
    Pool.of(np.eye(9, dtype=np.bool_), ones).values(prices)


class _Tree:
    def __init__(self, standing: Standing, parameters: SearchParameters) -> None:
        self._standing, self._parameters = standing, parameters
        self._scaled = scaled = Scaled.of(standing.problem, standing.cutoff)
        self._rng = np.random.default_rng(parameters.seed)
        self._generation = Generation(scaled, self._rng, self._heed)
        self._pricer = Pricer(scaled, parameters, standing.must_stop, self._heed, self._report)
        self._open: list[tuple[bool, int, int, Branch]] = []
        self._serial = itertools.count(0, -1)

    @property
    def _cutoff(self) -> int:
        return self._standing.cutoff

    def grow(self, proving: bool) -> None:
        standing = self._standing
        if proving:
            record_root(standing, self._generation, self._parameters)
        order = narrow_order(standing.problem.graph, self._rng, self._heed)
        self._push(Branch.root(self._scaled, order, standing.bound))
        while self._open:
            self._heed()
            for child in self._explore(heapq.heappop(self._open)[-1]):
                self._push(child)
            self._report(self._cutoff)
            standing.count(1)

    def _push(self, node: Branch) -> None:
        """Listed nodes go first, so that few pools are held at once. Then the least bound does."""
        heapq.heappush(self._open, (node.pool is None, node.bound, next(self._serial), node))

    def _explore(self, node: Branch) -> list[Branch]:
        """Nodes that hold the least cut of this one, if that is below the cutoff."""
        if node.bound >= self._cutoff or (node.pool and not len(node.pool.boundaries)):
            return []
        if not node.decisions.undecided().any():
            self._offer(node.decisions.bundle)
            return []
        estimate = self._generation.estimate(node, self._cutoff)
        if not node.pool and self._is_worth_pricing(estimate):
            self._improve()
            estimate = self._generation.confirm(estimate.node, self._cutoff)
        self._offer_if_whole(estimate.solution.parts)
        node, is_changed = self._tightened(estimate) if node.pool else self._priced(estimate)
        if node.bound >= self._cutoff:
            return []
        if is_changed:
            return [node]
        self._improve()
        return children(estimate._replace(node=node), self._generation, self._cutoff)

    def _priced(self, estimate: Estimate) -> tuple[Branch, bool]:
        """The node with what exact pricing shows, and whether its LP is worth solving again."""
        if not self._is_worth_pricing(estimate):
            return estimate.node, False
        aim = min(estimate.promise, self._cutoff)
        node = self._pricer.price(estimate.node, aim, self._cutoff)
        has_grown = len(node.parts) > len(estimate.node.parts)
        return node, node.pool is not None or (has_grown and node.bound < aim)

    def _is_worth_pricing(self, estimate: Estimate) -> bool:
        """Would that close the node, list it, or take a bound that is far short half the way?"""
        cutoff, bound = self._cutoff, estimate.node.bound
        is_far = cutoff - bound > FAR * abs(cutoff)
        is_near = self._scaled.needed(cutoff) - estimate.total <= self._pricer.listable
        return is_near or (is_far and 2 * estimate.promise >= bound + cutoff)

    def _tightened(self, estimate: Estimate) -> tuple[Branch, bool]:
        """A listed node, priced; and while such rounds pay, with triples that its LP breaks."""
        assert estimate.node.pool
        node = self._pricer.scan(estimate.node, estimate.node.pool, self._cutoff)
        shortfall = self._scaled.needed(self._cutoff) - estimate.total
        if not 0 < shortfall < (1 - LEAST_GAIN) * node.shortfall:
            return node, False
        triples = broken_triples(estimate.solution.parts, estimate.solution.shares)
        node = node._replace(prices=node.prices.extended(triples), shortfall=shortfall)
        return node, len(triples) > 0

    def _improve(self) -> None:
        standing, seed = self._standing, int(self._rng.integers(2**31))
        problem, seconds = standing.problem, HEURISTIC_SECONDS * standing.problem.graph.n**2
        standing.offer(improve(problem, standing.blocks, seconds, seed, standing.must_stop))

    def _report(self, bound: int) -> None:
        """Raise the run's bound, given that of the node in hand."""
        if (bound := min(bound, self._cutoff)) > self._standing.bound:
            self._standing.raise_bound(min([bound] + [entry[1] for entry in self._open]), METHOD)

    def _offer_if_whole(self, parts: Parts) -> None:
        if (parts.sum(0) == 1).all():
            self._offer(parts[parts.any(1)].argmax(0))

    def _offer(self, blocks: Ints) -> None:
        if self._standing.problem.admits(blocks):
            self._standing.offer(blocks)

    def _heed(self) -> None:
        if self._standing.must_stop():
            raise _Halted
