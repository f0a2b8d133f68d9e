"""Which bounds serve which problem. A new bound is one entry in `CATALOGUE`."""

from collections.abc import Callable
from typing import NamedTuple

from bnb.errors import InputError
from bnb.search.bound import Bound
from bnb.search.parameters import SearchParameters
from bnb.search.priced import tree as priced
from bnb.search.roots import balls, spectral, structure
from bnb.search.roots.flow import FlowBound
from bnb.search.trees.kinds import PackingTree, PaperTree, SpectralTree
from bnb.search.trees.ladder import Ladder
from bounds.problem import Problem
from bounds.spectral.subproblem import MAX_DENSE_VERTICES

SMALL = 300, 24
"""Up to this order, for two parts and for more, a tree is soon above the bounds that need none."""


class Entry(NamedTuple):
    serves: Callable[[Problem, SearchParameters], bool]
    build: Callable[[Problem, SearchParameters], Bound]


def methods_for(problem: Problem, parameters: SearchParameters) -> list[str]:
    """The methods that a search may use, or an error that says why the one asked for cannot run."""
    if problem.parts > 2:
        return ["columns" if has_prices(problem) else "flow"]
    method, signed, n = parameters.method, problem.graph.floor < 0, problem.graph.n
    if method == "packing" and signed:
        raise InputError(
            "the packing method needs edge weights >= 0, as it sends flow along the edges; "
            "use the method auto or spectral"
        )
    if method == "paper" and n > MAX_DENSE_VERTICES:
        raise InputError(
            f"the method paper takes at most {MAX_DENSE_VERTICES:,} vertices and this graph has "
            f"{n:,}; use auto"
        )
    if method == "auto" and not signed and not (parameters.branching and n <= MAX_DENSE_VERTICES):
        return ["packing", "spectral"] if n <= MAX_DENSE_VERTICES else ["packing"]
    return ["spectral" if method == "auto" else method]


def has_tree(problem: Problem, parameters: SearchParameters) -> bool:
    return any(_tree(method)(problem, parameters) for method in ("packing", "spectral", "paper"))


def has_prices(problem: Problem) -> bool:
    return not problem.is_bisection and problem.graph.n <= priced.MOST_VERTICES


def needs_root_bounds(problem: Problem, method: str) -> bool:
    return method == "packing" or (method != "paper" and problem.graph.n > SMALL[problem.parts > 2])


def _tree(method: str) -> Callable[[Problem, SearchParameters], bool]:
    def serves(problem: Problem, parameters: SearchParameters) -> bool:
        fits = method == "packing" or problem.graph.n <= MAX_DENSE_VERTICES
        return fits and method in methods_for(problem, parameters)

    return serves


def _has_roots(problem: Problem, parameters: SearchParameters) -> bool:
    return needs_root_bounds(problem, parameters.method) and len(problem.graph.head) > 0


def _flow(problem: Problem, parameters: SearchParameters) -> bool:
    return _has_roots(problem, parameters) and parameters.method != "spectral"


def _balls(problem: Problem, parameters: SearchParameters) -> bool:
    return _flow(problem, parameters) and balls.has_small_parts(problem)


def _sparse_luz(problem: Problem, parameters: SearchParameters) -> bool:
    fits = spectral.VERTEX_BYTES * problem.graph.n <= parameters.memory
    return problem.parts == 2 and fits and _has_roots(problem, parameters)


def _table(problem: Problem, parameters: SearchParameters) -> bool:
    fits = problem.graph.n <= structure.MOST_VERTICES
    return problem.parts == 2 and fits and parameters.method != "paper"


def _all_pairs(problem: Problem, parameters: SearchParameters) -> bool:
    has_capacities = problem.graph.floor == 0 and len(problem.graph.head) > 0
    return problem.parts == 2 and has_capacities and parameters.method in ("auto", "packing")


CATALOGUE = {
    "priced": Entry(lambda problem, _: has_prices(problem), priced.PricedBound),
    "balls": Entry(_balls, balls.BallBound),
    "flow": Entry(_flow, FlowBound),
    "sparse-luz": Entry(_sparse_luz, spectral.LuzBound),
    "spectral": Entry(_tree("spectral"), SpectralTree),
    "paper": Entry(_tree("paper"), PaperTree),
    "packing": Entry(_tree("packing"), PackingTree),
    "decomposed": Entry(_tree("packing"), Ladder),
    "table": Entry(_table, structure.TableBound),
    "all-pairs": Entry(_all_pairs, structure.AllPairsBound),
}
"""Checkpoints know a bound by its name here. Of two with equal forecasts, the earlier one leads."""


def bounds_for(problem: Problem, parameters: SearchParameters) -> dict[str, Bound]:
    return {
        name: build(problem, parameters)
        for name, (serves, build) in CATALOGUE.items()
        if serves(problem, parameters)
    }
