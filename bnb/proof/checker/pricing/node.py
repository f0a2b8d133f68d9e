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

    def orbital_children(
        self, problem: PartsStatement, pairs: Ints, permutations: Ints
    ) -> tuple["PairNode", "PairNode"]:
        """With the first pair merged, and with all apart.

        A partition that joins another of them has an image of equal cut that joins the first.
        """
        n = len(self.fixed)
        if not len(pairs) or len(pairs) % 2 or len(permutations) % n or (pairs < 0).any():
            raise ProofError("the proof is damaged: its orbit does not fit the graph")
        pairs, permutations = pairs.reshape(-1, 2).astype(np.int64), permutations.reshape(-1, n)
        together, apart = self.children(*pairs[0].tolist())
        self._require_symmetries(problem, permutations.astype(np.int64))
        reached = {tuple(pairs[0].tolist())}
        for pair in pairs.tolist():
            if tuple(pair) not in reached:
                raise ProofError("a pair of its orbit is not the image of an earlier one")
            reached.update(map(tuple, np.sort(permutations[:, pair]).tolist()))
        return together, apart._replace(apart=np.vstack([self.apart, pairs]))

    def _require_symmetries(self, problem: PartsStatement, permutations: Ints) -> None:
        merged, n = problem.contracted(self.label), len(self.fixed)
        assert merged is not None, "vertices that are fixed to different parts are never merged"
        if merged.is_connected or (np.sort(permutations) != np.arange(n)).any():
            raise ProofError("its orbit needs permutations, and parts that need not be connected")
        edges = np.column_stack([merged.ends, merged.weight])[merged.weight != 0]
        rules = np.column_stack([merged.masses, self.fixed])
        for image in permutations:
            keeps_pairs = all(_is_kept(rows, image) for rows in (edges, self.apart))
            if not keeps_pairs or (rules[image] != rules).any():
                raise ProofError("a permutation changes a weight, a rule or a decision")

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


def _is_kept(rows: Ints, image: Ints) -> bool:
    """Is this set of rows, which each begin with two vertices, the same as its image?"""
    before, after = (
        set(map(tuple, np.hstack([np.sort(ends), rows[:, 2:]]).tolist()))
        for ends in (rows[:, :2], image[rows[:, :2]])
    )
    return before == after
