"""From what a run knows of a problem with more parts to its result."""

from dataclasses import replace

import numpy as np

from bnb.model.division import Division
from bnb.model.numbers import plain
from bnb.model.totals import cut_weight, part_weights
from bnb.parts.standing import Standing
from bnb.results.conclusion import rounding_notes, with_cut
from bnb.results.result import Result
from bnb.results.wording import described
from bounds.instance import Ints


def conclude_parts(
    problem: Division,
    standing: Standing,
    blocks: Ints | None,
    stopped_by: str | None,
    seconds: float,
) -> Result:
    graph, given, sizes = problem.graph, problem.given, problem.balance
    bound = standing.bound * graph.edge_weights.unit
    result = Result(
        read=described(graph),
        balance=str(sizes),
        status="unknown",
        stopped_by=stopped_by,
        lower_bound=plain(bound),
        max_side=plain(sizes.most),
        v1=[],
        v2=[],
        vertices=len(graph.labels),
        edges=len(graph.ends),
        nodes=standing.nodes,
        seconds=seconds,
        method=standing.method,
        notes=problem.cautions,
        given_cut=None if given is None else plain(cut_weight(graph, given)),
        given_fault=_fault(problem),
    )
    if standing.is_refuted:
        reason = problem.obstacle or "the node weights fit into no such parts; allow more imbalance"
        return replace(
            result, status="infeasible", stopped_by=None, lower_bound=None, reason=reason
        )
    if blocks is None:
        return result
    notes = *result.notes, *rounding_notes(graph, sizes.most, blocks)
    return replace(with_cut(result, graph, blocks, sizes.parts, standing.bound), notes=notes)


def numbered_like_given(problem: Division, blocks: Ints | None) -> Ints | None:
    """Ask a user to move no vertex for nothing: blocks that overlap most get the same number."""
    graph, given, start, count = problem.graph, problem.given, problem.start, problem.balance.parts
    if blocks is None or given is None:
        return blocks
    if start is not None and cut_weight(graph, start) <= cut_weight(graph, blocks):
        return start
    pairs, overlaps = np.unique(blocks * count + given, return_counts=True)
    number, is_free = np.full(count, -1), np.ones(count, bool)
    for pair in pairs[np.argsort(-overlaps, kind="stable")].tolist():
        ours, theirs = divmod(pair, count)
        if number[ours] < 0 and is_free[theirs]:
            number[ours], is_free[theirs] = theirs, False
    number[number < 0] = np.flatnonzero(is_free)
    return number[blocks]


def _fault(problem: Division) -> str | None:
    if problem.given is None or problem.start is not None:
        return None
    weights = part_weights(problem.graph, problem.given, problem.balance.parts)
    return f"breaks the balance rule (its heaviest part weighs {plain(max(weights))})"
