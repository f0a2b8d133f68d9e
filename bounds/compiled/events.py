"""Hearing from Numba's compiler while it works."""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, suppress
from typing import Any


def on_compile(call: Callable[[], None]) -> AbstractContextManager[Any]:
    """Within this, `call` precedes each compilation. A kernel from the cache is none."""
    return _listening("numba:compile", call)


def between_passes(call: Callable[[], None]) -> AbstractContextManager[Any]:
    """Within this, `call` is made often, and where the compiler can bear an exception."""
    return _listening("numba:run_pass", call)


def _listening(kind: str, call: Callable[[], None]) -> ExitStack:
    stack = ExitStack()
    with suppress(Exception):  # if Numba's events have moved, we compile without them
        from numba.core import event

        class Listener(event.Listener):
            def on_start(self, _: Any) -> None:
                call()

            def on_end(self, _: Any) -> None:
                """Only the start is of interest."""

        stack.enter_context(event.install_listener(kind, Listener()))
    return stack
