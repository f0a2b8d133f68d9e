"""A list that holds every part of every partition below the cutoff. Pricing is then a scan."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bnb.parts.columns.prices import Prices
from bounds.compiled import kernel
from bounds.instance import Ints
from bounds.pricing.dolls.problem import Parts

Packed: TypeAlias = NDArray[np.uint8]
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).astype(np.int64)


class Pool(NamedTuple):
    packed: Packed
    boundaries: Ints
    n: int

    @classmethod
    def of(cls, parts: Parts, boundaries: Ints) -> "Pool":
        return cls(np.ascontiguousarray(np.packbits(parts, axis=1)), boundaries, parts.shape[1])

    @classmethod
    def joined(cls, pools: list["Pool"]) -> "Pool":
        packed, boundaries, n = zip(*pools, strict=True)
        return cls(np.vstack(packed), np.concatenate(boundaries), n[0])

    def values(self, prices: Prices) -> Ints:
        of_vertices, of_triples = np.split(prices.amounts, [self.n])
        eights = np.append(of_vertices, np.zeros(-self.n % 8, np.int64)).reshape(-1, 8)
        values = self.boundaries.copy()
        _subtract(self.packed, eights @ _BITS.T, values)
        for triple, price in zip(prices.triples, of_triples, strict=True):
            if price:
                _charge(self.packed, triple, price, values)
        return values

    def parts(self, rows: Ints) -> Parts:
        return np.unpackbits(self.packed[rows], axis=1, count=self.n).view(np.bool_)

    def cheapest(self, prices: Prices, count: int) -> Parts:
        values = self.values(prices)
        return self.parts(values.argpartition(min(count, len(values)) - 1)[:count])

    def joining(self, u: int, v: int) -> "Pool":
        return self.only(self._holding(u) == self._holding(v))

    def separating(self, pairs: Ints) -> "Pool":
        holds_a_pair = np.zeros(len(self.packed), np.bool_)
        for u, v in pairs:
            holds_a_pair |= self._holding(u) & self._holding(v)
        return self.only(~holds_a_pair)

    def _holding(self, v: int) -> Parts:
        return self.packed[:, v // 8] & (128 >> v % 8) > 0

    def only(self, rows: Parts) -> "Pool":
        return Pool(self.packed[rows], self.boundaries[rows], self.n)


@kernel
def _subtract(packed: Packed, sums: Ints, values: Ints) -> None:
    for row in range(len(packed)):
        price = 0
        for place in range(packed.shape[1]):
            price += sums[place, packed[row, place]]
        values[row] -= price


@kernel
def _charge(packed: Packed, triple: Ints, price: int, values: Ints) -> None:
    a, b, c = np.uint64(triple[0]), np.uint64(triple[1]), np.uint64(triple[2])
    for row in range(len(packed)):
        held = (
            (packed[row, a >> 3] << (a & 7) & 128)
            + (packed[row, b >> 3] << (b & 7) & 128)
            + (packed[row, c >> 3] << (c & 7) & 128)
        )
        values[row] -= price * (held > 128)
