"""Compressed rows under their usual names: METIS's `xadj` and `adjncy`, or SciPy's."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.matrices import as_written, tidied
from bnb.formats.text.numerals import exact_numbers
from bnb.model.graph import Numbers
from bnb.model.words import quoted

# Patterns for a key in lower case and without underscores, best first.
_STARTS = "xadj", "indptr", "adjstarts", "rowptr", "(row)?offsets", "ia"
_NEIGHBOURS = "adjncy", "indices", "adjacen(t|cy)", "col(umn)?(ind|idx|indices)", "ja"
_EDGE_WEIGHTS = "adjc?wgt", "e(dge)?weights", "data", "values", "weights", "a"
_NODE_WEIGHTS = "vwgt", "(v|vertex|node)weights"
_MOST_KEYS = 100  # more are the vertices of a dict of neighbours


def are_compressed_rows(arrays: Any) -> bool:
    may_be = isinstance(arrays, Mapping) and len(arrays) <= _MOST_KEYS
    return may_be and all(_key(arrays, of) for of in (_STARTS, _NEIGHBOURS))


def compressed_listing(arrays: Mapping[Any, Any], choices: Choices) -> Listing:
    """Vertex i has neighbours[starts[i]:starts[i + 1]]. All count from 0, or all from 1."""
    keys = [_key(arrays, of) for of in (_STARTS, _NEIGHBOURS, _EDGE_WEIGHTS, _NODE_WEIGHTS)]
    starts, heads = (_integers(arrays, key) for key in keys[:2])
    n, base = len(starts) - 1, int(starts[:1].sum())
    if n < 1 or base not in (0, 1) or starts[-1] - base != len(heads) or min(np.diff(starts)) < 0:
        raise InputError(f"{keys[0]} must rise from 0 to {len(heads):,}, the length of {keys[1]}")
    for vertex in heads[(heads < base) | (heads >= base + n)][:1]:
        raise InputError(f"{keys[1]} has the vertex {vertex}, outside {base}..{base + n - 1}")
    tails = np.arange(n).repeat(np.diff(starts))
    listing = Listing("compressed rows", range(base, base + n), tails, heads - base)
    if keys[2] and not choices.is_pattern:
        (weights,) = _weights(arrays, keys[2], len(heads), may_be_several=False)
        listing = tidied(listing, weights)
    if keys[3]:
        listing.node_weights = _weights(arrays, keys[3], n, may_be_several=True)
    if unused := [quoted(key) for key in arrays if key not in keys and arrays[key] is not None]:
        listing.notes.append(f"keys not used: {', '.join(unused)}")
    return listing


def _key(arrays: Mapping[Any, Any], names: tuple[str, ...]) -> str:
    keys = {key.replace("_", "").lower(): key for key in arrays if isinstance(key, str)}
    found = (keys[plain] for name in names for plain in keys if re.fullmatch(name, plain))
    return next((key for key in found if arrays[key] is not None), "")


def _integers(arrays: Mapping[Any, Any], key: str) -> NDArray[np.int64]:
    values = _flat(arrays, key)
    if len(values) and values.dtype.kind not in "iu":
        raise InputError(f"{key} must be a list of whole numbers")
    return values.astype(np.int64)


def _weights(
    arrays: Mapping[Any, Any], key: str, count: int, may_be_several: bool
) -> list[Numbers]:
    """METIS keeps the several weights of a vertex side by side."""
    values = _flat(arrays, key)
    each = max(len(values) // count, 1) if may_be_several else 1
    if len(values) != each * count:
        raise InputError(f"{key} has {len(values):,} weights, not {count:,}; give one for each")
    numbers = exact_numbers(as_written(values), lambda i: f"{key}[{i}]")
    return [numbers[first::each] for first in range(each)]


def _flat(arrays: Mapping[Any, Any], key: str) -> NDArray[Any]:
    try:
        return np.ravel(arrays[key])
    except ValueError:
        raise InputError(f"{key} must be one list of numbers") from None
