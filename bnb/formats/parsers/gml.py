"""NetworkX graphs, and the GML and GraphML files that NetworkX parses."""

import re
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from bnb.errors import InputError
from bnb.formats.deadline import Unread, watched, watching
from bnb.formats.listing.entries import Listing, ones
from bnb.formats.listing.labels import typed
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import exact_numbers
from bnb.model.graph import Numbers
from bnb.model.words import counted, quoted

_GML_TOKEN = re.compile(r'"[^"]*"|#.*|[^\s"#\[\]]+')
_GML_KEYWORDS = {"graph", "node", "edge", "id", "label", "source", "target", "directed"}


def network_listing(network: Any) -> Listing:
    """List a NetworkX graph. Parallel edges of a multigraph add up, as in NetworkX's cuts."""
    listing = _listing("networkx", network, list(network), "weight", "weight")
    if listing.edge_weights is None and _has_parallel_edges(network):
        listing.edge_weights, listing.origin = ones(len(listing.tails)), "count parallel edges"
    return listing


def read_gml(text: Text, edge_weights: str | None) -> Listing:
    import networkx as nx

    content = _GML_TOKEN.sub(watching(_plain_gml_token), text.content)
    is_multigraph = re.search(r"\bmultigraph\s+1\b", content)
    if not is_multigraph:  # else NetworkX refuses a repeated edge
        content = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", content, count=1)
    network = _parsed("GML", lambda: nx.parse_gml(watched(content.splitlines()), label=None))
    names = [str(data["label"]) for _, data in network.nodes(data=True) if "label" in data]
    if len(set(names)) < len(network):
        names = list(map(str, network))
    listing = _file_listing("gml", network, names, edge_weights)
    counts_edges = is_multigraph and edge_weights != "pattern" and _has_parallel_edges(network)
    if counts_edges and listing.edge_weights is None:
        listing.edge_weights, listing.origin = ones(len(listing.tails)), "count parallel edges"
    return listing


def read_graphml(text: Text, edge_weights: str | None) -> Listing:
    import networkx as nx

    content = re.sub(r"^\s*<\?xml[^>]*>", "", text.content)  # it is decoded already
    if "<!ENTITY" in content:
        raise InputError("XML entities are not supported; write them out")
    if len(re.findall(r"<(?:\w+:)?graph[\s>]", re.sub(r"(?s)<!--.*?-->", "", content))) > 1:
        raise InputError("the file holds several or nested graphs; save one flat graph")
    parse = partial(nx.parse_graphml, content, node_type=watching(str), force_multigraph=True)
    network = _parsed("GraphML", parse)
    for kind, items in ("node", network.nodes(data=True)), ("edge", network.edges(data=True)):
        for *_, data in items:
            data.update(network.graph.get(f"{kind}_default", {}) | data)
    if "None" in network and not re.search(r"""["']None["']""", content):
        raise InputError("a node lacks its id, or an edge its source or target; add it")
    return _file_listing("graphml", network, list(network), edge_weights)


def _plain_gml_token(match: re.Match[str]) -> str:
    token = match[0]
    if token.startswith("#"):
        return ""
    if token.startswith('"'):
        return " ".join(token.splitlines())
    if token.lower() in _GML_KEYWORDS:
        return token.lower()
    # NetworkX would read 1e-5 as the number 1 and an attribute e.
    return re.sub(r"^([+-]?\d+)(?=[eE][+-]?\d+$)", r"\1.0", token)


def _parsed(name: str, parse: Callable[[], Any]) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse()
    except Unread:
        raise
    except Exception as error:  # on a damaged file NetworkX lets almost any error through
        cause = " ".join(str(error).split())[:120]
        raise InputError(f"not valid {name}: {cause}; mend the file, or export it again") from None


def _file_listing(format: str, network: Any, names: list[str], edge_weights: str | None) -> Listing:
    def spelling(name: str, keys: set[str]) -> str | None:
        return min((key for key in keys if str(key).lower() == name), default=None)

    edge_keys = {key for *_, data in network.edges(data=True) for key in data}
    node_keys = {key for _, data in network.nodes(data=True) for key in data}
    edge_key = spelling("weight", edge_keys) or spelling("value", edge_keys)
    if edge_weights == "pattern":
        edge_key = None
    return _listing(format, network, typed(names), edge_key, spelling("weight", node_keys))


def _listing(
    format: str,
    network: Any,
    labels: Sequence[Hashable],
    edge_key: str | None,
    node_key: str | None,
) -> Listing:
    index = {node: vertex for vertex, node in enumerate(network)}
    edges = list(watched(network.edges(data=True)))
    tails, heads = (np.array([index[edge[end]] for edge in edges], np.int64) for end in (0, 1))
    listing = Listing(format, labels, tails, heads, origin=f"from the attribute {edge_key!r}")

    def edge(i: int) -> str:
        return f"edge {quoted(labels[tails[i]])}-{quoted(labels[heads[i]])}"

    def attribute(
        items: list[Mapping[Any, object]], key: str | None, what: str, place: Callable[[int], str]
    ) -> Numbers | None:
        missing = sum(key not in item for item in items)
        if missing == len(items):
            return None
        if missing:
            listing.notes.append(f"weight 1 for {counted(missing, what)} with none")
        return exact_numbers([item.get(key, 1) for item in items], place)

    nodes = [data for _, data in network.nodes(data=True)]
    listing.edge_weights = attribute([data for *_, data in edges], edge_key, "edge", edge)
    listing.node_weights = attribute(nodes, node_key, "node", lambda i: f"node {quoted(labels[i])}")
    if network.is_directed():
        listing.notes.append("directions ignored")
    return listing


def _has_parallel_edges(network: Any) -> bool:
    return network.is_multigraph() and len(set(network.edges())) < network.number_of_edges()
