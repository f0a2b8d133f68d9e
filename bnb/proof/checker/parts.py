"""The integer problem that a proof speaks of: a graph, and a rule for each of its parts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bnb.proof.checker.statement import Ints, Statement, components, merged_edges, totals

FREE = -1
"""In `PartsStatement.fixed`, a vertex that may join any part."""


@dataclass(frozen=True, eq=False)
class PartsStatement:
    """Put each vertex in one of P >= 2 parts, so that each keeps its rule, at the least cut.

    An empty part counts as connected.
    """

    ends: Ints
    """Sorted, distinct rows (u, v) with u < v. A weight may be 0."""
    weight: Ints
    masses: Ints
    """A row for each vertex, and a column for each node weight."""
    least: Ints
    """A row for each part, and a column for each node weight. So has `most`."""
    most: Ints
    fixed: Ints
    """Each vertex's part from 0, or FREE."""
    links: Ints
    """The edges, like `ends`, of the graph in which each part must be connected."""
    home: Ints
    """The vertex in which each vertex of `links` lies. Empty if no part need be connected."""

    @property
    def n(self) -> int:
        return len(self.masses)

    @property
    def parts(self) -> int:
        return len(self.most)

    @property
    def is_connected(self) -> bool:
        return len(self.home) > 0

    @property
    def floor(self) -> int:
        """The bound that needs no reason: only the negative edges are cut."""
        return int(self.weight[self.weight < 0].sum())

    @property
    def ceiling(self) -> int:
        """Above every cut. So to prove this bound is to prove that there is no partition."""
        return int(self.weight[self.weight > 0].sum()) + 1

    @cached_property
    def bisection(self) -> Statement:
        """The edges and the first masses.

        With two parts, it is the relaxation that has the first limits and the fixed vertices, and
        part 0 for V1. With more, it says only that no part outweighs the largest cap.
        """
        mass, least, most = self.masses[:, 0], self.least[:, 0].tolist(), self.most[:, 0].tolist()
        total, sides = int(mass.sum()), np.zeros(self.n, np.int8)
        low, high = total - max(most), max(most)
        if self.parts == 2:
            low, high = max(least[0], total - most[1]), min(most[0], total - least[1])
            sides[self.fixed == 0], sides[self.fixed == 1] = 1, -1
        return Statement(self.ends, self.weight, mass, sides, low, high, np.arange(self.n))

    def cut(self, blocks: Ints) -> int:
        return int(self.weight[blocks[self.ends[:, 0]] != blocks[self.ends[:, 1]]].sum())

    def fault(self, blocks: Ints) -> str | None:
        """What keeps these blocks from being a partition under the rules."""
        if blocks.min() < 0 or blocks.max() >= self.parts:
            return "has a block that the problem does not"
        if ((self.fixed != FREE) & (self.fixed != blocks)).any():
            return "moves a fixed vertex"
        loads = totals(self.parts, blocks, self.masses)
        if ((loads < self.least) | (loads > self.most)).any():
            return "breaks its balance rule"
        if self.is_connected:
            block = blocks[self.home]
            if self._pieces_within(block).max() >= len(np.unique(block)):
                return "has a part that is not connected"
        return None

    def contracted(self, label: Ints) -> "PartsStatement | None":
        """The problem in which the vertices of each label, from 0, are one vertex.

        None if that joins vertices that are fixed to different parts. Linked vertices that get the
        same home become one too, and are numbered in the order of their least members.
        """
        count, held = int(label.max()) + 1, self.fixed != FREE
        fixed = np.full(count, FREE)
        fixed[label[held]] = self.fixed[held]
        if (fixed[label[held]] != self.fixed[held]).any():
            return None
        links, home = self.links, label[self.home]
        if self.is_connected:
            piece = in_order_of_appearance(self._pieces_within(home))
            home = home[np.unique(piece, return_index=True)[1]]
            links, _ = merged_edges(len(home), piece[links], np.zeros(len(links), np.int64))
        edges = merged_edges(count, label[self.ends], self.weight)
        masses = totals(count, label, self.masses)
        return PartsStatement(*edges, masses, self.least, self.most, fixed, links, home)

    @property
    def is_plainly_infeasible(self) -> bool:
        """Does counting show that no partition keeps the rules?"""
        total, least, most = self.masses.sum(0), self.least.astype(object), self.most.astype(object)
        room = np.minimum(most, total - (least.sum(0) - least))  # the other parts need their least
        held = self.fixed != FREE
        return bool(
            (least > room).any()
            or (most.sum(0) < total).any()
            or (self.masses.max(0) > room.max(0)).any()
            or (totals(self.parts, self.fixed[held], self.masses[held]) > room).any()
            or (self.is_connected and self._has_bad_islands(least.min(0), room.max(0)))
        )

    def _has_bad_islands(self, lightest: Ints, heaviest: Ints) -> bool:
        """Each connected piece of the links must be a union of whole parts."""
        piece, island = components(len(self.home), self.links), np.zeros(self.n, np.int64)
        island[self.home] = piece
        held, island_of_part = self.fixed != FREE, np.zeros(self.parts, np.int64)
        island_of_part[self.fixed[held]] = island[held]
        if (island[self.home] != piece).any():
            return True
        if (island_of_part[self.fixed[held]] != island[held]).any():
            return True
        masses = totals(int(piece.max()) + 1, island, self.masses).astype(object)
        needed = np.maximum((-(-masses // np.maximum(heaviest, 1))).max(1), 1)
        return bool(needed.sum() > self.parts or (needed[:, None] * lightest > masses).any())

    def _pieces_within(self, owner: Ints) -> Ints:
        """The connected pieces of the links whose ends have the same owner."""
        inner = owner[self.links[:, 0]] == owner[self.links[:, 1]]
        return components(len(owner), self.links[inner])


def in_order_of_appearance(label: Ints) -> Ints:
    """The same classes, numbered from 0 in the order of their least members."""
    _, first, place = np.unique(label, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[place]
