"""The bound that flows into many sources prove, in exact integers.

No part weighs more than `most`. If every vertex sends at most its mass to a source s, then at most
most - mass(s) of what arrives comes from s's own part, and the rest crosses the cut. The flows,
and the subgraph that they run in, are hints: nothing about them is believed until it is checked.
"""

from fractions import Fraction

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.statement import Ints, Statement, totals

MASS_BITS = 30
"""Masses are rounded down to a total below 2 ** this, and the cap with them."""
MAX_TOTAL = 2**60
"""Of the sources times the total mass. No sum below then passes 2 ** 63."""
SORTED_EXACTLY = 2**14
"""For this many loads theta is the very best, as an exact claim over orbits needs."""


class Ledger:
    """Adds up flows in a subgraph, whose vertex i is `vertex[i]` and has the arcs from start[i]."""

    def __init__(self, problem: Statement, vertex: Ints, start: Ints, head: Ints) -> None:
        n, self._start, self._head = len(vertex), start.astype(np.int64), head.astype(np.int64)
        self._degree = np.diff(self._start)
        named = ((vertex >= 0) & (vertex < len(problem.mass))).all() and len(np.unique(vertex)) == n
        if not n or not named or start[0] or (self._degree < 1).any() or (head < 0).any():
            raise ProofError("its flows run in no subgraph")
        ends = np.column_stack([np.repeat(vertex, self._degree), vertex[self._head]])
        self._edge, self._weight = problem.edges_between(ends), problem.weight
        if (self._weight[self._edge] <= 0).any():
            raise ProofError("its flows use an edge that has no positive weight")
        shift = max(problem.total_mass.bit_length() - MASS_BITS, 0)
        self._mass = problem.mass[vertex] >> shift
        self._most = max(problem.high, problem.total_mass - problem.low) >> shift
        self._total = int(self._mass.sum())
        self._loads, self._even = np.zeros(len(head), np.int64), np.zeros(n, np.int64)
        self._tail, self._supply = np.repeat(np.arange(n), self._degree), np.zeros(n, np.int64)
        self._value = self._sources = 0

    def add(self, source: int, is_even: bool, slots: Ints, amounts: Ints) -> None:
        """Enter a flow in which vertex v sends amounts[v] along its arc number slots[v]."""
        self._admit(source, amounts)
        supply = self._send(slots, amounts, amounts)
        supply[source] = self._mass[source]
        if (supply > self._mass).any():
            raise ProofError("a vertex sends more than its mass")
        self._value += int(supply.sum()) - self._most
        self._even[source] += is_even

    def add_ball(self, source: int, arcs: Ints, amounts: Ints) -> None:
        """Enter a flow of these amounts against these arcs, in time that depends only on them."""
        self._admit(source, amounts)
        if arcs.min() < 0 or arcs.max() >= len(self._head):
            raise ProofError("a flow uses an arc that the subgraph does not have")
        senders, receivers, supply = self._head[arcs], self._tail[arcs], self._supply
        np.add.at(self._loads, arcs, amounts)
        np.add.at(supply, senders, amounts)
        if (supply[senders] != amounts).any():
            raise ProofError("a vertex sends along two arcs")
        np.subtract.at(supply, receivers, amounts)
        if (supply[senders] > self._mass[senders]).any():
            raise ProofError("a vertex sends more than its mass")
        self._value += int(self._mass[source] - supply[source]) - self._most
        supply[senders] = supply[receivers] = 0

    def spread(self, share: int, amounts: Ints) -> None:
        """Credit the room that parts which are not full leave to the evenly spread sources.

        With r the total mass modulo `most`, a source in a part of mass p earns at least
        h = min(most - p, most - r) more, and the sum of mass * h is at least r (most - r). Each
        source starts with most - r. If moving `amounts` along the first arcs leaves each vertex
        `share` times its mass, they earn share * r, less what the move takes across the cut.
        """
        if not 0 < self._most < self._total or not 0 <= share <= self._sources:
            raise ProofError("its sources cannot be spread")
        remainder, limit = self._total % self._most, self._sources * self._total
        if amounts.min() < -limit or amounts.max() > limit:
            raise ProofError("spreading its sources moves more than there is")
        sent = self._send(np.zeros(len(amounts), np.int64), amounts.astype(object), np.abs(amounts))
        if (self._even * (self._most - remainder) - sent < share * self._mass).any():
            raise ProofError("its sources are not spread as evenly as it says")
        self._value += share * remainder

    def _admit(self, source: int, amounts: Ints) -> None:
        self._sources += 1
        if self._sources * self._total > MAX_TOTAL or not 0 <= source < len(self._mass):
            raise ProofError("it has too many sources, or one that is no vertex")
        if amounts.min() < 0 or amounts.max() > self._total:
            raise ProofError("a flow carries a negative amount, or more than all the mass")

    def _send(self, slots: Ints, amounts: Ints, loads: Ints) -> Ints:
        """Load the arcs, and return each vertex's net outflow."""
        if slots.min() < 0 or (slots >= self._degree).any():
            raise ProofError("a flow leaves a vertex by an arc that it does not have")
        arcs, outflow = self._start[:-1] + slots, amounts.copy()
        np.add.at(self._loads, arcs, loads)
        np.subtract.at(outflow, self._head.take(arcs), amounts)
        return outflow

    def bound(self) -> Fraction:
        floor = int(self._weight[self._weight < 0].sum())
        loads = totals(len(self._weight), self._edge, self._loads.astype(object))
        return floor + least_weight(loads, self._weight, self._value)


def least_weight(loads: Ints, weight: Ints, value: int) -> Fraction:
    """For any theta > 0, positive edges that carry `value` weigh at least
    (value - sum of max(load - theta * weight, 0)) / theta. Floats only pick theta."""
    used = np.flatnonzero(loads)
    if not len(used):
        return Fraction(0)
    loads, weight = loads[used], weight[used].astype(object)
    is_few = len(used) <= SORTED_EXACTLY
    order = np.argsort(
        -(loads * Fraction(1) / weight if is_few else (loads / weight).astype(float))
    )
    last = order[min(int(np.cumsum(loads[order]).searchsorted(value)), len(order) - 1)]
    above, below = loads[last], weight[last]
    excess = np.maximum(loads * below - above * weight, 0).sum()
    return Fraction(value * below - excess, above)
