"""Branching on whether two vertices share a part, after Ryan and Foster."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from bounds.evidence import PairOrbit
from bounds.instance import Ints
from bounds.pricing.network import Arcs, Parts, Pricing, Rule
from bounds.pricing.scale import Scale
from bounds.problem import FREE, Problem

LEAST_DEGREE = 2.0**10
"""Prices are integers, and move by small shares of a degree. Those must not round to 0."""


class Decisions(NamedTuple):
    """A node's vertices are sets of the problem's, in the order of their least members."""

    label: Ints
    """The node's vertex that holds each of the problem's."""
    apart: Ints
    """Rows of two of the node's vertices that share no part."""

    @classmethod
    def none(cls, n: int) -> "Decisions":
        return cls(np.arange(n), np.zeros((0, 2), np.int64))

    @property
    def leaders(self) -> Ints:
        """One of the problem's vertices in each of the node's."""
        return np.unique(self.label, return_index=True)[1]

    def joining(self, u: int, v: int) -> "Decisions":
        """For u < v."""
        return Decisions(*(np.where(old == v, u, old - (old > v)) for old in self))

    def children(self, orbit: PairOrbit) -> tuple["Decisions", "Decisions"]:
        """With the first pair together, and with all of them apart."""
        apart = np.vstack([self.apart, orbit.pairs])
        return self.joining(*orbit.pairs[0]), self._replace(apart=apart)

    def applied(self, problem: Problem) -> Problem:
        if self.label[-1] == len(self.label) - 1:
            return problem
        contracted = problem.contracted(self.label)
        assert contracted is not None, "vertices that are fixed to two parts are never joined"
        return contracted


class NodeProblem:
    """What a job needs of a node: its scaled graph, and a pricing problem for each kind of part."""

    def __init__(self, whole: Problem, scale: Scale, decisions: Decisions) -> None:
        self.whole, self.scale, self.decisions = whole, scale, decisions
        self.problem = decisions.applied(whole._replace(graph=scale.applied(whole.graph)))
        self.kinds, self.counts = kinds_of(whole)
        self.arcs, self.n = Arcs.of(self.problem), self.problem.graph.n

    @cached_property
    def rules(self) -> list[Rule]:
        return [Rule.of(self.problem, kind, self.decisions.apart) for kind in self.kinds]

    @cached_property
    def degree(self) -> float:
        """The mean absolute weight at a vertex, or that of one unit if there is no edge."""
        mean = float(np.abs(self.arcs.weight).sum()) / self.n
        return max(mean, 2.0**self.scale.shift, LEAST_DEGREE)

    def pricing(self, place: int, prices: Ints) -> Pricing:
        """For the kind at this place among the `kinds`."""
        return Pricing(self.arcs, self.rules[place], prices)

    def undecided(self, u: int) -> Parts:
        """The vertices that may yet share a part with this one, or not."""
        fixed, apart = self.problem.fixed, self.decisions.apart
        is_open = (fixed == FREE) | (fixed[u] == FREE) | (fixed == fixed[u])
        is_open[apart[(apart == u).any(1)]] = is_open[u] = False
        return is_open

    def decided_bound(self) -> int:
        """When every two vertices are apart: their cut, unless they are more than the parts."""
        if self.n > self.whole.parts:
            return self.whole.ceiling
        return self.whole.cut(self.decisions.label)


def kinds_of(problem: Problem) -> tuple[Ints, Ints]:
    """The first part of each kind, and how many parts it stands for.

    With two parts, the rule of the first covers the second, and both have the same boundary.
    """
    if problem.parts == 2:
        return np.array([0]), np.array([2])
    return np.unique(problem.kinds, return_counts=True)
