"""A node of the tree, and what becomes of it when a method looks at it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bounds.counting.costs import GLANCE
from bounds.evidence import Leaf
from bounds.flows.dive import Sibling, Siblings
from bounds.instance import Ints, Path, Sides, Stop
from bounds.spectral.optimiser import WarmStart

NODE_BYTES = 500
"""The Python objects of a node, besides its arrays' contents."""


class Node(NamedTuple):
    path: Path
    siblings: Siblings
    """Which siblings along the path belong to this node too. Only a paused dive has any."""
    bound: float
    forecast: float
    """For the Luz methods the nominal seconds that it may take; for packing its share of a tree."""
    group: int = 0
    warm: WarmStart | None = None
    visits: int = 0
    """The dives that its group has had. Among equal bounds the fewest go first, so groups take
    turns, and no hard one holds up the rest."""
    may_be_symmetric: bool = True
    """False below a node in which few vertices looked alike."""

    @classmethod
    def root(cls, bound: float, forecast: float, group: int = 0) -> "Node":
        return cls(np.zeros(0, np.int32), np.zeros(0, np.int8), bound, forecast, group)

    def child(self, vertex: int, side: int, sibling: Sibling = Sibling.DONE) -> "Node":
        path = np.append(self.path, np.int32(side * (vertex + 1)))
        return self._replace(path=path, siblings=np.append(self.siblings, np.int8(sibling)))

    @property
    def nbytes(self) -> int:
        return NODE_BYTES + 5 * len(self.path) + (self.warm.nbytes if self.warm else 0)


class Visit(NamedTuple):
    """The terms on which a node is explored."""

    cutoff: int
    """Only cuts below this are of interest."""
    allowance: float
    """Nominal seconds. Work is counted rather than timed, so that a run repeats exactly."""
    most_nodes: int
    workers: int
    branching: str | None
    contracted: Ints | None
    """The edges of the node's group, under a decomposition."""
    rng: np.random.Generator
    stop: Stop


class Step(NamedTuple):
    children: Sequence[Node] = ()
    """What is still open. Together with `leaves`, they cover the node."""
    leaves: Sequence[Leaf] = ()
    work: float = GLANCE
    nodes: int = 1
    cut: Sides | None = None
    support: Leaf | None = None
    """Why the children have their bound, if it is higher than the node's was."""
    rough: Sides | None = None
    """A light cut that may be out of balance, for the heuristics to work on."""
