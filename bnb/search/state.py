"""Everything that a search has learnt: the incumbent, the proved bound and the open trees."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from bnb.errors import SoundnessError
from bnb.search.portfolio import Portfolio
from bnb.search.roots.interface import RootBound
from bounds.evidence import Decomposition
from bounds.instance import Instance, Sides


class Proved(NamedTuple):
    """A bound, and the serial of the tree or root bound whose evidence shows it, or 0."""

    bound: int
    method: str
    serial: int = 0
    groups: Decomposition | None = None


@dataclass
class State:
    portfolio: Portfolio
    proved: Proved
    sides: Sides | None = None
    cut: int | None = None
    nodes: int = 0
    jobs: int = 0
    work: float = 0.0
    heuristic_work: float = 0.0
    rough: Sides | None = None
    """The latest cut that a bound came across, until it is combined with the incumbent."""
    combined_at: float = 0.0
    """The work at which that was last done."""

    @classmethod
    def fresh(cls, instance: Instance, methods: list[str], roots: list[RootBound]) -> "State":
        return cls(Portfolio(instance, methods, roots), Proved(instance.floor, methods[0]))

    def offer(self, sides: Sides | None) -> bool:
        """Take a cut as the incumbent if it is better, by a count of our own in integers."""
        if sides is None:
            return False
        instance = self.portfolio.instance
        if not instance.admits(sides):
            raise SoundnessError("a cut was offered that breaks the balance rule")
        cut = instance.cut(sides)
        if self.cut is not None and cut >= self.cut:
            return False
        self.sides, self.cut = sides, cut
        self._check()
        return True

    def raise_bound(self, proved: Proved) -> None:
        if proved.bound > self.proved.bound:
            self.proved = proved
            self._check()

    def cutoff(self, gap: float) -> int:
        """The search is over when no cut lies below this."""
        if self.cut is None:
            weight = self.portfolio.instance.weight
            return int(weight[weight > 0].sum()) // 2 + 1
        return self.cut - math.floor(Fraction(gap) * abs(self.cut))

    def _check(self) -> None:
        if self.cut is not None and self.proved.bound > self.cut:
            raise SoundnessError(f"the bound {self.proved.bound} exceeds the known cut {self.cut}")
