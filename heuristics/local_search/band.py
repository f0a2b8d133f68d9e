"""The vertices near a cut's border, as a problem of their own."""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.instance import Instance, Ints, Sides
from heuristics.effort import Cut, Effort
from heuristics.multilevel.coarsening import contract


class Band(NamedTuple):
    """Vertex 0 stands for all that is pinned to V1, and vertex 1 for V2. Neither has mass."""

    instance: Instance
    sides: Sides
    depth: Ints  # steps from the other side
    place: Ints  # of each vertex of the whole graph

    def whole(self, cut: Cut) -> Cut:
        """A cut of the band, as a cut of the whole graph."""
        return cut._replace(sides=cut.sides[self.place])


def band_around(instance: Instance, sides: Sides, share: float, most: int, effort: Effort) -> Band:
    """Of each side, the `share` that is nearest to the border may move: `most` vertices in all."""
    order, depth = order_by_depth(instance, sides, 2 * most, effort)
    pinned = sides.copy()
    for side in (1, -1):
        near = order[sides[order] == side]
        near = near[: min(int(share * np.count_nonzero(sides == side)), most // 2)]
        pinned[near] = instance.fixed[near]
    loose = order[pinned[order] == 0]
    place = (pinned < 0).astype(np.int64)
    place[loose] = 2 + np.arange(len(loose))
    _, low, high = instance.left_to_balance(pinned)
    rest = instance._replace(mass=instance.mass * (pinned == 0), fixed=pinned, low=low, high=high)
    band = contract(rest, place, effort, fewest=2)
    band.fixed[:2] = 1, -1
    band_sides = np.append(band.fixed[:2], sides[loose])
    return Band(band, band_sides, np.append([0, 0], depth[loose]), place)


def border_size(instance: Instance, sides: Sides, effort: Effort) -> int:
    return len(order_by_depth(instance, sides, 0, effort)[0])


def order_by_depth(
    instance: Instance, sides: Sides, most: int, effort: Effort
) -> tuple[Ints, Ints]:
    """The border, and then ever deeper vertices until there are `most`; and each one's depth."""
    depth, order = np.zeros(instance.n, np.int64), np.empty(instance.n, np.int64)
    reached = _order_by_depth(instance, sides, most, depth, order)
    effort.spend((len(instance.head) / 4 + 2 * instance.n) * (1 + 2 * reached / instance.n))
    return order[:reached], depth


@kernel
def _order_by_depth(instance: Instance, sides: Sides, most: int, depth: Ints, order: Ints) -> int:
    """Search breadth first from the border, at depth 1. Returns how many vertices it reached."""
    queued = scanned = 0
    for v in range(len(sides)):
        for arc in range(instance.start[v], instance.start[v + 1]):
            if sides[instance.head[arc]] != sides[v] and depth[v] == 0:
                depth[v], order[queued] = 1, v
                queued += 1
    while scanned < queued < most:
        v = order[scanned]
        scanned += 1
        for arc in range(instance.start[v], instance.start[v + 1]):
            u = instance.head[arc]
            if depth[u] == 0:
                depth[u], order[queued] = depth[v] + 1, u
                queued += 1
    return queued
