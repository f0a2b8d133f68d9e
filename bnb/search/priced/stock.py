"""Drawing on a pool of good parts, which an earlier doll search has listed."""

import numpy as np

from bnb.search.priced.decisions import NodeProblem
from bnb.search.priced.exact.pricer import HANDED_BACK
from bounds.instance import Ints
from bounds.pricing.network import Parts
from bounds.pricing.pool import Pool

BYTE = 1.5e-9
"""Nominal seconds."""


def cheapest(node: NodeProblem, pool: Pool, prices: Ints, level: int) -> tuple[Parts, float]:
    """The best parts below the level that keep the decisions, and the work.

    The pool is on the problem's own vertices.
    """
    (label, apart), leaders = node.decisions, node.decisions.leaders
    spread = np.zeros(len(label), np.int64)
    spread[leaders] = prices
    joined = np.flatnonzero(leaders[label] != np.arange(len(label)))
    together, values = np.column_stack([leaders[label[joined]], joined]), pool.values(spread)
    rows = pool.keeping(np.flatnonzero(values < level), together, leaders[apart])
    parts = pool.parts(rows[np.argsort(values[rows])[:HANDED_BACK]], leaders)
    return parts, BYTE * pool.packed.size
