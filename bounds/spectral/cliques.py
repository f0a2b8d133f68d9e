"""Finding violated clique inequalities (b'z)^2 >= 1: triangles, pentagons and larger.

A clique is a row of signed members +-(index + 1), padded with zeros. Any odd number of members,
even with repeats, gives a valid inequality, so a poor choice here cannot harm a bound's soundness.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import helper, kernel
from bounds.compiled.simd import LANES, Singles, absolute, aligned, largest, load, maximum, store
from bounds.instance import Ints

WIDTH = 7
"""The most members that a clique has. A larger one costs more entries than it saves nodes."""
ADDED = 6.0
"""New cliques a round, for each variable."""
SEEDS = 8.0
"""Local searches for larger cliques a round, for each variable."""
GROWING = 40
"""The percentage of those that add two members to their seed; the others replace one."""
SWEEPS = 4
LEAST_VIOLATION = 0.07
GRADES = 64
"""Candidates are ranked by violation in this many steps, which needs no sort."""

ONE = 512
"""Inner products are rounded to whole numbers out of this, so the fraction can carry an index."""
TAGS = 2048
"""Index i rides along as i / TAGS. A clique's sums still fit float32's 24 bits."""
BARRED = -1e6
"""The tag of an index that must not be chosen."""

Cliques: TypeAlias = NDArray[np.int16]


class _Gram(NamedTuple):
    products: Singles
    tags: Singles
    sums: Singles
    """The signed sum of the rows of the clique at hand."""


def renewed(
    vectors: Singles, cliques: Cliques, gamma: Singles, width: int, rng: np.random.Generator
) -> tuple[Cliques, Singles]:
    """The cliques that have a multiplier and the most violated others, with their multipliers."""
    n, old = len(vectors), len(cliques)
    rows = aligned(n + 2, n)
    np.rint(vectors @ (ONE * vectors.T), out=rows[:n, :n])
    rows[n] = BARRED
    rows[n, :n] = np.arange(n) / TAGS
    gram = _Gram(rows[:n], rows[n], rows[n + 1])

    grown = old + (int(SEEDS * n) if old and 3 < width < n else 0)
    pool = np.zeros((grown + n * n // 2, WIDTH), np.int16)
    violation = np.empty(len(pool), np.float32)
    pool[:old] = cliques
    dice = rng.integers(2**62, size=grown - old)
    _grow(gram, cliques, dice, pool[old:], violation[old:])
    found = grown + _find_triangles(gram, pool[grown:], violation[grown:])
    return _select(pool[:found], gamma, violation, int(ADDED * n))


def renamed(cliques: Cliques, gamma: Singles, names: Ints) -> tuple[Cliques, Singles]:
    """The cliques with member i + 1 under the signed name names[i]. Fixed vertices are +-1."""
    cliques, gamma = cliques.copy(), gamma.copy()
    _rename(cliques, gamma, names)
    return _select(cliques, gamma, gamma, 0)


@helper
def _strongest(tags: Singles, row: Singles, sign: float, other: Singles, first: int) -> int:
    """The index, from block `first` on, at which |row + sign * other| is largest."""
    best = absolute(load(row, first) + sign * load(other, first)) + load(tags, first)
    for b in range(first + 1, len(row) // LANES):
        best = maximum(best, absolute(load(row, b) + sign * load(other, b)) + load(tags, b))
    return int(largest(best) * TAGS) & (TAGS - 1)


@kernel
def _find_triangles(gram: _Gram, found: Cliques, violation: Singles) -> int:
    """For each pair and sign, its most violated triangle. Return how many there are."""
    products = gram.products
    count = 0
    for i in range(len(products)):
        for j in range(i + 1, len(products) - 1):
            for sign in (1.0, -1.0):
                k = _strongest(gram.tags, products[i], sign, products[j], j // LANES)
                third = products[i, k] + sign * products[j, k]
                excess = 2 * (abs(third) - sign * products[i, j] - ONE) / ONE
                found[count, 0], found[count, 1] = i + 1, sign * (j + 1)
                found[count, 2] = -(k + 1) if third > 0 else k + 1
                violation[count] = excess
                count += (excess > LEAST_VIOLATION) & (count + 1 < len(found))
    return count


@helper
def _toggle(gram: _Gram, member: int, times: float) -> None:
    """Add a member to the clique at hand (times = 1) or take it out (times = -1)."""
    i = abs(member) - 1
    factor = times if member > 0 else -times
    for b in range(len(gram.sums) // LANES):
        store(gram.sums, b, load(gram.sums, b) + factor * load(gram.products[i], b))
    gram.tags[i] = BARRED if times > 0 else i / TAGS


@kernel
def _grow(gram: _Gram, seeds: Cliques, dice: Ints, found: Cliques, violation: Singles) -> None:
    """Disturb random seeds with a random member, then swap each member for the best in turn."""
    n = len(gram.products)
    for t in range(len(dice)):
        clique, seed, size = found[t], seeds[(dice[t] >> 40) % len(seeds)], 0
        for p in range(WIDTH):
            clique[p] = seed[p]
            size += seed[p] != 0
        extra, luck = dice[t] % n + 1, (dice[t] >> 20) % 100
        if size < WIDTH and luck < GROWING:
            clique[size], clique[size + 1] = extra, -extra
            p, size = size + 1, size + 2
        else:
            clique[luck % size], clique[size - 1] = clique[size - 1], extra
            p = 0
        for q in range(size):
            _toggle(gram, clique[q], 1.0)
        settled = 0
        for _ in range(SWEEPS * size):
            old = clique[p]
            _toggle(gram, old, -1.0)
            k = min(_strongest(gram.tags, gram.sums, 0.0, gram.sums, 0), n - 1)
            clique[p] = -(k + 1) if gram.sums[k] > 0 else k + 1
            _toggle(gram, clique[p], 1.0)
            settled = settled + 1 if clique[p] == old else 1
            if settled == size:
                break
            p = p + 1 if p + 1 < size else 0
        violation[t] = 1
        for q in range(size):
            violation[t] -= gram.sums[abs(clique[q]) - 1] * (1 if clique[q] > 0 else -1) / ONE
        for q in range(size):
            _toggle(gram, clique[q], -1.0)


@kernel
def _select(
    pool: Cliques, gamma: Singles, violation: Singles, room: int
) -> tuple[Cliques, Singles]:
    """Keep the first rows that have a multiplier, and `room` others. Repeats are merged."""
    old = len(gamma)
    grade, quota = np.empty(len(pool), np.int64), np.zeros(GRADES + 1, np.int64)
    for t in range(len(pool)):
        if t < old:
            grade[t] = GRADES if gamma[t] > 0 else 0
        else:
            wanted = violation[t] > LEAST_VIOLATION
            grade[t] = min(int(violation[t] * GRADES), GRADES - 1) if wanted else 0
        quota[grade[t]] += 1
    most, quota[0] = quota[GRADES] + room, 0
    for g in range(GRADES - 1, 0, -1):
        quota[g] = min(quota[g], room)
        room -= quota[g]

    slots = 4
    while slots < 4 * most:
        slots *= 2
    keys, holder = np.zeros(slots, np.int64), np.empty(slots, np.int64)
    kept, multipliers = np.empty((most, WIDTH), np.int16), np.empty(most, np.float32)
    count = 0
    for t in range(len(pool)):
        if quota[grade[t]] == 0:
            continue
        key = _fingerprint(pool[t])
        slot = (key >> 16) & (slots - 1)
        while keys[slot] != 0 and keys[slot] != key:
            slot = (slot + 1) & (slots - 1)
        if keys[slot] == 0:
            keys[slot], holder[slot], multipliers[count] = key, count, 0
            for p in range(WIDTH):
                kept[count, p] = pool[t, p]
            quota[grade[t]] -= 1
            count += 1
        multipliers[holder[slot]] += gamma[t] if t < old else 0
    return kept[:count], multipliers[:count]


@helper
def _fingerprint(clique: Cliques) -> int:
    """A positive hash that ignores the members' order, and is the same for b and -b."""
    key = 0
    for p in range(WIDTH):
        code = abs(clique[p]) * 0x1E3779B97F4A7C15
        code = (code ^ (code >> 29)) * 0x3F58476D1CE4E5B9 >> 8
        key += code * (1 - 2 * (clique[p] < 0))
    return abs(key) + 1


@kernel
def _rename(cliques: Cliques, gamma: Singles, names: Ints) -> None:
    for t in range(len(cliques)):
        size = anchored = 0
        for p in range(WIDTH):
            member, cliques[t, p] = cliques[t, p], 0
            if member != 0:
                name = names[abs(member) - 1] * (1 - 2 * (member < 0))
                if abs(name) == 1:
                    anchored += name  # opposite fixed members cancel in pairs
                else:
                    cliques[t, size] = name
                    size += 1
        for p in range(abs(anchored)):
            cliques[t, size + p] = 1 if anchored > 0 else -1
        if size < 2:
            gamma[t] = 0  # it says no more than that the vectors have unit length
