"""The bound that flows into many sources prove, in exact integers.

No part weighs more than `most`. If every vertex sends at most its mass to a source s, then at most
most - mass(s) of what arrives comes from s's own part, and the rest crosses the cut. The flows,
and the subgraph that they run in, are hints: nothing about them is believed until it is checked.
"""

from collections.abc import Iterable
from copy import copy
from fractions import Fraction

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.flow.conservation import (
    BAD_AMOUNT,
    BAD_ARC,
    TOO_MUCH,
    FlowSums,
    descend,
    find_cells,
    send,
)
from bnb.proof.checker.flow.knapsack import least_weight
from bnb.proof.checker.statement import Ints, Statement, totals

MASS_BITS = 30
"""Masses are rounded down to a total below 2 ** this, and the cap with them."""
MAX_TOTAL = 2**60
"""Of the sources times the total mass. No sum below then passes 2 ** 63."""
_FAULTS = {
    BAD_ARC: "a flow leaves a vertex by an arc that it does not have",
    BAD_AMOUNT: "a flow carries a negative amount, or more than all the mass",
    TOO_MUCH: "a vertex sends more than its mass",
}


class Ledger:
    """Adds up flows in a subgraph, whose vertex i is `vertex[i]` and has the arcs from start[i].

    No arc's load passes four times the total mass for each source.
    """

    def __init__(self, problem: Statement, vertex: Ints, start: Ints, head: Ints) -> None:
        n, start, head = len(vertex), start.astype(np.uint32), head.astype(np.uint32)
        degree: Ints = np.diff(start.astype(np.int64))
        named = ((vertex >= 0) & (vertex < len(problem.mass))).all() and len(np.unique(vertex)) == n
        listed = len(degree) == n and start[0] == 0 and start[-1] == len(head)
        if not n or not named or not listed or (degree < 1).any() or (head >= n).any():
            raise ProofError("its flows run in no subgraph")
        self._tail, self._weight = np.repeat(np.arange(n, dtype=np.uint32), degree), problem.weight
        self._edge = problem.edges_between(np.column_stack([vertex[self._tail], vertex[head]]))
        if (self._weight[self._edge] <= 0).any() or np.bincount(self._edge).max() > 2:
            raise ProofError("its flows use an edge that has no positive weight, or repeat one")
        shift = max(problem.total_mass.bit_length() - MASS_BITS, 0)
        self._network = FlowSums.empty(start, head, problem.mass[vertex].astype(np.int64) >> shift)
        self._most = max(problem.high, problem.total_mass - problem.low) >> shift
        self._total = int(self._network.mass.sum())
        self.even, self.sources, self._value = np.zeros(n, np.int64), 0, 0

    def blank(self) -> "Ledger":
        """Another for the same subgraph, with no flows."""
        other = copy(self)
        other._network = FlowSums.empty(*self._network[:3])
        other.even, other.sources, other._value = np.zeros_like(self.even), 0, 0
        return other

    def include(self, other: "Ledger") -> None:
        self._count(other.sources)
        self._network.loads[:] += other._network.loads
        self.even += other.even
        self._value += other._value

    def add(self, source: int, is_even: bool, slots: Ints, amounts: Ints) -> None:
        """Enter a flow in which vertex v sends amounts[v] along its arc number slots[v]."""
        self._admit(source, is_even)
        self._send(self._network, source, slots, amounts)

    def add_overlay(
        self,
        hubs: int,
        order: Ints,
        up: Ints,
        start: Ints,
        bridges: Ints,
        trees: Iterable[tuple[int, bool, Ints, Ints]],
    ) -> None:
        """Enter flows among the cells of a forest, each cell taken for one vertex.

        `order` lists the forest's roots, the hubs, and then every other vertex after the head of
        its arc `up`. Cell c has the arcs from start[c], each by way of an edge that leaves it: its
        bridge. What such an arc carries goes from hub to hub, over the bridge and through the
        forest. A cell that supplies anything is charged for taking all its mass to its hub.
        """
        network, n = self._network, len(self.even)
        order, up, earlier = order.astype(np.uint32), up.astype(np.uint32), self.sources
        cell, mass = np.full(n, -1, np.int32), np.zeros(min(max(hubs, 0), n), np.int64)
        if not len(order) == len(up) == n or not find_cells(
            network, len(mass), order, up, cell, mass
        ):
            raise ProofError("an overlay's cells are no forest")
        bridges, hubs = bridges.astype(np.int64), len(mass)
        overlay = self._overlay(cell, mass, start.astype(np.uint32), bridges)
        for source, is_even, slots, amounts in trees:
            self._admit(source, is_even)
            if order[cell[source]] != source:
                raise ProofError("a source is not the hub of its cell")
            self._send(overlay, int(cell[source]), slots, amounts)

        most = 2 * self._total * (self.sources - earlier)  # a tree enters a cell and leaves it
        if 4 * overlay.loads.sum(dtype=np.float64) > 2**63:
            raise ProofError(_FAULTS[BAD_AMOUNT])
        passing = network.mass * overlay.uses[cell]
        for ends in self._tail, network.head:
            np.add.at(passing, ends[bridges], overlay.loads)
        np.add.at(network.loads, bridges, overlay.loads)
        if passing.max() > most or not descend(network, hubs, order, up, passing, most):
            raise ProofError(_FAULTS[BAD_AMOUNT])

    def add_ball(self, source: int, arcs: Ints, amounts: Ints) -> None:
        """Enter a flow of these amounts against these arcs, in time that depends only on them."""
        _, head, mass, loads, _, supply = self._network
        self._admit(source, False)
        if amounts.min() < 0 or amounts.max() > self._total:
            raise ProofError(_FAULTS[BAD_AMOUNT])
        if arcs.min() < 0 or arcs.max() >= len(head):
            raise ProofError("a flow uses an arc that the subgraph does not have")
        senders, receivers = head[arcs].astype(np.int64), self._tail[arcs].astype(np.int64)
        np.add.at(loads, arcs, amounts)
        np.add.at(supply, senders, amounts)
        if (supply[senders] != amounts).any():
            raise ProofError("a vertex sends along two arcs")
        np.subtract.at(supply, receivers, amounts)
        if (supply[senders] > mass[senders]).any():
            raise ProofError(_FAULTS[TOO_MUCH])
        self._value += int(mass[source] - supply[source]) - self._most
        supply[senders] = supply[receivers] = 0

    def spread(self, share: int, amounts: Ints) -> None:
        """Credit the room that parts which are not full leave to the evenly spread sources.

        With r the total mass modulo `most`, a source in a part of mass p earns at least
        h = min(most - p, most - r) more, and the sum of mass * h is at least r (most - r). Each
        source starts with most - r. If moving `amounts` along the first arcs leaves each vertex
        `share` times its mass, they earn share * r, less what the move takes across the cut.
        """
        if not 0 < self._most < self._total or not 0 <= share <= self.sources:
            raise ProofError("its sources cannot be spread")
        remainder, limit = self._total % self._most, self.sources * self._total
        if amounts.min() < -limit or amounts.max() > limit:
            raise ProofError("spreading its sources moves more than there is")
        start, head, mass, loads, _, _ = self._network
        sent = amounts.astype(object)
        np.subtract.at(sent, head[start[:-1]], amounts.astype(object))
        if (self.even * (self._most - remainder) - sent < share * mass).any():
            raise ProofError("its sources are not spread as evenly as it says")
        loads[start[:-1]] += np.abs(amounts)
        self._value += share * remainder

    def bound(self) -> Fraction:
        floor = int(self._weight[self._weight < 0].sum())
        loads = totals(len(self._weight), self._edge, self._network.loads.astype(np.uint64))
        return floor + least_weight(loads, self._weight, self._value)

    def _count(self, sources: int) -> None:
        self.sources += sources
        if self.sources * self._total > MAX_TOTAL:
            raise ProofError("it has too many sources")

    def _admit(self, source: int, is_even: bool) -> None:
        if not 0 <= source < len(self.even):
            raise ProofError("it has a source that is no vertex")
        self._count(1)
        self.even[source] += is_even

    def _send(self, network: FlowSums, source: int, slots: Ints, amounts: Ints) -> None:
        if not len(slots) == len(amounts) == len(network.mass):
            raise ProofError(_FAULTS[BAD_ARC])
        slots, amounts = np.asarray(slots, np.uint16), np.asarray(amounts, np.int64)
        fault, arrived = send(network, source, slots, amounts, self._total)
        if fault:
            raise ProofError(_FAULTS[fault])
        self._value += arrived - self._most

    def _overlay(self, cell: Ints, mass: Ints, start: Ints, bridges: Ints) -> FlowSums:
        """The graph of the cells. Each arc leads to the cell at its bridge's other end."""
        degree: Ints = np.diff(start.astype(np.int64))
        listed = len(degree) == len(mass) and start[0] == 0 and start[-1] == len(bridges)
        if not listed or (degree < 0).any() or ((bridges < 0) | (bridges >= len(self._tail))).any():
            raise ProofError("an overlay has an arc that the subgraph does not")
        own = np.repeat(np.arange(len(mass)), degree)
        near, far = cell[self._tail[bridges]], cell[self._network.head[bridges]]
        if ((near != own) & (far != own)).any():
            raise ProofError("an overlay has a bridge that does not touch its cell")
        return FlowSums.empty(start, np.where(near == own, far, near).astype(np.uint32), mass)
