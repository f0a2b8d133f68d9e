"""The priced bound on more than two parts: 2 cut >= sum(prices) + parts * the least value.

The value of a part is its boundary less its prices. That none is below `least` is a claim about a
bisection, which is built here from the graph and the prices, and checked like any other.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from bnb.errors import ProofError
from bnb.proof import records
from bnb.proof.checker.bisection import parity
from bnb.proof.checker.bisection.forest import Forest
from bnb.proof.checker.statement import MAX_TOTAL, Statement


def bound(
    graph: Statement,
    parts: int,
    fields: list[Any],
    leaves: Iterator[records.Record],
    tick: Callable[[float], None],
) -> Fraction:
    """On the cut between `parts` blocks, each of a mass from `graph.low` to `graph.high`."""
    cap, shift, least, given = fields
    prices, scale = given.tolist(), Fraction(2) ** shift
    weights = [min(weight, cap) * scale // 1 for weight in graph.weight.tolist()]
    if len(prices) != len(graph.mass) or sum(map(abs, weights + prices)) >= MAX_TOTAL:
        raise ProofError("the proof is damaged: its prices do not fit the graph")
    pricing = as_bisection(graph, weights, prices)
    # A bound above every cut shows that there is no part, and then any `least` is true.
    ceiling = int(pricing.weight.clip(0).sum()) + 1
    target = parity.lowered(pricing, min(least + sum(max(price, 0) for price in prices), ceiling))
    if target > int(pricing.weight.clip(None, 0).sum()):
        forest = Forest(pricing, [], False, target)
        forest.grow(leaves, tick)
        forest.check_coverage(0)
    return (sum(prices) + parts * least) / (2 * scale)


def as_bisection(graph: Statement, weights: list[int], prices: list[int]) -> Statement:
    """V1 is the part. A cut is its value plus the sum of the positive prices."""
    n = len(prices)
    ties = [(v, n if price > 0 else n + 1) for v, price in enumerate(prices)]
    ends = np.vstack([graph.ends, ties]).astype(np.int64)
    weight = np.array(weights + [abs(price) for price in prices], np.int64)
    mass, fixed = np.append(graph.mass, [0, 0]), np.array([0] * n + [1, -1], np.int8)
    edges = ends[weight != 0], weight[weight != 0]
    return Statement(*edges, mass, fixed, graph.low, graph.high, np.arange(n + 2)).merged()
