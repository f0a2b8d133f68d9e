"""Fixing the vertices whose side follows from the rule.

More fixed vertices never imply less, so the outcome does not depend on the order of the steps.
A proof relies on that: it records only the choices, and its checker draws the rest again.
"""

from typing import NamedTuple

import numpy as np

from bounds.compiled import helper
from bounds.instance import Ints
from bounds.pricing.dive.flow import Supply, place
from bounds.pricing.dive.multipliers import Planes, follow
from bounds.pricing.network import Pricing, as_int, reaches_all

INSIDE, UNDECIDED, OUTSIDE = as_int(1), as_int(0), as_int(-1)
"""A kernel would be compiled again for each plain integer that it is called with."""


class Assignment(NamedTuple):
    """A node of the dive."""

    flow: Supply
    planes: Planes
    trail: Ints
    """How many vertices are fixed, and then those vertices in order."""
    scratch: Ints

    @classmethod
    def empty(cls, pricing: Pricing) -> "Assignment":
        flow, n = Supply.of(pricing), len(pricing.price)
        scratch = np.empty((2, max(n, len(pricing.rule.links.home)) + 1), np.int64)
        return cls(flow, Planes.of(flow), np.zeros(n + 1, np.int64), scratch)


@helper
def fix(pricing: Pricing, node: Assignment, v: int, side: int) -> None:
    node.trail[0] += 1
    node.trail[node.trail[0]] = v
    place(pricing.arcs, node.flow, v, side)
    follow(pricing.arcs, pricing.price, node.flow, node.planes, v)


@helper
def retreat(pricing: Pricing, node: Assignment, kept: int) -> None:
    """Set all but the first so many fixed vertices free."""
    while node.trail[0] > kept:
        place(pricing.arcs, node.flow, node.trail[node.trail[0]], UNDECIDED)
        node.trail[0] -= 1


@helper
def propagate(pricing: Pricing, node: Assignment) -> bool:
    """False if the node holds no admissible part."""
    rule, sides, fixed = pricing.rule, node.flow.sides, -1
    while fixed != node.trail[0]:
        fixed = node.trail[0]
        for pair in range(len(rule.apart)):
            u, v = rule.apart[pair, 0], rule.apart[pair, 1]
            both = as_int(sides[u] + sides[v])
            if both > 0 or (both < 0 and rule.is_half):
                if abs(both) == 2:
                    return False
                fix(pricing, node, v if sides[u] else u, -both)
        for turn in range(rule.connected_sides):
            if not _connect(pricing, node, 1 - 2 * turn):
                return False
        for k in range(len(rule.masses)):
            if not _balance(pricing, node, k):
                return False
    return True


@helper
def _connect(pricing: Pricing, node: Assignment, side: int) -> bool:
    """What a side cannot reach without crossing the other belongs to the other."""
    home, sides, seen, root = pricing.rule.links.home, node.flow.sides, node.scratch[0], -1
    for i in range(len(home)):
        own = sides[np.uint64(home[i])]
        seen[i], root = own == -side, i if own == side else root
    node.flow.gauge.passes += 1
    if root < 0 or reaches_all(pricing.rule.links, root, node.scratch):
        return True
    for i in range(len(home)):
        if not seen[i] and sides[home[i]] == side:
            return False
        if not seen[i] and sides[home[i]] == 0:
            fix(pricing, node, home[i], -side)
    return True


@helper
def _balance(pricing: Pricing, node: Assignment, k: int) -> bool:
    """A vertex that is too heavy for one side belongs to the other."""
    mass, sides = pricing.rule.masses[k], node.flow.sides
    held = free = heaviest = 0
    for v in range(len(sides)):
        held += mass[v] * (sides[v] > 0)
        free += mass[v] * (sides[v] == 0)
        heaviest = max(heaviest, mass[v] * (sides[v] == 0))
    room, spare = pricing.rule.limits[k, 1] - held, held + free - pricing.rule.limits[k, 0]
    if min(room, spare) < 0:
        return False
    for v in range(len(sides) if heaviest > min(room, spare) else 0):
        if sides[v] == 0 and mass[v] > min(room, spare):
            fix(pricing, node, v, OUTSIDE if mass[v] > room else INSIDE)
    return True
