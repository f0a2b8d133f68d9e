"""Twins: vertices that can swap places, so that only their number on each side matters."""

from typing import NamedTuple

import numpy as np

from bounds.counting.restriction import Restriction
from bounds.counting.symmetry import own_colours, scrambled
from bounds.graphs.components import components
from bounds.instance import Ints


class Classes(NamedTuple):
    """A restriction's vertices in classes of twins."""

    label: Ints
    """Of each vertex. The other arrays are of each class."""
    size: Ints
    mass: Ints
    bias: Ints
    """Like the mass, that of one member."""
    links: Ints
    """Rows (a, b, weight), both ways round: all of a is joined to all of b, which may be a."""


def twin_classes(restriction: Restriction) -> Classes:
    """Hashes suggest them, and a count confirms them."""
    alone = np.arange(restriction.graph.n)
    classes = _classes(restriction, _suggested(restriction)) or _classes(restriction, alone)
    assert classes is not None, "single vertices are always classes"
    return classes


def _suggested(restriction: Restriction) -> Ints:
    """Twins have the same row, apart from their entries for each other."""
    graph, tail = restriction.graph, restriction.graph.tail
    name, tint = scrambled(np.arange(graph.n)), scrambled(graph.weight) | np.uint64(1)
    row = own_colours(restriction)
    np.add.at(row, tail, name[graph.head] * tint)
    are_joined = row[tail] + name[tail] * tint == row[graph.head] + name[graph.head] * tint
    _, first, same = np.unique(row, return_index=True, return_inverse=True)
    apart = np.column_stack([np.arange(graph.n), first[same]])
    return components(graph.n, np.vstack([apart, np.column_stack([tail, graph.head])[are_joined]]))


def _classes(restriction: Restriction, label: Ints) -> Classes | None:
    graph, bias = restriction.graph, restriction.bias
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
        (bias[member][label], bias),
    ]
    if not all(np.array_equal(*claim) for claim in claims):
        return None
    links = np.column_stack([a, b, graph.weight[arc]])
    return Classes(label, size, graph.mass[member], bias[member], links)
