"""The arguments that pose a problem, which all commands read alike."""

from argparse import Namespace

from bnb.errors import InputError
from bnb.formats import as_graph
from bnb.model.graph import Graph
from bnb.model.question import BalanceRequest, Question


def input_files(arguments: Namespace) -> list[str]:
    names = ("graph", "partition", "node_weights", "fix", "together", "shares")
    return [path for name in names if (path := getattr(arguments, name, None))]


def read_graph(arguments: Namespace) -> Graph:
    if input_files(arguments).count("-") > 1:
        raise InputError("only one input can come from stdin (-): name a file for the others")
    return as_graph(
        arguments.graph,
        format=arguments.format,
        edge_weights=arguments.edge_weights,
        weight=arguments.weight,
        ends=arguments.ends,
        balance_by=arguments.balance_by,
        node_weights=arguments.node_weights,
    )


def question_of(arguments: Namespace) -> Question:
    balance = BalanceRequest(*(getattr(arguments, name) for name in BalanceRequest._fields))
    partition, parts = (getattr(arguments, name, None) for name in ("partition", "parts"))
    return Question(
        balance, arguments.fix, partition, parts, arguments.connected, arguments.together
    )
