"""Branching on whether two vertices share a part, after Ryan and Foster."""

from typing import NamedTuple

import numpy as np

from bnb.parts.columns.prices import Prices
from bnb.parts.columns.scaled import Scaled
from bounds.instance import Ints
from bounds.pricing.dolls.problem import Parts, Pricing

PENALTY = 4
"""In mean degrees, for each of two vertices that share a part although they were set apart."""


class Decisions(NamedTuple):
    bundle: Ints
    """Vertices of one bundle share a part. Bundles are numbered in the order of the search."""
    apart: Ints
    """Rows of two vertices that share none."""

    @classmethod
    def none(cls, order: Ints) -> "Decisions":
        return cls(np.argsort(order), np.zeros((0, 2), np.int64))

    @property
    def leaders(self) -> Ints:
        """One vertex of each bundle."""
        return np.unique(self.bundle, return_index=True)[1]

    @property
    def are_apart(self) -> Parts:
        """For each two bundles."""
        marks = np.zeros([self.bundle.max() + 1] * 2, np.bool_)
        marks[*self.bundle[self.apart].T] = True
        return marks | marks.T

    def joining(self, u: int, v: int) -> "Decisions":
        first, second = sorted(self.bundle[[u, v]])
        bundle = np.where(self.bundle == second, first, self.bundle)
        return self._replace(bundle=bundle - (bundle > second))

    def separating(self, pairs: Ints) -> "Decisions":
        return self._replace(apart=np.vstack([self.apart, pairs]))

    def allows(self, parts: Parts) -> Parts:
        is_whole = (parts == parts[:, self.leaders[self.bundle]]).all(1)
        return is_whole & self._keep_apart(parts)

    def undecided(self) -> Parts:
        """For each pair of vertices, could they still go either way?"""
        is_open = ~self.are_apart
        np.fill_diagonal(is_open, False)
        return is_open[np.ix_(self.bundle, self.bundle)]

    def pricing(self, scaled: Scaled, prices: Prices) -> Pricing:
        """On the bundles. A part that they allow has its true value, and others pay a penalty."""
        problem = scaled.problem
        weight, penalty = self.between(scaled.weight), self.are_apart * int(PENALTY * scaled.degree)
        price, mass = (
            self.summed(prices.amounts) - penalty.sum(1),
            self.summed(problem.graph.mass),
        )
        return Pricing(weight - penalty, price, mass, problem.least, problem.most)

    def unbundled(self, parts: Parts) -> Parts:
        """Parts of the pricing problem as parts of the graph, without those that paid a penalty."""
        parts = parts[:, self.bundle]
        return parts[self._keep_apart(parts)]

    def _keep_apart(self, parts: Parts) -> Parts:
        return np.count_nonzero(parts[:, self.apart].all(2), axis=1) == 0

    def between(self, weight: Ints) -> Ints:
        """A matrix of weights between the bundles, from one between the vertices."""
        weight = self.summed(self.summed(weight).T)
        np.fill_diagonal(weight, 0)
        return weight

    def summed(self, rows: Ints) -> Ints:
        """A row for each bundle, from a row for each vertex."""
        order = np.argsort(self.bundle)
        starts = np.flatnonzero(np.diff(self.bundle[order], prepend=-1))
        return np.ascontiguousarray(np.add.reduceat(rows[order], starts))
