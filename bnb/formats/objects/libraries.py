"""The graphs of NetworkX, igraph and rustworkx. Parallel edges add up, as in their own cuts."""

from collections.abc import Hashable, Mapping
from numbers import Number
from typing import Any

from bnb.formats.deadline import watched
from bnb.formats.listing.attributes import AttributedGraph, Attributes
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing


def networkx_listing(graph: Any, choices: Choices) -> Listing:
    nodes, edges = dict(graph.nodes(data=True)), list(watched(graph.edges(data=True)))
    attributed = AttributedGraph(nodes, edges, graph.is_directed(), graph.is_multigraph())
    return attributed.listing("networkx", choices)


def igraph_listing(graph: Any, choices: Choices) -> Listing:
    """Vertices go by their attribute `name` if all have different ones, else by their indices."""

    def given(item: Any) -> Attributes:
        return {key: value for key, value in item.attributes().items() if value is not None}

    vertices = [given(vertex) for vertex in watched(graph.vs)]
    edges = [(edge.source, edge.target, given(edge)) for edge in watched(graph.es)]
    attributed = AttributedGraph(
        dict(enumerate(vertices)), edges, graph.is_directed(), is_multigraph=True
    )
    listing = attributed.listing("igraph", choices)
    names = [name for vertex in vertices if isinstance(name := vertex.get("name"), Hashable)]
    if len(set(names) - {None}) == len(vertices):
        listing.labels = names
    return listing


def rustworkx_listing(graph: Any, choices: Choices) -> Listing:
    """Vertices go by their indices. An edge's payload is its weight, or holds its attributes."""

    def of_edge(payload: Any) -> Attributes:
        return {"weight": payload} if isinstance(payload, Number) else _attributes(payload)

    nodes = {index: _attributes(graph[index]) for index in watched(graph.node_indices())}
    edges = [(u, v, of_edge(payload)) for u, v, payload in watched(graph.weighted_edge_list())]
    is_directed = hasattr(graph, "in_degree")
    return AttributedGraph(nodes, edges, is_directed, is_multigraph=True).listing(
        "rustworkx", choices
    )


def _attributes(payload: Any) -> Attributes:
    return payload if isinstance(payload, Mapping) else getattr(payload, "__dict__", {})
