"""Subset sums that are few though the masses are large, as when most of them are round."""

import math
from collections import Counter
from itertools import combinations

import numpy as np

from bounds.instance import Ints

MOST_SUMS = 2**20
MOST_MERGED = 2**25
"""Entries that pass through one table while it grows, which takes about half a second."""
SAMPLED_ITEMS = 30


def round_divisor(mass: Ints) -> int:
    """A large number that divides many of the positive masses, or 1. It is only a guess."""
    sample = mass[:: max(len(mass) // SAMPLED_ITEMS, 1)].tolist()
    votes = Counter(math.gcd(*pair) for pair in combinations(sample, 2))
    return max(votes, key=lambda divisor: votes[divisor] * math.log(divisor), default=1)


class SumTable:
    """The distinct subset sums, in rising order, of as many of the first masses as fit.

    With a modulus, it holds their remainders.
    """

    def __init__(self, mass: Ints, modulus: int = 2**62) -> None:
        self._mass, self._modulus = mass, modulus
        self.sums = np.zeros(1, np.int64)
        self._last_item = np.full(1, -1)  # of the first subset that was found for each sum
        self.items, merged = 0, 0
        while self.items < len(mass) and len(self.sums) < modulus:
            merged += 2 * len(self.sums)
            if len(self.sums) >= MOST_SUMS or merged > MOST_MERGED:
                return
            grown = np.concatenate([self.sums, (self.sums + mass[self.items]) % modulus])
            last_item = np.append(self._last_item, np.full(len(self.sums), self.items))
            self.sums, first = np.unique(grown, return_index=True)
            self._last_item = last_item[first]
            self.items += 1
        self.items = len(mass)  # once every remainder occurs, further items add none

    def subset(self, total: int) -> Ints:
        """Items that make up one of the sums."""
        items = []
        while (item := self._last_item[self.sums.searchsorted(total)]) >= 0:
            items.append(item)
            total = (total - int(self._mass[item])) % self._modulus
        return np.array(items, np.int64)
