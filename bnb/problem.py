"""A user's problem, and the integer instance that stands for it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from bnb.balance import Balance, evenest_balance, no_subset, obstacle, stated_balance
from bnb.formats import as_fixed, as_partition
from bnb.graph import Graph
from bnb.quantities import Written
from bnb.weighing import side_weights
from bounds.instance import Instance, Sides, Stop, never
from bounds.subset_sum import find_subset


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

    @classmethod
    def build(
        cls,
        graph: Graph,
        k: Written | None = None,
        imbalance: Written | None = None,
        max_side: Written | None = None,
        fixed: Any = None,
        partition: Any = None,
        stop: Stop = never,
    ) -> "Problem":
        """Raises `Undecided` if it is stopped while it looks for the default k."""
        held = np.zeros(len(graph.labels), np.int8) if fixed is None else as_fixed(graph, fixed)
        given = None if partition is None else as_partition(graph, partition)
        balance = stated_balance(graph, k, imbalance, max_side)
        if balance is None and given is not None:
            origin = "no balance was given, so at least as even as your partition"
            balance = Balance(max_side=max(side_weights(graph, given)), origin=origin)
        if balance is None:
            balance = evenest_balance(graph, held, stop)

        edges, nodes = graph.edge_weights, graph.node_weights
        low, high = balance.mass_range(nodes)
        instance = Instance.from_edges(graph.ends, edges.units, nodes.units, held, low, high)
        if given is not None and not instance.admits(given) and instance.admits(-given):
            given = -given  # which block a partitioner calls the first is an accident
        return cls(graph, balance, instance, obstacle(graph, held, balance), given)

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
