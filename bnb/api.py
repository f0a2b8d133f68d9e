"""The functions that `bnb` exports. docs/api.md is their manual.

Each imports its own machinery, so that `verify` loads no search.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from inspect import signature
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bnb.errors import InputError
from bnb.formats import as_graph
from bnb.model.graph import Graph
from bnb.model.numbers import Written
from bnb.model.options import DEFAULT_MEMORY, Options
from bnb.model.question import BalanceRequest, Question, WrittenLimits
from bnb.results.result import Result
from bnb.system.files import FilePath
from bnb.system.packages import require_unhidden

if TYPE_CHECKING:
    from bnb.proof.checker import Claim


def solve(
    graph: Any,
    k: Written | None = None,
    imbalance: Written | None = None,
    node_weights: Any = None,
    fixed: Any = None,
    method: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    *,
    parts: int | None = None,
    weight: str | int | None = None,
    ends: str | Sequence[str | int] | None = None,
    balance_by: str | Sequence[str] | None = None,
    max_side: WrittenLimits | None = None,
    min_side: WrittenLimits | None = None,
    deviation: Written | None = None,
    shares: Any = None,
    connected: bool = False,
    together: Any = None,
    branching: str | None = None,
    node_limit: int | None = None,
    gap: Written = 0,
    proof: FilePath | None = None,
    report: FilePath | None = None,
    checkpoint: FilePath | None = None,
    memory: int | str = DEFAULT_MEMORY,
    cluster: Any = None,
    cross_check: bool = False,
) -> Result:
    """Find a minimum bisection, or the least cut into more parts, and prove that it is one.

    `graph` is a path, a `Graph`, a graph of NetworkX, igraph or rustworkx, an adjacency matrix, a
    DataFrame, a dict of neighbours or of edges, or a list of (u, v) or (u, v, weight). `weight`
    names the edge attribute or column to use, `ends` a table's two columns of vertices, and
    `balance_by` the node attributes that hold the node weights.

    The balance is set by `k` (w(V1) - w(V2) exactly); by `imbalance` or `deviation` ("3%" or 0.03)
    on equal or given `shares`; or by `min_side` and `max_side`, which may list a limit for each
    part. The default is the most even split. `fixed` maps vertices to parts from 1, `together`
    lists groups that must share a part, and `connected` keeps each part in one piece.

    A limit or Ctrl-C ends the search early, with the best cut so far and a valid lower bound.
    Bad input raises `InputError`.
    """
    options = Options(
        method=method,
        branching=branching,
        time_limit=time_limit,
        node_limit=node_limit,
        gap=gap,
        threads=threads,
        seed=seed,
        memory=memory,
        cluster=cluster,
        cross_check=cross_check,
        checkpoint=checkpoint,
        proof=proof,
        report=report,
    )
    balance = BalanceRequest(k, imbalance, max_side, min_side, deviation, shares)
    question = Question(balance, fixed, None, parts, connected, together)
    load = partial(load_graph, graph, node_weights, weight, ends=ends, balance_by=balance_by)
    return _run(load, [graph, node_weights], question, options)


def certify(
    graph: Any,
    partition: Any,
    k: Written | None = None,
    imbalance: Written | None = None,
    node_weights: Any = None,
    fixed: Any = None,
    *,
    parts: int | None = None,
    weight: str | int | None = None,
    ends: str | Sequence[str | int] | None = None,
    balance_by: str | Sequence[str] | None = None,
    max_side: WrittenLimits | None = None,
    min_side: WrittenLimits | None = None,
    deviation: Written | None = None,
    shares: Any = None,
    connected: bool = False,
    together: Any = None,
    **options: Any,
) -> Result:
    """Prove how far a partition is from optimal. The further options are those of `solve`.

    `partition` is a path, a list of sets, a membership list, or a mapping from vertex to block.
    It may have any number of blocks; `parts` is needed only if some are empty.
    With no balance given, it is compared with all partitions that are at least as even.
    """
    if partition is None:
        raise InputError("certify needs a partition, not None")
    for name in options.keys() - signature(solve).parameters:  # `Options` has more than is public
        raise TypeError(f"certify() got an unexpected keyword argument {name!r}")
    balance = BalanceRequest(k, imbalance, max_side, min_side, deviation, shares)
    question = Question(balance, fixed, partition, parts, connected, together)
    load = partial(load_graph, graph, node_weights, weight, ends=ends, balance_by=balance_by)
    return _run(load, [graph, node_weights], question, Options(**options))


def verify(
    graph: Any,
    proof: FilePath,
    *,
    node_weights: Any = None,
    weight: str | int | None = None,
    ends: str | Sequence[str | int] | None = None,
    balance_by: str | Sequence[str] | None = None,
) -> Claim:
    """Check a proof in exact arithmetic. Return what it proves, or raise `ProofError`."""
    from bnb.proof import checker

    loaded = load_graph(graph, node_weights, weight, ends=ends, balance_by=balance_by)
    return checker.verify(loaded, proof)


def luz_bound(
    graph: Any,
    k: Written | None = None,
    l: ArrayLike | None = None,  # noqa: E741
    *,
    node_weights: Any = None,
    fixed: Any = None,
    weight: str | int | None = None,
) -> float:
    """Phi(l) of Luz (2003), Theorem 2: a lower bound on every cut with w(V1) - w(V2) = k.

    `l` has one number for each vertex, in the order of `Graph.labels`, and is 0 by default.
    If doubles cannot give the value accurately, it raises `InputError`.
    """
    require_unhidden("bounds")
    from bnb.model.obstacles import obstacle
    from bnb.runs.posing import pose
    from bnb.runs.root_bounds import luz_bound_of

    posed = pose(load_graph(graph, node_weights, weight), Question(BalanceRequest(k), fixed))
    if reason := obstacle(posed):
        raise InputError(f"there is no cut to bound: {reason}")
    n = len(posed.graph.labels)
    try:
        diagonal = np.zeros(n) if l is None else np.array(l, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"l must be a sequence of numbers: {error}") from None
    if diagonal.shape != (n,) or not np.isfinite(diagonal).all():
        raise InputError(f"l must be {n} finite numbers, one for each vertex")
    return luz_bound_of(posed, diagonal)


def load_graph(
    source: Any, node_weights: Any = None, weight: str | int | None = None, **choices: Any
) -> Graph:
    return as_graph(source, weight, node_weights=node_weights, **choices)


def _run(
    load: Callable[[], Graph], sources: list[Any], question: Question, options: Options
) -> Result:
    require_unhidden("bounds", "heuristics")
    from bnb.results.timeline import Timeline
    from bnb.runs.solve import answer

    options.check_files([*sources, *question.sources])
    result, failures = answer(load, question, options, Timeline())
    for failure in failures:
        warnings.warn(failure, RuntimeWarning, stacklevel=3)  # raising would lose the result
    return result
