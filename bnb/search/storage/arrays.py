"""Ragged things as flat arrays, and back."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bounds.evidence import Decomposition

Arrays = dict[str, Any]


def within(prefix: str, arrays: Arrays) -> Arrays:
    """Those whose names have this prefix, without it."""
    return {
        name.removeprefix(f"{prefix}."): array
        for name, array in arrays.items()
        if name.startswith(f"{prefix}.")
    }


def prefixed(prefix: str, arrays: Arrays) -> Arrays:
    return {f"{prefix}.{name}": array for name, array in arrays.items()}


def joined(rows: Sequence[Any], dtype: type) -> Any:
    return np.concatenate([np.zeros(0, dtype), *rows])


def split(flat: Any, sizes: Any) -> list[Any]:
    return np.split(flat, sizes.cumsum())[:-1]


def of_decomposition(decomposition: Decomposition | None) -> Arrays:
    if decomposition is None:
        return {}
    return {
        "edges": np.concatenate(decomposition.groups),
        "sizes": np.array([len(group) for group in decomposition.groups], np.int64),
        "value": np.array(decomposition.value, np.int64),
    }


def as_decomposition(arrays: Arrays) -> Decomposition | None:
    if "edges" not in arrays:
        return None
    return Decomposition(tuple(split(arrays["edges"], arrays["sizes"])), int(arrays["value"]))
