"""Integer prices for the rows of the master LP.

Each vertex is in one part. And of any three vertices, at most one part holds two: the subset-row
inequality of Jepsen, Petersen, Spoorendonk and Pisinger. The priced bound holds with such triples
too, if none has a price above 0.
"""

from typing import NamedTuple

import numpy as np

from bounds.instance import Floats, Ints
from bounds.pricing.dolls.problem import Parts

LEAST_VIOLATION = 0.05
"""A triple that the LP breaks by less than this seldom repays its row."""
SLACK = 0.2
"""One that it keeps by less is retained, or the LP would soon break it again."""
ADDED = 30
"""Triples in one round. More would mostly repeat each other."""


class Prices(NamedTuple):
    amounts: Ints
    """For the vertices, and then for the triples."""
    triples: Ints = np.zeros((0, 3), np.int64)

    @property
    def n(self) -> int:
        return len(self.amounts) - len(self.triples)

    def rows(self, parts: Parts) -> Parts:
        """Whose prices each part earns."""
        a, b, c = (parts[:, corner] for corner in self.triples.T)
        return np.hstack([parts, a & b | c & (a | b)])

    def pruned(self, parts: Parts, shares: Floats) -> "Prices":
        """Without the triples that have no price, and that these parts are well within."""
        kept = (self.amounts != 0) | (shares @ self.rows(parts) > 1 - SLACK)
        kept[: self.n] = True
        return Prices(self.amounts[kept], self.triples[kept[self.n :]])

    def extended(self, triples: Ints) -> "Prices":
        amounts = np.append(self.amounts, np.zeros(len(triples), np.int64))
        return Prices(amounts, np.vstack([self.triples, triples]))


def broken_triples(parts: Parts, shares: Floats) -> Ints:
    """Triples of which parts with a total share above 1 hold two. No two name the same parts."""
    found = {}
    for a, row in enumerate((parts.T * shares) @ parts):
        others = np.flatnonzero((row > LEAST_VIOLATION) & (row < 1 - LEAST_VIOLATION))
        if not len(others):
            continue
        held = parts[:, others]
        pairs = (held.T * np.where(parts[:, a], -shares, shares)) @ held
        usage = row[others] + row[others, None] + pairs
        b, c = others[np.array(np.unravel_index(usage.argmax(), usage.shape))]
        if b != c and usage.max() > 1 + LEAST_VIOLATION:
            found[(parts[:, [a, b, c]].sum(1) > 1).tobytes()] = usage.max(), a, b, c
    worst = sorted(found.values(), reverse=True)[:ADDED]
    return np.array([triple for _, *triple in worst], np.int64).reshape(-1, 3)
