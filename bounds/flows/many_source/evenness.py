"""What sources prove beyond the plain rule if they are spread like the mass.

The plain rule takes every source to lie in a full part. But of a total mass N, a remainder
r = N mod most lies in parts with room. A source in a part of mass p receives most - p more, so
evenly spread sources gain r (most - r) / N each. That is half as much again at sides of 3 to 1,
and it matters too when loose components leave slack for the main one.

Sources are never spread exactly, so one more flow along a spanning tree shifts them until they are.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.flows.many_source.subgraph import Subgraph
from bounds.instance import Ints

GOLDEN = (5**0.5 - 1) / 2


class Shift(NamedTuple):
    """A flow that leaves at least `share` times its mass of the sources' room at each vertex."""

    share: int
    amounts: Ints
    """From each vertex to its parent, the head of its first arc. A root sends nothing."""


class Line(NamedTuple):
    """The masses end to end, so that each subtree of the breadth-first forest is a stretch."""

    order: Ints
    ends: Ints
    """Where each mass ends, in that order."""
    parent: Ints
    below: Ints
    """The mass of each subtree."""
    remainder: int
    room: int

    @classmethod
    def of(cls, subgraph: Subgraph) -> "Line":
        own = np.arange(subgraph.n)
        parent = np.minimum(subgraph.head[subgraph.start[:-1]], own)
        place, order = np.empty((2, subgraph.n), np.int64)
        _place(parent, _subtree_sums(parent, np.ones_like(own)), place, np.empty_like(own))
        order[place] = own
        below = _subtree_sums(parent, subgraph.mass.copy())
        remainder = int(subgraph.mass.sum()) % subgraph.most if subgraph.most > 0 else 0
        return cls(
            order,
            subgraph.mass[order].cumsum(),
            parent,
            below,
            remainder,
            subgraph.most - remainder,
        )

    @property
    def gain(self) -> float:
        """Of each source."""
        return self.remainder * self.room / int(self.ends[-1])

    def at(self, shares: np.ndarray) -> Ints:
        """The vertices that lie these shares, in [0, 1), of the way along."""
        return self.order[self.ends[:-1].searchsorted(shares * self.ends[-1], "right")]

    def stratified(self, count: int, turn: int) -> Ints:
        """Evenly spaced vertices. Successive turns fill each other's gaps."""
        return self.at((np.arange(count) + turn * GOLDEN % 1) / count)

    def shift(self, counts: Ints) -> Shift:
        """For this many even sources at each vertex."""
        held = _subtree_sums(self.parent, counts * self.room)
        roots = self.parent == np.arange(len(counts))
        share = int((held[roots] // self.below[roots]).min())
        return Shift(share, np.where(roots, 0, held - share * self.below))


@kernel
def _subtree_sums(parent: Ints, values: Ints) -> Ints:
    """In place. Parents come before their children."""
    for v in range(len(parent) - 1, 0, -1):
        values[parent[v]] += values[v] * (parent[v] != v)
    return values


@kernel
def _place(parent: Ints, size: Ints, place: Ints, vacant: Ints) -> None:
    """Number the forest in preorder."""
    total = 0
    for v in range(len(parent)):
        if parent[v] == v:
            place[v], total = total, total + size[v]
        else:
            place[v] = vacant[parent[v]]
            vacant[parent[v]] += size[v]
        vacant[v] = place[v] + 1
