"""Scaling exact numbers to the 64-bit integers that the solver works with."""

import math
from collections.abc import Hashable, Sequence
from fractions import Fraction

import numpy as np

from bnb.errors import InputError
from bnb.model.graph import MAX_TOTAL_UNITS, Numbers, Weights
from bnb.model.words import quoted

# A scale is modest if it is one that people type, or if a double still tells every two cuts apart.
_TYPED_DENOMINATOR = 10**9
_DOUBLE_TOTAL = 2**53

_ROUNDED_BITS = 59  # rounding down adds at most a unit a weight, so the total stays under 2**60


def unit_weights(count: int) -> Weights:
    return Weights(np.ones(count, np.int64))


def scaled(numbers: Numbers, what: str) -> Weights:
    """Scale exactly if a modest scale does it, else round down. `what` is "edge" or "node"."""
    divisor = math.gcd(*numbers.numerators) or numbers.denominator
    units = numbers.numerators // divisor
    unit = Fraction(divisor, numbers.denominator)
    total = sum(map(abs, units))
    if total <= (MAX_TOTAL_UNITS if unit.denominator <= _TYPED_DENOMINATOR else _DOUBLE_TOTAL):
        return Weights(units.astype(np.int64), unit)
    if unit.denominator == 1:
        raise InputError(
            f"the {what} weights, over their common divisor, total more than the limit of 2**60; "
            "divide them by a constant, or lower the largest"
        )
    exponent = math.frexp(np.abs(numbers.doubles()).sum())[1] - _ROUNDED_BITS
    return Weights.rounded_down(numbers, Fraction(2) ** exponent)


def scaled_node_weights(numbers: Numbers, labels: Sequence[Hashable]) -> Weights:
    for vertex in np.flatnonzero(numbers.numerators < 0)[:1]:
        raise InputError(
            f"vertex {quoted(labels[vertex])} has a negative weight; node weights must be 0 or more"
        )
    return scaled(numbers, "node")
