"""A list of parts as a binary trie, whose levels are the vertices."""

from typing import NamedTuple

import numpy as np

from bounds.compiled import kernel
from bounds.instance import Ints
from bounds.pricing.pool import Packed


class Trie(NamedTuple):
    """Of N sorted rows, k and k - 1 part at node k. Node N + k is the leaf of row k."""

    rows: Packed
    nodes: Ints
    """For each: its two children, the vertex at which they part or -1, and its least cost."""
    root: int

    @classmethod
    def of(cls, rows: Packed, costs: Ints) -> "Trie":
        """The rows must differ, and there must be one."""
        order = np.lexsort(rows.T[::-1])
        rows, nodes = rows[order], np.full((2 * len(rows), 4), -1)
        nodes[len(rows) :, COST] = costs[order]
        return cls(rows, nodes, _join(rows, nodes, order))


SPLIT, COST = 2, 3


@kernel
def _join(rows: Packed, nodes: Ints, stack: Ints) -> int:
    """The Cartesian tree of the vertices at which neighbouring rows first differ."""
    depth = last = 0
    for k in range(1, len(rows) + 1):
        split, last = -1, len(rows) + k - 1
        if k < len(rows):
            split = 0
            while (rows[k - 1, split >> 3] ^ rows[k, split >> 3]) & 128 >> (split & 7) == 0:
                split += 1
        while depth and nodes[stack[depth - 1], SPLIT] > split:
            depth -= 1
            parent = nodes[stack[depth]]
            parent[1], parent[COST] = last, min(nodes[parent[0], COST], nodes[last, COST])
            last = stack[depth]
        if k < len(rows):
            nodes[k, 0], nodes[k, SPLIT], stack[depth] = last, split, k
            depth += 1
    return last
