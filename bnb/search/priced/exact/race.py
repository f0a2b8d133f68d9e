"""Which pricer gets an attempt's next job. They run side by side, and losers run more slowly."""

import math
from collections.abc import Callable
from typing import NamedTuple

from bnb.search.priced.decisions import NodeProblem
from bnb.search.priced.exact import dolls, spectral
from bnb.search.priced.exact.attempt import Attempt
from bnb.search.priced.exact.pricer import Piece, Request, Searched, dive
from bounds.pricing.network import Pricing
from bounds.problem import Problem

SETBACK, MOST_HANDICAP = 4, 32
"""A pricer's work counts this many times more after each race that it has lost, up to a limit. So
the losers cost little, and one that has become far better still gets to show it."""


class Pricer(NamedTuple):
    search: Callable[[NodeProblem, Pricing, list[Piece], Request], Searched]
    head_start: Callable[[Problem], float]
    """The work that it gives the others: what an easy search takes it. Infinite if it is unfit."""


PRICERS = {
    "dive": Pricer(dive, lambda _: 0.0),
    "dolls": Pricer(dolls.search, dolls.head_start),
    "spectral": Pricer(spectral.search, spectral.head_start),
}


class Race:
    def __init__(self, problem: Problem) -> None:
        starts = {name: pricer.head_start(problem) for name, pricer in PRICERS.items()}
        self._starts = {name: start for name, start in starts.items() if start < math.inf}
        self.pricers, self._handicaps = list(self._starts), dict.fromkeys(self._starts, 1)
        self._work, self._wins = 0.0, 0

    @property
    def usual_work(self) -> float:
        """Of an attempt that succeeds, or 0 before the first."""
        return self._work / max(self._wins, 1)

    def due(self, attempt: Attempt) -> list[str]:
        """Those that have started and have work to give. The one that is furthest behind leads."""
        searches, starts, handicaps = attempt.searches, self._starts, self._handicaps
        if len(searches) == 1:
            return [name for name in searches if searches[name].open]
        clocks = {name: (starts[name] + s.work) * handicaps[name] for name, s in searches.items()}
        now = min(clocks.values())
        started = [name for name in clocks if starts[name] * handicaps[name] <= now]
        return sorted((name for name in started if searches[name].open), key=clocks.__getitem__)

    def award(self, attempt: Attempt, winner: str) -> None:
        self._work, self._wins = self._work + attempt.work, self._wins + 1
        if losers := [name for name, s in attempt.searches.items() if s.work and name != winner]:
            self._handicaps[winner] = 1
        for name in losers:
            self._handicaps[name] = min(self._handicaps[name] * SETBACK, MOST_HANDICAP)
