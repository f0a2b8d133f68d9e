"""Ctrl-C and SIGTERM, put off until the work in hand can end well."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def catching_interrupts() -> Iterator[Callable[[], bool]]:
    """Yield a function that says whether a signal came, so that a search can end with a result.

    A child of `multiprocessing` still gets its SIGTERM after the block: its parent waits for that.
    """
    caught: list[int] = []
    try:
        with _recording([signal.SIGINT, signal.SIGTERM], caught):
            yield lambda: bool(caught)
    finally:
        if signal.SIGTERM in caught and _is_child_process():
            signal.raise_signal(signal.SIGTERM)


@contextmanager
def holding_ctrl_c() -> Iterator[Callable[[], None]]:
    """Raise `KeyboardInterrupt` only at the end, or from the function that this yields.

    Raised in the midst of an import or a compilation, it may be lost or become another error.
    """
    caught: list[int] = []

    def release() -> None:
        if caught and threading.current_thread() is threading.main_thread():
            raise KeyboardInterrupt

    would_raise = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    with _recording([signal.SIGINT] * would_raise, caught):
        yield release
    release()


@contextmanager
def _recording(numbers: list[signal.Signals], caught: list[int]) -> Iterator[None]:
    """Only the main thread can catch any."""
    previous = {}
    if threading.current_thread() is threading.main_thread():
        for number in numbers:
            if signal.getsignal(number) is not None:  # None is C's handler: we cannot put it back
                previous[number] = signal.signal(number, lambda number, _: caught.append(number))
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _is_child_process() -> bool:
    multiprocessing = sys.modules.get("multiprocessing")
    return multiprocessing is not None and multiprocessing.parent_process() is not None
