"""Nodes and edges that carry named attributes, as libraries and markup formats hold them."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from numbers import Number
from typing import Any

import numpy as np

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.listing.choices import Choices, not_among, unused_notes
from bnb.formats.listing.coordinates import coordinates_of
from bnb.formats.listing.entries import Listing
from bnb.formats.text.numerals import exact_numbers, is_number
from bnb.model.graph import Numbers
from bnb.model.words import counted, quoted

Attributes = Mapping[Any, Any]

_BOOKKEEPING = re.compile(r"(edge|networkx)?[\W_]?(id|key|label|name)", re.I)


@dataclass
class AttributedGraph:
    nodes: Mapping[Hashable, Attributes]
    """In the source's order. Edges may name further ones."""
    edges: Sequence[tuple[Hashable, Hashable, Attributes]]
    is_directed: bool | None
    """None if the source does not say."""
    is_multigraph: bool = False
    """If so, parallel edges without weights count 1 each."""

    def listing(self, format: str, choices: Choices, is_file: bool = False) -> Listing:
        """In a file `weight` may be in any letter case, and `value` stands in for it."""
        index = {node: vertex for vertex, node in enumerate(self.nodes)}
        ends = []
        for tail, head, _ in watched(self.edges):
            ends.append(index.setdefault(tail, len(index)))
            ends.append(index.setdefault(head, len(index)))
        pairs = np.array(ends, np.int64).reshape(-1, 2)
        if self.is_directed is False:  # so (u, v) and (v, u) are two edges, not one seen twice
            pairs.sort(axis=1)
        labels = list(index)
        listing = Listing(format, labels, pairs[:, 0], pairs[:, 1])

        edges = [attributes for _, _, attributes in self.edges]
        key = weight_key(edges, choices, is_file)
        listing.origin = f"from the attribute {key!r}"
        listing.edge_weights = _weights(
            edges, key, "edge", lambda i: "-".join(map(quoted, self.edges[i][:2])), listing.notes
        )
        if listing.edge_weights is None and self.is_multigraph and not choices.is_pattern:
            listing.count_parallel_edges()
        nodes = [self.nodes.get(label, {}) for label in labels]
        _weigh_nodes(listing, nodes, choices, is_file)
        listing.coordinates = coordinates_of(nodes)
        listing.notes += ["directions ignored"] * bool(self.is_directed)
        listing.notes += notes_on_unused(edges, key, choices)
        return listing


def weight_key(edges: Sequence[Attributes], choices: Choices, is_file: bool) -> Hashable | None:
    keys = _keys(edges)
    if choices.weight is not None:
        key = _chosen(choices.weight, keys, is_file)
        if key is None and edges:
            raise not_among(choices.weight, keys, "edge attribute")
        return key
    if choices.is_pattern:
        return None
    return _spelling("weight", keys, is_file) or (
        _spelling("value", keys, True) if is_file else None
    )


def notes_on_unused(
    edges: Sequence[Attributes], used: Hashable | None, choices: Choices
) -> list[str]:
    """Name the numeric attributes that might have been meant as the weights."""
    if choices.is_pattern or choices.weight is not None:
        return []
    others = [key for key in _keys(edges) if key != used and not _BOOKKEEPING.fullmatch(str(key))]
    firsts = {key: next(edge[key] for edge in edges if key in edge) for key in watched(others, 8)}
    return unused_notes(key for key, value in firsts.items() if is_numeric(value))


def is_numeric(value: object) -> bool:
    if isinstance(value, str):
        return is_number(value)
    return isinstance(value, Number) and not isinstance(value, bool)


def _keys(items: Iterable[Attributes]) -> list[Hashable]:
    return list(dict.fromkeys(chain.from_iterable(items)))


def _weigh_nodes(
    listing: Listing, nodes: list[Attributes], choices: Choices, is_file: bool
) -> None:
    """A node that lacks the attribute `weight` weighs 1, but none may lack a chosen one."""

    def name_of(vertex: int) -> str:
        return quoted(listing.labels[vertex])

    keys, used = _keys(nodes), []
    for name in choices.balance_by:
        if (key := _chosen(name, keys, is_file)) is None:
            raise not_among(name, keys, "node attribute")
        for vertex in (vertex for vertex, node in enumerate(nodes) if key not in node):
            raise InputError(f"node {name_of(vertex)} has no {quoted(key)}; give every node one")
        used.append(key)
        listing.node_origin = f"from {', '.join(map(quoted, used))}"
    for key in used or [_spelling("weight", keys, is_file)]:
        if weights := _weights(nodes, key, "node", name_of, listing.notes):
            listing.node_weights.append(weights)


def _chosen(name: Hashable, keys: list[Hashable], any_case: bool) -> Hashable | None:
    return name if name in keys else _spelling(name, keys, any_case)


def _spelling(name: Hashable, keys: list[Hashable], any_case: bool) -> Hashable | None:
    if not any_case:
        return name if name in keys else None
    alike = (key for key in keys if str(key).lower() == str(name).lower())
    return min(alike, key=str, default=None)


def _weights(
    items: list[Attributes],
    key: Hashable | None,
    what: str,
    name_of: Callable[[int], str],
    notes: list[str],
) -> Numbers | None:
    if key is None:
        return None
    if missing := sum(key not in item for item in items):
        notes.append(f"weight 1 for {counted(missing, what)} with none")
    return exact_numbers([item.get(key, 1) for item in items], lambda i: f"{what} {name_of(i)}")
