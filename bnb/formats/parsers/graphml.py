"""GraphML files. NetworkX refuses mixed directions and nameless keys, and skips some defaults."""

from collections.abc import Hashable
from contextlib import suppress
from xml.etree.ElementTree import Element

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.listing.attributes import AttributedGraph, Attributes
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.labels import typed
from bnb.formats.text.decoding import Text
from bnb.formats.text.markup import parse_xml, required
from bnb.model.words import quoted


def read_graphml(text: Text, choices: Choices) -> Listing:
    root = parse_xml(text, "GraphML")
    graph = _only_graph(root)
    keys = _Keys(root)
    own = {
        required(node, "id"): _position(node) | keys.values(node)
        for node in watched(graph.findall("node"))
    }
    given = {name for values in own.values() for name in values}
    # A key for everything, if no node uses it, is meant for the edges.
    defaults = {k: v for k, v in keys.defaults("all").items() if k in given} | keys.defaults("node")
    nodes: dict[Hashable, Attributes] = {node: defaults | values for node, values in own.items()}

    defaults = keys.defaults("all") | keys.defaults("edge")
    elements = graph.findall("edge")
    edges = [
        (required(edge, "source"), required(edge, "target"), defaults | keys.values(edge))
        for edge in watched(elements)
    ]
    is_directed = graph.get("edgedefault") == "directed" or any(
        edge.get("directed") in ("true", "1") for edge in elements
    )
    listing = AttributedGraph(nodes, edges, is_directed).listing("graphml", choices, is_file=True)
    listing.labels = typed(list(map(str, listing.labels)))
    return listing


def _only_graph(root: Element) -> Element:
    graphs = list(root.iter("graph"))
    if not graphs:
        raise InputError("not valid GraphML: this XML has no <graph>; export GraphML or CSV")
    if len(graphs) > 1:
        raise InputError("the file holds several or nested graphs; save one flat graph")
    if graphs[0].find("hyperedge") is not None:
        raise InputError("this is a hypergraph; replace each <hyperedge> by edges between pairs")
    return graphs[0]


def _position(node: Element) -> dict[str, object]:
    """As yEd writes it."""
    geometry = next(node.iter("Geometry"), None)
    return {} if geometry is None else {"position": geometry.attrib}


class _Keys:
    """The declared attributes. One that has no name goes by its id."""

    def __init__(self, root: Element) -> None:
        self._keys = {required(key, "id"): key for key in root.findall("key")}

    def defaults(self, domain: str) -> dict[str, object]:
        return dict(
            self._entry(key, default)
            for key, element in self._keys.items()
            if element.get("for", "all") == domain and (default := element.findtext("default"))
        )

    def values(self, item: Element) -> dict[str, object]:
        return dict(
            self._entry(required(data, "key"), data.text)
            for data in item.findall("data")
            if data.text and not data.text.isspace()
        )

    def _entry(self, key: str, text: str) -> tuple[str, object]:
        if (element := self._keys.get(key)) is None:
            raise InputError(f"not valid GraphML: the key {quoted(key)} is not declared; add it")
        name, kind = element.get("attr.name", key), element.get("attr.type")
        if kind == "boolean":
            return name, text.strip().lower() in ("true", "1")
        with suppress(ValueError):
            return name, float(text) if kind in ("float", "double") else text.strip()
        return name, text
