"""A long list of parts, with a bit for each vertex."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.compiled import kernel
from bounds.instance import Ints
from bounds.pricing.network import Parts

Packed: TypeAlias = NDArray[np.uint8]
BATCH = 2**12
"""So many parts are unpacked at once."""
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).astype(np.int64)


class Pool(NamedTuple):
    packed: Packed
    """A part in each row, and eight vertices in each column."""
    boundaries: Ints

    def values(self, prices: Ints) -> Ints:
        eights = np.append(prices, np.zeros(-len(prices) % 8, np.int64)).reshape(-1, 8)
        values = self.boundaries.copy()
        _subtract(self.packed, eights @ _BITS.T, values)
        return values

    def keeping(self, rows: Ints, together: Ints, apart: Ints) -> Ints:
        """Those of the rows that split no pair of the first list, and hold none of the second."""
        for u, v in together.tolist():
            rows = rows[self._holds(rows, u) == self._holds(rows, v)]
        for u, v in apart.tolist():
            rows = rows[~(self._holds(rows, u) & self._holds(rows, v))]
        return rows

    def parts(self, rows: Ints, vertices: Ints) -> Parts:
        return np.unpackbits(self.packed[rows], axis=1).take(vertices, axis=1).view(np.bool_)

    def repacked(self, rows: Ints, vertices: Ints) -> Packed:
        batches = np.array_split(rows, 1 + len(rows) // BATCH)
        return np.vstack([np.packbits(self.parts(batch, vertices), axis=1) for batch in batches])

    def _holds(self, rows: Ints, v: int) -> Parts:
        return self.packed[:, v // 8][rows] & (128 >> v % 8) > 0


@kernel
def _subtract(packed: Packed, sums: Ints, values: Ints) -> None:
    for row in range(len(packed)):
        price = 0
        for place in range(packed.shape[1]):
            price += sums[place, packed[row, place]]
        values[row] -= price
