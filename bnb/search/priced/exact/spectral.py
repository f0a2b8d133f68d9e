"""Exact pricing by branch and bound with the Luz bound. It leaves small subtrees to the dive."""

import math

import numpy as np

from bnb.search.priced.decisions import NodeProblem
from bnb.search.priced.exact.pricer import Piece, Request, Searched, dive, may_beat_the_dive
from bnb.search.trees.branching import undecided
from bounds.evidence import PricingEvidence, PricingSpectrum, PricingTree
from bounds.instance import Sides
from bounds.pricing.dive.search import OPEN
from bounds.pricing.network import Pricing, boundaries
from bounds.pricing.penalised import Penalised
from bounds.problem import Problem
from bounds.pruning import closes
from bounds.spectral import assessment, costs
from bounds.spectral.subproblem import NO_CAP
from heuristics.pricing import cheap_parts

MOST_VERTICES = 600
"""Beyond this, one node takes seconds."""
LEAST_ROOTS = 10
"""A search seldom takes less work than so many roots of a bisection."""
FEW = 12
"""With no more free vertices than this, the dive is quicker."""
PENALTY = 0.5
"""In mean degrees. More would slow the multipliers down."""
TABU_STEPS = 100
"""From a node's rounded point, in search of a part below the level."""


def head_start(problem: Problem) -> float:
    n = problem.graph.n
    return (
        LEAST_ROOTS * costs.root(n)
        if may_beat_the_dive(problem) and n <= MOST_VERTICES
        else math.inf
    )


def search(node: NodeProblem, pricing: Pricing, pieces: list[Piece], request: Request) -> Searched:
    return _Tree(node, pricing, pieces, request).grow()


class _Tree:
    def __init__(
        self, node: NodeProblem, pricing: Pricing, pieces: list[Piece], request: Request
    ) -> None:
        self._node, self._pricing, self._request = node, pricing, request
        self._problem = Penalised.of(pricing, PENALTY * node.degree)
        self._instance, self._offset = self._problem.as_bisection(pricing.rule.fixed)
        self._open, self._found = list(pieces), np.zeros((0, node.n), np.bool_)
        self._evidence: list[PricingEvidence] = []
        self._nodes, self._work = 0, 0.0

    def grow(self) -> Searched:
        """Depth first. It returns with the first part that it finds, which may end the attempt."""
        while self._open and not (self._nodes and self._must_return()):
            piece = self._open.pop()
            free, low, high = self._instance.left_to_balance(
                sides := self._instance.sides_at(piece.path)
            )
            if len(free) > FEW and high > 0 and low < self._instance.mass[free].sum():
                self._visit(piece, sides)
            else:
                self._dive(piece)
        done = self._open, self._found, self._evidence, self._nodes, self._work
        return Searched(self._request.level, *done)

    def _must_return(self) -> bool:
        request = self._request
        is_spent = self._work >= request.allowance or self._nodes >= request.most_nodes
        return is_spent or len(self._found) > 0 or request.stop()

    def _visit(self, piece: Piece, sides: Sides) -> None:
        request, kind, (path, warm) = self._request, self._pricing.rule.kind, piece
        cutoff = request.level + self._offset
        optimiser = assessment.begin(self._instance, sides, NO_CAP, warm, request.rng)
        bound, multipliers, work, below = assessment.assess(
            optimiser, cutoff, warm is None, math.inf, request.stop, move=False
        )
        self._nodes, self._work = self._nodes + 1, self._work + work
        if below is None or closes(bound, cutoff):
            self._evidence.append(PricingSpectrum(kind, self._problem.penalty, path, multipliers))
            return
        self._round(sides, below)
        place = undecided(below.fractional, below.row_scale, 0)
        literal = int(below.warm.free[place]) + 1
        steps, none = np.array([literal, OPEN, OPEN], np.int32), np.zeros(0, np.int64)
        self._evidence.append(PricingTree(kind, path, steps, none))
        self._open += [Piece(np.append(path, np.int32(s * literal)), below.warm) for s in (-1, 1)]

    def _round(self, sides: Sides, below: assessment.Branching) -> None:
        """Take the vertices that lean most to the part until it is full, and improve on that."""
        leaning = np.where(sides > 0, np.inf, -np.inf)[:-2]
        leaning[below.warm.free] = below.sample
        order, start = np.argsort(-leaning), np.zeros((1, len(leaning)), np.bool_)
        start[0, order] = self._problem.mass[order].cumsum() <= self._problem.most
        parts, work = cheap_parts(self._pricing, start, TABU_STEPS, self._nodes)
        for value in (boundaries(self._pricing.arcs, parts) - parts @ self._pricing.price).tolist():
            if value < self._request.level:
                self._request = self._request._replace(level=value - self._request.margin)
                self._found = parts
        self._work += work

    def _dive(self, piece: Piece) -> None:
        done = dive(self._node, self._pricing, [piece], self._request)
        self._request, self._found = self._request._replace(level=done.level), done.parts
        self._open += done.open
        self._evidence += done.evidence
        self._nodes, self._work = self._nodes + done.nodes, self._work + done.work
