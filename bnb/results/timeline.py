"""A run's clock, and its bound and best cut over time."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from bnb.model.numbers import Number, plain

if TYPE_CHECKING:
    from bnb.model.posed import Posed
    from bnb.results.result import Result
    from bnb.search.parameters import Progress
    from bounds.instance import Stop

TICK = 0.1  # seconds between two reports to a listener: as often as an eye can follow
MAX_MOMENTS = 2000  # more than a chart has pixels; a longer history is thinned


class Moment(NamedTuple):
    seconds: float
    cut: Number | None
    bound: Number
    nodes: int
    method: str
    proof_in_sight: bool = True


class Listener:
    """Hears how a run goes. This one keeps silent, as a library should."""

    def on_problem(self, posed: Posed) -> None:
        pass

    def on_note(self, note: str) -> None:
        pass

    def on_preparing(self, seconds: float, step: str) -> None:
        pass

    def on_progress(self, moment: Moment) -> None:
        pass


class Timeline:
    """Its clock runs from construction, so that reading the graph counts against a time limit."""

    def __init__(self, listener: Listener | None = None) -> None:
        self.listener = listener or Listener()
        self._origin = time.monotonic()
        self._unit = Fraction(1)
        self._moments: list[Moment] = []
        self._range: tuple[int | None, int] | None = None
        self._next_tick = 0.0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._origin

    def deadline(self, time_limit: float | None) -> float | None:
        return None if time_limit is None else self._origin + float(time_limit)

    def stop(self, time_limit: float | None, interrupted: Stop) -> Stop:
        return lambda: interrupted() or (time_limit is not None and self.seconds >= time_limit)

    def telling(self, step: str, stop: Stop) -> Stop:
        """The same `stop`, which also reports the `step` as long as there is no range to report."""

        def tell_and_ask() -> bool:
            if self._range is None:
                self.listener.on_preparing(self.seconds, step)
            return stop()

        return tell_and_ask

    @contextmanager
    def paused(self) -> Iterator[None]:
        seconds = self.seconds
        yield
        self._origin = time.monotonic() - seconds

    def pose(self, posed: Posed) -> None:
        self._unit = posed.graph.edge_weights.unit
        self.listener.on_problem(posed)

    def observe(self, progress: Progress) -> None:
        seconds, (cut, bound, nodes, method, in_sight) = self.seconds, progress
        changed, due = (cut, bound) != self._range, seconds >= self._next_tick
        if not (changed or due):
            return
        best = None if cut is None else plain(int(cut) * self._unit)
        moment = Moment(seconds, best, plain(int(bound) * self._unit), nodes, method, in_sight)
        if changed:
            self._range = cut, bound
            if len(self._moments) >= MAX_MOMENTS:
                del self._moments[1::2]
            self._moments.append(moment)
        if due:
            self._next_tick = seconds + TICK
            self.listener.on_progress(moment)

    def history(self, result: Result) -> list[Moment]:
        """Every change of the range, ending with the result's."""
        if result.lower_bound is None:
            return []
        end = Moment(result.seconds, result.cut, result.lower_bound, result.nodes, result.method)
        return [*self._moments, end]
