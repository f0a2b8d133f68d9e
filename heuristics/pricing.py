"""Tabu search for single parts of low value, which are the columns of the master LP.

A penalty stands in for the limits. It rises while the part misses them, and falls otherwise.
Amounts are floats, in mean degrees and mean masses, so that a step looks at many vertices at once.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import helper, kernel
from bounds.instance import Ints
from bounds.pricing.network import DENSE, Arcs, Parts, Pricing, Rule

Singles: TypeAlias = NDArray[np.float32]

TENURE = 15
"""A vertex that has moved stays put for a random number of steps up to this."""
PENALTY_RANGE, RELIEF = (2e-3, 10.0), 0.7
"""For each mean mass missed: the least and the most, and the factor after a step that fits."""
FIRM, LOOSE = (0.3, 1.3), (0.06, 1.1)
"""The first penalty, and its factor after a miss. Unequal masses fit only after some wandering.
But a small part of a dense graph dissolves, so there every other search holds it firmly."""
BARRED = np.float32(1e9)
LIFT = np.float32(2**10)
"""Added to scores, which then are positive and can be compared as integers."""
STEP, VERTEX = 1e-7, 4e-10
"""Nominal seconds: for a step, and in it for each vertex and node weight."""


class _Walk(NamedTuple):
    sign: Singles
    """+1 for a vertex that would enter the part, and -1 for one that would leave."""
    cost: Singles
    """What a vertex adds to the value of the part's other members, and its rent."""
    until: Singles
    """The step from which it may move again."""
    touching: Singles
    """How many of its neighbours are in the part."""
    score: Singles
    keys: NDArray[np.int32]
    """The same memory as `score`."""
    rent: Singles
    """Its share of all prices, by its mass. Otherwise heavy vertices would always look best."""
    masses: Singles
    means: Singles
    loads: Ints
    scratch: Ints
    unit: float


def cheap_parts(pricing: Pricing, starts: Parts, steps: int, seed: int) -> tuple[Parts, float]:
    """From each start, the best other admissible part that a search meets, if any; and the work."""
    (arcs, rule, price), n = pricing, len(pricing.price)
    unit, means = n / (float(np.abs(arcs.weight).sum()) or 1.0), rule.masses.mean(1).clip(1e-9)
    masses, (sign, cost, until, touching, score) = (
        rule.masses / means[:, None],
        np.zeros((5, n), "f"),
    )
    fixed_part = (
        (masses[0] * price.mean() * unit).astype("f"),
        masses.astype("f"),
        means.astype("f"),
    )
    counts = np.zeros(len(means), np.int64), np.zeros((2, n), np.int64)
    walk = _Walk(
        sign, cost, until, touching, score, score.view(np.int32), *fixed_part, *counts, unit
    )
    parts = starts & (rule.fixed == 0) | (rule.fixed > 0)
    _search(pricing, walk, parts, steps, seed)
    each = STEP * (1 + 2 * (rule.connected_sides > 0)) + VERTEX * n * (1 + len(means))
    return parts[rule.admits(parts)], len(parts) * (steps + 30) * each


@kernel
def _search(pricing: Pricing, walk: _Walk, parts: Parts, steps: int, random: int) -> None:
    arcs, rule, _ = pricing
    for row in range(len(parts)):
        members = _begin(pricing, walk, parts[row])
        is_firm = row % 2 == 0 and len(arcs.head) > DENSE * len(walk.sign)
        value, best, (penalty, rise) = 0.0, np.inf, FIRM if is_firm else LOOSE
        for step in range(steps):
            random = random * 6364136223846793005 + 1442695040888963407
            v = _best_move(rule, walk, step, penalty, members, random >> 33 & 0x3FFFFFFF)
            if v < 0:
                continue
            walk.until[v] = step + 2 + (random >> 16 & 0xFFFF) % min(members + 1, TENURE)
            if not _may_move(arcs, rule, walk, v):
                continue
            value += walk.sign[v] * (walk.cost[v] - walk.rent[v])
            members += int(walk.sign[v])
            fits = _move(arcs, rule, walk, v)
            penalty *= RELIEF if fits else rise
            penalty = min(max(penalty, PENALTY_RANGE[0]), PENALTY_RANGE[1])
            if fits and value < best:
                best = value
                for u in range(len(walk.sign)):
                    parts[row, u] = walk.sign[u] < 0


