"""Leaves with few balanced completions, or none. The checker redoes them."""

import math

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.statement import Ints, Statement

# These bound the work that one leaf can ask for. The solver stays within them.
MAX_FREE = 40
MAX_COMPLETIONS = 2**20
MAX_TABLE = 2**24
MAX_TABLE_WORK = 2**36

BLOCK = 2**12
"""Completions weighed at once, few enough to stay in the cache."""


def is_overweight(problem: Statement, sides: Ints) -> bool:
    """Is one side already too heavy?"""
    low, high = room(problem, sides)
    return low > high


def is_unbalanced(problem: Statement, sides: Ints) -> bool:
    """Does every completion break the balance rule?"""
    low, high = room(problem, sides)
    masses = problem.mass[(sides == 0) & (problem.mass > 0)]
    divisor = math.gcd(*masses.tolist()) or 1
    masses, low, high = masses // divisor, -(-low // divisor), high // divisor
    if low > high:
        return True
    if high > MAX_TABLE or high * len(masses) > MAX_TABLE_WORK:
        return not _matches(masses, low, high)[2].any()
    reachable, mask = 1, (2 << high) - 1
    for mass in masses[masses <= high].tolist():
        reachable |= (reachable << mass) & mask
    return reachable >> low == 0


def least_cut(problem: Statement, sides: Ints) -> int | None:
    """The least cut among the balanced completions, or None if there is none."""
    free = np.flatnonzero(sides == 0)
    subsets = _subsets(problem.mass[free], *room(problem, sides))
    # With z = (1, the free sides), the cut is (total weight - z' agreement z) / 2.
    index = np.zeros(len(sides), np.int64)
    index[free] = np.arange(1, len(free) + 1)
    sign = np.where(sides < 0, -1, 1)
    u, v = problem.ends.T
    agreement = np.zeros((len(free) + 1, len(free) + 1), np.int64)
    np.add.at(agreement, (index[u], index[v]), sign[u] * sign[v] * problem.weight)
    cuts = []
    for first in range(0, len(subsets), BLOCK):
        bits = 2 * subsets[first : first + BLOCK, None] + 1
        z = 2 * (bits >> np.arange(len(free) + 1) & 1) - 1
        cuts.append((int(problem.weight.sum()) - int((z @ agreement * z).sum(axis=1).max())) // 2)
    return min(cuts, default=None)


def room(problem: Statement, sides: Ints) -> tuple[int, int]:
    """The least and the most free mass that may join V1."""
    placed, free = int(problem.mass[sides > 0].sum()), int(problem.mass[sides == 0].sum())
    return max(problem.low - placed, 0), min(problem.high - placed, free)


def _subsets(masses: Ints, low: int, high: int) -> Ints:
    """As bit masks, all subsets whose sum lies in low..high."""
    order, first, count = _matches(masses, low, high)
    if count.sum() > MAX_COMPLETIONS:
        raise ProofError(f"its {count.sum()} completions are too many to enumerate")
    left = np.repeat(np.arange(len(count)), count)
    rank = np.arange(len(left)) - (np.cumsum(count) - count)[left]
    return left | order[first[left] + rank] << len(masses) // 2


def _matches(masses: Ints, low: int, high: int) -> tuple[Ints, Ints, Ints]:
    """Meet in the middle, giving `order`, `first` and `count`.

    Subset i of the first half brings the subsets order[first[i]:first[i] + count[i]] of the second
    half, and no others, to a sum in low..high.
    """
    if len(masses) > MAX_FREE:
        raise ProofError(f"its {len(masses)} free vertices are too many to enumerate")
    left, right = _sums(masses[: len(masses) // 2]), _sums(masses[len(masses) // 2 :])
    order = np.argsort(right)
    first = np.searchsorted(right[order], low - left, "left")
    last = np.searchsorted(right[order], high - left, "right")
    return order, first, np.maximum(last - first, 0)


def _sums(masses: Ints) -> Ints:
    """The sum of each subset, indexed by its bit mask."""
    sums = np.zeros(1, np.int64)
    for mass in masses:
        sums = np.concatenate([sums, sums + mass])
    return sums
