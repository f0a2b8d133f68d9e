"""Structures that are built from an instance once, however many jobs need them."""

import threading
import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from bounds.instance import Instance

Value = TypeVar("Value")


def derived(build: Callable[[Instance], Value]) -> Callable[[Instance], Value]:
    """Keep the result for as long as the instance's arrays live. It must not refer to `start`."""
    known: dict[tuple[int, ...], Value] = {}
    lock = threading.Lock()

    @wraps(build)
    def cached(instance: Instance) -> Value:
        *arrays, low, high = instance
        key = (*map(id, arrays), low, high)
        with lock:
            if key not in known:
                known[key] = build(instance)
                for array in arrays:  # another array may get its id
                    weakref.finalize(array, known.pop, key, None)
            return known[key]

    return cached
