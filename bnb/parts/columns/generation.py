"""Column generation, which finds good prices. It proves nothing."""

import math
from typing import NamedTuple

import numpy as np

from bnb.parts.columns.master import Master, Solution
from bnb.parts.columns.node import Branch
from bnb.parts.columns.scaled import Scaled
from bounds.pricing.problem import Heed, Parts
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
KEPT = 4
"""Parts that a node hands on, for each vertex."""


class _Effort(NamedTuple):
    """Tabu searches that start from the LP's parts and from single vertices, and their length."""

    from_parts: int
    from_vertices: int
    steps: int


EFFORTS = _Effort(30, 10, 100), _Effort(150, 150, 400)
"""Each is made only if the one before finds nothing."""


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

    def estimate(self, node: Branch, cutoff: int) -> Estimate:
        """Solve the node's LP by the boxstep method, or until it is clear of the cutoff."""
        scaled, master = self.scaled, Master(self.scaled, node.prices, self.heed)
        solution = Solution(node.prices, node.parts[:0], np.zeros(0), False)
        master.add(node.parts)
        master.add(self._propose(node, solution, EFFORTS[0]))
        if not len(master.parts):
            return Estimate(node, solution, math.inf, cutoff)
        centre, reach = node.prices, REACH * scaled.degree
        while True:
            solution = master.solve(centre, reach)
            has_grown = any(self._extend(master, node, solution, effort) for effort in EFFORTS)
            total = master.total(solution.prices)
            if not has_grown:
                is_clear = total >= scaled.needed(cutoff) + SURPLUS * scaled.degree
                if is_clear or not solution.is_confined or total <= master.total(centre):
                    break
                reach *= WIDENING
            if total > master.total(centre):
                centre = solution.prices
        best = master.values(solution.prices).argsort()[: KEPT * centre.n]
        node = node._replace(
            prices=solution.prices.pruned(solution.parts, solution.shares), parts=master.parts[best]
        )
        return Estimate(node, solution, total, min(scaled.bound(total), cutoff))

    def _extend(self, master: Master, node: Branch, solution: Solution, effort: _Effort) -> bool:
        parts, prices = self._propose(node, solution, effort), solution.prices
        level = master.values(prices).min() - NEGLIGIBLE * self.scaled.degree
        return master.add(parts[self.scaled.values(parts, prices) < level]) > 0

    def _propose(self, node: Branch, solution: Solution, effort: _Effort) -> Parts:
        if node.pool:
            return node.pool.cheapest(solution.prices, SCANNED)
        decisions, shuffled = node.decisions, self.rng.permutation
        used = shuffled(solution.parts[:, decisions.leaders])[: effort.from_parts]
        singles = shuffled(np.eye(used.shape[1], dtype=np.bool_))[: effort.from_vertices]
        pricing = decisions.pricing(self.scaled, solution.prices)
        found = cheap_parts(pricing, np.vstack([used, singles]), effort.steps, self.rng)
        return decisions.unbundled(found)
