"""From the search's integers to a result. This alone decides what is called optimal."""

from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from bnb.errors import SoundnessError
from bnb.model.balance import no_subset
from bnb.model.graph import Graph
from bnb.model.numbers import plain, relative_gap
from bnb.model.pieces import pieces_of_sides
from bnb.model.problem import Problem, blocks_of
from bnb.model.totals import cut_weight, difference, part_weights, side_weights, total
from bnb.results.result import Result
from bnb.results.wording import described
from bnb.search.parameters import Outcome
from bounds.instance import Ints, Sides

TOLERANCE = 1e-9
"""How near the bound must come to the cut when edge weights have no exact integer scale."""


def conclude(problem: Problem, outcome: Outcome, seconds: float) -> Result:
    graph, given = problem.graph, problem.given
    result = Result(
        read=described(graph),
        balance=str(problem.balance),
        status="unknown",
        stopped_by=outcome.stopped_by,
        lower_bound=None if outcome.bound is None else plain(problem.in_user_units(outcome.bound)),
        k=plain(problem.balance.k),
        max_side=plain(problem.balance.max_side),
        v1=[],
        v2=[],
        vertices=len(graph.labels),
        edges=len(graph.ends),
        nodes=int(outcome.nodes),
        seconds=seconds,
        method=outcome.method,
        notes=(*problem.cautions, *outcome.notes),
        given_cut=None if given is None else plain(cut_weight(graph, given)),
        given_k=None if given is None else plain(difference(graph, given)),
        given_fault=None if given is None else _fault(problem, given),
    )
    if outcome.sides is not None:
        return _with_partition(result, problem, outcome.sides, outcome.bound)
    if outcome.bound is not None:
        return result
    reason = problem.obstacle or no_subset(graph, problem.instance.fixed, problem.balance)
    return replace(result, status="infeasible", stopped_by=None, reason=reason)


def without_graph(method: str, seconds: float) -> Result:
    """The result of a run whose time was up while it still read its input."""
    return Result(
        read="not to the end",
        balance="not yet known",
        status="unknown",
        stopped_by="time_limit",
        v1=[],
        v2=[],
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
        v1=[],
        v2=[],
        vertices=len(graph.labels),
        edges=len(graph.ends),
        seconds=seconds,
        method=method,
        notes=(
            "the default k of these node weights is a hard problem in itself, "
            "so no search ran and no file was written: allow an imbalance",
        ),
    )


def nearest_to_given(problem: Problem, sides: Sides | None) -> Sides | None:
    """Ask a user to move no vertex for nothing, and to move the fewer of two mirror images."""
    graph, given, start = problem.graph, problem.given, problem.start
    if sides is None or given is None:
        return start if sides is None else sides
    if start is not None and cut_weight(graph, start) <= cut_weight(graph, sides):
        return start
    mirror_is_nearer = 2 * np.count_nonzero(sides != given) > len(sides)
    return -sides if mirror_is_nearer and problem.instance.admits(-sides) else sides


def _fault(problem: Problem, given: Sides) -> str | None:
    instance = problem.instance
    if instance.admits(given):
        return None
    unfixed = instance._replace(fixed=np.zeros_like(given))
    if unfixed.admits(given) or unfixed.admits(-given):
        return "has a fixed vertex on the wrong side"
    first, second = map(plain, side_weights(problem.graph, given))
    return f"breaks the balance rule (its sides weigh {first} and {second})"


def _with_partition(result: Result, problem: Problem, sides: Sides, units: int | None) -> Result:
    graph = problem.graph
    if not problem.instance.admits(sides):
        raise SoundnessError("the search returned a partition that breaks the balance rule")
    result = with_cut(result, graph, blocks := blocks_of(sides), 2, units)
    v1, v2 = map(list, result.parts)
    notes = *rounding_notes(graph, problem.balance.max_side, blocks), *_piece_notes(graph, sides)
    k = plain(difference(graph, sides))
    return replace(result, k=k, v1=v1, v2=v2, notes=(*result.notes, *notes))


def with_cut(result: Result, graph: Graph, blocks: Ints, parts: int, units: int | None) -> Result:
    """The result, given an admissible partition and a bound in integer units."""
    cut = cut_weight(graph, blocks)
    if units is None or (bound := units * graph.edge_weights.unit) > cut:
        raise SoundnessError(f"the search ruled out a cut of {plain(cut)} that exists")

    tolerance = TOLERANCE if graph.edge_weights.are_rounded else 0.0
    optimal = cut - bound <= Fraction(tolerance) * abs(cut)
    if not optimal and not result.stopped_by and not tolerance:
        raise SoundnessError(f"the search ended with a bound {plain(bound)} below its cut")
    return replace(
        result,
        status="optimal" if optimal else "feasible",
        stopped_by=None if optimal else result.stopped_by or "precision",
        cut=plain(cut),
        gap=relative_gap(cut, bound),
        tolerance=tolerance,
        parts=labels_by_part(graph, blocks, parts),
    )


def labels_by_part(graph: Graph, blocks: Ints, parts: int) -> list[list[Hashable]]:
    order, ends = np.argsort(blocks, kind="stable"), np.bincount(blocks, minlength=parts).cumsum()
    return [[graph.labels[v] for v in part.tolist()] for part in np.split(order, ends[:-1])]


def _piece_notes(graph: Graph, sides: Sides) -> list[str]:
    pieces = enumerate(pieces_of_sides(graph, sides) or (), 1)
    broken = " and ".join(
        f"V{side} falls into {count:,} pieces" for side, count in pieces if count > 1
    )
    return [f"{broken}: the sides of a bisection need not be connected"] if broken else []


def rounding_notes(graph: Graph, cap: Fraction | None, blocks: Ints) -> list[str]:
    notes = []
    if graph.edge_weights.are_rounded:
        notes.append(
            "the edge weights have no exact integer scale, "
            f"so optimal means to a relative tolerance of {TOLERANCE:g}"
        )
    if graph.node_weights.are_rounded and cap is not None:
        excess = max(part_weights(graph, blocks, int(blocks.max()) + 1)) - cap
        fit = f"passes the cap by {float(excess):.2g}" if excess > 0 else "meets the cap"
        notes.append(
            "the node weights were rounded down, which keeps the bound valid; "
            f"with the weights as given, this partition {fit}"
        )
    return notes
