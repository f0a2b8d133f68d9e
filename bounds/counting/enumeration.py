"""Closing a node by listing its balanced completions."""

import math

import numpy as np

from bounds.counting.subset_sum import all_sums
from bounds.instance import Instance, Sides
from bounds.spectral.subproblem import merged_laplacian

FEW = 1024
"""Listing this many completions costs about as much as one bound."""
MOST_FREE = 36
"""Each half then has 2**18 sums, which sort in some 20 ms."""


def best_completions(instance: Instance, sides: Sides) -> list[Sides] | None:
    """The best balanced completion, in a list that is empty if none exists; None if too many do.

    With heavy node weights few assignments are balanced and no relaxation notices, so this closes
    far larger nodes than it does with unit weights. The two halves meet in the middle.
    """
    free, low, high = instance.left_to_balance(sides)
    if len(free) > MOST_FREE:
        return None
    mass, half = instance.mass[free], len(free) // 2
    affordable = max(FEW, 2**half // 4)
    if len(free) and _expected_count(mass.tolist(), low, high) > affordable:
        return None

    left, right = all_sums(mass[:half]), all_sums(mass[half:])
    order = right.argsort()
    begin = right[order].searchsorted(low - left)
    counts = np.maximum(right[order].searchsorted(high - left, "right") - begin, 0)
    total = int(counts.sum())
    if total > affordable:
        return None
    if total == 0:
        return []
    partners = np.arange(total) + (begin - counts.cumsum() + counts).repeat(counts)
    bits = 1 | np.arange(len(left)).repeat(counts) << 1 | order[partners] << half + 1
    signs = 2 * (bits[:, None] >> np.arange(len(free) + 1) & 1) - 1
    cuts = np.einsum("ij,ij->i", signs @ merged_laplacian(instance, sides), signs)
    best = sides.copy()
    best[free] = signs[cuts.argmin(), 1:]
    return [best]


def _expected_count(mass: list[int], low: int, high: int) -> float:
    """How many subset sums lie in low..high, if they are spread normally."""
    spread = math.sqrt(sum(item * item for item in mass) / 2) + 1e-9
    middle, reach = sum(mass) / 2, math.gcd(*mass) / 2 + 1e-6
    above, below = (high + reach - middle) / spread, (low - reach - middle) / spread
    return 2 ** len(mass) * (math.erf(above) - math.erf(below)) / 2
