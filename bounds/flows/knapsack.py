"""From the loads of flows to a bound on the cut."""

from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.instance import Floats

Whole: TypeAlias = NDArray[Any]
"""Whole numbers, in whichever type holds them."""

SORTED_EXACTLY = 64
"""Up to so many edges, such as the orbits of a symmetric graph, the best theta is never missed."""
SAMPLE, FIRST_RANK = 4096, 16
"""Only the most congested edges are sorted: at first, those above this rank in such a sample."""
ROUNDING = 2.0**-48
"""Exceeds the relative error of a congestion."""


def least_weight(loads: Whole, weights: Whole, value: int) -> Fraction:
    """The fractional knapsack: edges that carry `value` weigh at least this.

    For any theta > 0 they weigh (value - sum of max(load - theta * weight, 0)) / theta. The best is
    the congestion at which the more congested edges carry `value`. Floats only choose theta.
    """
    if value <= 0 or not loads.any():
        return Fraction(0)
    congestion = np.asarray(loads / weights, np.float64)
    critical = _critical_edge(loads, weights, congestion, value)
    load, weight = int(loads[critical]), int(weights[critical])
    tie = congestion[critical] * ROUNDING
    over = np.flatnonzero(congestion >= congestion[critical] - tie)
    is_clear = congestion[over] > congestion[critical] + tie
    loads, weights = loads[over], weights[over].astype(np.int64)
    excess = sum(loads[is_clear].tolist()) * weight - load * int(weights[is_clear].sum())
    for edge in np.flatnonzero(~is_clear & ((loads != load) | (weights != weight))):
        excess += max(int(loads[edge]) * weight - load * int(weights[edge]), 0)
    return Fraction(max(value * weight - excess, 0), load)


def _critical_edge(loads: Whole, weights: Whole, congestion: Floats, value: int) -> int:
    """By falling congestion, the edge with which the loads reach `value`, or all that they can."""
    if len(loads) <= SORTED_EXACTLY:
        top = np.argsort(-np.array(list(map(Fraction, loads.tolist(), map(int, weights)))))
        carried = loads[top].cumsum(dtype=object)
    else:
        sample, rank = np.sort(congestion[:: 1 + len(loads) // SAMPLE]), FIRST_RANK
        while True:
            top = np.flatnonzero(congestion >= (sample[-rank] if rank < len(sample) else -np.inf))
            top = top[np.argsort(-congestion[top])]
            carried = loads[top].astype(np.float64).cumsum()
            if carried[-1] >= value or rank >= len(sample):
                break
            rank *= 4
    return int(top[carried.searchsorted(min(value, carried[-1]))])
