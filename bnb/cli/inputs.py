"""The arguments that pose a problem, which all commands read alike."""

from argparse import Namespace

from bnb.api import load_graph
from bnb.errors import InputError
from bnb.formats import read
from bnb.model.graph import Graph
from bnb.model.question import BalanceRequest, Question


def input_files(arguments: Namespace) -> list[str]:
    names = ("graph", "partition", "node_weights", "fix")
    return [path for name in names if (path := getattr(arguments, name, None))]


def read_graph(arguments: Namespace) -> Graph:
    if input_files(arguments).count("-") > 1:
        raise InputError("only one input can come from stdin (-): name a file for the others")
    graph = read(
        arguments.graph,
        format=arguments.format,
        edge_weights=arguments.edge_weights,
        weight=arguments.weight,
    )
    return load_graph(graph, arguments.node_weights)


def question_of(arguments: Namespace) -> Question:
    balance = BalanceRequest(arguments.k, arguments.imbalance, arguments.max_side)
    partition, parts = (getattr(arguments, name, None) for name in ("partition", "parts"))
    return Question(balance, arguments.fix, partition, parts)
