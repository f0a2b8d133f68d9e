"""The graphs of NetworkX, igraph and rustworkx. Parallel edges add up, as in their own cuts."""

from collections.abc import Hashable, Mapping
from numbers import Number
from typing import Any

from bnb.formats.deadline import watched
from bnb.formats.listing.attributes import AttributedGraph, Attributes
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.weighting import Weighting


def networkx_listing(graph: Any, weighting: Weighting) -> Listing:
    nodes, edges = dict(graph.nodes(data=True)), list(watched(graph.edges(data=True)))
    attributed = AttributedGraph(nodes, edges, graph.is_directed(), graph.is_multigraph())
    listing = attributed.listing("networkx", weighting)
    listing.has_own_order = True
    return listing


def igraph_listing(graph: Any, weighting: Weighting) -> Listing:
    """Vertices go by their attribute `name` if all have different ones, else by their indices."""

    def given(item: Any) -> Attributes:
        return {key: value for key, value in item.attributes().items() if value is not None}

    vertices = [given(vertex) for vertex in watched(graph.vs)]
    edges = [(edge.source, edge.target, given(edge)) for edge in watched(graph.es)]
    attributed = AttributedGraph(
        dict(enumerate(vertices)), edges, graph.is_directed(), is_multigraph=True
    )
    listing = attributed.listing("igraph", weighting)
    names = [name for vertex in vertices if isinstance(name := vertex.get("name"), Hashable)]
    if len(set(names) - {None}) == len(vertices):
        listing.labels, listing.has_own_order = names, True
    return listing


def rustworkx_listing(graph: Any, weighting: Weighting) -> Listing:
    """Vertices go by their indices. An edge's payload is its weight, or holds its attributes."""

    def of_edge(payload: Any) -> Attributes:
        return {"weight": payload} if isinstance(payload, Number) else _attributes(payload)

    nodes = {index: _attributes(graph[index]) for index in watched(graph.node_indices())}
    edges = [(u, v, of_edge(payload)) for u, v, payload in watched(graph.weighted_edge_list())]
    is_directed = hasattr(graph, "in_degree")
    return AttributedGraph(nodes, edges, is_directed, is_multigraph=True).listing(
        "rustworkx", weighting
    )


def _attributes(payload: Any) -> Attributes:
    return payload if isinstance(payload, Mapping) else getattr(payload, "__dict__", {})
