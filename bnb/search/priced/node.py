"""The nodes of the branch-and-price tree. Closed ones stay, as the outline of the proof."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from bnb.proof.writer import encode
from bnb.search.priced.decisions import Decisions
from bnb.search.priced.exact.attempt import Attempt, Learnt
from bnb.search.priced.generation import Estimate
from bnb.search.priced.jobs import Estimated, Missed
from bounds.evidence import DecidedLeaf, PairBranching, PairOrbit

DECIDED = 0
"""The key of a bound that the node's decisions prove alone. No job has this number."""


@dataclass(eq=False)
class Outline:
    """What is proved of a node and those below it."""

    bound: int
    """By its own evidence, or by an ancestor's."""
    key: int | None = None
    """Of its own."""
    orbit: PairOrbit | None = None
    """On which it branches."""
    children: tuple["Outline", ...] = ()

    def preorder(self, claim: float = np.inf) -> Iterator["Outline"]:
        """As far down as it takes to prove the claim."""
        stack = [self]
        while stack:
            yield (node := stack.pop())
            if node.bound < claim:
                stack += reversed(node.children)

    def evidence(self, claim: int) -> Iterator[int | bytes]:
        """Keys of chunks, and chunks."""
        for node in self.preorder(claim):
            if node.bound < claim:
                assert node.orbit is not None, "the claim is at most the bound of every leaf"
                pairs = node.orbit.pairs
                yield encode([node.orbit if len(pairs) > 1 else PairBranching(*pairs[0])])
            else:
                assert node.key is not None, "an inherited bound is met higher up"
                yield encode([DecidedLeaf()]) if node.key == DECIDED else node.key


@dataclass(eq=False)
class Branch:
    """An open node: the partitions that keep some decisions."""

    outline: Outline
    decisions: Decisions
    estimate: Estimate
    settled: Estimated | None = None
    missed: list[Missed] = field(default_factory=list)
    attempt: Attempt | None = None
    learnt: Learnt = field(default_factory=dict)
    wasted: float = 0.0
    """The work that its failed attempts took."""

    @classmethod
    def root(cls, n: int, bound: int) -> "Branch":
        return cls(Outline(bound), Decisions.none(n), Estimate.none(np.zeros(n, np.int64), 0))

    @property
    def bound(self) -> int:
        return self.outline.bound

    @property
    def nbytes(self) -> int:
        arrays = *self.decisions, self.estimate.prices, *self.estimate.columns
        return sum(array.nbytes for array in arrays)

    def children(self, orbit: PairOrbit, *estimates: Estimate) -> list["Branch"]:
        """With the pair together, and apart."""
        outline = self.outline
        outline.orbit, outline.children = orbit, (Outline(self.bound), Outline(self.bound))
        each = zip(outline.children, self.decisions.children(orbit), estimates, strict=True)
        return [Branch(*fields) for fields in each]
