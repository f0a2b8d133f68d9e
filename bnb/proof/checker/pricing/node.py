"""A node of the tree: the partitions that keep some decisions on pairs of vertices."""

from typing import NamedTuple

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.parts import FREE, PartsStatement
from bnb.proof.checker.statement import Ints


class PairNode(NamedTuple):
    label: Ints
    """The node's vertex that holds each of the statement's."""
    fixed: Ints
    """The part of each of the node's vertices, or FREE."""
    apart: Ints
    """Rows of two of the node's vertices that share no part."""
    depth: int

    @classmethod
    def root(cls, problem: PartsStatement) -> "PairNode":
        return cls(np.arange(problem.n), problem.fixed, np.zeros((0, 2), np.int64), 0)

    def children(self, u: int, v: int) -> tuple["PairNode", "PairNode"]:
        """With v merged into u, and with the two apart."""
        if not u < v < len(self.fixed) or not self._may_join(u)[v]:
            raise ProofError("the proof is damaged: it branches on a pair that is not open")
        label, apart = (np.where(old == v, u, old - (old > v)) for old in (self.label, self.apart))
        fixed = np.delete(self.fixed, v)
        if fixed[u] == FREE:
            fixed[u] = self.fixed[v]
        together = PairNode(label, fixed, apart, self.depth + 1)
        return together, self._replace(apart=np.vstack([self.apart, [u, v]]), depth=self.depth + 1)

    def decided_cut(self, problem: PartsStatement) -> int | None:
        """The cut if each of its vertices is a part of its own. None if the parts are too few."""
        if any(self._may_join(u).any() for u in range(len(self.fixed))):
            raise ProofError("it is called decided, but two of its vertices may share a part")
        return problem.cut(self.label) if len(self.fixed) <= problem.parts else None

    def _may_join(self, u: int) -> Ints:
        """Which other vertices may share a part with this one."""
        may = (self.fixed == FREE) | (self.fixed[u] == FREE) | (self.fixed == self.fixed[u])
        may[self.apart[(self.apart == u).any(1)]] = may[u] = False
        return may
