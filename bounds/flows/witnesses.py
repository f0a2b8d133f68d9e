"""The cuts that a dive's flows have run into. Each limits the packing bound by a line in the price.

A cut does so at every node whose fixed vertices it agrees with. So it is found only once, and two
that leave no price between them show that a node is open before any flow is sent. They only steer
the search: no bound rests on them.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import helper, records
from bounds.instance import Floats, Indices, Ints

SLOTS = 64
"""One for each bit of a word. The first two always hold the node's own extremes."""
NONE_FREE, ALL_FREE = 0, 1
"""The slots of the cuts that put no free vertex in V1, and every one."""
STATUS = np.dtype(
    [
        ("valid", np.uint64),  # a bit for each slot whose cut agrees with the node
        ("added", np.int64),
        ("big", np.int64),  # the slots that limit the price from below and from above
        ("small", np.int64),
    ]
)


class Witnesses(NamedTuple):
    in_one: NDArray[np.uint64]
    """For each vertex, a bit for each slot whose cut has it in V1."""
    cut: Floats
    mass: Ints
    """Of V1."""
    status: Any
    """A record of STATUS."""

    @classmethod
    def none(cls, n: int) -> "Witnesses":
        slots = np.full(SLOTS, np.inf), np.zeros(SLOTS, np.int64)
        return cls(np.full(n, 1 << ALL_FREE, np.uint64), *slots, records(STATUS, 1)[0])


@helper
def choose_limits(seen: Witnesses, sink: int, balanced: int, aim: float) -> None:
    """Find the cuts that rule out the most prices. With a mass of `balanced`, V1 rules out none."""
    least, most = -np.inf, np.inf
    seen.status.big, seen.status.small = (1 + sink) // 2, (1 - sink) // 2
    for slot in range(SLOTS):
        if slot <= ALL_FREE or seen.status.valid >> np.uint64(slot) & np.uint64(1):
            surplus = sink * (seen.mass[slot] - balanced)
            price = (aim - seen.cut[slot]) / (surplus if surplus else -1e-9)
            if surplus > 0 and price > least:
                least, seen.status.big = price, slot
            elif surplus <= 0 and price < most:
                most, seen.status.small = price, slot


@helper
def add(seen: Witnesses, rank: Indices, side: int, cut: float, mass: int) -> None:
    """In place of the oldest. Only the vertices off `side` have the top bit of `rank` set."""
    slot = 2 + seen.status.added % (SLOTS - 2)
    bit = np.uint64(1) << np.uint64(slot)
    for v in range(len(seen.in_one)):
        is_in_one = (rank[v] >> 31) == (side < 0)
        seen.in_one[v] = seen.in_one[v] & ~bit | bit * np.uint64(is_in_one)
    seen.cut[slot], seen.mass[slot] = cut, mass
    seen.status.valid |= bit
    seen.status.added += 1


@helper
def is_settled(seen: Witnesses, v: int) -> bool:
    """Do the two cuts that limit the price agree on this free vertex's side?"""
    big, small = np.uint64(seen.status.big), np.uint64(seen.status.small)
    return not (seen.in_one[v] >> big ^ seen.in_one[v] >> small) & np.uint64(1)
