"""A claim without its pairs that are apart. A set that holds one pays twice a penalty instead."""

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.pricing.claims import PricingClaim
from bnb.proof.checker.statement import Ints, Statement

MAX_PENALTIES = 2**48
"""In total."""


def penalised(claim: PricingClaim, penalty: int) -> tuple[Statement, Ints]:
    """Edges with the part's first limits, and prices. An admissible part keeps its value."""
    problem, apart = claim.problem, np.unique(np.sort(claim.apart), axis=0)
    if not 0 <= penalty * max(len(apart), 1) < MAX_PENALTIES:
        raise ProofError("its penalty is negative or too large")
    edges = (
        np.vstack([problem.ends, apart]),
        np.append(problem.weight, np.full(len(apart), -penalty)),
    )
    low, high = claim.limits[0].tolist()
    graph = Statement(*edges, problem.masses[:, 0], claim.fixed, low, high, np.arange(problem.n))
    return graph.merged(), claim.prices - penalty * np.bincount(apart.ravel(), minlength=problem.n)
