"""Ctrl-C and SIGTERM as a request to stop, which the search honours with a result."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def catching_interrupts() -> Iterator[Callable[[], bool]]:
    """Yield a function that says whether a signal came. Only the main thread can catch any."""
    caught: list[int] = []
    previous = {}
    if threading.current_thread() is threading.main_thread():
        for number in signal.SIGINT, signal.SIGTERM:
            if signal.getsignal(number) is not None:  # None is C's handler: we cannot put it back
                previous[number] = signal.signal(number, lambda number, _: caught.append(number))
    try:
        yield lambda: bool(caught)
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
