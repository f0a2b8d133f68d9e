"""A user's question, and the integer problem that stands for it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from bnb.model.balance import Balance
from bnb.model.graph import Graph
from bnb.model.words import part_name
from bounds.instance import Ints
from bounds.problem import FREE, Problem


@dataclass(frozen=True, eq=False)
class Posed:
    graph: Graph
    balance: Balance
    stated: Problem
    """All rules but `together`, on the graph's own vertices and in its integer units."""
    together: Ints | None = None
    """Each vertex's group, numbered from 0 in the order of their least members."""
    given: Ints | None = None
    """A partition to certify. It may break any rule."""
    cautions: tuple[str, ...] = ()
    """Notes on how the user's input was understood."""

    @cached_property
    def problem(self) -> Problem:
        """What is searched: each group is one vertex.

        If a group is fixed to two parts, there is nothing to search, and this fixes no vertex.
        """
        if self.together is None:
            return self.stated
        unfixed = self.stated._replace(fixed=np.full(len(self.together), FREE))
        problem = self.stated.contracted(self.together) or unfixed.contracted(self.together)
        assert problem is not None
        return problem

    @cached_property
    def leaders(self) -> Ints:
        """For each vertex of `problem`, the least of the graph's vertices in it."""
        if self.together is None:
            return np.arange(len(self.graph.labels))
        return np.unique(self.together, return_index=True)[1]

    @cached_property
    def start(self) -> Ints | None:
        """The given partition, if it is a solution."""
        return self.given if self.given is not None and self.admits(self.given) else None

    @property
    def has_sides(self) -> bool:
        """Are there two parts, V1 and V2?"""
        return self.stated.parts == 2

    def expanded(self, values: Ints) -> Ints:
        """From a value for each vertex of `problem` to one for each of the graph."""
        return values if self.together is None else values[self.together]

    def strays(self, blocks: Ints) -> Ints:
        """The vertices that are not in the part of their group's leader."""
        return np.flatnonzero(blocks != self.expanded(blocks[self.leaders]))

    def admits(self, blocks: Ints) -> bool:
        return self.stated.admits(blocks) and not len(self.strays(blocks))

    def in_user_units(self, cut: int) -> Fraction:
        return cut * self.graph.edge_weights.unit

    def part_name(self, part: int) -> str:
        return part_name(part, self.stated.parts)

    def weight_name(self, column: int) -> str:
        """What follows an amount, where there are several node weights."""
        return f" by weight {column + 1}" * bool(self.graph.further_weights)
