"""The tree in a checkpoint. Columns are not saved, as they are soon found again from the prices."""

from typing import Any

import numpy as np

from bnb.search.bound import Saved
from bnb.search.priced.attempt import Attempt
from bnb.search.priced.decisions import Decisions
from bnb.search.priced.generation import Estimate
from bnb.search.priced.node import Branch, Progress
from bnb.search.storage.arrays import joined, split
from bounds.instance import Ints
from bounds.pricing.scale import Scale
from bounds.problem import Problem

_ATTEMPT = "key", "offsets", "counts", "aim", "slack", "is_logged"


def saved(root: Branch, scale: Scale, work: float) -> Saved:
    """The nodes in preorder, and for each that is open its prices and any attempt."""
    nodes, prices = [], []
    for node in root.preorder():
        nodes.append([node.bound, node.key, node.pair, node.progress and _described(node.progress)])
        if node.progress:
            prices.append(node.progress.estimate.prices)
    sizes = np.array([len(row) for row in prices], np.int64)
    values = {"nodes": nodes, "scale": scale, "work": work}
    return Saved(values, {"prices": joined(prices, np.int64), "sizes": sizes})


def restored(saved: Saved, problem: Problem) -> tuple[Branch, Scale, float]:
    """Every leaf is open, as the cutoff may be higher than it was."""
    prices, n = iter(split(saved.arrays["prices"], saved.arrays["sizes"])), problem.graph.n
    root = Branch(0, progress=Progress.at_root(n))
    waiting = [root]
    for bound, key, pair, described in saved.values["nodes"]:
        node = waiting.pop()
        node.bound, node.key = bound, key
        if pair:
            node.branch(*pair)
            waiting += reversed(node.children)
        elif described:
            assert node.progress is not None
            node.progress = _progress(node.progress.decisions, next(prices), described)
    return root, Scale(*saved.values["scale"]), saved.values["work"]


def _described(progress: Progress) -> dict[str, Any]:
    described: dict[str, Any] = {"total": progress.estimate.total}
    if attempt := progress.attempt:
        unfinished = [*attempt.open, *(each for paths in attempt.out.values() for each in paths)]
        described["attempt"] = {name: getattr(attempt, name) for name in _ATTEMPT}
        described["paths"] = [[place, path.tolist()] for place, path in unfinished]
    return described


def _progress(decisions: Decisions, prices: Ints, described: dict[str, Any]) -> Progress:
    progress = Progress(decisions, Estimate.none(prices, described["total"]))
    if "attempt" in described:
        paths = [(place, np.array(path, np.int32)) for place, path in described["paths"]]
        progress.attempt = Attempt(prices=prices, open=paths, **described["attempt"])
    return progress
