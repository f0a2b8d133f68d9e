"""The bound on the value of the admissible parts that keep a leaf's sides.

Give each vertex a supply of its price plus `multipliers` times its masses. Under any flow within
the positive weights, its excess is its supply less what it sends. What leaves a part S is at most
the weight of the positive edges in its boundary, so

    value(S) >= negative edges that may be cut + multipliers . masses(S) - excess(S)

The middle term is least at a limit of each weight, and excess(S) is at most that of the vertices
inside plus any positive excess of the free ones.
"""

from typing import NamedTuple

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.pricing.claims import MAX_SUM, PricingClaim
from bnb.proof.checker.statement import Ints
from bounds.compiled import kernel

MASS_BITS = 24
"""Masses are shifted right until they total less than 2**24."""


class CoarseNetwork(NamedTuple):
    """A claim's positive edges and prices, with coarse masses."""

    ends: Ints
    capacity: Ints
    prices: Ints
    masses: Ints
    """A row for each node weight. So has `limits`."""
    limits: Ints
    """The coarse masses of every admissible part lie within these."""

    @classmethod
    def of(cls, claim: PricingClaim) -> "CoarseNetwork":
        problem, masses, limits = claim.problem, [], []
        for mass, (least, most) in zip(problem.masses.T, claim.limits.tolist(), strict=True):
            shift = max(int(mass.sum()).bit_length() - MASS_BITS, 0)
            lost = int((mass % 2**shift).sum())
            masses.append(mass >> shift)
            limits.append([max(-((lost - least) >> shift), 0), max(most >> shift, 0)])
        is_positive = problem.weight > 0
        edges = problem.ends[is_positive].astype(np.uint32, "C"), problem.weight[is_positive]
        return cls(*edges, claim.prices, np.array(masses, np.int64), np.array(limits, np.int64))

    def rows_of(self, multipliers: Ints, leaves: int) -> Ints:
        """One for each leaf, and so small that multipliers . masses is below MAX_SUM in size."""
        weights = len(self.masses)
        if len(multipliers) != leaves * weights:
            raise ProofError("its leaves and their multipliers differ in number")
        rows = multipliers.reshape(leaves, weights).astype(np.int64)
        largest = MAX_SUM // weights // (self.masses.sum(1) + 1)
        if ((rows < -largest) | (rows > largest)).any():
            raise ProofError("a multiplier of its pricing is too large")
        return rows

    def bounds(self, sides: Ints, multipliers: Ints, flows: Ints) -> Ints:
        """Without the negative edges. Each argument has a row for each leaf."""
        if flows.shape != (len(sides), len(self.capacity)) or flows.dtype != np.int64:
            raise ProofError("the flows that were suggested for it do not fit the graph")
        bounds = np.empty(len(sides), np.int64)
        _bound_each(self, sides, multipliers, flows, np.empty_like(self.prices), bounds)
        return bounds


@kernel
def _bound_each(
    network: CoarseNetwork, sides: Ints, multipliers: Ints, flows: Ints, excess: Ints, bounds: Ints
) -> None:
    """No sum reaches 6 MAX_SUM: one for the prices, and two each for multipliers and flows."""
    for leaf in range(len(sides)):
        bound = 0
        for v in range(len(excess)):
            excess[v] = network.prices[v]
        for k in range(len(network.masses)):
            multiplier = multipliers[leaf, k]
            bound += multiplier * network.limits[k, 0 if multiplier > 0 else 1]
            for v in range(len(excess)):
                excess[v] += multiplier * network.masses[k, v]
        for edge in range(len(network.capacity)):
            sent = max(-network.capacity[edge], min(flows[leaf, edge], network.capacity[edge]))
            excess[network.ends[edge, 0]] -= sent
            excess[network.ends[edge, 1]] += sent
        for v in range(len(excess)):
            bound -= excess[v] * ((sides[leaf, v] > 0) | ((sides[leaf, v] == 0) & (excess[v] > 0)))
        bounds[leaf] = bound
