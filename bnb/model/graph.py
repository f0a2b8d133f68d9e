"""A graph as the user gave it: their labels, and their weights as exact integers."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

MAX_TOTAL_UNITS = 2**60
"""Absolute weights total at most this many units, so that sums of them fit 64 bits."""


@dataclass(frozen=True, eq=False)
class Numbers:
    """Number i is numerators[i] / denominator. The array holds Python integers: none overflows."""

    numerators: NDArray[np.object_]
    denominator: int = 1

    def __getitem__(self, which: NDArray[np.int64] | NDArray[np.bool_] | slice) -> "Numbers":
        return Numbers(self.numerators[which], self.denominator)

    def total(self) -> Fraction:
        return Fraction(sum(self.numerators), self.denominator)

    def doubles(self) -> NDArray[np.float64]:
        return (self.numerators / self.denominator).astype(np.float64)


@dataclass(frozen=True, eq=False)
class Weights:
    """Weight i is units[i] * unit. Exact units have no common divisor, unless all are 0.

    Where no modest scale makes the weights integral, `unrounded` holds them, and `units` are
    rounded down: units[i] * unit <= unrounded[i] < (units[i] + 1) * unit.
    """

    units: NDArray[np.int64]
    unit: Fraction = Fraction(1)
    unrounded: Numbers | None = None

    @classmethod
    def rounded_down(cls, numbers: Numbers, unit: Fraction) -> "Weights":
        step = unit * numbers.denominator
        units = numbers.numerators * step.denominator // step.numerator
        return cls(units.astype(np.int64), unit, numbers)

    @property
    def are_rounded(self) -> bool:
        return self.unrounded is not None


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
    own_order: NDArray[np.int64] | None = None
    """The vertices as the file or object that this came from lists them, if not in order."""
    cautions: tuple[str, ...] = ()
    """Notes that every result on this graph carries."""
    further_weights: tuple[Weights, ...] = ()
    """The node weights after the first, where each vertex has several."""
    coordinates: NDArray[np.float64] | None = None
    """A row (x, y) for each vertex, if the source places them all."""

    def __repr__(self) -> str:
        return f"<Graph: {len(self.labels)} vertices, {len(self.ends)} edges>"
