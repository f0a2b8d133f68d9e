"""Twins: vertices that can swap places, so that only their number on each side matters."""

from typing import NamedTuple

import numpy as np

from bounds.counting.remainder import Remainder
from bounds.counting.symmetry import own_colours, scrambled
from bounds.flows.network import components
from bounds.instance import Ints


class Classes(NamedTuple):
    """A remainder's vertices in classes of twins."""

    label: Ints
    """Of each vertex. The other arrays are of each class."""
    size: Ints
    mass: Ints
    toll: Ints
    """Like the mass, that of one member."""
    links: Ints
    """Rows (a, b, weight), both ways round: all of a is joined to all of b, which may be a."""


def twin_classes(remainder: Remainder) -> Classes:
    """Hashes suggest them, and a count confirms them."""
    alone = np.arange(remainder.graph.n)
    classes = _classes(remainder, _suggested(remainder)) or _classes(remainder, alone)
    assert classes is not None, "single vertices are always classes"
    return classes


def _suggested(remainder: Remainder) -> Ints:
    """Twins have the same row, apart from their entries for each other."""
    graph, tail = remainder.graph, remainder.graph.tail
    name, tint = scrambled(np.arange(graph.n)), scrambled(graph.weight) | np.uint64(1)
    row = own_colours(remainder)
    np.add.at(row, tail, name[graph.head] * tint)
    are_joined = row[tail] + name[tail] * tint == row[graph.head] + name[graph.head] * tint
    _, first, same = np.unique(row, return_index=True, return_inverse=True)
    apart = np.column_stack([np.arange(graph.n), first[same]])
    return components(graph.n, np.vstack([apart, np.column_stack([tail, graph.head])[are_joined]]))


def _classes(remainder: Remainder, label: Ints) -> Classes | None:
    graph, toll = remainder.graph, remainder.toll
    _, member, size = np.unique(label, return_index=True, return_counts=True)
    keys = label[graph.tail] * len(size) + label[graph.head]
    pairs, arc, pair, count = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    a, b = np.divmod(pairs, max(len(size), 1))
    claims = [
        (count, size[a] * (size[b] - (a == b))),
        (graph.weight[arc][pair], graph.weight),
        (graph.mass[member][label], graph.mass),
        (toll[member][label], toll),
    ]
    if not all(np.array_equal(*claim) for claim in claims):
        return None
    links = np.column_stack([a, b, graph.weight[arc]])
    return Classes(label, size, graph.mass[member], toll[member], links)
