"""Tabu search for single parts of low value, which are the columns of the master LP."""

import numpy as np

from bounds.compiled import helper, kernel
from bounds.instance import Ints
from bounds.pricing.dolls.problem import UNREACHABLE, Parts, Pricing

TENURE = 12
"""A vertex that has moved stays put for a random number of steps up to this."""
PLACES = 1024
"""A move's vertex rides in the low bits of its cost, so that one minimum finds both."""


def cheap_parts(pricing: Pricing, starts: Parts, steps: int, rng: np.random.Generator) -> Parts:
    """From each start, the best other admissible part that a search meets, if it meets any."""
    found, values = starts.copy(), np.full(len(starts), UNREACHABLE)
    dice = rng.integers(2**30, size=(len(starts), steps))
    scratch = np.empty((3, len(pricing.mass)), np.int64)
    _search(pricing, pricing.alone, _rent(pricing), dice, scratch, found, values)
    return found[values < UNREACHABLE]


def _rent(pricing: Pricing) -> Ints:
    """Each vertex's share of all prices, by its mass. Moves are compared with this added.

    Prices grow with mass, so otherwise the search would add heavy vertices and drop light ones.
    """
    return (pricing.mass * (pricing.price.sum() / max(pricing.mass.sum(), 1))).astype(np.int64)


@kernel
def _search(
    pricing: Pricing, alone: Ints, rent: Ints, dice: Ints, scratch: Ints, parts: Parts, values: Ints
) -> None:
    """A part that is too light grows, one that is too heavy shrinks, and any other does either."""
    cost, side, until = scratch[0], scratch[1], scratch[2]
    for row in range(len(parts)):
        value = mass = members = 0
        for v in range(len(cost)):
            cost[v], side[v], until[v] = alone[v] + rent[v], 1, 0
        for v in range(len(cost)):
            if parts[row, v]:
                value += _flip(pricing.weight, cost, side, v) - rent[v]
                mass, members = mass + pricing.mass[v], members + 1
        for step in range(dice.shape[1]):
            luck = dice[row, step]
            grows = mass < pricing.least or (mass <= pricing.most and luck & 1 == 0)
            sign = 1 if grows else -1
            v = _best_move(cost, side, until, sign, step)
            if v < 0:
                continue
            value += _flip(pricing.weight, cost, side, v) - sign * rent[v]
            mass, members = mass + sign * pricing.mass[v], members + sign
            tenure = min(members, TENURE) if grows else TENURE
            until[v] = step + 2 + (luck >> 1) % tenure
            if pricing.least <= mass <= pricing.most and value < values[row]:
                values[row] = value
                for u in range(len(cost)):
                    parts[row, u] = side[u] < 0


@helper
def _best_move(cost: Ints, side: Ints, until: Ints, sign: int, step: int) -> int:
    """The cheapest vertex to add (sign 1) or to drop (sign -1), or -1 if all are tabu."""
    best = UNREACHABLE
    for v in range(len(cost)):
        key = sign * PLACES * cost[v] + v
        if (side[v] == sign) & (until[v] <= step):
            best = min(best, key)
    return best & (PLACES - 1) if best < UNREACHABLE else -1


@helper
def _flip(weight: Ints, cost: Ints, side: Ints, v: int) -> int:
    """Move v into the part, where its side is -1, or out of it. Return the change of value."""
    change, twice = side[v] * cost[v], 2 * side[v]
    side[v] = -side[v]
    for u in range(len(cost)):
        cost[u] -= twice * weight[v, u]
    return change
