"""The arguments that pose a problem, which all commands read alike."""

from argparse import Namespace
from typing import Any

from bnb.api import load_graph
from bnb.errors import InputError
from bnb.formats import read
from bnb.graph import Graph


def input_files(arguments: Namespace) -> list[str]:
    names = ("graph", "partition", "node_weights", "fix")
    return [path for name in names if (path := getattr(arguments, name, None))]


def read_graph(arguments: Namespace) -> Graph:
    if input_files(arguments).count("-") > 1:
        raise InputError("only one input can come from stdin (-): name a file for the others")
    graph = read(arguments.graph, format=arguments.format, edge_weights=arguments.edge_weights)
    return load_graph(graph, arguments.node_weights)


def terms_of(arguments: Namespace) -> dict[str, Any]:
    """The arguments of `Problem.build`."""
    return {
        "k": arguments.k,
        "imbalance": arguments.imbalance,
        "max_side": arguments.max_side,
        "fixed": arguments.fix,
        "partition": getattr(arguments, "partition", None),
    }
