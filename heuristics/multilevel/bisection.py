"""One multilevel cycle: coarsen, cut the coarsest graph, and refine on the way back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bounds.instance import Instance, Ints, Sides
from heuristics.effort import Cut, Effort
from heuristics.local_search.annealing import anneal
from heuristics.local_search.refinement import LARGE_VERTICES, better, refine, widened
from heuristics.local_search.tabu import tabu
from heuristics.multilevel.coarsening import STALL, cluster, contract
from heuristics.multilevel.propagation import propagate
from heuristics.spectral.theorem3 import quantile_cut

COARSEST = 16, 100  # vertices: few move whole regions at once, many keep the detail
HEAVIEST = 3  # a cluster's mass, in mean masses of the coarsest graph
SLACK = 0.5, 2  # mean masses by which a level may miss the balance: the next must make up for it
COARSEST_SWEEPS = 10
LEVEL_SWEEPS = 4  # more cycles are worth more than a longer search at each level
FORK = 10  # on a graph this much smaller, several cycles cost less than the levels above it
TRIES = 2, 6  # few keep the cuts diverse, many find the narrow places
ANNEALED_VERTICES = 100, 3000  # levels on which annealing beats the tabu search, and is cheap
LEVEL_ANNEALING = 200  # sweeps


class Level(NamedTuple):
    graph: Instance
    cluster_of: Ints  # for each vertex of the level before


def cycle(instance: Instance, parents: Sequence[Sides], effort: Effort) -> Cut:
    """A cut, from scratch or from the first of `parents`.

    No edge that a parent cuts is contracted, so the coarse graphs can piece their cuts together.
    A thorough cycle from scratch forks: the best of several cycles cuts its coarse graph.
    """
    forks = effort.is_thorough and not parents and instance.n >= LARGE_VERTICES
    colour = instance.fixed.astype(np.int64)
    for parent in parents:
        colour = 4 * colour + parent
    levels = coarsen(instance, colour, effort.scale(*COARSEST), instance.n // FORK * forks, effort)
    slack = effort.scale(*SLACK) * int(instance.mass.sum())
    coarsest = widened(levels[-1].graph, slack / levels[-1].graph.n) if levels else instance
    if parents:
        sides = parents[0]
        for graph, cluster_of in levels:
            sides = sides[members(cluster_of, graph.n)]
    elif effort.stop():
        sides = quantile_cut(coarsest, -np.arange(coarsest.n, dtype=float))
    elif forks and levels:
        tries = [cycle(coarsest, [], effort) for _ in range(int(effort.scale(*TRIES)))]
        sides = min(tries, key=lambda cut: cut.score).sides
    else:
        sides = tabu(coarsest, _seed_region(coarsest, effort), COARSEST_SWEEPS, effort).sides
    for graph, cluster_of in reversed(levels):
        if not effort.stop():
            sides = _search_level(widened(graph, slack / graph.n), sides, effort).sides
        sides = sides[cluster_of]
    return refine(instance, sides, effort)


def coarsen(
    graph: Instance, colour: Ints, coarsest: float, enough: int, effort: Effort
) -> list[Level]:
    """Ever smaller graphs, down to `coarsest` or `enough` vertices. No cluster mixes colours."""
    heaviest = int(HEAVIEST * int(graph.mass.sum()) / coarsest) + 1
    # Propagation gives smoother borders, but the greedy pass copes better with hubs.
    clustering = propagate if effort.is_thorough and effort.tosses_heads() else cluster
    levels = []
    while graph.n > max(coarsest, enough) and not effort.stop():
        cluster_of = clustering(graph, colour, heaviest, effort)
        if effort.stop() or cluster_of.max() >= STALL * graph.n:
            if clustering is cluster:
                break
            clustering = cluster  # it also merges vertices that have no edges left
            continue
        graph = contract(graph, cluster_of, effort)
        colour = colour[members(cluster_of, graph.n)]
        levels.append(Level(graph, cluster_of))
    return levels


def _search_level(graph: Instance, sides: Sides, effort: Effort) -> Cut:
    cut = tabu(graph, sides, LEVEL_SWEEPS, effort)
    fewest, most = ANNEALED_VERTICES
    if effort.is_thorough and fewest < graph.n < most and effort.tosses_heads():
        cooled = anneal(graph, cut.sides, LEVEL_ANNEALING, effort)
        return better(tabu(graph, cooled, LEVEL_SWEEPS, effort), cut)
    return cut


def members(cluster_of: Ints, clusters: int) -> Ints:
    """One vertex of each cluster."""
    member = np.empty(clusters, np.int64)
    member[cluster_of] = np.arange(len(cluster_of))
    return member


def _seed_region(instance: Instance, effort: Effort) -> Sides:
    """One random vertex against the rest: the tabu search grows a region from it."""
    sides = np.full(instance.n, 1 if effort.tosses_heads() else -1, np.int8)
    sides[effort.rng.integers(instance.n)] *= -1
    return np.where(instance.fixed == 0, sides, instance.fixed)
