"""The vertices near a cut's border, as a problem of their own."""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.graphs.breadth_first import Depths, breadth_first
from bounds.instance import Instance, Ints, Sides
from heuristics.candidates import Cut
from heuristics.effort import Effort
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
    order, depth = _order_by_depth(instance, sides, 2 * most, effort)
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
    return Band(band, band_sides, np.append([0, 0], depth[loose] + 1), place)


def border_size(instance: Instance, sides: Sides, effort: Effort) -> int:
    return len(_order_by_depth(instance, sides, 0, effort)[0])


def _order_by_depth(
    instance: Instance, sides: Sides, most: int, effort: Effort
) -> tuple[Ints, Depths]:
    """The border, and then ever deeper vertices until there are `most`; and each one's depth."""
    border = np.empty(instance.n, np.int64)
    border = border[: _list_border(instance, sides, border)]
    order, depth = breadth_first(instance.start, instance.head, border, most)
    effort.spend((len(instance.head) / 4 + 2 * instance.n) * (1 + 2 * len(order) / instance.n))
    return order, depth


@kernel
def _list_border(instance: Instance, sides: Sides, border: Ints) -> int:
    """Write the vertices that have an edge in the cut, and return how many."""
    count = 0
    for v in range(len(sides)):
        for arc in range(instance.start[v], instance.start[v + 1]):
            if sides[instance.head[arc]] != sides[v]:
                border[count] = v
                count += 1
                break
    return count
