"""How many connected pieces a graph and the sides of a partition have."""

import numpy as np
from numpy.typing import NDArray

from bnb.model.graph import Graph
from bnb.model.totals import crossing
from bounds.graphs.components import components


def pieces_of_sides(graph: Graph, sides: NDArray[np.int8]) -> tuple[int, int] | None:
    """Count the pieces of V1 and of V2. None if the graph itself is not connected."""
    is_cut = crossing(graph, sides)
    piece = components(len(sides), graph.ends[~is_cut])
    count = int(piece.max(initial=-1)) + 1
    if components(count, piece[graph.ends[is_cut]]).any():
        return None
    in_v1 = len(np.unique(piece[sides > 0]))
    return in_v1, count - in_v1
