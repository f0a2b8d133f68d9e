"""The bisection that a proof's leaves speak of, and its contractions."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bnb.errors import ProofError

Ints: TypeAlias = NDArray[Any]
"""Fixed-width integers or, where those could overflow, Python's own (dtype object)."""

MAX_TOTAL = 2**61
"""Absolute weights total less than this, as do masses, so a few such sums add up in 64 bits."""


@dataclass(frozen=True, eq=False)
class Statement:
    """Minimise the cut over the sides that extend `fixed` and have low <= mass(V1) <= high.

    Sides are +1 for V1, -1 for V2 and 0 for free. `ends` has sorted, distinct rows (u, v) with
    u < v, until it is contracted. The graph's vertex v is here called vertex_of[v].
    """

    ends: Ints
    weight: Ints
    mass: Ints
    fixed: Ints
    low: int
    high: int
    vertex_of: Ints

    @cached_property
    def total_mass(self) -> int:
        return int(self.mass.sum())

    @cached_property
    def _keys(self) -> Ints:
        return self.ends @ [len(self.mass), 1]

    def edges_between(self, pairs: Ints) -> Ints:
        """The number of the edge that joins each pair of vertices."""
        n, keys = len(self.mass), self._keys
        u, v = pairs.astype(np.int64, copy=False).T
        wanted = np.minimum(u, v) * n + np.maximum(u, v)
        edges, order = np.empty_like(wanted), wanted.argsort()  # searching in order is far quicker
        edges[order] = np.searchsorted(keys, wanted[order])
        in_range = ((pairs >= 0) & (pairs < n)).all() and (edges < len(keys)).all()
        if not in_range or (keys[edges] != wanted).any():
            raise ProofError("the proof names an edge that the graph does not have")
        return edges

    def follow(self, literals: Ints) -> tuple[Ints, Ints]:
        """A path in this problem's own vertices, and the sides at its end."""
        named = np.abs(literals.astype(np.int64)) - 1
        if len(named) and not 0 <= named.min() <= named.max() < len(self.vertex_of):
            raise ProofError("its path names a vertex that the graph does not have")
        vertices, signs = self.vertex_of[named], np.sign(literals)
        sides = self.fixed.copy()
        sides[vertices] = signs
        if np.count_nonzero(sides) != np.count_nonzero(self.fixed) + len(vertices):
            raise ProofError("its path repeats a vertex or moves a fixed one")
        return signs * (vertices + 1), sides

    def biases(self, sides: Ints) -> Ints:
        """How much more each vertex's edges to the fixed ones add to the cut in V1 than in V2."""
        signed = -self.weight[:, None] * sides[self.ends[:, ::-1]]
        return totals(len(sides), self.ends.ravel(), signed.ravel())

    def contracted(self, edges: Ints) -> "Statement | None":
        """The problem in which none of `edges` is cut, or None if the fixed vertices cut one."""
        component = components(len(self.mass), edges)
        n = int(component.max(initial=-1)) + 1
        fixed = np.zeros(n, np.int8)
        fixed[component[self.fixed > 0]] = 1
        if fixed[component[self.fixed < 0]].any():
            return None
        fixed[component[self.fixed < 0]] = -1
        mass, vertex_of = totals(n, component, self.mass), component[self.vertex_of]
        return replace(self, ends=component[self.ends], mass=mass, fixed=fixed, vertex_of=vertex_of)

    def merged(self) -> "Statement":
        """The same without loops and repeats, and with sorted rows (u, v) that have u < v."""
        ends, weight = merged_edges(len(self.mass), self.ends, self.weight)
        return replace(self, ends=ends, weight=weight)


def merged_edges(n: int, ends: Ints, weight: Ints) -> tuple[Ints, Ints]:
    """Sorted rows (u, v) with u < v, and their weights. Repeats add up, and loops are dropped."""
    u, v = np.sort(ends, axis=1).T
    keys, edge = np.unique((u * n + v)[u != v], return_inverse=True)
    return np.column_stack(np.divmod(keys, n)), totals(len(keys), edge, weight[u != v])


def totals(size: int, index: Ints, values: Ints) -> Ints:
    """The sum of the values, or rows, at each index. (np.bincount would add them as floats.)"""
    sums = np.zeros((size, *values.shape[1:]), values.dtype)
    np.add.at(sums, index, values)
    return sums


def components(n: int, edges: Ints) -> Ints:
    """Number the connected components from 0, by union-find."""
    parent: dict[int, int] = {}

    def root(v: int) -> int:
        while v in parent:
            parent[v] = v = parent.get(parent[v], parent[v])
        return v

    for u, v in edges.tolist():
        if (u := root(u)) != (v := root(v)):
            parent[u] = v
    roots, joined = np.arange(n), list(parent)
    roots[joined] = [root(v) for v in joined]
    return (np.cumsum(roots == np.arange(n)) - 1)[roots]
