"""The pricing problem, in integers."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.instance import Instance, Ints

Parts: TypeAlias = NDArray[np.bool_]
"""A part in each row, and a vertex in each column."""
Heed: TypeAlias = Callable[[], None]
"""Called between short slices of work. It raises to end them, so no partial result escapes."""

WEIGHT_BITS, PRICE_BITS = 34, 42
"""Absolute weights total about 2**34, and no price is above 2**42 in size."""
UNREACHABLE = 2**58
"""Above the value of any part, and so the least value if there is no part."""


def as_matrix(graph: Instance) -> Ints:
    weight = np.zeros((graph.n, graph.n), np.int64)
    weight[graph.tail, graph.head] = graph.weight
    return weight


class Pricing(NamedTuple):
    """Minimise boundary(S) - price(S) over the parts S with least <= mass(S) <= most."""

    weight: Ints
    """A symmetric matrix with a diagonal of zeros."""
    price: Ints
    mass: Ints
    least: int
    most: int

    @property
    def alone(self) -> Ints:
        """The value of each vertex as a part. An edge within a part takes twice its weight off."""
        return self.weight.sum(1) - self.price

    def as_bisection(self) -> tuple[Instance, int]:
        """An instance with V1 for the part, and by how much its cuts exceed the values.

        Positive prices are edges to a weightless vertex in V1, and negative ones to one in V2.
        """
        n = len(self.price)
        edges = np.argwhere(np.triu(self.weight))
        ties = np.column_stack([np.arange(n), np.where(self.price > 0, n, n + 1)])
        weight = np.concatenate([self.weight[edges[:, 0], edges[:, 1]], np.abs(self.price)])
        mass, fixed = np.append(self.mass, [0, 0]), np.array([0] * n + [1, -1], np.int8)
        ends = np.vstack([edges, ties])
        instance = Instance.from_edges(ends, weight, mass, fixed, self.least, self.most)
        return instance, int(self.price.clip(0).sum())