@helper
def _begin(pricing: Pricing, walk: _Walk, part: Parts) -> int:
    """Return how many members the part has."""
    (arcs, rule, price), members = pricing, 0
    for v in range(len(part)):
        cost, touching = -price[v], 0
        for arc in range(np.uint64(arcs.start[v]), np.uint64(arcs.start[v + 1])):
            cost += arcs.weight[arc] * (1 - 2 * part[arcs.head[arc]])
            touching += part[arcs.head[arc]]
        walk.sign[v], walk.until[v] = 1 - 2 * part[v], BARRED * (rule.fixed[v] != 0)
        walk.cost[v], walk.touching[v] = cost * walk.unit + walk.rent[v], touching
        members += part[v]
    for k in range(len(walk.loads)):
        load = 0
        for v in range(len(part)):
            load += rule.masses[k, v] * part[v]
        walk.loads[k] = load
    return members


@helper
def _best_move(rule: Rule, walk: _Walk, step: int, penalty: float, members: int, luck: int) -> int:
    """The vertex whose move costs least, or -1 if all are tabu. Luck breaks ties."""
    sign, score, n, zero = walk.sign, walk.score, len(walk.sign), np.float32(0)
    now, weight = np.float32(step), np.float32(penalty)
    remote = BARRED if rule.connected_sides and members else zero
    for v in range(n):
        is_remote = (walk.touching[v] == 0) & (sign[v] > 0)
        barrier = (BARRED if walk.until[v] > now else zero) + (remote if is_remote else zero)
        score[v] = sign[v] * walk.cost[v] + LIFT + barrier
    for k in range(len(walk.loads)):
        low = np.float32((rule.limits[k, 0] - walk.loads[k]) / walk.means[k])
        high = np.float32((rule.limits[k, 1] - walk.loads[k]) / walk.means[k])
        for v in range(n):
            added = sign[v] * walk.masses[k, v]
            score[v] += weight * max(max(low - added, added - high), zero)
    least = np.int32(2**31 - 1)
    for v in range(n):
        least = min(least, walk.keys[v])
    v = luck % n
    while walk.keys[np.uint64(v)] != least:
        v = v + 1 if v + 1 < n else 0
    return v if score[v] < BARRED / 2 else -1


@helper
def _may_move(arcs: Arcs, rule: Rule, walk: _Walk, v: int) -> bool:
    if walk.sign[v] < 0:
        return not (rule.connected_sides and _holds_together(arcs, walk, v))
    for pair in range(len(rule.apart)):
        a, b = rule.apart[pair, 0], rule.apart[pair, 1]
        if (a == v or b == v) and walk.sign[a + b - v] < 0:
            return False
    return True


@helper
def _holds_together(arcs: Arcs, walk: _Walk, v: int) -> bool:
    """Would the part fall into pieces without this member?"""
    seen, queue, wanted = walk.scratch[0], walk.scratch[1], walk.touching[v] - 1
    if wanted < 1:
        return False
    for w in arcs.head[arcs.start[v] : arcs.start[v + 1]]:
        if walk.sign[w] < 0:
            seen[w], queue[0] = -1, w
    seen[v] = seen[queue[0]] = 1
    done, count = 0, 1
    while done < count and wanted:
        for arc in range(arcs.start[queue[done]], arcs.start[queue[done] + 1]):
            w = arcs.head[arc]
            if walk.sign[w] < 0 and seen[w] <= 0:
                wanted += seen[w]
                seen[w], queue[count] = 1, w
                count += 1
        done += 1
    for w in arcs.head[arcs.start[v] : arcs.start[v + 1]]:
        seen[w] = 0
    for i in range(count):
        seen[queue[i]] = 0
    seen[v] = 0
    return wanted > 0


@helper
def _move(arcs: Arcs, rule: Rule, walk: _Walk, v: int) -> bool:
    """Does the part keep its limits afterwards?"""
    sign, fits = walk.sign[v], True
    walk.sign[v] = -sign
    for arc in range(np.uint64(arcs.start[v]), np.uint64(arcs.start[v + 1])):
        walk.cost[arcs.head[arc]] -= 2 * sign * arcs.weight[arc] * walk.unit
        walk.touching[arcs.head[arc]] += sign
    for k in range(len(walk.loads)):
        walk.loads[k] += int(sign) * rule.masses[k, v]
        fits &= rule.limits[k, 0] <= walk.loads[k] <= rule.limits[k, 1]
    return fits
