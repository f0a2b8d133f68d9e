"""The bounds at the root, without a search, in the user's units."""

import math
import sys
import time
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bnb.errors import InputError
from bnb.model.graph import Graph
from bnb.model.posed import Posed
from bnb.search.bound import Bound
from bnb.search.owner import Owner
from bnb.search.parameters import SearchParameters
from bnb.search.roots.flow import FlowBound
from bnb.search.roots.spectral import LuzBound
from bnb.search.state import State
from bounds.instance import Floats, Stop
from bounds.problem import Problem
from bounds.spectral.luz import luz_bound
from bounds.spectral.root import root_bounds
from bounds.spectral.subproblem import MAX_DENSE_VERTICES

UNLIMITED = 10.0
"""Nominal seconds for each bound, if there is no time limit."""
ACCURACY = 1e-5
"""Of Phi(l), as a share of it. The safety margins of the largest graphs must fit into it."""
ACCURACY_NEAR_0 = 1e-3
"""As a share of the lightest edge."""


def require_dense(graph: Graph) -> None:
    if len(graph.labels) > MAX_DENSE_VERTICES:
        raise InputError(
            f"the Luz bound is dense and takes at most {MAX_DENSE_VERTICES:,} vertices, "
            f"not {len(graph.labels):,}: `solve-exact bound` takes larger graphs"
        )


def luz_bound_of(posed: Posed, diagonal: Floats) -> float:
    """Phi(l), or an error if doubles cannot pin it down."""
    require_dense(posed.graph)
    unit, weights = posed.graph.edge_weights.unit, np.abs(posed.problem.graph.weight)
    scale = max(unit, Fraction(np.abs(diagonal).max()))  # so that no square overflows
    shift = np.array([float(Fraction(entry) / scale) for entry in diagonal.tolist()])
    below, above = luz_bound(posed.problem.graph, shift, float(unit / scale))
    lightest = float(unit / scale) * (weights.min() if len(weights) else 1)
    if not above - below <= max(ACCURACY * abs(below), ACCURACY_NEAR_0 * lightest):
        raise InputError(
            f"the Luz bound lies between {below * scale:.6g} and {above * scale:.6g}, and doubles "
            "cannot tell it more closely: narrow the range of the weights and of l"
        )
    if abs(below) * scale > sys.float_info.max:
        raise InputError("the Luz bound is too large for a float: scale l down")
    return float(Fraction(below) * scale)


class RootBounds(NamedTuple):
    """The Luz bound at l = 0, at the best l and with triangles, and the many-source flow bound.

    The first and the third need a dense matrix, and are None on a larger graph.
    """

    luz_bound: float | None
    best_l_bound: float
    triangle_bound: float | None
    flow_bound: float


def root_bounds_of(
    posed: Posed, seconds: float | None, memory: int, seed: int, stop: Stop
) -> tuple[RootBounds, list[str]]:
    """The bounds, and notes on them. They share the time, and each ends once it has stalled."""
    instance, parameters = posed.problem.graph, SearchParameters(seed=seed, memory=memory)
    problem, allowed = Problem.of_bisection(instance), seconds or math.inf
    flow = FlowBound(problem, parameters)
    luz: tuple[float | None, float, float | None]
    if instance.n <= MAX_DENSE_VERTICES:
        _raise(flow, min(UNLIMITED, allowed / 4), stop)
        luz, notes = root_bounds(instance, stop), []
    else:
        sparse, most_work = LuzBound(problem, parameters), math.inf if seconds else UNLIMITED
        halfway = time.monotonic() + allowed / 2
        _raise(sparse, most_work, lambda: time.monotonic() > halfway or stop())
        _raise(flow, most_work, stop)
        luz, notes = (None, sparse.value, None), [sparse.note] if sparse.note else []

    def shown(bound: float) -> float:
        least = 0 if instance.floor == 0 else bound  # only a safety margin dips below 0
        return float(Fraction(max(bound, least)) * posed.graph.edge_weights.unit)

    plain, triangles = (None if bound is None else shown(bound) for bound in luz[::2])
    return RootBounds(plain, shown(luz[1]), triangles, shown(flow.value)), notes


def _raise(bound: Bound, most_work: float, stop: Stop) -> None:
    """A search by this bound alone, with no heuristics."""
    state = State(bound.problem, bound.parameters, [bound.method])
    bounds = {bound.method: bound}
    Owner(
        state, bounds, bound.parameters, interrupted=lambda: state.work >= most_work or stop()
    ).run()
