"""Gephi's GEXF, of any version."""

from collections.abc import Hashable
from xml.etree.ElementTree import Element

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.listing.attributes import AttributedGraph, Attributes
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.labels import typed
from bnb.formats.text.decoding import Text
from bnb.formats.text.markup import parse_xml, required

_VARYING = "several values over time"
"""Stands for such an attribute, and so is refused if it is the weight."""


def read_gexf(text: Text, choices: Choices) -> Listing:
    graph = parse_xml(text, "GEXF").find("graph")
    if graph is None:
        raise InputError("not valid GEXF: it has no <graph>; export it again")
    if graph.find("nodes/node/nodes") is not None:
        raise InputError("the file holds nested graphs; save one flat graph")
    of_nodes, of_edges = _Declared(graph, "node"), _Declared(graph, "edge")
    nodes: dict[Hashable, Attributes] = {
        required(node, "id"): _position(node) | of_nodes.values(node)
        for node in watched(graph.findall("nodes/node"))
    }
    elements = graph.findall("edges/edge")
    edges = [
        (required(edge, "source"), required(edge, "target"), of_edges.values(edge))
        for edge in watched(elements)
    ]
    default = graph.get("defaultedgetype")
    is_directed = any(edge.get("type", default) in ("directed", "mutual") for edge in elements)
    attributed = AttributedGraph(nodes, edges, is_directed, is_multigraph=True)
    listing = attributed.listing("gexf", choices, is_file=True)
    listing.labels = typed(list(map(str, listing.labels)))
    return listing


def _position(node: Element) -> dict[str, object]:
    position = node.find("position")
    return {} if position is None else {"position": position.attrib}


class _Declared:
    """The attributes of nodes, or of edges."""

    def __init__(self, graph: Element, kind: str) -> None:
        self._titles: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        for attribute in graph.findall(f"attributes[@class='{kind}']/attribute"):
            key = required(attribute, "id")
            self._titles[key] = attribute.get("title", key)
            if default := attribute.findtext("default"):
                self._defaults[self._titles[key]] = default

    def values(self, item: Element) -> dict[str, str]:
        own = {"weight": item.attrib["weight"]} if "weight" in item.attrib else {}
        given: dict[str, str] = {}
        for entry in item.iter("attvalue"):
            key, value = entry.get("for") or required(entry, "id"), required(entry, "value")
            title = self._titles.get(key, key)
            given[title] = value if given.get(title, value) == value else _VARYING
        return self._defaults | own | given
