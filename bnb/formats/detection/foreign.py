"""Formats that are not read, but could pass for a list of edges between odd labels."""

import re
from typing import NamedTuple

from bnb.errors import InputError


class Foreign(NamedTuple):
    name: str
    mark: str = ""
    """Matches the start of the text, in lower case and without its comments."""
    extensions: tuple[str, ...] = ()
    remedy: str = "export the graph as GraphML, or as an edge list with a row 'U V' for each edge"

    def refusal(self) -> InputError:
        return InputError(f"this is {self.name}, which is not read; {self.remedy}")


_LABEL = r"(\([^()\n]*\)|[^\s,]+)"
_SIF_ROW = r"[^\s,]++[ \t,](p[pdrm]|rc|cr|gl|mp|to|interacts[^\s,]*+)[ \t,].++"

HYPERGRAPH = Foreign(
    "a hypergraph (hMETIS or PaToH)",
    r"(c\b.*\n)*p (hs|htd) \d",
    (".hgr", ".hmetis", ".patoh", ".hygr"),
    "write a .txt file with no count line and a row 'U V' for each pair that a net joins",
)
LGL = Foreign("LGL", extensions=(".lgl",), remedy="save it as NCOL, with rows 'U V WEIGHT'")
TGF = Foreign(
    "TGF", extensions=(".tgf",), remedy="keep the rows 'U V' below the '#' in a .txt file"
)
MULTILINE = Foreign(
    "NetworkX's multiline adjacency list",
    rf"{_LABEL}[ \t,]\d+\n(.*\n)*?{_LABEL}[ \t,]\{{",
    remedy="write the graph with write_edgelist or write_graphml",
)
_AS_CSV = "save the table as CSV"
_FORMATS = (
    HYPERGRAPH,
    LGL,
    TGF,
    MULTILINE,
    Foreign(
        "DOT", r"(?s:/\*.*?\*/\s*|//[^\n]*\n)*+(strict\s+)?(di)?graph\b[^\n\[]*\s*\{(?![\"'}])"
    ),
    Foreign(
        "SIF",
        rf"{_SIF_ROW}(\n({_SIF_ROW}|[^\s,]++)){{2,}}\Z",
        (".sif",),
        "write rows 'U V', without the kind, to a .txt file",
    ),
    Foreign(
        "SteinLib's STP",
        r"33d32945|section (comments?|graph)\n(name|nodes|creator)\b",
        remedy="write its 'E U V WEIGHT' lines as rows 'U V WEIGHT'",
    ),
    Foreign("UCINET's DL", r"dl[\s,]+n\w*\s*="),
    Foreign(
        "PETSc's view of a matrix",
        r"(.*\n)*?(mat(rix)? object:|row \d+: *\(\d+, )",
        remedy="write the matrix as Matrix Market",
    ),
    Foreign("a file of spatial weights (GAL or GWT)", extensions=(".gal", ".gwt")),
    Foreign("LEDA", r"leda\.graph"),
    Foreign("GDF", r"nodedef>"),
    Foreign("Tulip", r"\(tlp\s"),
    Foreign("TSPLIB", r"name\s*:.*\n(.*\n)*?dimension\s*:"),
    Foreign("Mermaid", r"(graph|flowchart) (td|tb|bt|lr|rl);?\n.*--"),
    Foreign("digraph6", r">>digraph6<<|&[?-~]+\Z", remedy="write graph6 or an edge list"),
    Foreign("a drawing in text", r"[\u2559\u255f]\u2500\u2500 |\+-- "),
    Foreign("LaTeX", r"\\(documentclass|begin)\b"),
    Foreign("a Markdown table", r".*\|.*\n\|? ?:?-{2,}:? ?\|", remedy=_AS_CSV),
    Foreign("HTML", r"<(!doctype\s+)?html|<table\b", remedy="download the raw file, or save CSV"),
    Foreign(
        "a spreadsheet's own format",
        r'(?s)<.*(<workbook\b|<office:document)|id;p\w*[;\n]|table\n0,1\n"',
        remedy=_AS_CSV,
    ),
    Foreign("a Git LFS pointer", r"version https://git-lfs", remedy="fetch it with git lfs pull"),
)


def check_not_foreign(opening: str, extension: str) -> None:
    for format in _FORMATS:
        if extension in format.extensions or (format.mark and re.match(format.mark, opening)):
            raise format.refusal()
