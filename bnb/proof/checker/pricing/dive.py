"""Checking dives: each leaf holds no admissible part, or a flow shows that none is too cheap."""

from typing import Any

import numpy as np

from bnb.proof.checker.pricing.claims import PricingClaim
from bnb.proof.checker.pricing.closure import Admissible
from bnb.proof.checker.pricing.cover import Cover
from bnb.proof.checker.pricing.flow import CoarseNetwork
from bnb.proof.checker.pricing.steps import DiveShape
from bnb.proof.checker.statement import Ints
from bnb.proof.hints import PricingFlows

AT_ONCE = 2**17
"""Leaves times the graph's size. So many flows stay in the processor's cache."""


def check_dives(claim: PricingClaim, dives: list[list[Any]]) -> list[Cover]:
    check = _DiveCheck(claim)
    return [check.cover(*fields) for fields in dives]


class _DiveCheck:
    def __init__(self, claim: PricingClaim) -> None:
        self._claim, self._rule, self._network = (
            claim,
            Admissible.of(claim),
            CoarseNetwork.of(claim),
        )
        self._suggest = PricingFlows(self._network)
        problem = claim.problem
        self._negative = problem.ends[problem.weight < 0], problem.weight[problem.weight < 0]
        self._at_once = 1 + AT_ONCE // (problem.n + len(problem.weight))

    def cover(self, path: Ints, steps: Ints, multipliers: Ints) -> Cover:
        shape = DiveShape.of(self._claim.problem.n, path, steps)
        leaves, size = shape.leaves, self._at_once
        rows = self._network.rows_of(multipliers, len(leaves))
        is_closed = all(
            self._are_closed(shape, leaves[first : first + size], rows[first : first + size])
            for first in range(0, len(leaves), size)
        )
        fault = None if is_closed else "the bound of its pricing does not reach the level"
        return Cover(tuple(path.tolist()), list(shape.open_paths()), len(leaves), fault)

    def _are_closed(self, shape: DiveShape, leaves: Ints, multipliers: Ints) -> bool:
        may_hold, sides = self._rule.sides_at(shape, leaves)
        multipliers, (ends, weight) = multipliers[may_hold], self._negative
        may_be_cut = np.abs(sides[:, ends[:, 0]] + sides[:, ends[:, 1]]) < 2
        levels = self._claim.level - may_be_cut @ weight
        flows = self._suggest(sides, multipliers, levels)
        return bool((self._network.bounds(sides, multipliers, flows) >= levels).all())
