"""A pricing problem laid out for a search that decides the vertices in their order.

At level i the vertices before i are decided. The *frontier* is those of them that have an edge to
a later vertex, and the vertices *ahead* are the later ends of these edges.
"""

from typing import NamedTuple

import numpy as np

from bounds.instance import Ints
from bounds.pricing.penalised import Penalised

MOST_SIZES = 128
"""Masses are rounded down to sizes, so that the size of a part is at most this, or n."""
MOST_STATES = 2**62
"""A level whose frontier has more states has no codes for them."""
SHARES = 256
"""The usual links are a whole number of these shares of the weight."""


class Levels(NamedTuple):
    weight: Ints
    alone: Ints
    """The value of each vertex as a part. An edge within a part takes twice its weight off."""
    size: Ints
    ahead: Ints
    """Row i lists the vertices ahead of level i, in its first `length[i]` places."""
    length: Ints
    forward: Ints
    """How many later neighbours vertex i has. They come first in row i + 1."""
    usual: Ints
    """For each level and vertex, a guess at the weight of its edges to the part so far."""
    digit: Ints
    """For each level, numbers of the vertices whose sum over a part is a code for its state."""
    oldest: Ints
    """The first vertex of each level's frontier, or -1 if the level has no codes."""
    weightless: int
    """The last vertex of size 0, or -1."""
    smallest: Ints
    """The least size that an admissible part can have from each level on."""
    largest: int
    unit: int
    """The mass of one size."""
    share: int


def lay_out(pricing: Penalised) -> Levels:
    weight, is_edge, n = pricing.weight, pricing.weight != 0, len(pricing.mass)
    unit, size, sizes = _sizes(pricing)
    behind = np.vstack([np.zeros(n, np.int64), weight.clip(0).cumsum(0)])
    ahead, digit = np.zeros((2, n + 1, n), np.int64)
    length, oldest, width = np.zeros((3, n + 1), np.int64)
    for i in range(n):
        across = is_edge[:i, i:]
        frontier, reached = np.flatnonzero(across.any(1)), i + np.flatnonzero(across.any(0))
        length[i], width[i] = len(reached), len(frontier)
        ahead[i, : len(reached)] = reached[np.argsort(weight[i - 1, reached] == 0, kind="stable")]
        digits = _digits(weight[np.ix_(frontier, reached)])
        oldest[i] = -1 if digits is None else frontier.min(initial=i)
        digit[i, frontier] = digits or 0
    members = n * pricing.most / max(int(pricing.mass.sum()), 1)
    share = int(SHARES * min(members / 2 / max(width.mean(), 1), 0.5))  # half a part is behind
    weightless = int(np.flatnonzero(size == 0).max(initial=-1))
    alone, usual = weight.sum(1) - pricing.price, share * behind // SHARES
    edges = ahead, length, np.triu(is_edge).sum(1), usual, digit, oldest
    smallest = (sizes.start - np.append(0, size.cumsum())).clip(0, sizes.stop - 1)
    return Levels(weight, alone, size, *edges, weightless, smallest, sizes.stop - 1, unit, share)


def unit_of(mass: Ints, most: int) -> int:
    return max(int(np.gcd.reduce(mass)), -(-most // max(MOST_SIZES, len(mass))), 1)


def _sizes(pricing: Penalised) -> tuple[int, Ints, range]:
    """The unit, each vertex's size, and the sizes that an admissible part can have."""
    mass, most = pricing.mass, max(pricing.most, 0)
    size, remainder = np.divmod(mass, unit := unit_of(mass, most))
    members = np.sort(mass).cumsum().searchsorted(most, "right")
    lost = int(np.sort(remainder)[::-1][:members].sum())
    smallest = max(-((lost - pricing.least) // unit), 0)
    return unit, np.minimum(size, most // unit + 1), range(smallest, most // unit + 1)


def _digits(rows: Ints) -> list[int] | None:
    """Place values for the frontier. Vertices with the same edges ahead are only counted."""
    keys = [row.tobytes() for row in rows]
    values, states = {}, 1
    for key in dict.fromkeys(keys):
        values[key] = states
        states *= keys.count(key) + 1
    return [values[key] for key in keys] if states <= MOST_STATES else None
