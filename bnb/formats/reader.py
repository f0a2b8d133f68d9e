"""Reading a graph file: telling its format, and handing it to that format's parser."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from bnb.errors import InputError
from bnb.formats.listing.entries import Listing
from bnb.formats.names import EDGE_WEIGHTS, FORMATS
from bnb.formats.parsers import metis
from bnb.formats.parsers.dimacs import looks_like_dimacs, read_dimacs
from bnb.formats.parsers.edge_list.parser import read_list
from bnb.formats.parsers.gml import read_gml, read_graphml
from bnb.formats.parsers.harwell_boeing import find_type_line, read_harwell_boeing
from bnb.formats.parsers.matrix_market import find_banner, read_matrix_market
from bnb.formats.text.decoding import Text, opened
from bnb.model.graph import Graph, Weights
from bnb.model.words import quoted
from bnb.system.files import FilePath

Parser = Callable[[Text, str | None], Listing]

_PARSERS: dict[str, Parser] = {
    "instance": partial(read_list, format="instance"),
    "edgelist": partial(read_list, format="edgelist"),
    "metis": metis.read_metis,
    "matrix-market": read_matrix_market,
    "harwell-boeing": read_harwell_boeing,
    "dimacs": read_dimacs,
    "gml": read_gml,
    "graphml": read_graphml,
}
_METIS_EXTENSIONS = {".graph", ".metis", ".chaco"}
_LIST_EXTENSIONS = {".txt", ".csv", ".tsv", ".edgelist", ".edges", ".el"}
_FOREIGN = {  # these could otherwise pass for a list of edges between odd labels
    r"\*(vertices|network)\b": "Pajek",
    r"(strict\s+)?(di)?graph\b[^\n\[]*\s*\{": "DOT",
    r"""\{\s*["']|\[\s*[\[{]""": "JSON",
    r"(?s)<.*<gexf": "GEXF",
    r"<(!doctype\s+)?html": "HTML",
    r"version https://git-lfs": "a Git LFS pointer",
}
_OPENING_LINES = 50  # where a format shows its marks


def read(path: FilePath, *, format: str | None = None, edge_weights: str | None = None) -> Graph:
    """Read a graph file, which may be compressed, or standard input for "-".

    `format` overrides the detected format. `edge_weights` is "values" to use the file's values
    as edge weights, or "pattern" to give every edge weight 1.
    """
    for name, value, choices in (
        ("format", format, FORMATS),
        ("edge_weights", edge_weights, EDGE_WEIGHTS),
    ):
        if value is not None and value not in choices:
            raise InputError(f"{name} {quoted(value)} is unknown; choose from {', '.join(choices)}")
    with opened(path) as text:
        if format := format or _marked_format(text):
            graph = _PARSERS[format](text, edge_weights).graph()
        else:
            graph = _read_unmarked(text, edge_weights)
        return replace(graph, notes=graph.notes + text.notes)


def _marked_format(text: Text) -> str | None:
    """Return the format, if it is one that announces itself."""
    opening = "\n".join(line[:1000] for _, line in islice(text.numbered(), _OPENING_LINES)).lower()
    if find_banner(text):
        return "matrix-market"
    if find_type_line(text):
        return "harwell-boeing"
    if looks_like_dimacs(text):
        return "dimacs"
    for mark, name in _FOREIGN.items():
        if re.match(mark, opening):
            raise InputError(f"this is {name}, which is not read; give an edge list or GraphML")
    if re.match(r"<(\?xml|!--|!doctype|graphml)", opening):
        return "graphml"
    if re.search(r'(^|["\d]\s)graph\s*\[', opening, re.MULTILINE):
        return "gml"
    # The marks are damaged or missing, and the parser's message says so best.
    extensions = {".mtx": "matrix-market", ".gml": "gml", ".graphml": "graphml"}
    if re.fullmatch(r"\.(rb|hb|[rcip][suhz]a)", text.extension):
        return "harwell-boeing"
    if re.search(
        r"^p\s+(edges?|col)\s+\d+\s+\d|\A(c\b.*\n)*(e \d+ \d+\n){3}", opening, re.MULTILINE
    ):
        return "dimacs"
    return extensions.get(text.extension)


def _read_unmarked(text: Text, edge_weights: str | None) -> Graph:
    """Read rows of numbers, which may be a METIS file, a list of edges, or both."""
    header = metis.find_header(text)
    if header is None:
        return read_list(text, edge_weights).graph()
    named_metis, named_list = (text.extension in e for e in (_METIS_EXTENSIONS, _LIST_EXTENSIONS))
    as_metis = _attempt(metis.read_metis, text, edge_weights)
    if isinstance(as_metis, Graph) and named_metis:
        return as_metis
    as_list = _attempt(read_list, text, edge_weights)

    if isinstance(as_list, InputError):
        if isinstance(as_metis, Graph):
            return as_metis
        raise as_metis if named_metis or _has_ragged_rows(text) else as_list
    if named_list:
        return as_list
    if isinstance(as_metis, Graph):
        if _are_equal(as_metis, as_list):
            return as_list
        raise InputError(
            "this is valid as a METIS file and as a list of edges, with different graphs; "
            f"pass --format metis or --format {as_list.format}"
        )
    # A damaged METIS file must not pass for a list. Counts that hold vouch for the list, unless
    # they would hold for a METIS file too.
    if as_list.format == "instance":
        is_doubtful = named_metis and header.n == header.m
    else:
        is_doubtful = named_metis or metis.could_be_cut_off(text, header)
    if is_doubtful:
        raise InputError(f"{as_metis}. If it is a list of edges, pass --format {as_list.format}")
    return as_list


def _attempt(parser: Parser, text: Text, edge_weights: str | None) -> Graph | InputError:
    try:
        return parser(text, edge_weights).graph()
    except InputError as error:
        return InputError(str(error))  # without the traceback, which holds the parser's memory


def _has_ragged_rows(text: Text) -> bool:
    """Are over a quarter of the opening lines too short or too long to be edges?"""
    widths = [len(line.split()) for _, line in islice(text.numbered(), _OPENING_LINES)]
    return 4 * sum(width not in (2, 3) for width in widths) > len(widths)


def _are_equal(one: Graph, other: Graph) -> bool:
    def same(a: Weights, b: Weights) -> bool:
        return a.unit == b.unit and np.array_equal(a.units, b.units)

    return (
        list(one.labels) == list(other.labels)
        and np.array_equal(one.ends, other.ends)
        and same(one.edge_weights, other.edge_weights)
        and same(one.node_weights, other.node_weights)
    )
