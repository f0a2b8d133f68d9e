"""From a file or a Python object to a `Graph`: telling what it is, and choosing its parser."""

import os
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from bnb.errors import InputError
from bnb.formats.detection.marks import marked_format
from bnb.formats.detection.unmarked import read_unmarked
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.weighting import Weighting
from bnb.formats.names import EDGE_WEIGHTS, FORMATS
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
from bnb.formats.vertices.values import with_node_weights
from bnb.model.graph import Graph
from bnb.model.words import quoted
from bnb.system.files import FilePath

_PARSERS: dict[str, Callable[[Text, Weighting], Listing]] = {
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
_WITH_NAMES = {  # for their columns or attributes
    *("instance", "edgelist", "gml", "graphml", "gexf", "node-link"),
    *("networkx", "igraph", "rustworkx", "table", "dict"),
}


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
    as edge weights, or "pattern" to give every edge weight 1. `weight` names the edge attribute
    or the column that holds the weights.
    """
    for name, value, choices in (
        ("format", format, FORMATS),
        ("edge_weights", edge_weights, EDGE_WEIGHTS),
    ):
        if value is not None and value not in choices:
            raise InputError(f"{name} {quoted(value)} is unknown; choose from {', '.join(choices)}")
    weighting = _weighting(edge_weights, weight, ends, balance_by)
    with naming(path):
        source = unpacked(os.fsdecode(path))
        if holds_arrays(source):
            graph, notes = read_arrays(source, weighting).graph(), source.notes
        else:
            text = text_of(source)
            del source  # a large file is not held twice
            graph, notes = _read_text(text, format, weighting), text.notes
        _check_has_names(graph, weighting)
    return replace(graph, notes=graph.notes + notes)


def as_graph(
    source: Any, weight: Hashable | None = None, *, node_weights: Any = None, **choices: Any
) -> Graph:
    """Convert a path or any of the objects that docs/api.md lists, leaving it unchanged.

    `choices` are the further arguments of `read`.
    """
    if node_weights is not None and choices.get("balance_by") is not None:
        raise InputError("--balance-by and --node-weights both give the node weights; give one")
    if isinstance(source, str | os.PathLike):
        graph = read(source, weight=weight, **choices)
    else:
        graph = _object_graph(source, _weighting(None, weight, **choices))
    return graph if node_weights is None else with_node_weights(graph, node_weights)


def _object_graph(source: Any, weighting: Weighting) -> Graph:
    if not isinstance(source, Graph):
        graph = object_listing(source, weighting).graph()
        _check_has_names(graph, weighting)
        return graph
    if weighting != Weighting():
        raise InputError("a Graph has its weights already; pass weight= to bnb.read instead")
    return source


def _weighting(
    mode: str | None, name: Hashable | None, ends: Any = None, balance_by: Any = None
) -> Weighting:
    if name is not None and not isinstance(name, str | int):
        raise InputError(f"weight must name an edge attribute or a column, not {quoted(name)}")
    if name is not None and mode == "pattern":
        raise InputError("--weight and --edge-weights pattern contradict each other; give one")
    return Weighting(mode, name, _names(ends), _names(balance_by))


def _names(names: Any) -> tuple[str, ...]:
    return tuple(names.split(",") if isinstance(names, str) else map(str, names or ()))


def _read_text(text: Text, format: str | None, weighting: Weighting) -> Graph:
    if format := format or marked_format(text):
        return _PARSERS[format](text, weighting).graph()
    return read_unmarked(text, weighting)


def _check_has_names(graph: Graph, weighting: Weighting) -> None:
    """The formats that do have names check for themselves that this one is among them."""
    if weighting.name is not None and graph.format not in _WITH_NAMES:
        raise weighting.not_among([], f"attribute or column of a graph read as {graph.format}")
