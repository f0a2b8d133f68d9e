"""From the search's integers to a result. This alone decides what is called optimal."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from bnb.errors import SoundnessError
from bnb.model.graph import Graph
from bnb.model.numbers import Number, plain, relative_gap
from bnb.model.obstacles import last_reason, plain_obstacle
from bnb.model.pieces import pieces_of_sides
from bnb.model.posed import Posed
from bnb.model.totals import all_node_weights, cut_weight, part_weights, total
from bnb.results.given import fault
from bnb.results.result import Result
from bnb.results.wording import described, further_rules
from bnb.search.parameters import Outcome
from bounds.instance import Ints, stable_order
from bounds.problem import sides_of

TOLERANCE = 1e-9
"""How near the bound must come to the cut when edge weights have no exact integer scale."""


def conclude(posed: Posed, outcome: Outcome, seconds: float) -> Result:
    """The outcome's blocks are those of the graph's own vertices."""
    graph, given, balance = posed.graph, posed.given, posed.balance
    result = Result(
        read=described(graph),
        balance=str(balance),
        rules=further_rules(posed),
        status="unknown",
        stopped_by=outcome.stopped_by,
        lower_bound=None if outcome.bound is None else plain(posed.in_user_units(outcome.bound)),
        k=plain(balance.k),
        max_side=plain(balance.max_side),
        limits=balance.plain_limits,
        vertices=len(graph.labels),
        edges=len(graph.ends),
        nodes=int(outcome.nodes),
        seconds=seconds,
        method=outcome.method,
        notes=(*posed.cautions, *outcome.notes),
        given_cut=None if given is None else plain(cut_weight(graph, given)),
        given_k=None if given is None else _difference(posed, given),
        given_fault=None if given is None else fault(posed, given),
    )
    if outcome.blocks is not None:
        return _with_partition(result, posed, outcome.blocks, outcome.bound)
    if outcome.bound is not None:
        return result
    reason = plain_obstacle(posed) or last_reason(posed)
    return replace(result, status="infeasible", stopped_by=None, reason=reason)


def without_graph(method: str, seconds: float) -> Result:
    """The result of a run whose time was up while it still read its input."""
    return Result(
        read="not to the end",
        balance="not yet known",
        status="unknown",
        stopped_by="time_limit",
        vertices=0,
        edges=0,
        seconds=seconds,
        method=method,
        notes=("reading took all the time, so no search ran and no file was written: allow more",),
    )


def without_balance(graph: Graph, method: str, stopped_by: str, seconds: float) -> Result:
    """The result of a run that was stopped while it still looked for the default k."""
    return Result(
        read=described(graph),
        balance="the default k, which was not found",
        status="unknown",
        stopped_by=stopped_by,
        lower_bound=plain(total(graph.edge_weights, graph.edge_weights.units < 0)),
        vertices=len(graph.labels),
        edges=len(graph.ends),
        seconds=seconds,
        method=method,
        notes=(
            "the default k of these node weights is a hard problem in itself, "
            "so no search ran and no file was written: allow an imbalance",
        ),
    )


def labels_by_part(graph: Graph, blocks: Ints, parts: int) -> list[list[Hashable]]:
    order, ends = stable_order(blocks), np.bincount(blocks, minlength=parts).cumsum()
    return [[graph.labels[v] for v in part.tolist()] for part in np.split(order, ends[:-1])]


def weights_by_part(graph: Graph, blocks: Ints, parts: int) -> list[list[Number]]:
    return [[plain(weight) for weight in part] for part in part_weights(graph, blocks, parts)]


def _with_partition(result: Result, posed: Posed, blocks: Ints, units: int | None) -> Result:
    graph, count = posed.graph, posed.stated.parts
    if not posed.admits(blocks):
        raise SoundnessError("the search returned a partition that breaks a rule")
    cut = cut_weight(graph, blocks)
    if units is None or (bound := posed.in_user_units(units)) > cut:
        raise SoundnessError(f"the search ruled out a cut of {plain(cut)} that exists")

    tolerance = TOLERANCE if graph.edge_weights.are_rounded else 0.0
    optimal = cut - bound <= Fraction(tolerance) * abs(cut)
    if not optimal and not result.stopped_by and not tolerance:
        raise SoundnessError(f"the search ended with a bound {plain(bound)} below its cut")
    parts = labels_by_part(graph, blocks, count)
    v1, v2 = map(list, parts) if count == 2 else ([], [])
    return replace(
        result,
        status="optimal" if optimal else "feasible",
        stopped_by=None if optimal else result.stopped_by or "precision",
        cut=plain(cut),
        gap=relative_gap(cut, bound),
        tolerance=tolerance,
        k=_difference(posed, blocks),
        v1=v1,
        v2=v2,
        parts=parts,
        part_weights=weights_by_part(graph, blocks, count),
        notes=(*result.notes, *_rounding_notes(posed, blocks), *_piece_notes(posed, blocks)),
    )


def _difference(posed: Posed, blocks: Ints) -> Number | None:
    """w(V1) - w(V2), the paper's k."""
    weights = posed.graph.node_weights
    return plain(2 * total(weights, blocks == 0) - total(weights)) if posed.has_sides else None


def _piece_notes(posed: Posed, blocks: Ints) -> Iterator[str]:
    if posed.has_sides and not posed.stated.is_connected:
        pieces = enumerate(pieces_of_sides(posed.graph, sides_of(blocks)) or (), 1)
        broken = [f"V{side} falls into {count:,} pieces" for side, count in pieces if count > 1]
        if broken:
            yield f"{' and '.join(broken)}: the sides of a bisection need not be connected"


def _rounding_notes(posed: Posed, blocks: Ints) -> Iterator[str]:
    graph, limits = posed.graph, posed.balance.limits
    if graph.edge_weights.are_rounded:
        yield (
            "the edge weights have no exact integer scale, "
            f"so optimal means to a relative tolerance of {TOLERANCE:g}"
        )
    if any(weights.are_rounded for weights in all_node_weights(graph)):
        rows = zip(part_weights(graph, blocks, len(limits)), limits, strict=True)
        pairs = [pair for row in rows for pair in zip(*row, strict=True)]
        excess = max(weight - limit.most for weight, limit in pairs)
        lack = max(limit.least - weight for weight, limit in pairs)
        fit = "meets its limits" if any(limit.least for _, limit in pairs) else "meets the cap"
        if (miss := max(excess, lack)) > 0:
            how = "passes the cap" if excess >= lack else "misses a lower limit"
            fit = f"{how} by {float(miss):.2g}"
        yield (
            "the node weights were rounded down, which keeps the bound valid; "
            f"with the weights as given, this partition {fit}"
        )
