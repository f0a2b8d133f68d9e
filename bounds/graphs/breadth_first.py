"""Breadth-first search, on a graph whose vertex v has the neighbours head[start[v]:start[v + 1]].

Stored proofs of the many-source flow number the vertices by `forest`, whose order may not change.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import kernel
from bounds.instance import Ints

Depths: TypeAlias = NDArray[np.int32]

UNREACHED = 2**30
"""The depth of a vertex that no search has come to."""
_NONE = np.zeros(0, np.int64)


def breadth_first(
    start: Ints, head: Ints, sources: Ints, most: int = UNREACHED, depth: Depths | None = None
) -> tuple[Ints, Depths]:
    """The sources, then ever deeper vertices until there are `most`; and every vertex's depth.

    Given the `depth` from earlier sources, it lowers that, and visits only what has come nearer.
    """
    order = np.empty(len(start) - 1, np.int64)
    depth = np.full(len(order), UNREACHED, np.int32) if depth is None else depth
    return order[: _search(start, head, sources, _NONE, most, order, depth)], depth


def forest(start: Ints, head: Ints, first: int) -> tuple[Ints, Depths]:
    """The same from one source, for all vertices. A later component begins at its least vertex."""
    n = len(start) - 1
    order, depth = np.empty(n, np.int64), np.full(n, UNREACHED, np.int32)
    _search(start, head, np.full(min(n, 1), first), np.arange(n), n, order, depth)
    return order, depth


@kernel
def _search(
    start: Ints, head: Ints, sources: Ints, spares: Ints, most: int, order: Ints, depth: Depths
) -> int:
    """Whenever it runs dry, it goes on from the next spare that is unreached. Returns the count."""
    count = done = spare = 0
    for v in sources:
        if depth[v] > 0:
            order[count], depth[v] = v, 0
            count += 1
    while count < most:
        if done == count:
            while spare < len(spares) and depth[spares[spare]] != UNREACHED:
                spare += 1
            if spare == len(spares):
                break
            order[count], depth[spares[spare]] = spares[spare], 0
            count += 1
        v = order[done]
        done += 1
        deeper = depth[v] + 1
        for arc in range(np.uint64(start[v]), np.uint64(start[v + 1])):
            u = np.uint64(head[arc])  # unsigned indices spare a test for negative ones
            if depth[u] > deeper:
                order[count], depth[u] = u, deeper
                count += 1
    return count
