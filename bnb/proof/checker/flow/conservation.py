"""The loops that follow a flow from vertex to vertex. They check every index that a hint gives."""

from typing import NamedTuple

import numpy as np

from bnb.proof.checker.statement import Ints
from bounds.compiled import kernel

NO_SLOT = 2**16 - 1
"""The slot of a vertex that sends nothing."""
SOUND, BAD_ARC, BAD_AMOUNT, TOO_MUCH = range(4)
"""What a loop finds."""


class FlowSums(NamedTuple):
    """A graph whose vertex v has the arcs from start[v], and the sums of the flows in it."""

    start: Ints
    head: Ints
    mass: Ints
    loads: Ints
    """Of each arc."""
    uses: Ints
    """How many of the flows take some of each vertex's mass."""
    supply: Ints
    """Zero between two flows."""

    @classmethod
    def empty(cls, start: Ints, head: Ints, mass: Ints) -> "FlowSums":
        uses, supply = np.zeros((2, len(mass)), np.int64)
        return cls(start, head, mass, np.zeros(len(head), np.int64), uses, supply)


@kernel
def send(network: FlowSums, source: int, slots: Ints, amounts: Ints, most: int) -> tuple[int, int]:
    """Vertex v sends amounts[v], at most `most`, along its arc number slots[v].

    Return what is found, and the mass that is then at the source.
    """
    start, head, mass, loads, uses, supply = network
    for v in range(len(mass)):
        if slots[v] != NO_SLOT:
            arc, amount = np.uint64(start[v]) + np.uint64(slots[v]), amounts[v]
            if arc >= start[v + 1]:
                return BAD_ARC, 0
            if not 0 <= amount <= most:
                return BAD_AMOUNT, 0
            loads[arc] += amount
            supply[v] += amount
            supply[head[arc]] -= amount
    supply[source], arrived, excess = mass[source], 0, False
    for v in range(len(mass)):
        excess |= supply[v] > mass[v]
        arrived += supply[v]
        uses[v] += supply[v] > 0
        supply[v] = 0
    return TOO_MUCH if excess else SOUND, arrived


@kernel
def find_cells(network: FlowSums, hubs: int, order: Ints, up: Ints, cell: Ints, mass: Ints) -> bool:
    """Does `order` list each vertex once: first the hubs, then each after the head of its arc `up`?

    If so, fill in each vertex's `cell`, which is -1 at first, and add up each cell's `mass`.
    """
    for place in range(len(order)):
        v, own = np.uint64(order[place]), place
        if v >= len(cell) or cell[v] >= 0:
            return False
        if place >= hubs:
            if not network.start[v] <= up[v] < network.start[v + np.uint64(1)]:
                return False
            own = cell[network.head[up[v]]]
            if own < 0:
                return False
        cell[v] = own
        mass[own] += network.mass[v]
    return True


@kernel
def descend(network: FlowSums, hubs: int, order: Ints, up: Ints, passing: Ints, most: int) -> bool:
    """Load each vertex's path to its hub with what is `passing` there, if none gets over `most`."""
    for place in range(len(order) - 1, hubs - 1, -1):
        v = order[place]
        parent = network.head[up[v]]
        network.loads[up[v]] += passing[v]
        passing[parent] = min(passing[parent] + passing[v], most + 1)
        if passing[v] > most:
            return False
    return True
