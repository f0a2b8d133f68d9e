"""Splitting the edges into groups, of which every better cut must miss one.

The idea is from Delling, Fleischman, Goldberg, Razenshteyn and Werneck, Math. Programming 153
(2015). Contracting a group of long, well-spread paths gives vertices of high degree, and a few
branchings on those do the work of many on the original ones.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import helper, kernel
from bounds.evidence import Decomposition
from bounds.flows.crossings import crossings
from bounds.graphs.breadth_first import UNREACHED, Depths, breadth_first
from bounds.instance import Floats, Instance, Ints, Sides, Stop

VALUE_SHARE = 0.4
"""A group's value, as a share of the mean edge weight. Less wastes less weight, in more groups."""
PATHS = 4
"""A group's share of the edges is cut into this many paths, so that it is spread about."""
LONGEST = 0.55
"""Times the root of the order. Longer paths wall the others in, where few can cross."""
OFFERED, MOST_ROUNDS = 2, 30
"""A group is offered paths for this many times its share, as later ones take what is left and are
short. But each path adds to its tree, so there are at most so many."""
LEAST_SHARE = 12
"""With fewer edges a group, the contracted vertices are not worth the extra trees."""
MOST_CELLS = 10**8
"""Groups times vertices: the table of distances takes 400 MB."""
CANDIDATES = 4000
"""About the most vertices that are tried as the start of a path."""
APART = 2
"""Paths of one group keep this distance, since touching ones waste each other's edges."""


class Plan(NamedTuple):
    value: int
    groups: int
    share: float
    """Edges for each group."""
    short_crossings: bool = False


