"""From a file or a Python object to a `Graph`: telling what it is, and choosing its parser."""

import os
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from bnb.errors import InputError
from bnb.formats.detection.marks import marked_format
from bnb.formats.detection.unmarked import read_unmarked
from bnb.formats.listing.choices import Choices, check_known, not_among
from bnb.formats.listing.entries import Listing
from bnb.formats.names import FORMATS
from bnb.formats.objects.kinds import object_listing
from bnb.formats.parsers.adjacency_list import read_adjacency_list
from bnb.formats.parsers.adjacency_matrix import read_adjacency_matrix
from bnb.formats.parsers.arrays import holds_arrays, read_arrays
from bnb.formats.parsers.dimacs import read_dimacs
from bnb.formats.parsers.edge_list.parser import read_list
from bnb.formats.parsers.gexf import read_gexf
from bnb.formats.parsers.gml import read_gml
from bnb.formats.parsers.graph6 import read_graph6
from bnb.formats.parsers.graphml import read_graphml
from bnb.formats.parsers.harwell_boeing import read_harwell_boeing
from bnb.formats.parsers.konect import read_konect
from bnb.formats.parsers.matrix_market import read_matrix_market
from bnb.formats.parsers.metis import read_metis
from bnb.formats.parsers.node_link import read_node_link
from bnb.formats.parsers.pajek import read_pajek
from bnb.formats.parsers.scotch import read_scotch
from bnb.formats.text.decoding import Text, naming, text_of
from bnb.formats.text.unpacking import unpacked
from bnb.formats.vertices.weights import with_node_weights
from bnb.model.graph import Graph
from bnb.system.files import FilePath

_PARSERS: dict[str, Callable[[Text, Choices], Listing]] = {
    "instance": partial(read_list, format="instance"),
    "edgelist": partial(read_list, format="edgelist"),
    "adjacency-list": read_adjacency_list,
    "matrix": read_adjacency_matrix,
    "metis": read_metis,
    "scotch": read_scotch,
    "matrix-market": read_matrix_market,
    "harwell-boeing": read_harwell_boeing,
    "dimacs": read_dimacs,
    "konect": read_konect,
    "pajek": read_pajek,
    "graph6": read_graph6,
    "sparse6": read_graph6,
    "gml": read_gml,
    "graphml": read_graphml,
    "gexf": read_gexf,
    "node-link": read_node_link,
}
_WITH_COLUMNS = {"edgelist", "table"}
_WITH_ATTRIBUTES = {"gml", "graphml", "gexf", "node-link", "networkx", "igraph", "rustworkx"}


def read(
    path: FilePath,
    *,
    format: str | None = None,
    edge_weights: str | None = None,
    weight: Hashable | None = None,
    ends: str | Sequence[str | int] | None = None,
    balance_by: str | Sequence[str] | None = None,
) -> Graph:
    """Read a graph file, which may be compressed or in an archive, or standard input for "-".

    `format` overrides the detected format. `edge_weights` is "values" to use the file's values
    as edge weights, "raw" to do so even in a Laplacian, or "pattern" to give every edge weight 1.
    `weight` names the edge attribute or the column that holds the weights, `ends` the two columns
    of vertices, and `balance_by` the node attributes that hold the node weights.
    """
    check_known("format", format, FORMATS)
    choices = Choices.checked(edge_weights, weight, ends, balance_by)
    with naming(path):
        source = unpacked(os.fsdecode(path))
        if holds_arrays(source):
            graph, notes = read_arrays(source, choices).graph(choices), source.notes
        else:
            text = text_of(source)
            del source  # a large file is not held twice
            graph, notes = _read_text(text, format, choices), text.notes
        _check_has_names(graph, choices)
    return replace(graph, notes=graph.notes + notes)


def as_graph(
    source: Any, weight: Hashable | None = None, *, node_weights: Any = None, **options: Any
) -> Graph:
    """Convert a path or any of the objects that docs/api.md lists, leaving it unchanged.

    `options` are the further arguments of `read`. An object takes `ends` and `balance_by`.
    """
    if node_weights is not None and options.get("balance_by") is not None:
        raise InputError("--balance-by and --node-weights both give the node weights; give one")
    if isinstance(source, str | os.PathLike):
        graph = read(source, weight=weight, **options)
    else:
        graph = _object_graph(source, Choices.checked(None, weight, **options))
    return graph if node_weights is None else with_node_weights(graph, node_weights)


def _object_graph(source: Any, choices: Choices) -> Graph:
    if not isinstance(source, Graph):
        graph = object_listing(source, choices).graph(choices)
        _check_has_names(graph, choices)
        return graph
    for option, value in choices._asdict().items():
        if value not in (None, ()):
            raise InputError(f"a Graph has been read already; pass {option}= to bnb.read instead")
    return source


def _read_text(text: Text, format: str | None, choices: Choices) -> Graph:
    if format := format or marked_format(text) or ("edgelist" if choices.ends else None):
        return _PARSERS[format](text, choices).graph(choices)
    return read_unmarked(text, choices)


def _check_has_names(graph: Graph, choices: Choices) -> None:
    """The formats that do have names check for themselves that the chosen ones are among them."""
    with_weights = {*_WITH_COLUMNS, *_WITH_ATTRIBUTES, "instance", "dict"}
    for names, formats, what in (
        ([choices.weight], with_weights, "attribute or column"),
        (choices.ends, _WITH_COLUMNS, "column"),
        (choices.balance_by, _WITH_ATTRIBUTES, "node attribute"),
    ):
        if names and names[0] is not None and graph.format not in formats:
            raise not_among(names[0], [], f"{what} of a graph read as {graph.format}")
