"""From the loads of flows to a bound on the cut."""

from fractions import Fraction

import numpy as np

from bnb.proof.checker.statement import Ints

SORTED_EXACTLY = 2**14
"""For this many loads theta is the very best, as an exact claim over orbits needs."""


def least_weight(loads: Ints, weight: Ints, value: int) -> Fraction:
    """For any theta > 0, positive edges that carry `value` weigh at least
    (value - sum of max(load - theta * weight, 0)) / theta. Floats only pick theta."""
    used = np.flatnonzero(loads)
    if not len(used):
        return Fraction(0)
    loads, weight = loads[used], weight[used]
    if len(used) <= SORTED_EXACTLY:
        congestion, amounts = loads.astype(object) * Fraction(1) / weight, loads.astype(object)
    else:
        congestion, amounts = (loads / weight).astype(float), loads.astype(float)
    order = np.argsort(-congestion)
    last = order[min(int(np.cumsum(amounts[order]).searchsorted(value)), len(order) - 1)]
    above, below = int(loads[last]), int(weight[last])
    excess = np.maximum(loads.astype(object) * below - above * weight.astype(object), 0).sum()
    return Fraction(value * below - excess, above)
