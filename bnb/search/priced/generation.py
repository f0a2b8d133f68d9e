"""Column generation, which finds good prices. It proves nothing."""

from typing import NamedTuple

import numpy as np

from bnb.search.priced.decisions import NodeProblem
from bnb.search.priced.stock import cheapest
from bounds.graphs.breadth_first import breadth_first
from bounds.instance import Ints, Stop
from bounds.pricing.master import Columns, Master
from bounds.pricing.network import Parts, boundaries
from bounds.pricing.pool import Pool
from heuristics.pricing import cheap_parts

# Amounts of weight are in mean degrees.
REACH, REACH_RANGE, REACH_STEPS = 0.02, (0.006, 0.2), (0.9, 1.5)
"""How far a step may take a price: at first, at the least and most, and the factors by which that
changes after a step that fails and after one that goes well."""
ACCEPTED, GOOD = 0.2, 0.6
"""The shares of its forecast gain for which a step is taken, and for which it went well."""
SURPLUS = 0.2
"""Generation ends once the estimate is this far past closing the node. Exact pricing likes room."""
PRECISION, COVERED = 0.02, 0.05
"""Or once a step would gain less than this share of the way there, and no vertex lacks more."""
MOST_STEPS = 2000
"""Or after this many, should rounding keep it from settling."""
NEAR = 0.06
"""A part is kept if its value is at most this much above the least."""
KEPT = 3, 100
"""Columns that an estimate holds: for each vertex, and besides."""
RESTOCK = 4
"""A stock of parts is scanned after so many steps, and before the prices settle."""
STEP_WORK = 3e-4
"""Python's share of a search, in nominal seconds."""


class _Effort(NamedTuple):
    """How many tabu searches start from the master's parts and from balls, and their steps."""

    used: int
    balls: int
    steps: int


QUICK, HARD = _Effort(16, 3, 120), _Effort(20, 20, 300)


class Estimate(NamedTuple):
    """What column generation has reached at a node, and can go on from."""

    prices: Ints
    columns: Columns
    total: int
    """What the prices prove of the sum of boundaries, if no part is better than the columns."""
    is_settled: bool = False
    reach: float = REACH
    steps: int = 0

    @classmethod
    def none(cls, prices: Ints, total: int) -> "Estimate":
        return cls(prices, Columns.none(len(prices)), total)

    def joining(self, u: int, v: int) -> "Estimate":
        columns = self.columns.only(self.columns.parts[:, u] == self.columns.parts[:, v])
        prices = np.delete(self.prices, v)
        prices[u] += self.prices[v]
        parts = np.ascontiguousarray(np.delete(columns.parts, v, axis=1))
        return Estimate(prices, columns._replace(parts=parts), self.total)

    def separating(self, pairs: Ints) -> "Estimate":
        parts, (u, v) = self.columns.parts, pairs.T
        holds_both = (parts[:, u] & parts[:, v]).sum(1) > 0
        return Estimate(self.prices, self.columns.only(~holds_both), self.total)


