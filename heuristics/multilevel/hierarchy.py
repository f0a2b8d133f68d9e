"""The multilevel cycle: coarsen, divide the coarsest graph, and refine on the way back."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.instance import Instance, Ints
from heuristics.effort import Effort
from heuristics.multilevel.coarsening import STALL, cluster, contract
from heuristics.multilevel.propagation import propagate

HEAVIEST = 3  # a cluster's mass, in mean masses of the coarsest graph

Labels: TypeAlias = NDArray[Any]
"""Each vertex's side, or its block."""


class Level(NamedTuple):
    graph: Instance
    cluster_of: Ints  # for each vertex of the level before
    member: Ints  # one of those for each cluster


class Hierarchy:
    """Ever smaller graphs, down to `coarsest` or `enough` vertices.

    No edge that a parent cuts is contracted, so the coarse graphs can piece their cuts together.
    Nor does a cluster mix the labels in `apart`.
    """

    def __init__(
        self,
        graph: Instance,
        parents: Sequence[Labels],
        coarsest: float,
        enough: int,
        effort: Effort,
        apart: Sequence[Labels] = (),
    ) -> None:
        self._parents, self._effort = parents, effort
        self.levels = _coarsen(graph, _colours(graph, [*apart, *parents]), coarsest, enough, effort)
        self._coarsest = self.levels[-1].graph if self.levels else graph

    def cycle(
        self, divide: Callable[[Instance], Labels], refine: Callable[[Instance, Labels], Labels]
    ) -> Labels:
        """From the first parent, or else from `divide`. The finest graph is left to the caller."""
        if self._parents:
            labels = self._parents[0]
            for level in self.levels:
                labels = labels[level.member]
        else:
            labels = divide(self._coarsest)
        for level in reversed(self.levels):
            if not self._effort.stop():
                labels = refine(level.graph, labels)
            labels = labels[level.cluster_of]
        return labels


def _colours(graph: Instance, parents: Sequence[Labels]) -> Ints:
    """Two vertices have one colour if they are fixed alike and no parent parts them."""
    colour = graph.fixed.astype(np.int64)
    for parent in parents:
        colour = colour * (int(np.ptp(parent)) + 1) + parent
    return colour


def _coarsen(
    graph: Instance, colour: Ints, coarsest: float, enough: int, effort: Effort
) -> list[Level]:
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
        member = np.empty(graph.n, np.int64)
        member[cluster_of] = np.arange(len(cluster_of))
        colour = colour[member]
        levels.append(Level(graph, cluster_of, member))
    return levels
