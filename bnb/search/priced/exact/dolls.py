"""The doll search as a pricer. Where the prices fall short of closing a node, a tiling may."""

import math

from bnb.search.priced.decisions import NodeProblem
from bnb.search.priced.exact.closing import Closing
from bnb.search.priced.exact.lister import Lister
from bnb.search.priced.exact.pricer import Piece, Request, Searched, Shown, may_beat_the_dive
from bounds.pricing.dolls.levels import unit_of
from bounds.pricing.network import Pricing
from bounds.problem import FREE, Problem

MOST_VERTICES = 400
"""Beyond this, the search seldom ends."""
CLOSING = 4, 10**7
"""A tiling may take this many times the nodes of the dolls, and these besides."""
NEAR, STOCK = 0.15, 2**16
"""A stock holds parts that are at most so many mean degrees above the known ones, up to so many."""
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
    lister = Lister(node, pricing, dolls, request.stop)
    least, parts = lister.least(request.known, max(int(request.allowance / NODE), spent))
    done, spent = Searched(min(request.level, least), [], parts, [], 1, 0), spent + lister.run.nodes
    if not lister.run.is_complete:
        done = done._replace(open=[Piece(root, (lister.run.dolls, spent))])
    elif len(node.kinds) > 1:
        done = done._replace(evidence=[lister.evidence])
    else:
        closing = Closing(node, lister, least, request.stop)
        closing.close(request.cutoff, CLOSING[0] * spent + CLOSING[1])
        shown = Shown(closing.bound, closing.reach, closing.blocks)
        done = done._replace(evidence=[closing.evidence], work=closing.work, shown=shown)
        if len(parts) and closing.bound < request.cutoff:
            limit = request.known + int(NEAR * node.degree)
            done = done._replace(stock=lister.pool(limit, node.decisions.label, STOCK, spent))
    return done._replace(work=done.work + NODE * lister.run.nodes + LEVEL * node.n)
