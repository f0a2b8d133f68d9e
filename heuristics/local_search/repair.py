"""Meeting the balance rule when node weights make it a subset-sum problem."""

from collections.abc import Iterator

import numpy as np

from bounds.counting.subset_sum import all_sums
from bounds.instance import Floats, Instance, Ints, Sides

FEWEST_CANDIDATES = 12  # fewer save no time
MOST_CANDIDATES = 40  # 2**20 subsets a half take some 0.2 s
SPARE_BITS = 8  # candidates beyond those needed to hit the range at all, to have a choice
SUBSETS = 2**14  # of each half, unless the caller says otherwise: about 2 ms
PRICED = 2048  # matches whose exact cut is computed


def rarity(instance: Instance) -> int:
    """About one in this many nearly balanced assignments meets the balance rule."""
    return int(instance.mass.max()) // max(instance.high - instance.low + 1, 1)


def subsets_wanted(instance: Instance) -> int:
    count = min(max(rarity(instance).bit_length() + SPARE_BITS, FEWEST_CANDIDATES), MOST_CANDIDATES)
    return 1 << (min(count, instance.n) + 1) // 2


def repair(instance: Instance, sides: Sides, subsets: int = SUBSETS) -> Sides | None:
    """An admissible assignment near `sides`, or None if none was found.

    The vertices that are cheapest to move are split in two halves. The subsets of the halves meet
    in the middle, and of the pairs that restore the balance the one of least cut is moved.
    """
    mass = int(instance.mass[sides > 0].sum())
    if instance.low <= mass <= instance.high:
        return sides
    count = 2 * (min(subsets, subsets_wanted(instance)).bit_length() - 1)
    shift, gain = -sides * instance.mass, gains(instance, sides)
    for candidates in _candidates(instance, shift, gain, count):
        low, high = instance.low - mass, instance.high - mass
        moves = _balancing_moves(shift[candidates], gain[candidates], low, high)
        if len(moves):
            joint = ((moves @ _couplings(instance, sides, candidates)) * moves).sum(axis=1)
            repaired = sides.copy()
            repaired[candidates[moves[np.argmax(moves @ gain[candidates] + joint)] > 0]] *= -1
            return repaired
    return None


def _candidates(instance: Instance, shift: Ints, gain: Ints, count: int) -> Iterator[Ints]:
    """The cheapest vertices to move; then only one of each mass, which brings in rare masses."""
    movable = np.flatnonzero((instance.fixed == 0) & (instance.mass > 0))
    movable = movable[np.argsort(-gain[movable], kind="stable")]
    cheapest = _alternate(movable, shift)[:count]
    yield cheapest
    distinct = movable[np.sort(np.unique(shift[movable], return_index=True)[1])]
    if not np.isin(varied := _alternate(distinct, shift)[:count], cheapest).all():
        rest = cheapest[~np.isin(cheapest, varied)]
        yield np.concatenate([varied, rest])[:count]


def _alternate(vertices: Ints, shift: Ints) -> Ints:
    """Take from the sides in turn: one side's vertices could shift the mass only one way."""
    adds = shift[vertices] > 0
    return vertices[np.argsort(np.where(adds, np.cumsum(adds), np.cumsum(~adds)), kind="stable")]


def gains(instance: Instance, sides: Sides) -> Ints:
    """By how much the cut falls if one vertex changes sides."""
    running = np.concatenate([[0], np.cumsum(instance.weight * sides[instance.head])])
    return -np.diff(running[instance.start]) * sides.astype(np.int64)


def _couplings(instance: Instance, sides: Sides, vertices: Ints) -> Floats:
    """Entries (i, j) and (j, i) add up to what moving both gains beyond their separate gains."""
    place = np.full(instance.n, len(vertices))
    place[vertices] = np.arange(len(vertices))
    matrix = np.zeros((len(vertices), len(vertices) + 1))
    for row, v in enumerate(vertices):
        arcs = slice(instance.start[v], instance.start[v + 1])
        matrix[row, place[instance.head[arcs]]] = instance.weight[arcs]
    return matrix[:, :-1] * np.outer(sides[vertices], sides[vertices])


def _balancing_moves(shift: Ints, gain: Ints, low: int, high: int) -> Floats:
    """Rows of 0 and 1 whose shifts total low..high, those of the highest separate gains first."""
    half = len(shift) // 2
    left, right = all_sums(shift[:half]), all_sums(shift[half:])
    left_gain, right_gain = all_sums(gain[:half]), all_sums(gain[half:])
    falling, rising = np.argsort(-left), np.argsort(right)
    left, right = left[falling], right[rising]
    begin = np.searchsorted(right, low - left)
    matches = np.searchsorted(right, high - left, "right") - begin
    matches = np.clip(matches, 0, max(4, 8 * PRICED // len(left)))
    row = np.repeat(np.arange(len(left)), matches)
    first = falling[row]
    second = rising[np.arange(len(row)) + (begin - np.cumsum(matches) + matches)[row]]
    best = np.argsort(-left_gain[first] - right_gain[second], kind="stable")[:PRICED]
    bits = first[best] | second[best] << half
    return (bits[:, None] >> np.arange(len(shift)) & 1).astype(float)
