"""The tree in a checkpoint. Columns are not saved, as they are found again."""

from typing import Any

import numpy as np

from bnb.search.bound import Saved
from bnb.search.priced.exact.attempt import Attempt, Search
from bnb.search.priced.exact.pricer import Piece
from bnb.search.priced.generation import Estimate
from bnb.search.priced.node import Branch, Outline
from bnb.search.storage.arrays import joined, split
from bounds.evidence import PairOrbit
from bounds.instance import Ints

_ATTEMPT = "offsets", "counts", "aim", "slack"


def saved(root: Outline, open_nodes: list[Branch], **values: Any) -> Saved:
    """The nodes in preorder, and for each that is open its prices and any attempt."""
    open_at, nodes, prices = {node.outline: node for node in open_nodes}, [], []
    for outline in root.preorder():
        node = open_at.get(outline)
        orbit = outline.orbit and [rows.tolist() for rows in outline.orbit]
        nodes.append([outline.bound, outline.key, orbit, node and _described(node)])
        prices += [node.estimate.prices] if node else []
    sizes = np.array([len(row) for row in prices], np.int64)
    return Saved(values | {"nodes": nodes}, {"prices": joined(prices, np.int64), "sizes": sizes})


def restored_leaves(root: Branch, saved: Saved) -> list[Branch]:
    """Grow a new root into the saved tree. Closed leaves too may be open under a new cutoff."""
    prices = iter(split(saved.arrays["prices"], saved.arrays["sizes"]))
    waiting, leaves = [root], []
    for bound, key, rows, described in saved.values["nodes"]:
        node = waiting.pop()
        node.outline.bound, node.outline.key = bound, key
        if rows:
            orbit = PairOrbit(*(np.array(each, np.int64) for each in rows))
            together = node.estimate.joining(*orbit.pairs[0])
            waiting += reversed(node.children(orbit, together, node.estimate))
        else:
            leaves.append(node)
        if described:
            _restore(node, next(prices), described)
    return leaves


def _described(node: Branch) -> dict[str, Any]:
    described: dict[str, Any] = {"total": node.estimate.total}
    if attempt := node.attempt:
        described["attempt"] = {name: getattr(attempt, name) for name in _ATTEMPT}
        described["searches"] = {
            name: [search.key, search.work, search.is_logged, _paths(search)]
            for name, search in attempt.searches.items()
        }
    return described


def _paths(search: Search) -> list[Any]:
    return [[place, piece.path.tolist()] for place, piece in search.unfinished]


def _restore(node: Branch, prices: Ints, described: dict[str, Any]) -> None:
    node.estimate = Estimate.none(prices, described["total"])
    if "attempt" in described:
        node.attempt = Attempt(prices, **described["attempt"])
        for name, (*fields, paths) in described["searches"].items():
            pieces = [(place, Piece(np.array(path, np.int32))) for place, path in paths]
            node.attempt.searches[name] = Search(pieces, *fields)
