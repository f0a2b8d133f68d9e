"""The multilevel cycle for two parts: tabu search at each level, and on some annealing."""

from collections.abc import Sequence

import numpy as np

from bounds.instance import Instance, Sides
from heuristics.candidates import Cut, better
from heuristics.effort import Effort
from heuristics.local_search.annealing import anneal
from heuristics.local_search.refinement import LARGE_VERTICES, refine, widened
from heuristics.local_search.tabu import tabu
from heuristics.multilevel.hierarchy import Hierarchy
from heuristics.spectral.theorem3 import quantile_cut

COARSEST = 16, 100  # vertices: few move whole regions at once, many keep the detail
SLACK = 0.5, 2  # mean masses by which a level may miss the balance: the next must make up for it
COARSEST_SWEEPS = 10
LEVEL_SWEEPS = 4  # more cycles are worth more than a longer search at each level
FORK = 10  # on a graph this much smaller, several cycles cost less than the levels above it
TRIES = 2, 6  # few keep the cuts diverse, many find the narrow places
ANNEALED_VERTICES = 100, 3000  # levels on which annealing beats the tabu search, and is cheap
LEVEL_ANNEALING = 200  # sweeps


def cycle(instance: Instance, parents: Sequence[Sides], effort: Effort) -> Cut:
    """A cut, from scratch or from the first of `parents`.

    A thorough cycle from scratch forks: the best of several cycles cuts its coarse graph.
    """
    forks = effort.is_thorough and not parents and instance.n >= LARGE_VERTICES
    coarsest, enough = effort.scale(*COARSEST), instance.n // FORK * forks
    hierarchy = Hierarchy(instance, parents, coarsest, enough, effort)
    slack = effort.scale(*SLACK) * int(instance.mass.sum())

    def divide(graph: Instance) -> Sides:
        if graph is instance:
            return _first_sides(graph, False, effort)
        return _first_sides(widened(graph, slack / graph.n), forks, effort)

    def search(graph: Instance, sides: Sides) -> Sides:
        return _search_level(widened(graph, slack / graph.n), sides, effort).sides

    return refine(instance, hierarchy.cycle(divide, search), effort)


def _first_sides(graph: Instance, forks: bool, effort: Effort) -> Sides:
    if effort.stop():
        return quantile_cut(graph, -np.arange(graph.n, dtype=float))
    if forks:
        tries = [cycle(graph, [], effort) for _ in range(int(effort.scale(*TRIES)))]
        return min(tries, key=lambda cut: cut.score).sides
    return tabu(graph, _seed_region(graph, effort), COARSEST_SWEEPS, effort).sides


def _search_level(graph: Instance, sides: Sides, effort: Effort) -> Cut:
    cut = tabu(graph, sides, LEVEL_SWEEPS, effort)
    fewest, most = ANNEALED_VERTICES
    if effort.is_thorough and fewest < graph.n < most and effort.tosses_heads():
        cooled = anneal(graph, cut.sides, LEVEL_ANNEALING, effort)
        return better(tabu(graph, cooled, LEVEL_SWEEPS, effort), cut)
    return cut


def _seed_region(instance: Instance, effort: Effort) -> Sides:
    """One random vertex against the rest: the tabu search grows a region from it."""
    sides = np.full(instance.n, 1 if effort.tosses_heads() else -1, np.int8)
    sides[effort.rng.integers(instance.n)] *= -1
    return np.where(instance.fixed == 0, sides, instance.fixed)
