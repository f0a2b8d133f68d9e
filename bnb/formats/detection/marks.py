"""The formats that announce themselves."""

import re
from itertools import islice

from bnb.formats.detection.foreign import check_not_foreign
from bnb.formats.parsers import konect
from bnb.formats.parsers.dimacs import looks_like_dimacs
from bnb.formats.parsers.graph6 import looks_like_graph6
from bnb.formats.parsers.harwell_boeing import find_type_line
from bnb.formats.parsers.matrix_market import find_banner
from bnb.formats.parsers.scotch import looks_like_scotch
from bnb.formats.text.decoding import Text

OPENING_LINES = 50  # where a format shows its marks

_MARKS = {
    "pajek": r"\*(vertices|network)\b",
    "gexf": r"(?s)(?=<).*<gexf",
    "graphml": r"<(\?xml|!--|!doctype|graphml)",
    "node-link": r"""\{\s*["']|\[\s*[\[{]""",
    "graph6": r">>(graph|sparse)6<<",
    "gml": r'(?ms).*?(^|["\d]\s)graph\s*\[',
    "dimacs": r"(?m)(.*\n)*?p\s+(edges?|col|sp|tw)\s+\d+\s+\d|(c\b.*\n)*(e \d+ \d+\n){3}",
}
_EXTENSIONS = {  # for a file whose marks are damaged: its parser's message says so best
    r"\.mtx": "matrix-market",
    r"\.(rb|hb|[rcip][suhz]a)": "harwell-boeing",
    r"\.gml": "gml",
    r"\.graphml": "graphml",
    r"\.gexf": "gexf",
    r"\.[gs]6": "graph6",
}


def marked_format(text: Text) -> str | None:
    """Return the format that the text announces. Refuse it by name if that one is not read."""
    opening = "\n".join(line[:1000] for _, line in islice(text.numbered(), OPENING_LINES)).lower()
    if find_banner(text):
        return "matrix-market"
    if find_type_line(text):
        return "harwell-boeing"
    check_not_foreign(opening, text.extension)
    if looks_like_dimacs(text):
        return "dimacs"
    if konect.find_kind(text):
        return "konect"
    if looks_like_scotch(text):
        return "scotch"
    for format, mark in _MARKS.items():
        if re.match(mark, opening):
            return format
    for extension, format in _EXTENSIONS.items():
        if re.fullmatch(extension, text.extension):
            return format
    return "graph6" if looks_like_graph6(text) else None
