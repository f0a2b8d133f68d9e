"""GML files, which NetworkX parses."""

import re
import warnings
from typing import Any

from bnb.errors import InputError
from bnb.formats.deadline import Unread, watched, watching
from bnb.formats.listing.attributes import AttributedGraph
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.labels import typed
from bnb.formats.text.decoding import Text

_TOKEN = re.compile(r'"[^"]*"|#.*|[^\s"#\[\]]+')
_KEYWORDS = {"graph", "node", "edge", "id", "label", "source", "target", "directed"}


def read_gml(text: Text, choices: Choices) -> Listing:
    content = _TOKEN.sub(watching(_plain_token), text.content)
    is_multigraph = bool(re.search(r"\bmultigraph\s+1\b", content))
    if not is_multigraph:  # else NetworkX refuses a repeated edge
        content = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", content, count=1)
    parsed = _parsed(content)
    edges = list(watched(parsed.edges(data=True)))
    attributed = AttributedGraph(
        dict(parsed.nodes(data=True)), edges, parsed.is_directed(), is_multigraph
    )
    listing = attributed.listing("gml", choices, is_file=True)
    names = [str(data["label"]) for data in attributed.nodes.values() if "label" in data]
    listing.labels = typed(names if len(set(names)) == len(parsed) else list(map(str, parsed)))
    return listing


def _plain_token(match: re.Match[str]) -> str:
    token = match[0]
    if token.startswith("#"):
        return ""
    if token.startswith('"'):
        return " ".join(token.splitlines())
    if token.lower() in _KEYWORDS:
        return token.lower()
    # NetworkX would read 1e-5 as the number 1 and an attribute e.
    return re.sub(r"^([+-]?\d+)(?=[eE][+-]?\d+$)", r"\1.0", token)


def _parsed(content: str) -> Any:
    import networkx as nx

    try:
        with warnings.catch_warnings(action="ignore"):
            return nx.parse_gml(watched(content.splitlines()), label=None)
    except Unread:
        raise
    except Exception as error:  # on a damaged file NetworkX lets almost any error through
        cause = " ".join(str(error).split())[:120]
        raise InputError(f"not valid GML: {cause}; mend the file, or export it again") from None
