"""Which totals can one side's mass take? Masses are integers >= 0 that total at most 2**60."""

import heapq
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.counting.sparse_sums import SumTable, round_divisor
from bounds.instance import Ints, Stop, never

Mask: TypeAlias = NDArray[np.bool_]

QUICK_TABLE_TOTAL = 2**22  # the largest table that a proof's checker is asked to rebuild
QUICK_TABLE_BITS = 2**24  # bits shifted in about a millisecond
TABLE_BITS = 2**30  # all rows are kept to trace the subset back: 128 MB
MIDDLE_ITEMS = 40  # 2**20 sums a half take a quarter of a second to sort and match
MIDDLE_TRIES = 256  # each finds an exact sum of 40-bit numbers with a fair chance
DIFFERENCED_ITEMS = 20_000  # a heap of this many is worked off in under 0.1 s
ROUND_TRIES = 8  # round masses, once divided, are small: an exact sum is soon hit if there is one
POLL_SECONDS = 0.05


class Undecided(Exception):
    """The search for a subset was stopped before it had an answer."""


def can_balance(mass: Ints, low: int, high: int) -> bool:
    """False only if no subset sum lies in low..high, going by range, gcd and a small table."""
    total = int(mass.sum())
    low, high = max(low, 0), min(high, total)
    if low > high:
        return False
    if low == 0 or high == total or int(mass.max()) <= high - low + 1:
        return True
    unit = int(np.gcd.reduce(mass))
    low, high = -(-low // unit), high // unit
    if low > high:
        return False
    if total > QUICK_TABLE_TOTAL or len(mass) * high > QUICK_TABLE_BITS:
        return True
    sums, within = 1, (2 << high) - 1
    for item in np.sort(mass // unit).tolist():
        sums = (sums | sums << item) & within
    return sums >> low != 0


def find_subset(mass: Ints, low: int, high: int, stop: Stop = never) -> Mask | None:
    """A subset whose mass lies in low..high, or None if there is none."""
    if not can_balance(mass, low, high):
        return None
    unit = int(np.gcd.reduce(mass)) or 1
    mass = mass // unit
    low, high = max(-(-low // unit), 0), min(high // unit, int(mass.sum()))
    chosen = _greedy(mass, high)
    if mass[chosen].sum() < low:
        chosen = _least_or_within(mass, low, high, stop)
    return chosen if low <= mass[chosen].sum() <= high else None


def least_sum(mass: Ints, low: int, stop: Stop = never) -> int | None:
    """The least subset sum that is at least `low`, or None if the total is less."""
    if low > int(mass.sum()):
        return None
    if low <= 0:
        return 0
    unit = int(np.gcd.reduce(mass))
    target = -(-low // unit)
    chosen = _greedy(mass // unit, target)
    if mass[chosen].sum() < low:
        chosen = _least_or_within(mass // unit, target, target, stop)
    return int(mass[chosen].sum())


def all_sums(items: Ints) -> Ints:
    """Entry s is the sum of the items whose bit is set in s."""
    sums = np.zeros(1 << len(items), np.int64)
    for bit, item in enumerate(items):
        sums[1 << bit : 2 << bit] = sums[: 1 << bit] + item
    return sums


def _greedy(mass: Ints, high: int) -> Mask:
    """Take the heaviest item that still fits, for as long as there is one."""
    order = np.argsort(mass, kind="stable")
    ascending = mass[order]
    below = np.concatenate([[0], np.cumsum(ascending)])
    chosen = np.zeros(len(mass), bool)
    end = len(mass)
    while end := int(np.searchsorted(ascending[:end], high, "right")):
        begin = int(np.searchsorted(below, below[end] - high))
        chosen[order[begin:end]] = True
        high -= int(below[end] - below[begin])
        end = begin
    return chosen


def _least_or_within(mass: Ints, low: int, high: int, stop: Stop) -> Mask:
    """A subset in low..high if there is one, else the lightest that is heavier than that."""
    chosen = mass > int(mass.sum()) - low  # without any of these, the rest falls short
    taken, items = int(mass[chosen].sum()), np.flatnonzero(mass * ~chosen)
    if taken < low:
        chosen[items] = _decide(mass[items], low - taken, high - taken, stop)
    return chosen


def _decide(mass: Ints, low: int, high: int, stop: Stop) -> Mask:
    """The same for positive masses and 0 < low <= total, by the cheapest method that settles it."""
    lightest = _by_count(mass, low)
    if lightest is not None:
        return lightest
    lucky = _by_differencing(mass, low, high, min(len(mass) // 2, 16), 0)
    if lucky is not None:
        return lucky
    bundles = _bundles(mass)
    if bundles is not None:
        return _by_table(mass, bundles, low)
    if len(mass) <= MIDDLE_ITEMS:
        return _by_halves(mass, low)
    for method in _by_remainders, _by_distinct_sums:
        _check(stop)
        if (lightest := method(mass, low, round_divisor(mass))) is not None:
            return lightest
    for attempt in range(1, MIDDLE_TRIES):
        _check(stop)
        lucky = _by_differencing(mass, low, high, min(20 + 2 * attempt, MIDDLE_ITEMS), attempt)
        if lucky is not None:
            return lucky
        if attempt >= 12 and mass.max() >> MIDDLE_ITEMS < attempt:
            break  # sums this small would have been hit by now, unless structure forbids it
    return _by_cp_sat(mass, low, high, stop)


def _check(stop: Stop) -> None:
    if stop():
        raise Undecided


def _by_count(mass: Ints, low: int) -> Mask | None:
    """If `low` takes c items and the lightest c reach it, they are the lightest subset to do so."""
    order = np.argsort(mass, kind="stable")
    needed = int(np.searchsorted(np.cumsum(mass[order[::-1]]), low)) + 1
    chosen = np.zeros(len(mass), bool)
    chosen[order[:needed]] = True
    return chosen if mass[chosen].sum() >= low else None


def _bundles(mass: Ints) -> list[Ints] | None:
    """Equal items in bundles of 1, 2, 4, ... and the rest; None if their table is too large."""
    counts = np.unique(mass, return_counts=True)[1]
    if int(np.log2(2 * counts).sum()) * int(mass.sum()) > TABLE_BITS:
        return None
    equals = np.split(np.argsort(mass, kind="stable"), np.cumsum(counts)[:-1])
    return [
        items[2**power - 1 : 2 ** (power + 1) - 1]
        for items in equals
        for power in range(len(items).bit_length())
    ]


def _by_table(mass: Ints, bundles: list[Ints], low: int) -> Mask:
    """The lightest subset of at least `low`. Bit s of row i: do the first i bundles reach s?"""
    rows = [1]
    for bundle in bundles:
        rows.append(rows[-1] | rows[-1] << int(mass[bundle].sum()))
    above = rows.pop() >> low
    left = low + (above & -above).bit_length() - 1
    chosen = np.zeros(len(mass), bool)
    for bundle in reversed(bundles):
        if not rows.pop() >> left & 1:
            chosen[bundle] = True
            left -= int(mass[bundle].sum())
    return chosen


def _by_halves(mass: Ints, low: int) -> Mask:
    """The lightest subset of at least `low`, by meeting in the middle."""
    half = len(mass) // 2
    first, second = all_sums(mass[:half]), all_sums(mass[half:])
    left, right = _lightest_pair(np.sort(first), np.sort(second), low)
    bits = np.argmax(first == left) | np.argmax(second == right) << half
    return bits >> np.arange(len(mass)) & 1 == 1


def _lightest_pair(left: Ints, right: Ints, low: int) -> tuple[int, int]:
    """One of each of two rising lists, with the least total of at least `low`."""
    left = left[left + right[-1] >= low][::-1]
    right = right[np.searchsorted(right, low - left)]
    best = np.argmin(left + right)
    return int(left[best]), int(right[best])


def _by_distinct_sums(mass: Ints, low: int, divisor: int) -> Mask | None:
    """The same for more items, if many subsets have equal sums. Round ones do, so they go first."""
    order = np.argsort(mass % divisor != 0, kind="stable")
    first = SumTable(mass[order])
    others = order[first.items :]
    second = SumTable(mass[others])
    if second.items < len(others):
        return None
    left, right = _lightest_pair(first.sums, second.sums, low)
    chosen = np.zeros(len(mass), bool)
    chosen[order[first.subset(left)]] = chosen[others[second.subset(right)]] = True
    return chosen


def _by_remainders(mass: Ints, low: int, divisor: int) -> Mask | None:
    """A subset that hits the first total from `low` on whose remainder can occur, if one is found.

    The masses that are not round decide the remainder, and the round ones make up the rest.
    """
    odd, whole = np.flatnonzero(mass % divisor), np.flatnonzero(mass % divisor == 0)
    remainders = SumTable(mass[odd], divisor)
    if remainders.items < len(odd):
        return None
    chosen = np.zeros(len(mass), bool)
    nearest = remainders.sums[np.argmin((remainders.sums - low) % divisor)]
    chosen[odd[remainders.subset(nearest)]] = True
    rest, items = -((int(mass[chosen].sum()) - low) // divisor), mass[whole] // divisor
    for attempt in range(ROUND_TRIES if 0 <= rest <= items.sum() else 0):
        lucky = _by_differencing(items, rest, rest, 16 + 2 * attempt, attempt)
        if lucky is not None:
            chosen[whole] = lucky
            return chosen
    return None


def _by_differencing(mass: Ints, low: int, high: int, keep: int, seed: int) -> Mask | None:
    """Karmarkar and Karp's differencing down to `keep` numbers, which then meet in the middle.

    It may miss a subset that exists. Each seed settles other items beforehand, which also brings
    the target to the middle of what is left, where differencing aims.
    """
    order = np.random.default_rng(seed).permutation(len(mass))
    lead = low + high - int(mass.sum())  # the wanted excess of the subset over the others
    sign = np.zeros(len(mass), np.int64)
    settled = max(len(mass) - DIFFERENCED_ITEMS, min(seed, len(mass) // 16))
    below = np.concatenate([[0], np.cumsum(mass[order[:settled]])])
    taken = min(int(np.searchsorted(2 * below, lead + below[-1])), settled)
    sign[order[:taken]], sign[order[taken:settled]] = 1, -1
    lead -= int(sign @ mass)

    # One more item, of the size of the lead, must end up opposite the side that leads.
    extra = len(mass)
    heap = [(-int(mass[item]), int(item)) for item in order[settled:]] + [(-abs(lead), extra)]
    heapq.heapify(heap)
    opposed = []
    while len(heap) > max(keep, 1):
        (larger, item), (smaller, other) = heapq.heappop(heap), heapq.heappop(heap)
        heapq.heappush(heap, (larger - smaller, item))
        opposed.append((item, other))
    sizes, items = np.abs(np.array(heap)).T
    signs = np.append(sign, 0)
    signs[items] = np.where(_by_halves(sizes, int(sizes.sum()) // 2), 1, -1)
    for item, other in reversed(opposed):
        signs[other] = -signs[item]
    if (signs[extra] > 0) == (lead > 0):
        signs[order[settled:]] *= -1
    chosen = signs[:extra] > 0
    return chosen if low <= mass[chosen].sum() <= high else None


def _by_cp_sat(mass: Ints, low: int, high: int, stop: Stop) -> Mask:
    """A subset in low..high, else the lightest above. Equal items share one variable."""
    from ortools.sat.python import cp_model

    values, counts = np.unique(mass, return_counts=True)
    model = cp_model.CpModel()
    taken = [model.new_int_var(0, count, "") for count in counts.tolist()]
    total = cp_model.LinearExpr.weighted_sum(taken, values.tolist())
    excess = model.new_int_var(0, int(mass.max()), "")
    model.add_linear_constraint(total - excess, low, high)
    model.minimize(excess)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    solver.parameters.cp_model_presolve = False  # it can overflow on coefficients above 2**31
    solver.parameters.absolute_gap_limit = 0  # gaps are judged in floating point
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(solver.solve, model)
        try:
            while not wait([run], POLL_SECONDS).done:
                _check(stop)
        finally:
            while not run.done():  # a request made before the search has begun is lost
                solver.stop_search()
                wait([run], POLL_SECONDS)
    if run.result() != cp_model.OPTIMAL:
        raise Undecided
    chosen = np.zeros(len(mass), bool)
    order = np.argsort(mass, kind="stable")
    for begin, variable in zip(np.cumsum(counts) - counts, taken, strict=True):
        chosen[order[begin : begin + solver.value(variable)]] = True
    if not low <= int(mass[chosen].sum()) - solver.value(excess) <= high:
        raise Undecided
    return chosen
