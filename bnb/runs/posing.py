"""From what the user passed to the `Problem` that it poses."""

from dataclasses import replace

import numpy as np

from bnb.errors import InputError
from bnb.formats import as_blocks, as_fixed
from bnb.model.balance import Balance, evenest_balance, obstacle, stated_balance
from bnb.model.division import Division, sizes_for
from bnb.model.graph import Graph
from bnb.model.options import check_whole
from bnb.model.problem import Problem
from bnb.model.question import BalanceRequest, Question
from bnb.model.totals import side_weights
from bounds.instance import Instance, Ints, Sides, Stop, never
from bounds.partitioning import Partitioning


def pose(graph: Graph, question: Question, stop: Stop = never) -> Problem:
    """A question of two parts."""
    problem = pose_any(graph, replace(question, parts=2), stop)
    assert isinstance(problem, Problem)
    return problem


def pose_any(graph: Graph, question: Question, stop: Stop = never) -> Problem | Division:
    """Raises `Undecided` if it is stopped while it looks for the default k."""
    if graph.further_weights:
        raise InputError("the vertices have several weights each, but only one is supported")
    parts, cautions, blocks = question.parts, list(graph.cautions), None
    cautions += question.balance.notes_on_k(len(graph.labels))
    if parts is not None:
        check_whole("parts", parts, 2, max(len(graph.labels), 2))
    if question.partition is not None:
        blocks, parts = as_blocks(graph, question.partition, parts, cautions)
    if parts is not None and parts > 2:
        return _pose_parts(graph, question, int(parts), blocks, cautions)
    held = as_fixed(graph, question.fixed)
    given = None if blocks is None else (1 - 2 * blocks).astype(np.int8)
    return replace(_pose(graph, question.balance, held, given, stop), cautions=tuple(cautions))


def former_instance(problem: Problem, question: Question) -> Instance | None:
    """What release 1.0.0 made of the same question, if it rounded weights in its own way."""
    graph = problem.graph
    if not (graph.edge_weights.are_rounded or graph.node_weights.are_rounded):
        return None
    from bnb.proof.checker.old_rounding import through_doubles

    k = problem.balance.k  # so that the default is not searched for again
    request = question.balance if k is None else BalanceRequest(k)
    return _pose(
        through_doubles(graph), request, problem.instance.fixed, problem.given, never
    ).instance


def _pose(
    graph: Graph, request: BalanceRequest, held: Sides, given: Sides | None, stop: Stop
) -> Problem:
    balance = stated_balance(graph, request)
    if balance is None and given is not None:
        origin = "no balance was given, so at least as even as your partition"
        balance = Balance(max_side=max(side_weights(graph, given)), origin=origin)
    if balance is None:
        balance = evenest_balance(graph, held, stop)

    edges, nodes = graph.edge_weights, graph.node_weights
    low, high = balance.mass_range(nodes)
    instance = Instance.from_edges(graph.ends, edges.units, nodes.units, held, low, high)
    if given is not None and not instance.admits(given) and instance.admits(-given):
        given = -given  # which block a partitioner calls the first is an accident
    return Problem(graph, balance, instance, obstacle(graph, held, balance), given)


def _pose_parts(
    graph: Graph, question: Question, parts: int, given: Ints | None, cautions: list[str]
) -> Division:
    if question.fixed is not None:
        raise InputError("fixed vertices (--fix) apply to two parts only: leave them out")
    if parts > len(graph.labels):
        raise InputError(f"the partition has {parts:,} blocks, which is more than the vertices")
    edges, nodes = graph.edge_weights, graph.node_weights
    if graph.k is not None and abs(graph.k) > nodes.unit:
        cautions.append("the file's k is for two parts, so it is not used")
    sizes = sizes_for(graph, question.balance, parts, given)
    free, whole = as_fixed(graph, None), int(nodes.units.sum())
    instance = Instance.from_edges(graph.ends, edges.units, nodes.units, free, 0, whole)
    partitioning = Partitioning(instance, parts, *sizes.mass_range(nodes))
    return Division(graph, sizes, partitioning, given, tuple(cautions))
