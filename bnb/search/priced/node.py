"""A node of the branch-and-price tree. Closed nodes stay, as the outline of the proof."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from bnb.proof.writer import encode
from bnb.search.priced.attempt import Attempt
from bnb.search.priced.decisions import Decisions
from bnb.search.priced.generation import Estimate
from bnb.search.priced.jobs import Estimated, Missed
from bounds.evidence import DecidedLeaf, PairBranching

DECIDED = 0
"""The key of a bound that the node's decisions prove alone. No job has this number."""


@dataclass(eq=False)
class Progress:
    """Of a node that is open."""

    decisions: Decisions
    estimate: Estimate
    settled: Estimated | None = None
    missed: list[Missed] = field(default_factory=list)
    attempt: Attempt | None = None
    care: float = 0.0
    """The work that its failed attempts took."""

    @classmethod
    def at_root(cls, n: int) -> "Progress":
        return cls(Decisions.none(n), Estimate.none(np.zeros(n, np.int64), 0))

    @property
    def nbytes(self) -> int:
        return sum(a.nbytes for a in (*self.decisions, self.estimate.prices, *self.estimate.columns))


@dataclass(eq=False)
class Branch:
    """The partitions that keep some decisions."""

    bound: int
    """Proved by its own evidence, or by an ancestor's."""
    key: int | None = None
    """Of its own."""
    pair: tuple[int, int] | None = None
    children: tuple["Branch", ...] = ()
    progress: Progress | None = None

    def branch(self, u: int, v: int) -> None:
        assert self.progress is not None
        decisions, estimate = self.progress.decisions, self.progress.estimate
        together = Progress(decisions.joining(u, v), estimate.joining(u, v))
        apart = Progress(decisions.separating(u, v), estimate.separating(u, v))
        self.children = tuple(Branch(self.bound, progress=each) for each in (together, apart))
        self.pair, self.progress = (u, v), None

    def preorder(self, claim: float = np.inf) -> Iterator["Branch"]:
        """This node and those below it, as far as it takes to prove the claim."""
        stack = [self]
        while stack:
            yield (node := stack.pop())
            if node.bound < claim:
                stack += reversed(node.children)

    def evidence(self, claim: int) -> Iterator[int | bytes]:
        """Keys of chunks, and chunks."""
        for node in self.preorder(claim):
            if node.bound < claim:
                assert node.pair is not None, "the claim is at most the bound of every leaf"
                yield encode([PairBranching(*node.pair)])
            else:
                assert node.key is not None, "an inherited bound is met higher up"
                yield encode([DecidedLeaf()]) if node.key == DECIDED else node.key
