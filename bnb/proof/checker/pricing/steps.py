"""The shape of a dive: its nodes, and the literals that lead to each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.pricing.cover import Literals
from bnb.proof.checker.statement import Ints
from bounds.compiled import kernel

LEAF, OPEN = 0, -1
"""Any other step is v + 1, for a branching on vertex v."""


class DiveShape(NamedTuple):
    """Node 0 is the root, and the nodes are in preorder."""

    path: Ints
    """The literals that lead to the root."""
    steps: Ints
    parent: Ints
    literal: Ints
    """The one that leads from each node's parent to it."""

    @classmethod
    def of(cls, n: int, path: Ints, steps: Ints) -> "DiveShape":
        """For a graph of n vertices."""
        path, steps = path.astype(np.int64), steps.astype(np.int64)
        if ((path == 0) | (np.abs(path) > n)).any() or ((steps < OPEN) | (steps > n)).any():
            raise ProofError("its pricing names a vertex that the graph does not have")
        shape = cls(path, steps, np.empty_like(steps), np.empty_like(steps))
        if not _link(steps, shape.parent, shape.literal, n - len(path)):
            raise ProofError("the steps of its pricing are not a tree on the graph's vertices")
        if np.count_nonzero(steps == OPEN) > n + 1:
            raise ProofError("its pricing leaves too many nodes open")
        return shape

    @property
    def leaves(self) -> Ints:
        return np.flatnonzero(self.steps == LEAF)

    def open_paths(self) -> Iterator[Literals]:
        climbed = np.empty_like(self.steps)
        for node in np.flatnonzero(self.steps == OPEN).tolist():
            depth = _climb(self.parent, self.literal, node, climbed)
            yield (*self.path.tolist(), *climbed[:depth][::-1].tolist())


@kernel
def _link(steps: Ints, parent: Ints, literal: Ints, deepest: int) -> bool:
    """Fill in each node's parent and literal. Are the steps one whole tree, and no deeper?"""
    above, towards, depth = -1, 0, 0
    for node in range(len(steps)):
        if depth > deepest:
            return False
        parent[node], literal[node] = above, towards
        if steps[node] > 0:
            above, towards, depth = node, steps[node], depth + 1
            continue
        while towards < 0:
            above, towards, depth = parent[above], literal[above], depth - 1
        if towards == 0:
            return node == len(steps) - 1
        towards = -towards
    return False


@kernel
def _climb(parent: Ints, literal: Ints, node: int, climbed: Ints) -> int:
    """List the literals from a node up to the root, and return how many they are."""
    depth = 0
    while node > 0:
        climbed[depth], node, depth = literal[node], parent[node], depth + 1
    return depth
