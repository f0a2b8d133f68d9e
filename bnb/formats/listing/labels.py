"""The order and spelling of the user's vertex labels."""

import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnb.formats.deadline import watched
from bnb.formats.text.integers import plain_integers
from bnb.formats.text.numerals import integer_value
from bnb.model.words import quoted


def typed(labels: Sequence[str]) -> Sequence[Hashable]:
    """Turn labels from a file into integers, if each then prints as it was written."""
    if (plain := plain_integers(labels)) is not None:
        return plain.tolist()
    integers = []
    for label in watched(labels):
        value = integer_value(label)
        if value is None or str(value) != label:
            return labels
        integers.append(value)
    return integers


def in_vertex_order(labels: Sequence[Hashable]) -> tuple[tuple[Hashable, ...], NDArray[np.int64]]:
    """Order labels that are given by first appearance. Also return the new place of each."""
    if set(map(type, labels)) == {int} and (numbers := np.array(labels)).dtype == np.int64:
        ranked, place = numbers.argsort(), np.empty_like(numbers)
        place[ranked] = np.arange(len(numbers))
        return tuple(numbers[ranked].tolist()), place
    if (values := integer_values(labels)) is None:
        return tuple(labels), np.arange(len(labels))
    order = sorted(range(len(labels)), key=values.__getitem__)
    return tuple(labels[index] for index in order), np.argsort(order)


def integer_values(labels: Sequence[Hashable]) -> list[Any] | None:
    """What the labels are worth, if all are whole numbers in some spelling."""
    values = []
    for label in watched(labels):
        value = integer_value(label) if isinstance(label, str) else label
        if not (isinstance(value, int | np.integer | float) and value % 1 == 0):
            return None
        values.append(value)
    return values


def slip_notes(labels: Sequence[Hashable]) -> list[str]:
    """Point out a label that may be a slip for another."""
    words = [kind for kind in set(map(type, labels)) if not issubclass(kind, int)]
    if not words or not all(issubclass(kind, str) for kind in words):
        return []
    seen: dict[Hashable, Hashable] = {}
    odd = []
    for label in watched(labels):
        text = unicodedata.normalize("NFKC", str(label)).casefold()
        if (value := integer_value(text)) is None:
            odd.append(label)
        other = seen.setdefault(
            "".join(text.split()).rstrip(".") if value is None else value, label
        )
        if other is not label:
            return [f"{quoted(other)} and {quoted(label)} are different vertices"]
    if 0 < 2 * len(odd) < len(labels):
        return [f"{quoted(odd[0])} is a vertex, though most labels are integers"]
    return []
