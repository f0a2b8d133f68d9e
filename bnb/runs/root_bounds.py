"""The bounds at the root, without a search, in the user's units."""

from bnb.errors import InputError
from bnb.model.graph import Graph
from bnb.model.problem import Problem
from bounds.instance import Floats, Stop
from bounds.spectral.luz import luz_bound
from bounds.spectral.root import root_bounds
from bounds.spectral.subproblem import MAX_DENSE_VERTICES


def require_dense(graph: Graph) -> None:
    if len(graph.labels) > MAX_DENSE_VERTICES:
        raise InputError(
            f"the Luz bound is dense and takes at most {MAX_DENSE_VERTICES:,} vertices, "
            f"not {len(graph.labels):,}: solve with a time limit to get a bound"
        )


def luz_bound_of(problem: Problem, diagonal: Floats) -> float:
    require_dense(problem.graph)
    unit = float(problem.graph.edge_weights.unit)
    return float(luz_bound(problem.instance, diagonal / unit)) * unit


def root_bounds_of(problem: Problem, stop: Stop) -> list[float]:
    """The Luz bound at l = 0, at the best l, and with triangle inequalities."""
    unit = float(problem.graph.edge_weights.unit)
    bounds = [float(bound) * unit for bound in root_bounds(problem.instance, stop)]
    if problem.instance.floor == 0:  # no edge is negative, so only a safety margin dips below 0
        return [max(bound, 0.0) for bound in bounds]
    return bounds
