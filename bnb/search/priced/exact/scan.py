"""Exact pricing at a node that has a pool, its own or an ancestor's."""

import numpy as np

from bnb.search.priced.decisions import NodeProblem
from bnb.search.priced.exact.pricer import HANDED_BACK, Piece, Request, Searched
from bounds.evidence import PoolScan
from bounds.pricing.network import Pricing

BYTE = 1.5e-9
"""Nominal seconds."""


def search(node: NodeProblem, pricing: Pricing, pieces: list[Piece], request: Request) -> Searched:
    """The one piece brings the pool, which is on the problem's own vertices."""
    pool, (label, apart), leaders = pieces[0].warm, node.decisions, node.decisions.leaders
    prices = np.zeros(len(label), np.int64)
    prices[leaders] = pricing.price
    joined = np.setdiff1d(np.arange(len(label)), leaders)
    together, values = np.column_stack([leaders[label[joined]], joined]), pool.values(prices)
    rows = pool.keeping(np.flatnonzero(values < request.level), together, leaders[apart])
    parts = pool.parts(rows[np.argsort(values[rows])[:HANDED_BACK]], leaders)
    level, work = int(values[rows].min(initial=request.level)), BYTE * pool.packed.size
    return Searched(level, [], parts, [PoolScan(pricing.rule.kind)], 1, work)
