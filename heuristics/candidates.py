"""What the steps hand to each other: answers that may still miss the rules."""

from typing import NamedTuple, TypeVar

from bounds.instance import Ints, Sides


class Cut(NamedTuple):
    miss: int
    """How far V1's mass lies outside its range."""
    value: int
    sides: Sides

    @property
    def score(self) -> tuple[int, int]:
        """Less is better."""
        return self.miss, self.value


class Partition(NamedTuple):
    miss: float
    """How far the parts are from their rules, in mean masses. It is 0 only if they keep them."""
    cut: int
    blocks: Ints

    @property
    def score(self) -> tuple[float, int]:
        """Less is better."""
        return self.miss, self.cut


Candidate = TypeVar("Candidate", Cut, Partition)


def better(one: Candidate, other: Candidate) -> Candidate:
    """Of equals the first: callers put the newer one there, to drift along plateaus."""
    return one if one.score <= other.score else other
