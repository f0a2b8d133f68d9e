"""From what the user passed to the `Problem` that it poses."""

import numpy as np

from bnb.formats import as_fixed, as_partition
from bnb.model.balance import Balance, evenest_balance, obstacle, stated_balance
from bnb.model.graph import Graph
from bnb.model.problem import Problem
from bnb.model.question import Question
from bnb.model.totals import side_weights
from bounds.instance import Instance, Stop, never


def pose(graph: Graph, question: Question, stop: Stop = never) -> Problem:
    """Raises `Undecided` if it is stopped while it looks for the default k."""
    fixed, partition = question.fixed, question.partition
    held = np.zeros(len(graph.labels), np.int8) if fixed is None else as_fixed(graph, fixed)
    given = None if partition is None else as_partition(graph, partition)
    balance = stated_balance(graph, question.balance)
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
