"""Which bound gets the next job: work goes where it ends the proof, or raises the bound, soonest.

The favourite is the bound that is forecast to reach the cutoff first, if that is in sight, and
otherwise the one that is heading highest. Forecasts are rough, so each other bound keeps a small
share of the work, the larger the nearer it comes to the best by either measure. The favourite gets
the rest.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from bnb.search.bound import Bound, Forecast

HORIZON = 20, 2.0
"""A proof is in sight if it takes less than this many times the work so far, plus these seconds."""
RIVAL_SHARE = 0.04, 0.1
"""For a bound that looks as good as the best: with a proof in sight, and without."""
IMMINENT = 10.0
"""A run may well be stopped before a proof that takes longer. Its bound then matters as much."""
LEAST_SHARE = 0.005
"""For one that looks hopeless."""
JOB_SHARE = 0.2
"""Jobs grow with the work so far: brief trials first, and little overhead later."""


class Limits(NamedTuple):
    work_left: float = math.inf
    """Before the deadline."""
    is_late: bool = False
    """Is half of the time gone?"""
    is_opening: bool = False
    """Might the very next node be the last? Then only raising the bound pays."""


class Choice(NamedTuple):
    name: str
    most_work: float


class Schedule:
    """At one moment, when the bounds have done `work`, and each what `work_of` says."""

    def __init__(
        self, bounds: Mapping[str, Bound], work: float, work_of: Mapping[str, float], limits: Limits
    ) -> None:
        self._bounds, self._work, self._work_of, self._limits = bounds, work, work_of, limits
        self._forecasts = forecasts = {name: bound.forecast(work) for name, bound in bounds.items()}
        self._soonest = min(forecasts, key=lambda name: forecasts[name].remaining)
        self._highest = max(forecasts, key=lambda name: forecasts[name].heading)
        self.has_proof_in_sight = self._is_in_sight(forecasts[self._soonest])
        self.favourite = self._soonest if self._should_finish() else self._highest

    @property
    def forecast(self) -> Forecast:
        """The favourite's."""
        return self._forecasts[self.favourite]

    def choose(self) -> Choice | None:
        """A bound that is owed a whole job, or else the favourite, if it is not busy."""
        ready = [name for name, bound in self._bounds.items() if bound.is_ready]
        if self._limits.is_opening:
            return Choice(self.favourite, math.inf) if self.favourite in ready else None
        for name in ready:
            owed = self._share(name) * self._work
            is_due = self._work_of[name] + self._forecasts[name].least_job < owed
            if is_due and name != self.favourite:
                return Choice(name, JOB_SHARE * owed)
        if self.favourite in ready:
            return Choice(self.favourite, JOB_SHARE * max(self._work, self.forecast.least_job))
        return None

    def choose_for_idle(self) -> Choice | None:
        """The best of the others that will not keep a worker from the favourite for long."""
        most_work = JOB_SHARE * self._work
        brief = [
            name
            for name, bound in self._bounds.items()
            if bound.is_ready and self._forecasts[name].least_job < most_work
        ]
        return Choice(max(brief, key=self._share), most_work) if brief else None

    def _is_in_sight(self, forecast: Forecast) -> bool:
        """Forecasts are often too high, so at first it is enough that a job fits into the time."""
        needed = forecast.remaining if self._limits.is_late else forecast.least_job
        return is_near(forecast, self._work) and needed <= self._limits.work_left

    def _should_finish(self) -> bool:
        if self._limits.is_opening:
            return False
        is_in_time = self._forecasts[self._soonest].remaining < self._limits.work_left
        return self.has_proof_in_sight or (is_in_time and self._bounds[self._highest].has_stalled)

    def _share(self, name: str) -> float:
        """Forecasts of work are out by factors, and those of values only by fractions."""
        own, floor = self._forecasts[name], self._bounds[name].floor
        soonest = self._forecasts[self._soonest].remaining
        to_finish = _ratio(soonest, own.remaining) ** 0.5 * (own.remaining < math.inf)
        to_raise = _ratio(own.heading - floor, self._forecasts[self._highest].heading - floor)
        is_unsure = not self.has_proof_in_sight or self._limits.is_late
        is_rise_wanted = is_unsure or (soonest > IMMINENT and not self._bounds[name].has_stalled)
        return max(
            RIVAL_SHARE[is_unsure] * to_finish,
            RIVAL_SHARE[bool(is_rise_wanted)] * to_raise**2 * (own.heading > floor),
            own.least_share,
            LEAST_SHARE,
        )


def is_near(forecast: Forecast, work: float) -> bool:
    return forecast.remaining <= HORIZON[0] * work + HORIZON[1]


def _ratio(less: float, more: float) -> float:
    return 1.0 if less == more else max(less, 0.0) / more if more > 0 else 0.0
