"""Spectral leaves of a pricing problem, which is posed as a bisection."""

from dataclasses import replace
from typing import Any

import numpy as np

from bnb.proof import records
from bnb.proof.checker import priced
from bnb.proof.checker.bisection import spectral
from bnb.proof.checker.bisection.leaves import leaves_of
from bnb.proof.checker.pricing.claims import PricingClaim
from bnb.proof.checker.pricing.cover import Cover
from bnb.proof.checker.pricing.dense.penalised import penalised


def check_spectra(claim: PricingClaim, leaves: list[list[Any]]) -> list[Cover]:
    return [_cover(claim, *fields) for fields in leaves]


def _cover(claim: PricingClaim, penalty: int, *fields: Any) -> Cover:
    graph, prices = penalised(claim, penalty)
    problem = priced.as_bisection(graph, graph.weight.tolist(), prices.tolist())
    problem = replace(problem, fixed=np.append(graph.fixed, problem.fixed[-2:]))
    ((path, multipliers),) = leaves_of(records.SPECTRAL, list(fields))
    least_cut = spectral.bound(problem, problem.follow(path)[1], *multipliers)
    is_closed = least_cut - int(prices.clip(0).sum()) > claim.level - 1  # values are integers
    fault = None if is_closed else "the spectral bound of its pricing does not reach the level"
    return Cover(tuple(path.tolist()), [], 1, fault)
