"""From what the user passed to the `Problem` that it poses."""

from dataclasses import replace

import numpy as np

from bnb.formats import as_fixed, as_partition
from bnb.model.balance import Balance, evenest_balance, obstacle, stated_balance
from bnb.model.graph import Graph
from bnb.model.problem import Problem
from bnb.model.question import BalanceRequest, Question
from bnb.model.totals import side_weights
from bounds.instance import Instance, Sides, Stop, never


def pose(graph: Graph, question: Question, stop: Stop = never) -> Problem:
    """Raises `Undecided` if it is stopped while it looks for the default k."""
    fixed, partition = question.fixed, question.partition
    held = np.zeros(len(graph.labels), np.int8) if fixed is None else as_fixed(graph, fixed)
    cautions = list(graph.cautions)
    given = None if partition is None else as_partition(graph, partition, cautions)
    return replace(_pose(graph, question.balance, held, given, stop), cautions=tuple(cautions))


def former_instance(problem: Problem, question: Question) -> Instance | None:
    """What release 1.0.0 made of the same question, if it rounded weights in its own way."""
    graph = problem.graph
    if not (graph.edge_weights.are_rounded or graph.node_weights.are_rounded):
        return None
    from bnb.proof.checker.doubles import through_doubles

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
