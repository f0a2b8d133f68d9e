"""Giving up a long read. Every loop over a whole input goes through `watched`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice, repeat
from typing import TypeVar

Item = TypeVar("Item")
Image = TypeVar("Image")

BATCH = 20_000
"""Items between two looks at the clock. A smaller input is always read to its end."""

_stop: ContextVar[Callable[[], bool]] = ContextVar("stop", default=lambda: False)


class Unread(Exception):
    """Reading was stopped before the end."""


@contextmanager
def reading_until(stop: Callable[[], bool]) -> Iterator[None]:
    """Once `stop` says so, whatever is being read in this block raises `Unread`."""
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def look_at_the_clock(items: int) -> None:
    """Between two steps that each take all the items at once."""
    if items > BATCH and _stop.get()():
        raise Unread


def watched(items: Iterable[Item], batch: int = BATCH) -> Iterator[Item]:
    def batches(rest: Iterator[Item]) -> Iterator[Iterable[Item]]:
        yield islice(rest, batch)
        for first in rest:
            if _stop.get()():
                raise Unread
            yield (first,)
            yield islice(rest, batch - 1)

    return chain.from_iterable(batches(iter(items)))


def watching(function: Callable[[Item], Image]) -> Callable[[Item], Image]:
    """The same for a library's loop, through a function that it calls for each item."""
    turns = watched(repeat(function))
    return lambda item: next(turns)(item)
