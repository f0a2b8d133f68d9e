"""A pricing problem as a dense quadratic, for the searches that keep no rule but one mass.

Two vertices that are apart pay a penalty for sharing the part. No admissible part pays, so a bound
on this problem is one on theirs.
"""

from typing import NamedTuple

import numpy as np

from bounds.instance import Instance, Ints, Sides
from bounds.pricing.network import Pricing

MOST_PENALTIES = 2**47
"""In total, which leaves the searches' sums room in 64 bits."""


class Penalised(NamedTuple):
    """Minimise boundary(S) - price(S) over the sets S with least <= mass(S) <= most."""

    weight: Ints
    """A symmetric matrix with a diagonal of zeros."""
    price: Ints
    mass: Ints
    least: int
    most: int
    penalty: int
    """Taken off the weight between two vertices that are apart, and off the price of each."""

    @classmethod
    def of(cls, pricing: Pricing, penalty: float) -> "Penalised":
        (arcs, rule, price), n = pricing, len(pricing.price)
        penalty = min(int(penalty), MOST_PENALTIES // (len(rule.apart) + 1))
        weight, charge = np.zeros((2, n, n), np.int64)
        weight[arcs.head[arcs.twin], arcs.head] = arcs.weight
        charge[*rule.apart.T] = charge[*rule.apart.T[::-1]] = penalty
        least, most = rule.limits[0].tolist()
        return cls(weight - charge, price - charge.sum(1), rule.masses[0], least, most, penalty)

    def in_order(self, order: Ints) -> "Penalised":
        weight = self.weight[np.ix_(order, order)]
        return self._replace(weight=weight, price=self.price[order], mass=self.mass[order])

    def as_bisection(self, fixed: Sides) -> tuple[Instance, int]:
        """An instance with V1 for the part, and by how much its cuts exceed the values.

        Positive prices are edges to a weightless vertex in V1, and negative ones to one in V2.
        """
        n, edges = len(self.price), np.argwhere(np.triu(self.weight))
        ties = np.column_stack([np.arange(n), np.where(self.price > 0, n, n + 1)])
        weight = np.concatenate([self.weight[*edges.T], np.abs(self.price)])
        rule = np.append(self.mass, [0, 0]), np.append(fixed, [1, -1]), self.least, self.most
        instance = Instance.from_edges(np.vstack([edges, ties]), weight, *rule)
        return instance, int(self.price.clip(0).sum())
