"""The integer problem of more than two parts."""

from typing import NamedTuple

import numpy as np

from bounds.instance import Instance, Ints


class Partitioning(NamedTuple):
    """Minimise the weight between `parts` blocks, each of a mass from `least` to `most`.

    Only the edges and masses of `graph` count: it fixes no vertex, and its own rule admits all.
    A partition is an array of block numbers from 0. A block may be empty if `least` is 0.
    """

    graph: Instance
    parts: int
    least: int
    most: int

    def cut(self, blocks: Ints) -> int:
        graph = self.graph
        return int(graph.weight[blocks[graph.tail] > blocks[graph.head]].sum())

    def masses(self, blocks: Ints) -> Ints:
        total = np.zeros(self.parts, np.int64)
        np.add.at(total, blocks, self.graph.mass)
        return total

    def admits(self, blocks: Ints) -> bool:
        if not ((blocks >= 0) & (blocks < self.parts)).all():
            return False
        masses = self.masses(blocks)
        return bool(((masses >= self.least) & (masses <= self.most)).all())
