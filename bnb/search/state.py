"""What a search has learnt: the incumbent and the proved bound. It takes neither on trust."""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from bnb.errors import SoundnessError
from bnb.search.bound import Citation
from bnb.search.parameters import SearchParameters
from bounds.counting.parity import Spacing
from bounds.instance import Ints
from bounds.problem import Problem


class Proved(NamedTuple):
    """A bound's value, before parity rounds it up, and its evidence."""

    value: int
    method: str
    of_bisection: bool
    citation: Citation = Citation()
    logged: int = 0
    """The length that the proof's log had then."""


@dataclass(eq=False)
class Incumbent:
    problem: Problem
    blocks: Ints | None = None
    cut: int | None = None
    rough: Ints | None = None
    """The latest light partition that may break a rule, until the heuristics take it."""

    def offer(self, blocks: Ints) -> bool:
        """Take a partition if it is better, by a count of our own in integers."""
        if not self.problem.admits(blocks):
            raise SoundnessError("a partition was offered that breaks a rule")
        cut = self.problem.cut(blocks)
        if self.cut is not None and cut >= self.cut:
            return False
        self.blocks, self.cut = blocks, cut
        return True


class State:
    """`methods` are those that its trees may use. `given` is the cut to be certified, if any."""

    def __init__(
        self,
        problem: Problem,
        parameters: SearchParameters,
        methods: list[str],
        given: int | None = None,
    ) -> None:
        self.problem, self.methods, is_halved = problem, methods, problem.parts == 2
        self.incumbent = self.relaxed = Incumbent(problem)
        """With two parts and further rules, `relaxed` is the best cut of `problem.graph`."""
        if is_halved and not problem.is_bisection:
            self.relaxed = Incumbent(Problem.of_bisection(problem.graph))
        self.proved = Proved(problem.graph.floor, methods[0], is_halved)
        self.cutoff = min(parameters.cutoff, problem.ceiling)
        """Only cuts below this are of interest. It never rises, so what is pruned stays so."""
        self.nodes = self.jobs = 0
        self.work = self.heuristic_work = 0.0
        self.work_of: dict[str, float] = defaultdict(float)
        """How `work` is divided among the bounds, by their names."""
        self._gap, self._given = Fraction(parameters.gap), given
        has_parity = is_halved and parameters.method != "paper"
        self._spacing = Spacing.of(problem.graph) if has_parity else Spacing()

    @property
    def bound(self) -> int:
        return self.rounded(self.proved.value, self.proved.of_bisection)

    def rounded(self, value: int, of_bisection: bool) -> int:
        """Up to the next cut that parity allows. That there is none takes a proof of its own."""
        has_parity = of_bisection and self.relaxed.cut is not None
        return self._spacing.round_up(value) if has_parity else value

    def incumbent_of(self, of_bisection: bool) -> Incumbent:
        return self.relaxed if of_bisection else self.incumbent

    def cutoff_of(self, of_bisection: bool) -> int:
        """The value at which a bound has done all that it can, or need."""
        if of_bisection and self.relaxed.cut is not None:
            return self._spacing.enough_for(min(self.cutoff, self.relaxed.cut))
        return self.cutoff

    def is_open(self, of_bisection: bool) -> bool:
        """Could a bound of this kind prove anything new?"""
        return self.bound < self.rounded(self.cutoff_of(of_bisection), of_bisection)

    def offer(self, blocks: Ints | None, of_bisection: bool = False) -> bool:
        """Is this a better partition, or a better bisection?"""
        if blocks is None:
            return False
        is_better = self.relaxed.offer(blocks)
        if self.relaxed is not self.incumbent:
            if not of_bisection or self.problem.admits(blocks):
                is_better |= self.incumbent.offer(blocks)
            elif is_better:
                self.incumbent.rough = blocks
        if is_better and self.incumbent.cut is not None:
            self.cutoff = min(self.cutoff, self._cutoff_at(self.incumbent.cut))
        self._check()
        return is_better

    def raise_bound(self, proved: Proved) -> None:
        self.proved = proved
        self._check()

    def _cutoff_at(self, cut: int) -> int:
        """The gap is that of the given cut, until a better one shows that to be out of reach."""
        if self._given is not None and (needed := self._less_gap(self._given)) <= cut:
            return needed
        return self._less_gap(cut)

    def _less_gap(self, cut: int) -> int:
        return cut - math.floor(self._gap * abs(cut))

    def _check(self) -> None:
        cut = self.incumbent_of(self.proved.of_bisection).cut
        if cut is not None and self.bound > cut:
            raise SoundnessError(f"the bound {self.bound} exceeds the known cut {cut}")
