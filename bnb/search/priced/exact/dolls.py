"""The doll search as a pricer. It cannot be shared out, so its one piece is always the root."""

import math

import numpy as np

from bnb.search.priced.decisions import Subproblem
from bnb.search.priced.exact.pricer import Piece, Searched, Terms, is_plain
from bounds.evidence import PricingDolls
from bounds.pricing.dolls.levels import unit_of
from bounds.pricing.dolls.order import narrow_order
from bounds.pricing.dolls.search import DollSearch
from bounds.pricing.network import Pricing
from bounds.pricing.penalised import Penalised
from bounds.problem import FREE, Problem

MOST_VERTICES = 400
"""Beyond this, the search seldom ends."""
PENALTY = 4
"""In mean degrees, so that few of the parts that it lists hold two vertices that are apart."""
NODE, DOLL, LEVEL = 1e-7, 2e-5, 1e-4
"""Nominal seconds: for a node, for an easy doll, and for laying a level out."""


def head_start(problem: Problem) -> float:
    graph = problem.graph
    if not is_plain(problem) or graph.n > MOST_VERTICES or (problem.fixed != FREE).any():
        return math.inf
    return graph.n * (LEVEL + DOLL * graph.most / unit_of(graph.mass, graph.most))


def search(node: Subproblem, pricing: Pricing, pieces: list[Piece], terms: Terms) -> Searched:
    """A pause loses the memo, so each job may take as long as all before it together."""
    ((root, warm),) = pieces
    dolls, spent = warm or (None, 0)
    met = node.decisions.label[narrow_order(node.whole.graph)]
    order = np.argsort(places := np.unique(met, return_index=True)[1].argsort().argsort())
    problem = Penalised.of(pricing, PENALTY * node.degree).in_order(order)
    run = DollSearch(problem, dolls, max(int(terms.allowance / NODE), spent), terms.stop)
    found = np.zeros((0, node.n), np.bool_)
    for batch in run.below(terms.level):
        parts, terms = terms.below(pricing, np.ascontiguousarray(batch[:, places]))
        found = np.vstack([found[-len(batch) :], parts]) if len(parts) else found
        run.lower_limit(terms.level)
    work = NODE * run.nodes + LEVEL * node.n
    if not run.is_complete:
        return Searched(
            terms.level, [Piece(root, (run.dolls, spent + run.nodes))], found, [], 1, work
        )
    recipe = problem.penalty, run.levels.unit, run.levels.share, order, run.dolls[:-1]
    return Searched(terms.level, [], found, [PricingDolls(pricing.rule.kind, *recipe)], 1, work)
