"""Exact pricing at a node that has a pool, its own or an ancestor's."""

import numpy as np

from bnb.search.priced.decisions import NodeProblem
from bnb.search.priced.exact.pricer import HANDED_BACK, Piece, Request, Searched
from bounds.evidence import PoolScan
from bounds.instance import Ints
from bounds.pricing.network import Parts, Pricing
from bounds.pricing.pool import Pool

BYTE = 1.5e-9
"""Nominal seconds."""


def search(node: NodeProblem, pricing: Pricing, pieces: list[Piece], request: Request) -> Searched:
    """The one piece brings the pool."""
    parts, level, work = cheapest(node, pieces[0].warm, pricing.price, request.level)
    return Searched(level, [], parts, [PoolScan(pricing.rule.kind)], 1, work)


def cheapest(node: NodeProblem, pool: Pool, prices: Ints, level: int) -> tuple[Parts, int, float]:
    """The best parts below the level that keep the decisions, the level after them, and the work.

    The pool is on the problem's own vertices.
    """
    (label, apart), leaders = node.decisions, node.decisions.leaders
    spread = np.zeros(len(label), np.int64)
    spread[leaders] = prices
    joined = np.flatnonzero(leaders[label] != np.arange(len(label)))
    together, values = np.column_stack([leaders[label[joined]], joined]), pool.values(spread)
    rows = pool.keeping(np.flatnonzero(values < level), together, leaders[apart])
    parts = pool.parts(rows[np.argsort(values[rows])[:HANDED_BACK]], leaders)
    return parts, int(values[rows].min(initial=level)), BYTE * pool.packed.size
