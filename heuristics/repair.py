"""Meeting the balance rule when node weights make it a subset-sum problem."""

import numpy as np

from bounds.instance import Instance, Ints, Sides
from bounds.subset_sum import all_sums

FEWEST_CANDIDATES = 12  # fewer save no time
MOST_CANDIDATES = 32  # 2**16 subsets a half take some 20 ms
SPARE_BITS = 8  # candidates beyond those needed to hit the range at all, to have a choice
PRICED = 2048  # matches whose exact cut is computed


def repair(instance: Instance, sides: Sides) -> Sides | None:
    """An admissible assignment near `sides`, or None if none was found.

    The vertices that are cheapest to move are split in two halves. The subsets of the halves meet
    in the middle, and of the pairs that restore the balance the one of least cut is moved.
    """
    mass = int(instance.mass[sides > 0].sum())
    if instance.low <= mass <= instance.high:
        return sides
    shift = -sides * instance.mass
    gain = _gains(instance, sides)
    movable = np.flatnonzero((instance.fixed == 0) & (instance.mass > 0))
    movable = movable[np.argsort(-gain[movable], kind="stable")]
    rarity = int(instance.mass.max()) // max(instance.high - instance.low + 1, 1)
    count = min(max(rarity.bit_length() + SPARE_BITS, FEWEST_CANDIDATES), MOST_CANDIDATES)
    # Candidates from both sides in turn: one side's alone could shift the mass only one way.
    in_v1 = sides[movable] > 0
    rank = np.where(in_v1, np.cumsum(in_v1), np.cumsum(~in_v1))
    candidates = movable[np.argsort(rank, kind="stable")[:count]]

    moves = _balancing_moves(
        shift[candidates], gain[candidates], instance.low - mass, instance.high - mass
    )
    if len(moves) == 0:
        return None
    kept = ((moves @ _couplings(instance, sides, candidates)) * moves).sum(axis=1)
    repaired = sides.copy()
    repaired[candidates[moves[np.argmax(moves @ gain[candidates] + kept)] > 0]] *= -1
    return repaired


def _gains(instance: Instance, sides: Sides) -> Ints:
    """By how much the cut falls if one vertex changes sides."""
    pull = np.concatenate([[0], np.cumsum(instance.weight * sides[instance.head])])
    return -sides * np.diff(pull[instance.start])


def _couplings(instance: Instance, sides: Sides, vertices: Ints) -> np.ndarray:
    """Entries (i, j) and (j, i) add up to what moving both gains beyond their separate gains."""
    place = np.full(instance.n, len(vertices))
    place[vertices] = np.arange(len(vertices))
    matrix = np.zeros((len(vertices), len(vertices) + 1))
    for row, v in enumerate(vertices):
        arcs = slice(instance.start[v], instance.start[v + 1])
        matrix[row, place[instance.head[arcs]]] = instance.weight[arcs]
    return matrix[:, :-1] * np.outer(sides[vertices], sides[vertices])


def _balancing_moves(shift: Ints, gain: Ints, low: int, high: int) -> np.ndarray:
    """Rows of 0 and 1 whose shifts total low..high, those of the highest separate gains first."""
    half = len(shift) // 2
    left, right = all_sums(shift[:half]), all_sums(shift[half:])
    left_gain, right_gain = all_sums(gain[:half]), all_sums(gain[half:])
    order = np.lexsort((-right_gain, right))
    begin = np.searchsorted(right[order], low - left)
    matches = np.searchsorted(right[order], high - left, "right") - begin
    matches = np.clip(matches, 0, max(4, 8 * PRICED // len(left)))
    first = np.repeat(np.arange(len(left)), matches)
    second = order[np.arange(len(first)) + (begin - np.cumsum(matches) + matches)[first]]
    best = np.argsort(-left_gain[first] - right_gain[second], kind="stable")[:PRICED]
    bits = first[best] | second[best] << half
    return (bits[:, None] >> np.arange(len(shift)) & 1).astype(float)
