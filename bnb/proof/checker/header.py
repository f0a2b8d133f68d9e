"""What a proof claims. Each of the three kinds of header comes to the same thing."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bnb.errors import InputError, ProofError
from bnb.model.graph import Graph
from bnb.proof import records
from bnb.proof.checker import old_rounding
from bnb.proof.checker.bisection.leaves import LeafCheck, split
from bnb.proof.checker.parts import FREE, PartsStatement, in_order_of_appearance
from bnb.proof.checker.statement import MAX_TOTAL, Ints

MAX_GROUPS = 2**20
"""Bounds the memory that a header can ask for."""


class Trees(NamedTuple):
    """How the leaves of a bisection's proof hang together."""

    mirrored: bool = False
    value: int = 0
    groups: tuple[Ints, ...] = ()
    leaf_check: type[LeafCheck] = LeafCheck


class ProofHeader(NamedTuple):
    stated: PartsStatement
    """On the graph's own vertices."""
    together: Ints | None
    """A label for each vertex. Those with the same one must share a part."""
    blocks: Ints | None
    bound: int | None
    """None claims that there is no partition."""
    trees: Trees


def read_header(graph: Graph, tag: bytes, fields: list[Any]) -> ProofHeader:
    if tag not in _READERS:
        raise ProofError("the proof is damaged: it does not begin with a header")
    return _READERS[tag](graph, *fields)


def _of_bisection(graph: Graph, digest: bytes, low: int, high: int, *fields: Any) -> ProofHeader:
    mirrored, value, fixed, sides, bounds, sizes, edges = fields
    bound, trees = _bound(bounds), _trees(mirrored, value, sizes, edges)
    if digest != records.digest(graph):
        low, high, bound = old_rounding.restated_claim(graph, digest, low, high, bound)
        trees = trees._replace(leaf_check=old_rounding.RestatedLeafCheck)
    total = int(_masses(graph)[:, 0].sum())
    _check_range(max(abs(low), abs(high)) <= 2 * MAX_TOTAL)
    stated = _statement(graph, 2, [low, total - high], [high, total - low], _blocks(fixed), False)
    return ProofHeader(stated, None, _for_each_vertex(graph, _blocks(sides)), bound, trees)


def _of_equal_parts(graph: Graph, digest: bytes, parts: int, *fields: Any) -> ProofHeader:
    least, most, blocks, bounds = fields
    _check_digest(graph, digest)
    _check_range(parts <= len(graph.labels) and 0 <= least <= MAX_TOTAL and 0 <= most <= MAX_TOTAL)
    free = np.full(len(graph.labels), FREE)
    stated = _statement(graph, parts, [least] * parts, [most] * parts, free, False)
    return ProofHeader(stated, None, _for_each_vertex(graph, blocks), _bound(bounds), Trees())


def _of_rules(
    graph: Graph, digest: bytes, parts: int, connected: bool, *fields: Any
) -> ProofHeader:
    mirrored, value, least, most, fixed, together, blocks, bounds, sizes, edges = fields
    _check_digest(graph, digest)
    _check_range(all(-1 <= limit <= MAX_TOTAL for limit in least.tolist() + most.tolist()))
    together = _for_each_vertex(graph, together)
    return ProofHeader(
        _statement(graph, parts, least.tolist(), most.tolist(), fixed, connected),
        None if together is None else in_order_of_appearance(together),
        _for_each_vertex(graph, blocks),
        _bound(bounds),
        _trees(mirrored, value, sizes, edges),
    )


_READERS: dict[bytes, Callable[..., ProofHeader]] = {
    records.HEADER: _of_bisection,
    records.PARTS_HEADER: _of_equal_parts,
    records.RULES_HEADER: _of_rules,
}


def _statement(
    graph: Graph, parts: int, least: list[int], most: list[int], fixed: Ints, connected: bool
) -> PartsStatement:
    """The limits are listed part by part."""
    masses = _masses(graph)
    n, weights = masses.shape
    if parts < 2 or not len(least) == len(most) == parts * weights:
        raise ProofError("the proof is damaged: its limits do not fit its parts and the weights")
    if len(fixed) != n or fixed.min() < FREE or fixed.max() >= parts:
        raise ProofError("the proof is damaged: its fixed vertices do not fit the graph")
    limits = np.array([least, most], np.int64).reshape(2, parts, weights)
    links, home = graph.ends if connected else graph.ends[:0], np.arange(n * connected)
    edges = graph.ends, graph.edge_weights.units
    return PartsStatement(*edges, masses, limits[0], limits[1], fixed.astype(np.int64), links, home)


def _masses(graph: Graph) -> Ints:
    columns = [weights.units for weights in (graph.node_weights, *graph.further_weights)]
    for units in graph.edge_weights.units, *columns:
        if sum(map(abs, units.tolist())) >= MAX_TOTAL:
            raise InputError("the graph's weights total too much to check a proof against")
    return np.column_stack(columns)


def _check_digest(graph: Graph, digest: bytes) -> None:
    if digest != records.digest(graph):
        raise ProofError("the proof is for another graph, or for other weights")


def _blocks(sides: Ints) -> Ints:
    """0 for V1, 1 for V2, FREE for neither, and 2 for what is no side at all."""
    return np.select([sides == 1, sides == -1, sides == 0], [0, 1, FREE], 2)


def _for_each_vertex(graph: Graph, values: Ints) -> Ints | None:
    _check_length(len(values) in (0, len(graph.labels)))
    return values.astype(np.int64) if len(values) else None


def _bound(bounds: Ints) -> int | None:
    _check_length(len(bounds) <= 1)
    return int(bounds[0]) if len(bounds) else None


def _trees(mirrored: bool, value: int, sizes: Ints, edges: Ints) -> Trees:
    _check_length(len(sizes) <= MAX_GROUPS)
    groups = split(edges, 2 * sizes.astype(np.int64))
    return Trees(mirrored, value, tuple(rows.reshape(-1, 2) for rows in groups))


def _check_range(is_right: bool) -> None:
    if not is_right:
        raise ProofError("the proof is damaged: its balance rule is out of range")


def _check_length(is_right: bool) -> None:
    if not is_right:
        raise ProofError("the proof is damaged: an array in its header has the wrong length")
