"""The leaves of a proof that no assignment is balanced."""

import numpy as np

from bounds.counting.sparse_sums import round_divisor
from bounds.evidence import UnbalancedLeaf
from bounds.instance import Instance, Ints, Stop

# What a checker will redo for one leaf: see docs/proof-format.md.
CHECKED_ITEMS = 40
CHECKED_TABLE = 2**24
CHECKED_TABLE_WORK = 2**36

MOST_LEAVES = 2**12


def unbalanced_leaves(instance: Instance, stop: Stop) -> list[UnbalancedLeaf] | None:
    """For an instance that is known to have no solution. None if they are too many, or stopped.

    The root is the only leaf if a checker can redo its subset sum. Otherwise the masses that are
    not round are branched on, as the others have a common divisor that shrinks the table.
    """
    leaves: list[UnbalancedLeaf] = []
    waiting = [np.zeros(0, np.int32)]
    while waiting:
        path = waiting.pop()
        free, low, high = instance.left_to_balance(instance.sides_at(path))
        free = free[instance.mass[free] > 0]
        mass = instance.mass[free]
        if _is_checkable(mass, low, high):
            leaves.append(UnbalancedLeaf(path))
        elif len(leaves) + len(waiting) >= MOST_LEAVES or stop():
            return None
        else:
            literal = free[np.argmax(mass % round_divisor(mass) != 0)] + 1
            waiting += [np.append(path, np.int32(side * literal)) for side in (1, -1)]
    return leaves


def _is_checkable(mass: Ints, low: int, high: int) -> bool:
    unit = int(np.gcd.reduce(mass)) or 1
    low, high = -(-max(low, 0) // unit), min(high, int(mass.sum())) // unit
    fits_table = high <= CHECKED_TABLE and high * len(mass) <= CHECKED_TABLE_WORK
    return low > high or fits_table or len(mass) <= CHECKED_ITEMS
