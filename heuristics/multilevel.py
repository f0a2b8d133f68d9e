"""One multilevel cycle: coarsen, cut the coarsest graph, and refine on the way back."""

from collections.abc import Sequence

import numpy as np

from bounds.instance import Instance, Ints, Sides
from heuristics.coarsening import cluster, contract
from heuristics.effort import Cut, Effort
from heuristics.refinement import refine, widened
from heuristics.tabu import tabu

COARSEST = 16, 100  # vertices: few move whole regions at once, many keep the detail
HEAVIEST = 3  # a cluster's mass, in mean masses of the coarsest graph
STALL = 0.9  # a level that keeps more of the vertices ends the coarsening
LEEWAY = 0.002, 0.05  # of the total mass, by which the coarsest graph may miss the balance
COARSEST_SWEEPS = 10
LEVEL_SWEEPS = 4  # more cycles are worth more than a longer search at each level


def cycle(instance: Instance, parents: Sequence[Sides], effort: Effort) -> Cut:
    """A cut, from scratch or from the first of `parents`.

    No edge that a parent cuts is contracted, so the coarse graphs can piece their cuts together.
    """
    colour = instance.fixed.astype(np.int64)
    for parent in parents:
        colour = 4 * colour + parent
    total, coarsest = int(instance.mass.sum()), effort.scale(*COARSEST)
    leeway = total * effort.scale(*LEEWAY)
    levels: list[tuple[Instance, Ints]] = []
    graph, sides = instance, parents[0] if parents else None
    while graph.n > coarsest and not effort.stop():
        cluster_of = cluster(graph, colour, int(HEAVIEST * total / coarsest) + 1, effort)
        coarse = contract(graph, cluster_of, effort)
        if coarse.n > STALL * graph.n:
            break
        member = np.empty(coarse.n, np.int64)
        member[cluster_of] = np.arange(graph.n)
        colour, sides = colour[member], None if sides is None else sides[member]
        levels.append((coarse, cluster_of))
        graph = coarse

    if sides is None:
        sides = tabu(
            widened(graph, leeway), _seed_region(graph, effort), COARSEST_SWEEPS, effort
        ).sides
    for depth, (graph, cluster_of) in reversed(list(enumerate(levels, 1))):
        if not effort.stop():
            slack = max(leeway * depth / len(levels), total / graph.n / 2)
            sides = tabu(widened(graph, slack), sides, LEVEL_SWEEPS, effort).sides
        sides = sides[cluster_of]
    return refine(instance, sides, effort)


def _seed_region(instance: Instance, effort: Effort) -> Sides:
    """One random vertex against the rest: the tabu search grows a region from it."""
    sides = np.full(instance.n, 1 if effort.rng.random() < 0.5 else -1, np.int8)
    sides[effort.rng.integers(instance.n)] *= -1
    return np.where(instance.fixed == 0, sides, instance.fixed)
