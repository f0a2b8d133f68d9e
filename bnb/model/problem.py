"""A user's problem, and the integer instance that stands for it."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bnb.model.balance import Balance, no_subset
from bnb.model.graph import Graph
from bounds.counting.subset_sum import find_subset
from bounds.instance import Instance, Ints, Sides


def blocks_of(sides: Sides) -> Ints:
    """0 for V1 and 1 for V2."""
    return (sides < 0).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Problem:
    """The instance has the graph's own integer units and vertex order."""

    graph: Graph
    balance: Balance
    instance: Instance
    obstacle: str | None
    """Why there is no solution, if that shows without a search."""
    given: Sides | None = None
    """A partition to certify. It may break the balance rule."""
    cautions: tuple[str, ...] = ()
    """Notes on how the user's input was understood."""

    @property
    def start(self) -> Sides | None:
        """The given partition, if it is a solution."""
        return self.given if self.given is not None and self.instance.admits(self.given) else None

    def why_infeasible(self) -> str | None:
        """Unlike `obstacle`, this decides the question, however long the subset sum takes."""
        instance = self.instance
        free, low, high = instance.left_to_balance(instance.fixed)
        if self.obstacle or find_subset(instance.mass[free], low, high) is not None:
            return self.obstacle
        return no_subset(self.graph, instance.fixed, self.balance)

    def in_user_units(self, cut: int) -> Fraction:
        return cut * self.graph.edge_weights.unit
