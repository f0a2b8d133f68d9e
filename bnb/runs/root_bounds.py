"""The bounds at the root, without a search, in the user's units."""

import sys
from fractions import Fraction

import numpy as np

from bnb.errors import InputError
from bnb.model.graph import Graph
from bnb.model.problem import Problem
from bounds.instance import Floats, Stop
from bounds.spectral.luz import luz_bound
from bounds.spectral.root import root_bounds
from bounds.spectral.subproblem import MAX_DENSE_VERTICES

ACCURACY = 1e-5
"""Of Phi(l), as a share of it. The safety margins of the largest graphs must fit into it."""
ACCURACY_NEAR_0 = 1e-3
"""As a share of the lightest edge."""


def require_dense(graph: Graph) -> None:
    if len(graph.labels) > MAX_DENSE_VERTICES:
        raise InputError(
            f"the Luz bound is dense and takes at most {MAX_DENSE_VERTICES:,} vertices, "
            f"not {len(graph.labels):,}: solve with a time limit to get a bound"
        )


def luz_bound_of(problem: Problem, diagonal: Floats) -> float:
    """Phi(l), or an error if doubles cannot pin it down."""
    require_dense(problem.graph)
    unit, weights = problem.graph.edge_weights.unit, np.abs(problem.instance.weight)
    scale = max(unit, Fraction(np.abs(diagonal).max()))  # so that no square overflows
    shift = np.array([float(Fraction(entry) / scale) for entry in diagonal.tolist()])
    below, above = luz_bound(problem.instance, shift, float(unit / scale))
    lightest = float(unit / scale) * (weights.min() if len(weights) else 1)
    if not above - below <= max(ACCURACY * abs(below), ACCURACY_NEAR_0 * lightest):
        raise InputError(
            f"the Luz bound lies between {below * scale:.6g} and {above * scale:.6g}, and doubles "
            "cannot tell it more closely: narrow the range of the weights and of l"
        )
    if abs(below) * scale > sys.float_info.max:
        raise InputError("the Luz bound is too large for a float: scale l down")
    return float(Fraction(below) * scale)


def root_bounds_of(problem: Problem, stop: Stop) -> list[float]:
    """The Luz bound at l = 0, at the best l, and with triangle inequalities."""
    unit = problem.graph.edge_weights.unit  # which may be too small for a float
    bounds = [float(Fraction(bound) * unit) for bound in root_bounds(problem.instance, stop)]
    if problem.instance.floor == 0:  # no edge is negative, so only a safety margin dips below 0
        return [max(bound, 0.0) for bound in bounds]
    return bounds
