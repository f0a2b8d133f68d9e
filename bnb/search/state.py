"""Everything that a search has learnt: the incumbent, the proved bound and the open trees."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from bnb.errors import SoundnessError
from bnb.search.portfolio import Portfolio
from bounds.counting.parity import Spacing
from bounds.evidence import Decomposition
from bounds.instance import Sides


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
    given: int | None = None
    nodes: int = 0
    jobs: int = 0
    work: float = 0.0
    heuristic_work: float = 0.0
    rough: Sides | None = None
    """The latest cut that a bound came across, until it is combined with the incumbent."""
    combined_at: float = 0.0
    """The work at which that was last done."""

    @classmethod
    def fresh(cls, portfolio: Portfolio) -> "State":
        return cls(portfolio, Proved(portfolio.instance.floor, portfolio.methods[0]))

    @cached_property
    def _spacing(self) -> Spacing:
        is_plain = self.portfolio.methods == ["paper"]
        return Spacing() if is_plain else Spacing.of(self.portfolio.instance)

    @property
    def bound(self) -> int:
        """What is proved, raised to the next value that parity allows."""
        return self._spacing.round_up(self.proved.bound)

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
        """The search is over when it has proved this much."""
        if self.cut is None:
            weight = self.portfolio.instance.weight
            return int(weight[weight > 0].sum()) // 2 + 1
        given = self.cut if self.given is None else self.given
        needed = [cut - math.floor(Fraction(gap) * abs(cut)) for cut in (given, self.cut)]
        return self._spacing.enough_for(needed[needed[0] > self.cut])

    def _check(self) -> None:
        if self.cut is not None and self.bound > self.cut:
            raise SoundnessError(f"the bound {self.bound} exceeds the known cut {self.cut}")
