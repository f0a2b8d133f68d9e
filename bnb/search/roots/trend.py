"""How a bound has moved lately, and where that leads."""

import math
from collections.abc import Sequence


class Trend:
    """Values count from the floor. The forecasts take 1 / value to be linear in 1 / work: a value
    first grows in proportion to the work, and later halves its distance to a limit as that doubles.
    """

    def __init__(self, points: Sequence[tuple[float, float]] = ()) -> None:
        self._past = list(points[:-1])
        """Work and value, thinned, from the last point at or before half the work."""
        self.work, self._value = points[-1] if points else (0.0, 0.0)

    @property
    def points(self) -> list[tuple[float, float]]:
        """From which it can be built again."""
        return [*self._past, (self.work, self._value)]

    def add(self, work: float, value: float) -> None:
        self.work, self._value = self.work + work, value
        if not self._past or self.work > 1.1 * self._past[-1][0]:
            self._past.append((self.work, value))
        while len(self._past) > 1 and self._past[1][0] <= self.work / 2:
            del self._past[0]

    @property
    def rise(self) -> float:
        """Over the second half of the work. It is infinite while that is not known."""
        return self._value - self._past[0][1] if len(self._past) > 1 else math.inf

    def value_after(self, more_work: float) -> float:
        if self._value <= 0:
            return 0.0
        done, inverse_limit = self.work / (self.work + more_work), self._inverse_limit
        return 1 / (inverse_limit + (1 / self._value - inverse_limit) * done)

    def work_until(self, value: float) -> float:
        if value <= self._value:
            return 0.0
        if self._value <= 0 or 1 / value <= (inverse_limit := self._inverse_limit):
            return math.inf
        return self.work * (1 / self._value - 1 / value) / (1 / value - inverse_limit)

    @property
    def _inverse_limit(self) -> float:
        before = self._value - self.rise
        return max(2 / self._value - 1 / before, 0.0) if before > 0 else 0.0
