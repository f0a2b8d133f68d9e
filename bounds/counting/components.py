"""A bound for graphs that fall into many small pieces, where every relaxation sees a cut of 0."""

import numpy as np

from bounds.instance import Instance, Ints

SMALL = 10
"""Pieces of up to this many vertices are split in every way."""
MOST_CELLS = 10**8
"""Table entries updated in about 0.2 s."""
MOST_PIECES, MOST_MASS = 2000, 10**6
"""More pieces would take over a second, and more mass a table of many megabytes."""
UNREACHABLE = 2**62


def component_bound(instance: Instance) -> int:
    """The least cut of the small pieces, by a table over V1's mass. The rest is split for free."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    arcs = csr_array(
        (np.ones(len(instance.head)), instance.head, instance.start), (instance.n,) * 2
    )
    _, piece = connected_components(arcs, directed=False)
    sizes = np.bincount(piece)
    small = sizes[piece] <= SMALL
    total = int(instance.mass[small].sum())
    pieces = np.flatnonzero(sizes <= SMALL)
    if not 0 < len(pieces) <= MOST_PIECES or total > MOST_MASS:
        return instance.floor
    ends, weight = instance.edges()
    vertices, counted = np.flatnonzero(small), small[ends[:, 0]]
    unpaid = int(np.minimum(weight[~counted], 0).sum())
    ends, weight = ends[counted], weight[counted]
    least, cells = np.zeros(1, np.int64), 0
    for number in pieces:
        inside = piece[ends[:, 0]] == number
        members = vertices[piece[vertices] == number]
        splits = _splits(instance, members, ends[inside], weight[inside])
        cells += len(splits) * total
        if cells > MOST_CELLS:
            return instance.floor
        grown = np.full(len(least) + max(splits), UNREACHABLE)
        for mass, cut in splits.items():
            window = grown[mass : mass + len(least)]
            np.minimum(window, least + cut, out=window)
        least = grown
    rest = int(instance.mass[~small].sum())
    allowed = least[max(instance.low - rest, 0) : max(instance.high + 1, 0)]
    best = int(allowed.min(initial=UNREACHABLE))
    if best > UNREACHABLE // 2:
        return instance.floor  # no assignment is balanced, which the search reports
    return best + unpaid


def _splits(instance: Instance, vertices: Ints, ends: Ints, weight: Ints) -> dict[int, int]:
    """For each mass that a piece can give to V1, its least cut."""
    signs = 2 * (np.arange(2 ** len(vertices))[:, None] >> np.arange(len(vertices)) & 1) - 1
    signs = signs[(signs * instance.fixed[vertices] >= 0).all(1)]
    u, v = vertices.searchsorted(ends).T
    masses, cuts = (signs > 0) @ instance.mass[vertices], (signs[:, u] != signs[:, v]) @ weight
    worst_first = np.argsort(-cuts)
    return dict(zip(masses[worst_first].tolist(), cuts[worst_first].tolist(), strict=True))
