"""Column generation, which finds good prices. It proves nothing."""

import math
from typing import NamedTuple

import numpy as np

from bnb.parts.columns.master import Master, Solution
from bnb.parts.columns.node import Branch
from bnb.parts.columns.scaled import Scaled
from bounds.pricing.dolls.problem import Heed, Parts
from heuristics.pricing import cheap_parts

# Amounts of weight are in mean degrees.
REACH = 0.015
"""How far the prices may move from the best so far. A small box needs few columns."""
WIDENING = 1.5
"""Of the box, when it holds the prices back and no part is missing."""
NEGLIGIBLE = 1e-6
"""A part that improves on the LP by less may be no more than the LP's own error."""
SURPLUS = 0.02
"""Generation ends once the estimate is this far past closing the node. Pricing likes room."""
SCANNED = 100
"""Parts taken from a pool at once."""
CARE = 0.15
"""Hard searches before exact pricing, for each vertex."""
KEPT = 4
"""Parts that a node hands on, for each vertex."""


class _Effort(NamedTuple):
    """How many tabu searches start from the LP's parts, single vertices and random sets."""

    used: int
    single: int
    scattered: int
    steps: int


QUICK, HARD = _Effort(30, 5, 10, 100), _Effort(60, 40, 150, 300)
"""A hard search is made only when a quick one finds nothing."""


class Estimate(NamedTuple):
    node: Branch
    """With the prices that were reached, and the best parts at those prices."""
    solution: Solution
    total: float
    """What the prices prove of the sum of boundaries, if no part is better than the node's."""
    promise: int
    """The same as a bound on the cut, and at most the cutoff."""


class Generation(NamedTuple):
    scaled: Scaled
    rng: np.random.Generator
    heed: Heed

    def estimate(self, node: Branch, cutoff: int, tries: int = 1) -> Estimate:
        """Solve the node's LP by the boxstep method, or until it is clear of the cutoff.

        It counts as solved once `tries` hard searches in a row have found no better part.
        """
        scaled, master = self.scaled, Master(self.scaled, node.prices, self.heed)
        solution = Solution(node.prices, node.parts[:0], np.zeros(0), False)
        master.add(node.parts)
        master.add(self._propose(node, solution, QUICK))
        if not len(master.parts):
            return Estimate(node, solution, math.inf, cutoff)
        efforts = [QUICK] if node.pool else [QUICK] + [HARD] * tries
        centre, reach = node.prices, REACH * scaled.degree
        while True:
            solution = master.solve(centre, reach)
            has_grown = any(self._extend(master, node, solution, effort) for effort in efforts)
            total = master.total(solution.prices)
            if not has_grown:
                is_clear = total >= scaled.needed(cutoff) + SURPLUS * scaled.degree
                if is_clear or not solution.is_confined or total <= master.total(centre):
                    break
                reach *= WIDENING
            if total > master.total(centre):
                centre = solution.prices
        best = master.values(solution.prices).argsort()[: KEPT * centre.n]
        prices = solution.prices.pruned(solution.parts, solution.shares)
        node = node._replace(prices=prices, parts=master.parts[best])
        return Estimate(node, solution, total, min(scaled.bound(total), cutoff))

    def confirm(self, node: Branch, cutoff: int) -> Estimate:
        """A more careful estimate, as a part that is missed wastes the exact pricing."""
        return self.estimate(node, cutoff, math.ceil(CARE * node.prices.n))

    def _extend(self, master: Master, node: Branch, solution: Solution, effort: _Effort) -> bool:
        self.heed()
        parts, prices = self._propose(node, solution, effort), solution.prices
        level = master.values(prices).min() - NEGLIGIBLE * self.scaled.degree
        return master.add(parts[self.scaled.values(parts, prices) < level]) > 0

    def _propose(self, node: Branch, solution: Solution, effort: _Effort) -> Parts:
        if node.pool:
            return node.pool.cheapest(solution.prices, SCANNED)
        decisions, shuffled = node.decisions, self.rng.permutation
        used = shuffled(solution.parts[:, decisions.leaders])[: effort.used]
        singles = shuffled(np.eye(used.shape[1], dtype=np.bool_))[: effort.single]
        dice = self.rng.random((effort.scattered, used.shape[1]))
        starts = np.vstack([used, singles, dice * self.scaled.problem.parts < 1])
        pricing = decisions.pricing(self.scaled, solution.prices)
        return decisions.unbundled(cheap_parts(pricing, starts, effort.steps, self.rng))
