"""How kernels are compiled. All release the GIL, which is what lets threads serve as workers."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from bounds.compiled.cache import attach_cache

Function = TypeVar("Function", bound=Callable[..., Any])

_COMMON: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it if any cache folder is writable."""
    compiled: Any = numba.njit(function, nogil=True, **_COMMON)
    attach_cache(compiled, function)
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call and that allocates no array.

    It has no Python wrapper and counts no references, which saves compile time and run time.
    """
    options: dict[str, Any] = _COMMON | {"no_cpython_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(function, **options))


def inlined(function: Function) -> Function:
    """A helper that becomes part of its caller, as a call would copy its tuples of arrays."""
    options: dict[str, Any] = _COMMON | {"no_cpython_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(function, forceinline=True, **options))


def records(fields: np.dtype[Any], count: int) -> Any:
    """Zeroed rows of named numbers. A kernel can assign to their fields, unlike a tuple's."""
    return np.zeros(count, np.dtype((np.record, fields)))
