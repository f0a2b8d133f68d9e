"""The heuristic of Luz (2003), section 4: cut the point of Theorem 3 at a weighted quantile."""

import numpy as np

from bounds.instance import Floats, Instance, Sides, Stop, never
from bounds.spectral.luz import theorem3_point
from heuristics.local_search.repair import repair

DENSE_VERTICES = 300  # up to here a dense eigendecomposition takes some 10 ms


def heuristic_point(instance: Instance, stop: Stop = never) -> Floats:
    """Theorem 3's point at l = 0, or on a large graph the Fiedler vector that stands in for it.

    With k = 0 and unit node weights, the two point the same way on a connected graph.
    """
    if instance.n <= DENSE_VERTICES:
        return theorem3_point(instance)
    from heuristics.spectral.fiedler import fiedler_vector  # SciPy is slow to import

    vector = fiedler_vector(instance, stop)
    return min(vector, -vector, key=lambda point: instance.cut(quantile_cut(instance, point)))


def quantile_cut(instance: Instance, point: Floats | Sides) -> Sides:
    """Put the free vertices with the highest components in V1. It may miss the balance rule.

    Of the quantiles that come nearest to the rule, this is the one nearest to the point's signs.
    """
    free, low, high = instance.left_to_balance(instance.fixed)
    order = free[np.argsort(-point[free], kind="stable")]
    mass = np.zeros(len(order) + 1, np.int64)
    np.cumsum(instance.mass[order], out=mass[1:])
    miss = np.maximum(np.maximum(low - mass, mass - high), 0)
    nearest = np.flatnonzero(miss == miss.min())
    count = min(max(np.count_nonzero(point[free] > 0), nearest[0]), nearest[-1])
    sides = instance.fixed.copy()
    sides[order[:count]], sides[order[count:]] = 1, -1
    return sides


def paper_cut(instance: Instance, point: Floats | Sides) -> Sides | None:
    """The quantile cut, repaired if node weights make it miss; None if the repair fails."""
    return repair(instance, quantile_cut(instance, point))