class Generation:
    def __init__(
        self,
        node: NodeProblem,
        begun: Estimate,
        rng: np.random.Generator,
        stock: Pool | None = None,
    ) -> None:
        """The `stock` has more parts to draw on."""
        self._stock = stock
        columns = begun.columns
        if node.problem.parts == 2:  # an inherited part may leave a pair that is apart to the rest
            columns = columns.only(node.rules[0].admits(columns.parts))
        self.master = Master(columns, node.counts, node.problem.masses)
        self._node, self._rng, self._searched = node, rng, 0.0
        self._centre = self._latest = begun.prices
        self._reach, self._steps = begun.reach, begun.steps

    @property
    def work(self) -> float:
        return self.master.work + self._searched

    def add(self, parts: Parts, place: int) -> int:
        """Admissible parts of the kind at this place. Return how many were new."""
        return self.master.add(parts, place, boundaries(self._node.arcs, parts))

    def explore(self, parts: Parts, place: int) -> None:
        """Add parts that the heuristics missed, and look for more like them."""
        if self.add(parts, place):
            self._steps, self._reach = 0, min(self._reach, REACH_RANGE[1])
        self._search_from(parts.repeat(2, axis=0), place, self._centre, HARD.steps)

    def run(self, needed: int, care: float, allowance: float, stop: Stop) -> Estimate:
        """Improve the prices. `care` is the work to spend on more room, and on missing parts."""
        if self._node.problem.parts == 2:  # prices would cancel between a part and the rest
            return self._estimate(True)
        if self._lacks_a_kind():
            self._search(self._centre, HARD)
        while not self._lacks_a_kind():
            if self._step(needed, care) and self._withstands(needed, care, stop):
                break
            if self.work >= allowance or stop():
                return self._estimate(False)
        return self._estimate(True)

    def _lacks_a_kind(self) -> bool:
        """Then exact pricing must find such a part, or show that there is none."""
        return len(np.unique(self.master.columns.kind)) < len(self._node.kinds)

    def _step(self, needed: int, care: float) -> bool:
        """One step of the bundle method. Do the prices seem good enough?"""
        master, degree = self.master, self._node.degree
        prices = self._latest = master.propose(self._centre, self._reach * degree, self._latest)
        forecast, is_complete = master.total(prices), not self._search(prices, QUICK)
        if self._steps % RESTOCK == 0:
            self._draw_on_stock(prices)
        before, after = master.total(self._centre), master.total(prices)
        forecast, gain, self._steps = forecast - before, after - before, self._steps + 1
        if gain <= max(ACCEPTED * forecast, 0):
            self._reach = max(self._reach * REACH_STEPS[0], REACH_RANGE[0])
        else:
            self._centre = prices
            if gain > GOOD * forecast and (is_complete or self._reach < REACH_RANGE[1]):
                self._reach *= REACH_STEPS[1]
        beyond = max(before, after) - needed
        is_level = abs(forecast) <= PRECISION * self._distance(beyond)
        is_solved = is_level and np.abs(master.uncovered).max() < COVERED
        has_room = beyond > SURPLUS * degree and self.work >= care
        return is_solved or has_room or self._steps > MOST_STEPS

    def _distance(self, beyond: int) -> float:
        """From the total that closes the node, or else a length that matters as much."""
        unit = self._node.scale.needed(2) - self._node.scale.needed(1)
        return min(max(abs(beyond), unit / 10), self._node.degree)

    def _withstands(self, needed: int, care: float, stop: Stop) -> bool:
        """Do hard searches leave the total about where it is?"""
        total, until = self.master.total(self._centre), self.work + care
        self._draw_on_stock(self._centre)
        while total - self.master.total(self._centre) <= self._distance(total - needed) / 4:
            if self.work >= until or self._steps > MOST_STEPS or stop():
                return True
            self._search(self._centre, HARD)
        return False

    def _draw_on_stock(self, prices: Ints) -> None:
        if self._stock:
            level = int(self.master.least(prices)[0] + NEAR * self._node.degree)
            parts, work = cheapest(self._node, self._stock, prices, level)
            self.add(parts, 0)
            self._searched += work + STEP_WORK

    def _search(self, prices: Ints, effort: _Effort) -> int:
        """Return how many new parts it found."""
        node, columns, found = self._node, self.master.columns, 0
        for place, share in enumerate((node.counts / node.counts.sum()).tolist()):
            used, balls = (int(np.ceil(share * count)) for count in effort[:2])
            rows = np.flatnonzero((columns.kind == place) & (columns.share > 0))
            known = columns.parts[self._rng.permutation(rows)[:used]]
            fresh = [self._ball(place) for _ in range(balls)]
            found += self._search_from(np.vstack([known, *fresh]), place, prices, effort.steps)
        return found

    def _search_from(self, starts: Parts, place: int, prices: Ints, steps: int) -> int:
        node, seed = self._node, int(self._rng.integers(2**62))
        parts, work = cheap_parts(node.pricing(place, prices), starts, steps, seed)
        self._searched += work + STEP_WORK
        weights, level = boundaries(node.arcs, parts), self.master.least(prices)[place]
        is_near = weights - parts @ prices < level + NEAR * node.degree
        return self.master.add(parts[is_near], place, weights[is_near])

    def _ball(self, place: int) -> Parts:
        """About as heavy as a part of this kind, around one of its fixed vertices if it has any."""
        graph, rule = self._node.problem.graph, self._node.rules[place]
        held = np.flatnonzero(rule.fixed > 0)
        centre = self._rng.choice(held, 1) if len(held) else self._rng.integers(graph.n, size=1)
        order, _ = breadth_first(graph.start, graph.head, centre)
        order = order[rule.fixed[order] >= 0]
        size = graph.mass[order].cumsum().searchsorted(rule.limits[0, 1], "right")
        ball = np.zeros(graph.n, np.bool_)
        ball[order[: max(size, 1)]] = True
        ball[rule.apart[ball[rule.apart].all(1), self._rng.integers(2)]] = False
        return ball

    def _estimate(self, is_settled: bool) -> Estimate:
        """With the columns that are used, and those that are cheapest for their kind."""
        columns, prices = self.master.columns, self._centre
        reduced = columns.values(prices) - self.master.least(prices)[columns.kind]
        rank = np.argsort(np.argsort(reduced, kind="stable"))
        kept = columns.only((columns.share > 0) | (rank < KEPT[0] * len(prices) + KEPT[1]))
        return Estimate(
            prices, kept, self.master.total(prices), is_settled, self._reach, self._steps
        )
