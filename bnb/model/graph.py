"""A graph as the user gave it: their labels, and their weights as exact integers."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

MAX_TOTAL_UNITS = 2**60
"""Absolute weights total at most this many units, so that sums of them fit 64 bits."""


@dataclass(frozen=True, eq=False)
class Weights:
    """Weight i is units[i] * unit. Exact units have no common divisor, unless all are 0.

    Where no modest scale makes the weights integral, `doubles` holds them, and `units` are rounded
    down: units[i] * unit <= doubles[i] < (units[i] + 1) * unit.
    """

    units: NDArray[np.int64]
    unit: Fraction = Fraction(1)
    doubles: NDArray[np.float64] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """What `bnb.read` returns.

    Vertex i is labels[i]. They stand in numeric order if all are integers, else in order of first
    appearance. `ends` has one row (u, v) with u < v for each edge, sorted, with no repeat.
    """

    labels: Sequence[Hashable]
    ends: NDArray[np.int64]
    edge_weights: Weights
    node_weights: Weights
    k: Fraction | None = None
    format: str = ""
    notes: tuple[str, ...] = ()
    """Which weights were used, and anything merged or dropped."""

    def __repr__(self) -> str:
        return f"<Graph: {len(self.labels)} vertices, {len(self.ends)} edges>"
