"""The sides that every admissible part at a leaf must have: +1 inside, -1 outside, 0 unknown."""

from typing import NamedTuple

import numpy as np

from bnb.proof.checker.pricing.claims import PricingClaim
from bnb.proof.checker.pricing.steps import DiveShape
from bnb.proof.checker.statement import Ints
from bounds.compiled import helper, kernel

CONTRADICTION = -1
"""Otherwise each rule returns how many vertices it has placed."""


class Admissible(NamedTuple):
    """A claim's rule, as arrays."""

    fixed: Ints
    apart: Ints
    masses: Ints
    """A row for each node weight. So has `limits`."""
    limits: Ints
    whole_sides: int
    home: Ints
    start: Ints
    head: Ints
    """The vertex i of the links has the neighbours head[start[i]:start[i + 1]]."""

    @classmethod
    def of(cls, claim: PricingClaim) -> "Admissible":
        problem = claim.problem
        tail, head = np.vstack([problem.links, problem.links[:, ::-1]]).T
        order = np.argsort(tail, kind="stable")
        start = tail[order].searchsorted(np.arange(len(problem.home) + 1))
        masses = np.ascontiguousarray(problem.masses.T, np.int64)
        links = (array.astype(np.uint32) for array in (problem.home, start, head[order]))
        return cls(claim.fixed, claim.apart, masses, claim.limits, claim.whole_sides, *links)

    def sides_at(self, shape: DiveShape, leaves: Ints) -> tuple[Ints, Ints]:
        """Which of these leaves may hold a part, and a row of sides for each that may."""
        sides, may_hold = np.tile(self.fixed, (len(leaves), 1)), np.empty(len(leaves), np.bool_)
        scratch = np.empty((2, len(self.home) + 1), np.uint32)
        _close_each(self, shape, leaves, sides, may_hold, scratch)
        return may_hold, sides[may_hold]


@kernel
def _close_each(
    rule: Admissible, shape: DiveShape, leaves: Ints, sides: Ints, may_hold: Ints, scratch: Ints
) -> None:
    for row in range(len(leaves)):
        is_consistent, node = True, leaves[row]
        for literal in shape.path:
            is_consistent &= _assume(sides[row], literal)
        while node > 0:
            is_consistent &= _assume(sides[row], shape.literal[node])
            node = shape.parent[node]
        may_hold[row] = is_consistent and _close(rule, sides[row], scratch)


@helper
def _assume(sides: Ints, literal: int) -> bool:
    v, side = abs(literal) - 1, 1 if literal > 0 else -1
    before, sides[v] = sides[v], side
    return before != -side


@helper
def _close(rule: Admissible, sides: Ints, scratch: Ints) -> bool:
    """Take the rules in turn until all have been idle in a row. False at a contradiction."""
    weights, connected_sides = len(rule.masses), rule.whole_sides if len(rule.home) else 0
    rules, turn, idle = 1 + weights + connected_sides, 0, 0
    while idle < rules:
        if turn == 0:
            placed = _keep_apart(rule.apart, rule.whole_sides, sides)
        elif turn <= weights:
            placed = _keep_limits(rule.masses[turn - 1], rule.limits[turn - 1], sides)
        else:
            placed = _keep_connected(rule, 1 if turn == weights + 1 else -1, sides, scratch)
        if placed == CONTRADICTION:
            return False
        turn, idle = (turn + 1) % rules, 0 if placed else idle + 1
    return True


@helper
def _keep_apart(apart: Ints, whole_sides: int, sides: Ints) -> int:
    """If one of a pair is on a side that is a single part, the other is on the other side."""
    placed = 0
    for pair in range(len(apart)):
        for end in range(2):
            side, other = sides[apart[pair, end]], apart[pair, 1 - end]
            if side > 0 or (side < 0 and whole_sides == 2):
                if sides[other] == side:
                    return CONTRADICTION
                sides[other], placed = -side, placed + (sides[other] == 0)
    return placed


@helper
def _keep_limits(mass: Ints, limits: Ints, sides: Ints) -> int:
    """A vertex is outside if the part has no room for it, and inside if it cannot be spared."""
    inside = possible = heaviest = placed = 0
    for v in range(len(sides)):
        inside += mass[v] * (sides[v] > 0)
        possible += mass[v] * (sides[v] >= 0)
        heaviest = max(heaviest, mass[v] * (sides[v] == 0))
    room, spare = limits[1] - inside, possible - limits[0]
    if room < 0 or spare < 0:
        return CONTRADICTION
    if heaviest > min(room, spare):
        for v in range(len(sides)):
            if sides[v] == 0 and mass[v] > min(room, spare):
                sides[v], placed = -1 if mass[v] > room else 1, placed + 1
    return placed


@helper
def _keep_connected(rule: Admissible, side: int, sides: Ints, scratch: Ints) -> int:
    """What one vertex of a side cannot reach without crossing the other side lies on the other."""
    home, is_met, queue = rule.home, scratch[0], scratch[1]
    root, placed = -1, 0
    for i in range(len(home)):
        is_met[i] = sides[home[i]] == -side
        root = i if sides[home[i]] == side else root
    if root < 0:
        return 0
    one, done, count = np.uint64(1), np.uint64(0), np.uint64(1)
    is_met[root], queue[0] = 1, root
    while done < count:
        near = queue[done]
        for arc in range(np.uint64(rule.start[near]), np.uint64(rule.start[near + one])):
            far = queue[count] = rule.head[arc]  # it stays in the queue only if it is new
            count += one - is_met[far]
            is_met[far] = 1
        done += one
    for i in range(len(home)):
        if not is_met[i]:
            if sides[home[i]] == side:
                return CONTRADICTION
            sides[home[i]], placed = -side, placed + 1
    return placed