def plan(instance: Instance, cutoff: int) -> Plan | None:
    """How a decomposition for this cutoff would look, or None if it could not pay."""
    if not len(instance.weight) or cutoff < 1:
        return None
    value = max(1, int(np.minimum(instance.weight, cutoff).mean() * VALUE_SHARE))
    groups = -(-cutoff // value)
    share = int(np.minimum(instance.weight // value, groups).sum()) / 2 / groups
    fits = share >= LEAST_SHARE and groups * instance.n <= MOST_CELLS
    return Plan(value, groups, share) if fits else None


class _Stock(NamedTuple):
    start: Ints
    head: Ints
    twin: Ints
    uses: Ints
    """How many more groups each arc's edge may join."""
    bulk: Floats
    """What a vertex adds to the degree of a path through it."""
    order: Ints
    depth: Ints
    parent: Ints
    gain: Floats


class Groups:
    """Groups in the making, and the edges that are still to be had."""

    def __init__(
        self, instance: Instance, shape: Plan, rng: np.random.Generator, stop: Stop
    ) -> None:
        self._instance, self._shape, self._rng, self._stop = instance, shape, rng, stop
        n, most = instance.n, shape.value * shape.groups
        uses = np.minimum(instance.weight // shape.value, shape.groups)
        capped = instance._replace(weight=np.minimum(instance.weight, most))
        bulk = np.maximum(capped.degree / capped.weight.mean() - 1.9, 0.1)
        order, depth, parent = np.full((3, n), -1)
        arcs = instance.start, instance.head, instance.twin
        self._stock = _Stock(*arcs, uses, bulk, order, depth, parent, np.zeros(n))
        self._longest = LONGEST * n**0.5
        self._ends = np.column_stack([instance.tail, instance.head])
        self._arcs = [np.zeros(0, np.int64)] * shape.groups

    def __getitem__(self, group: int) -> Ints:
        return self._ends[self._arcs[group]]

    def missing(self, sides: Sides) -> list[int]:
        """The groups that have no edge in this cut, the poorest first."""
        return [g for g in self._poorest_first() if not np.diff(sides[self[g]]).any()]

    def cross(self, sides: Sides, reach: float) -> None:
        """Give a crossing to each group that misses this cut, as far as its edges go round.

        It reaches this much of a group's share into each side.
        """
        hops = int(min(reach * self._shape.share, self._longest)) + 1
        groups, stock = self.missing(sides), self._stock
        laid = crossings(
            self._instance, stock.twin, stock.uses, sides, len(groups), hops, self._rng, self._stop
        )
        for group, crossing in zip(groups, sorted(laid, key=len, reverse=True), strict=False):
            self._give(group, crossing)

    def fill(self) -> None:
        """Give the groups paths in turn, each far from its others."""
        n, stock = self._instance.n, self._stock
        distances = np.full((len(self._arcs), n), UNREACHED, np.int32)
        fresh = list(self._arcs)
        longest = min(self._shape.share / PATHS, self._longest)
        path = np.zeros(max(3, int(longest)), np.int64)
        dice = self._rng.random(2 * n)
        for _ in range(min(round(OFFERED * self._shape.share / longest), MOST_ROUNDS)):
            for group in self._poorest_first():
                if self._stop():
                    return
                ends = self._ends[fresh[group]].ravel()
                breadth_first(stock.start, stock.head, ends, depth=distances[group])
                length = _lay_path(stock, distances[group], dice[self._rng.integers(n) :], path)
                fresh[group] = path[:length].copy()
                self._give(group, fresh[group])

    def decomposition(self) -> Decomposition:
        assert (self._stock.uses >= 0).all(), "an edge is in more groups than its weight allows"
        return Decomposition(tuple(self._ends[arcs] for arcs in self._arcs), self._shape.value)

    def _poorest_first(self) -> list[int]:
        return sorted(range(len(self._arcs)), key=lambda group: len(self._arcs[group]))

    def _give(self, group: int, arcs: Ints) -> None:
        """Add those that are new to the group. Their order stays, so that its halves are paths."""
        twin, had = self._stock.twin, len(self._arcs[group])
        arcs = np.concatenate([self._arcs[group], arcs])
        arcs = arcs[np.sort(np.unique(np.minimum(arcs, twin[arcs]), return_index=True)[1])]
        self._arcs[group] = arcs
        np.subtract.at(self._stock.uses, np.concatenate([arcs[had:], twin[arcs[had:]]]), 1)


@kernel
def _lay_path(stock: _Stock, distance: Depths, dice: Floats, path: Ints) -> int:
    """Find a straight path far from the group's others. Write its arcs and return how many."""
    n = len(distance)
    best, end = 0.0, n
    stride = 1 + n // CANDIDATES
    for v in range(int(dice[0] * stride), n, stride):
        unused = 0
        for arc in range(stock.start[v], stock.start[v + 1]):
            unused += stock.uses[arc] > 0
        score = min(distance[v], n) * (1 + dice[v]) * np.sqrt(unused)
        if score > best:
            best, end = score, v
    if end == n:
        return 0
    for _ in range(2):  # from the middle of a region, the far end is a better start
        end, length = _best_end(stock, distance, dice, end, len(path))
        if length == len(path):
            break
    for k in range(length):
        path[k] = stock.parent[end]
        end = stock.head[path[k]]
    return length


@helper
def _best_end(
    stock: _Stock, distance: Depths, dice: Floats, origin: int, longest: int
) -> tuple[int, int]:
    """Of the shortest paths from `origin` over unused edges, the bulkiest's end and length."""
    order, depth, gain = stock.order, stock.depth, stock.gain
    order[0], depth[origin], gain[origin] = origin, 0, 0.0
    done, count, end = 0, 1, origin
    while done < count:
        v = order[done]
        done += 1
        end = v if gain[v] > gain[end] else end
        for arc in range(stock.start[v], stock.start[v + 1]):
            w = stock.head[arc]
            if stock.uses[arc] == 0 or distance[w] < APART or depth[v] == longest:
                continue
            if depth[w] < 0:
                order[count], depth[w], gain[w] = w, depth[v] + 1, -1.0
                count += 1
            reached = gain[v] + stock.bulk[w] * min(distance[w], APART + 1) + 0.01 * dice[w]
            if depth[w] == depth[v] + 1 and reached > gain[w]:
                gain[w], stock.parent[w] = reached, stock.twin[arc]
    length = depth[end]
    for place in range(count):
        depth[order[place]] = -1
    return end, length
