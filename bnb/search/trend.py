"""How a bound has moved lately."""

import math


class Trend:
    def __init__(self) -> None:
        self.work = 0.0
        self._past: list[tuple[float, float]] = []
        """Work and value, thinned, from the last point at or before half the work."""
        self._value = 0.0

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
