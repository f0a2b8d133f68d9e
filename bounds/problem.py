"""The integer problem: a graph, and a rule for each of its parts."""

from typing import NamedTuple

import numpy as np

from bounds.graphs.components import components
from bounds.instance import Instance, Ints, Sides

FREE = -1
"""In `Problem.fixed`, a vertex that may join any part."""


class Links(NamedTuple):
    """The graph in which each part must be connected. It has no vertex if none need be.

    It is not the graph that is cut: an edge of weight 0 connects too, and vertices that were
    merged without being neighbours are still apart here. Its vertex i lies in the problem's
    vertex home[i], and has the neighbours head[start[i]:start[i + 1]].
    """

    start: Ints
    head: Ints
    home: Ints

    @classmethod
    def of(cls, ends: Ints, home: Ints) -> "Links":
        """From rows (i, j). Neighbours that have the same home become one vertex."""
        piece = components(len(home), ends[home[ends[:, 0]] == home[ends[:, 1]]])
        homes = np.zeros(piece.max(initial=-1) + 1, np.int64)
        homes[piece] = home
        ones, zeros = np.ones(len(ends), np.int64), np.zeros(len(homes), np.int8)
        graph = Instance.from_edges(piece[ends], ones, homes, zeros, 0, 0)
        return cls(graph.start, graph.head, homes)

    @property
    def ends(self) -> Ints:
        tail = np.repeat(np.arange(len(self.home)), np.diff(self.start))
        return np.column_stack([tail, self.head])[tail < self.head]

    def piece_of(self, blocks: Ints) -> Ints:
        """For each vertex here, the connected piece of its part in which it lies."""
        block, ends = blocks[self.home], self.ends
        return components(len(block), ends[block[ends[:, 0]] == block[ends[:, 1]]])

    def pieces(self, blocks: Ints, parts: int) -> Ints:
        """Into how many connected pieces each part falls."""
        firsts = np.unique(self.piece_of(blocks), return_index=True)[1]
        return np.bincount(blocks[self.home[firsts]], minlength=parts)


NO_LINKS = Links(np.zeros(1, np.int64), np.zeros(0, np.int64), np.zeros(0, np.int64))


class Problem(NamedTuple):
    """Put each vertex in one of P >= 2 parts, so that each keeps its rule, at the least cut.

    A partition is an array of `blocks`: each vertex's part, from 0. A part may be empty if its
    limits allow that, and then counts as connected.
    """

    graph: Instance
    """The edges and the first masses. With two parts, it is the bisection that has the first
    limits and the fixed vertices, and part 0 for V1. With more, `graph.most` is the largest cap."""
    masses: Ints
    """A row for each vertex, and a column for each node weight."""
    least: Ints
    """A row for each part, and a column for each node weight. So has `most`."""
    most: Ints
    fixed: Ints
    """Each vertex's part, or FREE."""
    links: Links

    @classmethod
    def of(
        cls,
        graph: Instance,
        masses: Ints,
        least: Ints,
        most: Ints,
        fixed: Ints | None = None,
        links: Links = NO_LINKS,
    ) -> "Problem":
        """Only the edges of `graph` count."""
        masses, least, most = (
            np.array(rows, np.int64, order="C") for rows in (masses, least, most)
        )
        fixed = np.full(graph.n, FREE) if fixed is None else np.array(fixed, np.int64)
        total, high = int(masses[:, 0].sum()), int(most[:, 0].max())
        low, sides = total - high, np.zeros(graph.n, np.int8)
        if len(most) == 2:
            low = max(int(least[0, 0]), total - int(most[1, 0]))
            high = min(int(most[0, 0]), total - int(least[1, 0]))
            sides = sides_of(fixed) * (fixed != FREE)
        graph = graph._replace(mass=masses[:, 0].copy(), fixed=sides, low=low, high=high)
        return cls(graph, masses, least, most, fixed, links)

    @classmethod
    def of_bisection(cls, instance: Instance) -> "Problem":
        low, high, total = instance.low, instance.high, int(instance.mass.sum())
        least, most = np.array([[[low], [total - high]], [[high], [total - low]]], np.int64)
        fixed = np.where(instance.fixed == 0, FREE, blocks_of(instance.fixed))
        return cls(instance, instance.mass.reshape(-1, 1), least, most, fixed, NO_LINKS)

    @property
    def parts(self) -> int:
        return len(self.most)

    @property
    def is_connected(self) -> bool:
        return len(self.links.home) > 0

    @property
    def is_bisection(self) -> bool:
        """Is `graph` the whole problem? With two parts and further rules, it is a relaxation."""
        return self.most.shape == (2, 1) and not self.is_connected

    @property
    def kinds(self) -> Ints:
        """For each part, the first one that has the same rule. Such parts are interchangeable."""
        has_fixed = np.isin(np.arange(self.parts), self.fixed)
        rules = np.column_stack([self.least, self.most, has_fixed * np.arange(1, self.parts + 1)])
        _, first, kind = np.unique(rules, axis=0, return_index=True, return_inverse=True)
        return first[kind.ravel()]

    @property
    def ceiling(self) -> int:
        """Above every cut. So to prove this bound is to prove that there is no partition."""
        return int(self.graph.weight.clip(0).sum()) // 2 + 1

    def cut(self, blocks: Ints) -> int:
        graph = self.graph
        return int(graph.weight[blocks[graph.tail] > blocks[graph.head]].sum())

    def loads(self, blocks: Ints) -> Ints:
        """The masses of each part."""
        loads = np.zeros_like(self.most)
        for load, mass in zip(loads.T, self.masses.T, strict=True):
            np.add.at(load, blocks, mass)
        return loads

    def admits(self, blocks: Ints) -> bool:
        """Is this a partition that keeps every rule?"""
        is_placed = (blocks >= 0) & (blocks < self.parts)
        if not (is_placed & ((self.fixed == FREE) | (self.fixed == blocks))).all():
            return False
        loads = self.loads(blocks)
        if not ((self.least <= loads) & (loads <= self.most)).all():
            return False
        return not self.is_connected or bool(self.links.pieces(blocks, self.parts).max() <= 1)

    def contracted(self, label: Ints) -> "Problem | None":
        """The problem in which the vertices of each label, from 0, are one vertex.

        None if that joins vertices that are fixed to different parts.
        """
        count, held = int(label.max()) + 1, np.flatnonzero(self.fixed != FREE)
        fixed, masses = np.full(count, FREE), np.zeros((count, self.masses.shape[1]), np.int64)
        fixed[label[held]] = self.fixed[held]
        if (fixed[label[held]] != self.fixed[held]).any():
            return None
        np.add.at(masses, label, self.masses)
        (ends, weight), links = self.graph.edges(), self.links
        graph = Instance.from_edges(
            label[ends], weight, masses[:, 0], np.zeros(count, np.int8), 0, 0
        )
        if self.is_connected:
            links = Links.of(links.ends, label[links.home])
        return Problem.of(graph, masses, self.least, self.most, fixed, links)


def blocks_of(sides: Sides) -> Ints:
    """0 for V1 and 1 for V2."""
    return (sides < 0).astype(np.int64)


def sides_of(blocks: Ints) -> Sides:
    return (1 - 2 * blocks).astype(np.int8)
