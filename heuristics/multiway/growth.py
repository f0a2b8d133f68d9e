"""Parts that spread from a few vertices: to start a partition, or to make its parts connected."""

import numpy as np

from bounds.compiled import kernel
from bounds.instance import Ints
from bounds.problem import FREE, Links, Problem
from heuristics.effort import Effort
from heuristics.multiway.pieces import NOWHERE, label_pieces

GROWING_WORK = 6000, 2  # Python's share, and that of each vertex and arc
CORRIDOR_WORK = 25_000, 6
TRESPASS = 5  # a step through another part is this much longer than a step at home
CROWDING = 10  # and one beside a foreign anchor this much: corridors that touch wall others in


def grown(problem: Problem, effort: Effort) -> Ints:
    """Each part spreads from its fixed vertices, or else from one that is drawn by its mass."""
    graph, blocks = problem.graph, np.where(problem.fixed == FREE, NOWHERE, problem.fixed)
    free = np.flatnonzero(blocks == NOWHERE)
    is_seeded = np.bincount(blocks + 1, minlength=problem.parts + 1)[1:] > 0
    unseeded = effort.rng.permutation(np.flatnonzero(~is_seeded))[: len(free)]
    drawn = np.argsort(effort.rng.exponential(size=len(free)) / (graph.mass[free] + 1))
    blocks[free[drawn[: len(unseeded)]]] = unseeded
    _spread(graph.start, graph.head, blocks, np.empty_like(blocks))
    if (is_unreached := blocks == NOWHERE).any():
        island = label_pieces(graph.start, graph.head, blocks)[is_unreached]
        blocks[is_unreached] = effort.rng.integers(problem.parts, size=graph.n)[island]
    effort.spend(GROWING_WORK[0] + GROWING_WORK[1] * sum(graph.size))
    return blocks


def mended(problem: Problem, blocks: Ints, effort: Effort) -> Ints:
    """Each part keeps its heaviest piece, and its other pieces go to their neighbours.

    An *anchor* cannot go: it is fixed, or is a vertex of several spots. It gets a corridor to the
    heaviest piece. If the corridors block each other, some parts stay in pieces.
    """
    start, head, home = links = problem.links
    part = blocks[home]
    piece = label_pieces(start, head, part)
    mass = np.bincount(piece, problem.graph.mass[home] + effort.rng.random(len(home)))
    shuffled = effort.rng.permutation(len(home))
    by_mass = shuffled[np.argsort(-mass[piece[shuffled]], kind="stable")]
    hubs = by_mass[np.unique(part[by_mass], return_index=True)[1]]
    is_anchor = ((problem.fixed != FREE) | (np.bincount(home) > 1))[home]
    is_anchor[hubs] = True
    if len(np.unique(piece[is_anchor])) > len(hubs):
        for hub in effort.rng.permutation(hubs):
            if is_anchor[part == part[hub]].sum() > 1 and not effort.stop():
                _lay_corridors(links, hub, part, is_anchor, effort)
        piece = label_pieces(start, head, part)
    kept = np.where(np.bincount(piece, is_anchor)[piece] > 0, part, NOWHERE)
    _spread(start, head, kept, np.empty_like(kept))
    blocks = blocks.copy()
    blocks[home] = np.where(kept == NOWHERE, part, kept)
    effort.spend(2 * GROWING_WORK[0] + GROWING_WORK[1] * (10 * len(home) + len(head)))
    return blocks


def _lay_corridors(links: Links, hub: int, part: Ints, is_anchor: Ints, effort: Effort) -> None:
    """Claim short paths from the hub to its part's anchors, as anchors, around those of others."""
    from scipy.sparse import csgraph, csr_array  # slow to import

    is_home, size = part == part[hub], len(part)
    is_barred, step = is_anchor & ~is_home, np.where(is_home, 1.0, TRESPASS)
    step[links.head[is_barred.repeat(np.diff(links.start))]] *= CROWDING
    step[is_barred] = np.inf
    lengths = (step * (1 + effort.rng.random(size)))[links.head]
    roads = csr_array((lengths, links.head, links.start), (size, size))
    before = csgraph.dijkstra(roads, indices=hub, return_predecessors=True)[1]
    for anchor in np.flatnonzero(is_home & is_anchor):
        spot = before[anchor]
        while spot >= 0 and not is_anchor[spot]:
            part[spot], is_anchor[spot], spot = part[hub], True, before[spot]
    effort.spend(CORRIDOR_WORK[0] + CORRIDOR_WORK[1] * len(links.head))


@kernel
def _spread(start: Ints, head: Ints, part: Ints, queue: Ints) -> None:
    """Give each vertex that is NOWHERE the part of the nearest one that has a part."""
    done = size = 0
    for v in range(len(part)):
        if part[v] != NOWHERE:
            queue[size] = v
            size += 1
    while done < size:
        v = queue[done]
        for arc in range(start[v], start[v + 1]):
            if part[head[arc]] == NOWHERE:
                part[head[arc]], queue[size] = part[v], head[arc]
                size += 1
        done += 1
