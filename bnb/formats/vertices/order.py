"""Values without labels follow the vertex order. Their author may have had another in mind."""

import re
import sys
import warnings
from collections.abc import Iterator
from types import FrameType

import numpy as np
from numpy.typing import NDArray

from bnb.errors import OrderWarning
from bnb.formats.listing.labels import integer_values
from bnb.model.graph import Graph, Weights
from bnb.model.numbers import plain
from bnb.model.totals import cut_weight

_WITHOUT_VERTEX_LIST = "edgelist", "table", "konect"
_BY_DICT = "pass a dict such as dict(zip(G, values))"


def partition_cautions(graph: Graph, blocks: NDArray[np.int64], is_file: bool) -> list[str]:
    """Warn if another order would give another partition, and give the cut under each."""
    cuts = [
        f"{plain(cut_weight(graph, blocks[places]))} in {name}"
        for name, places in _other_orders(graph)
        if len(np.unique(blocks << 32 | blocks[places])) > len(np.unique(blocks))
    ]
    if not cuts:
        return []
    own = "sorted order" if _is_numbered(graph) else "that order"
    detail = f" (your cut is {plain(cut_weight(graph, blocks))} in {own}, and {', or '.join(cuts)})"
    return [_caution(graph, "sides", detail, "write lines 'VERTEX BLOCK'" if is_file else _BY_DICT)]


def weight_cautions(graph: Graph, weights: list[Weights]) -> tuple[str, ...]:
    orders = (places for _, places in _other_orders(graph))
    if any((each.units[places] != each.units).any() for places in orders for each in weights):
        return (_caution(graph, "node weights", "", _BY_DICT),)
    return ()


def _other_orders(graph: Graph) -> Iterator[tuple[str, NDArray[np.int64]]]:
    """The name of each, and the place in it of every vertex."""
    if graph.own_order is not None:
        yield "the graph's", np.argsort(graph.own_order)
    if graph.format in _WITHOUT_VERTEX_LIST and not _is_numbered(graph):
        texts = np.array(list(map(str, graph.labels)), object)
        padded = np.array([re.sub(r"\d+", lambda m: m[0].zfill(20), t) for t in texts], object)
        by_letter, by_number = (keys.argsort().argsort() for keys in (texts, padded))
        yield "sorted order", by_letter
        if (by_number != by_letter).any():
            yield "sorted order with 2 before 10", by_number


def _is_numbered(graph: Graph) -> bool:
    return integer_values(graph.labels) is not None


def _caution(graph: Graph, what: str, detail: str, remedy: str) -> str:
    """Warn, and return the same words as a note."""
    doubt = "the order in which the vertices first appear, but another may be meant"
    if _is_numbered(graph):
        doubt = "the sorted order of the vertices, but the graph lists these in another order"
    note = f"the {what} were taken in {doubt}{detail}; to leave no doubt, {remedy}"
    warnings.warn(note, OrderWarning, stacklevel=_depth_of_caller())
    return note


def _depth_of_caller() -> int:
    """The level at which a warning names the user's own line."""
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame and frame.f_globals.get("__name__", "").startswith("bnb."):
        frame, depth = frame.f_back, depth + 1
    return depth
