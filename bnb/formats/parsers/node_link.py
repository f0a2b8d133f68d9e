"""Node-link and adjacency JSON, as NetworkX, GerryChain, rustworkx and D3 write them."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.listing.attributes import AttributedGraph, Attributes
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.compressed import are_compressed_rows, compressed_listing
from bnb.formats.listing.entries import Listing
from bnb.formats.text.decoding import Text
from bnb.formats.text.markup import parse_json, tupled
from bnb.model.words import quoted

_ENDS = "source", "target"
_WRAPPERS = "data", "attributes", "properties", "metadata"  # writers nest attributes in these


def read_node_link(text: Text, choices: Choices) -> Listing:
    document = parse_json(text)
    if are_compressed_rows(document):
        return compressed_listing(document, choices)
    if not is_node_link(document):
        raise InputError(
            "this JSON is not node-link data, with lists of 'nodes' and of 'links', 'edges' or "
            "'adjacency'; write that, or an edge list"
        )
    return node_link_listing(document, choices)


def is_node_link(document: Any) -> bool:
    if not isinstance(document, Mapping) or not isinstance(document.get("nodes"), list):
        return False
    if (key := _key_of_links(document)) == "adjacency":
        return isinstance(document[key], list) and all(map(_are_records, document[key]))
    return _are_records(document.get(key))


def node_link_listing(document: Mapping[str, Any], choices: Choices) -> Listing:
    nodes = _nodes([_flat(node) for node in watched(document["nodes"])])
    if (key := _key_of_links(document)) == "adjacency":
        links = list(_adjacency_links(list(nodes), document[key], bool(document.get("directed"))))
    else:
        links = [_flat(link) for link in watched(document[key])]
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
    return attributed.listing("node-link", choices, is_file=True)


def _key_of_links(document: Mapping[str, Any]) -> str:
    return next((key for key in ("links", "edges", "adjacency") if key in document), "links")


def _are_records(items: Any) -> bool:
    return isinstance(items, list) and all(isinstance(item, Mapping) for item in items)


def _adjacency_links(
    nodes: list[Hashable], rows: list[list[Any]], is_directed: bool
) -> Iterator[dict[str, Any]]:
    """Row i lists the links of node i. One without a direction counts at the first of its ends."""
    if len(rows) != len(nodes):
        raise InputError(
            f"'adjacency' has {len(rows):,} lists for {len(nodes):,} nodes; give one for each"
        )
    owed: Counter[tuple[Hashable, Hashable]] = Counter()
    for node, link in watched(
        (n, link) for n, row in zip(nodes, rows, strict=True) for link in row
    ):
        other = _label(link.get("id"), "a neighbour's id")
        if not is_directed and owed[node, other]:
            owed[node, other] -= 1
        else:
            owed[other, node] += other != node
            yield _flat(link) | {"source": node, "target": other}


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
