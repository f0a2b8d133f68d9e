"""How many connected pieces a graph and the sides of a partition have."""

import numpy as np
from numpy.typing import NDArray

from bnb.model.graph import Graph
from bnb.model.totals import crossing


def pieces_of_sides(graph: Graph, sides: NDArray[np.int8]) -> tuple[int, int] | None:
    """Count the pieces of V1 and of V2. None if the graph itself is not connected."""
    vertices, is_cut = np.arange(len(sides)), crossing(graph, sides)
    roots = _joined(vertices, graph.ends[~is_cut])
    if _joined(roots, graph.ends[is_cut]).any():
        return None
    root_sides = sides[roots == vertices]
    return int((root_sides > 0).sum()), int((root_sides < 0).sum())


def _joined(roots: NDArray[np.int64], ends: NDArray[np.int64]) -> NDArray[np.int64]:
    """Add edges to a forest in which each vertex points to the least vertex of its piece.

    Every root hooks onto its least neighbouring root, and then all paths are halved to nothing.
    """
    roots, (tails, heads) = roots.copy(), ends.T
    while len(tails):
        tails, heads = roots[tails], roots[heads]
        are_apart = tails != heads
        tails, heads = tails[are_apart], heads[are_apart]
        np.minimum.at(roots, np.maximum(tails, heads), np.minimum(tails, heads))
        while not np.array_equal(higher := roots[roots], roots):
            roots = higher
    return roots
