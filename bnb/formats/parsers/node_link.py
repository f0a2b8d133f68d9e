"""Node-link JSON, as NetworkX, rustworkx and D3 write it."""

from collections.abc import Hashable, Mapping
from typing import Any

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.listing.attributes import AttributedGraph, Attributes
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.weighting import Weighting
from bnb.formats.text.decoding import Text
from bnb.formats.text.markup import parse_json, tupled
from bnb.model.words import quoted

_ENDS = "source", "target"
_WRAPPERS = "data", "attributes", "properties", "metadata"  # writers nest attributes in these


def read_node_link(text: Text, weighting: Weighting) -> Listing:
    document = parse_json(text)
    if not is_node_link(document):
        raise InputError(
            "this JSON is not node-link data, with lists of 'nodes' and of 'links' or 'edges'; "
            "write that, or an edge list"
        )
    return node_link_listing(document, weighting)


def is_node_link(document: Any) -> bool:
    if not isinstance(document, Mapping) or not isinstance(document.get("nodes"), list):
        return False
    links = document.get("links", document.get("edges"))
    return isinstance(links, list) and all(isinstance(link, Mapping) for link in links)


def node_link_listing(document: Mapping[str, Any], weighting: Weighting) -> Listing:
    nodes = _nodes([_flat(node) for node in watched(document["nodes"])])
    links = [_flat(link) for link in watched(document.get("links", document.get("edges", [])))]
    ends = [_label(link.pop(end, None), f"a link's {end}") for link in links for end in _ENDS]
    if strangers := [end for end in ends if end not in nodes]:
        labels = list(nodes)
        are_places = all(type(end) is int and 0 <= end < len(labels) for end in ends)  # as in D3
        if not are_places or any(isinstance(label, int) for label in labels):
            raise InputError(f"a link names {quoted(strangers[0])}, which is no node's id; add it")
        ends = [labels[end] for end in ends]
    edges = list(zip(ends[::2], ends[1::2], links, strict=True))
    is_directed = bool(document["directed"]) if "directed" in document else None
    attributed = AttributedGraph(nodes, edges, is_directed, bool(document.get("multigraph")))
    return attributed.listing("node-link", weighting, is_file=True)


def _flat(item: Any) -> dict[str, Any]:
    fields = dict(item) if isinstance(item, Mapping) else {"id": item}
    for wrapper in _WRAPPERS:
        if isinstance(fields.get(wrapper), dict):
            fields = fields.pop(wrapper) | fields
    return fields


def _nodes(nodes: list[dict[str, Any]]) -> dict[Hashable, Attributes]:
    """Nodes go by their ids, else by their names if these differ, else by their places."""
    for key in "id", "key", "name":
        if all(key in node for node in nodes):
            named: dict[Hashable, Attributes] = {
                _label(n[key], f"a node's {key}"): n for n in nodes
            }
            if len(named) == len(nodes):
                return named
            if key == "id":
                raise InputError("two nodes have the same id; give each its own")
    return dict(enumerate(nodes))


def _label(value: Any, what: str) -> Any:
    try:
        if value is not None:
            hash(label := tupled(value))
            return label
    except (TypeError, RecursionError):
        pass
    raise InputError(f"{what} is missing, or not a label; write a number or a string")
