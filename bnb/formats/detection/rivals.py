"""What else a table of bare rows may be, if not a list of edges.

Each rival rests on a structure that a list of edges seldom has by chance, and gives up on an
ordinary list within its opening rows.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from bnb.errors import InputError
from bnb.formats.detection.foreign import HYPERGRAPH, LGL, MULTILINE, TGF
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.neighbours import (
    are_closed,
    are_mutual,
    list_each_edge_once,
    list_only_later_vertices,
)
from bnb.formats.listing.weighting import Weighting
from bnb.formats.parsers.adjacency_list import (
    NamedRow,
    colon_rows,
    has_colons,
    listing_of,
    plain_rows,
    read_adjacency_list,
)
from bnb.formats.parsers.adjacency_matrix import find_square
from bnb.formats.parsers.edge_list.header import names_source_and_target
from bnb.formats.text.numerals import is_number, is_zero
from bnb.formats.text.table import SAMPLE_ROWS, Table
from bnb.model.numbers import is_index

_NETWORKX_STAMP = re.compile(r"#.*\n# GMT \w{3} \w{3} .*\n# ")  # above its adjacency lists


class Rival(NamedTuple):
    name: str
    remedy: str
    """How to ask for this reading, or what to do instead."""
    read: Callable[[Weighting], Listing] | None = None
    is_certain: bool = False
    """If so, it stands whether or not the rows also make a list of edges."""
    is_plausible: bool = True
    """If not, it only helps to explain why the rows make no list of edges."""


def find_rival(table: Table) -> Rival | None:
    """Raises an input error if the text is certainly in a format that is not read."""
    if not table.sample:
        return None
    _check_sections(table)
    finders = _marked_neighbours, _matrix, _neighbours, _numbered_neighbours, _hypergraph, _oblong
    weak = None
    for rival in filter(None, (find(table) for find in finders)):
        if rival.is_plausible:
            return rival
        weak = weak or rival
    return weak


def _adjacency_list(table: Table) -> Rival:
    read = partial(read_adjacency_list, table.text)
    return Rival("an adjacency list", "pass --format adjacency-list", read)


def _marked_neighbours(table: Table) -> Rival | None:
    """Rows `vertex: neighbours`, or NetworkX's adjacency list."""
    text = table.text
    if _NETWORKX_STAMP.match(text.content):
        rows = list(plain_rows(table))
        if all(row == ["0"] for _, row in rows):
            raise MULTILINE.refusal()
        if not are_closed(rows):
            raise InputError(
                "this adjacency list names a vertex that has no row, or has two; if labels hold "
                "spaces, write it with delimiter=',', and if it is cut off, restore it"
            )
    elif not (has_colons(text) and _are_colons_marks(table)):
        return None
    return _adjacency_list(table)._replace(is_certain=True)


def _are_colons_marks(table: Table) -> bool:
    """Colons also stand inside labels, such as GO:0008150 and host:80."""
    lines = [line for _, line in islice(table.text.numbered(), SAMPLE_ROWS)]
    are_spaced = 2 * sum(bool(re.search(r":(\s|$)", line)) for line in lines) > len(lines)
    vertices = [line.partition(":")[0] for line in lines]
    if len(set(vertices)) < len(vertices) and not all(map(is_index, vertices)):
        return False
    try:
        return are_spaced or are_closed(list(colon_rows(table.text)))
    except InputError:
        return False


def _matrix(table: Table) -> Rival | None:
    if (square := find_square(table)) is None:
        return None
    rival = Rival("an adjacency matrix", "pass --format matrix", square.listing)
    has_corner = not table.sample[square.titles][1][0]
    has_names = not all(map(is_number, square.header or []))
    if square.is_labelled_twice and (square.n > 3 or (has_corner and has_names)):
        return rival._replace(is_certain=True)
    if names_source_and_target(square.header or []):
        return None
    if square.n > 3 and square.may_hide_labels:
        remedy = (
            "blank the corner if the first row and column are labels, else pass --format matrix"
        )
        return rival._replace(remedy=remedy, read=None)
    if square.is_convincing():
        return rival._replace(is_certain=square.n > 3)
    return rival._replace(read=None, is_plausible=False) if square.n > 3 else None


def _neighbours(table: Table) -> Rival | None:
    """Rows of a vertex and its neighbours. With one neighbour each, they are the same edges."""
    sample = list(islice(plain_rows(table), SAMPLE_ROWS))
    degrees = [len(row) for _, row in sample]
    if set(degrees) in ({0}, {1}) or len(dict(sample)) < len(sample) or not _are_alike(sample):
        return None
    is_named_so = table.text.extension in (".adjlist", ".adj")
    rival = _adjacency_list(table)._replace(is_certain=is_named_so)
    if is_named_so or are_mutual(plain_rows(table)):
        return rival
    if len(set(degrees)) == 1:
        return None  # a weighted cycle or tree lists each edge once, too
    rows = list(plain_rows(table))
    if are_closed(rows) and list_each_edge_once(rows):
        return rival
    # Vertices with nothing left to list often get no row, and then the rows vouch for less.
    known = {vertex for vertex, _ in rows} | {row[0] for _, row in rows if row}
    is_plausible = (
        len(set(degrees[1:])) > 1
        and list_only_later_vertices(rows)
        and all(known.issuperset(row) for _, row in rows)
    )
    return (
        rival._replace(read=None, is_plausible=is_plausible)
        if is_plausible or max(degrees) > 2
        else None
    )


def _are_alike(sample: list[NamedRow]) -> bool:
    """Are all fields of one kind, as they are not under a title or beside weights?"""
    fields = [field for vertex, row in sample for field in (vertex, *row)]
    return all(map(is_index, fields)) or not any(map(is_number, fields))


def _numbered_neighbours(table: Table) -> Rival | None:
    """Row i lists the neighbours of vertex i, as in a METIS file without its header."""
    fields = [field for _, row in table.sample for field in row]
    if not all(map(is_index, fields)) or max(map(int, fields)) > table.text.content.count("\n") + 1:
        return None

    def rows(base: int) -> Iterator[NamedRow]:
        return ((str(vertex), row) for vertex, (_, row) in enumerate(table, base))

    base = next((base for base in (0, 1) if are_mutual(rows(base))), None)
    if base is None:
        return None
    remedy = "begin each row with its vertex and a colon"
    return Rival("a list of each vertex's neighbours", remedy, lambda _: listing_of(rows(base)))


def _hypergraph(table: Table) -> Rival | None:
    """hMETIS: `NETS VERTICES [FMT]`, the pins of each net, and perhaps the vertices' weights."""
    (_, header), *body = table.sample
    if len(header) not in (2, 3) or not all(map(is_index, header)):
        return None
    nets, n, fmt = [*map(int, header), 0][:3]
    pins = [row[fmt % 10 :] for _, row in body[:nets]]
    if fmt not in (0, 1, 10, 11) or not any(len(net) > 2 or fmt > 1 for net in pins):
        return None
    are_nets = all(len(set(net)) == len(net) and all(map(is_index, net)) for net in pins)
    if not are_nets or not all(0 < int(pin) <= n for net in pins for pin in net):
        return None
    if sum(1 for _ in table) != 1 + nets + n * (fmt > 1):
        return None
    return Rival(HYPERGRAPH.name, HYPERGRAPH.remedy)


def _oblong(table: Table) -> Rival | None:
    """A matrix that is cut off, or whose rows and columns are different things."""
    (_, header), *body = table.sample
    rows = [row for _, row in body if len(row) > 3 and all(map(is_number, filter(None, row[1:])))]
    if 2 * len(rows) <= len(body) or names_source_and_target(header):
        return None
    is_sparse = all(5 * sum(is_zero(row[i]) for row in rows) > len(rows) for i in (1, 2, 3))
    labels = {row[0] for row in rows}
    are_headed = len(labels) == len(rows) and 2 * len(labels & set(header)) > len(rows) > 1
    has_own_index = not header[0] and not any(map(is_number, labels))
    is_pandas_default = list(filter(None, header)) == ["0", "1", "2"]
    if is_pandas_default or not (is_sparse or are_headed or has_own_index):
        return None
    remedy = "give each vertex a row and a column, with the same labels, or list the edges"
    return Rival("a matrix that is not square or is cut off", remedy)


def _check_sections(table: Table) -> None:
    """Refuse the formats whose sections open with a line that passes for a comment or an edge."""
    text = table.text
    lines = [line for _, line in islice(text.numbered(comments=()), SAMPLE_ROWS)]
    if _is_lgl(lines):
        raise LGL.refusal()
    if _is_multiline([row for _, row in table.sample]):
        raise MULTILINE.refusal()
    if (divider := text.content.find("\n#\n")) >= 0:
        line = text.content.count("\n", 0, divider) + 2
        if table.sample[0][0] < line and _is_tgf(table, line):
            raise TGF.refusal()


def _is_lgl(lines: list[str]) -> bool:
    """Does each `# vertex` stand above rows `neighbour [weight]` that name others, never itself?"""
    sections: dict[str, list[list[str]]] = {}
    rows = None
    for line in lines:
        if heading := re.fullmatch(r"#\s*(\S+)", line):
            rows = sections.setdefault(heading[1], [])
        elif rows is None or len(fields := line.split()) > 2 or not all(map(is_number, fields[1:])):
            return False
        else:
            rows.append(fields)
    neighbours = {row[0] for rows in sections.values() for row in rows}
    names_itself = any(row[0] == vertex for vertex, rows in sections.items() for row in rows)
    return len(sections) > 1 and not names_itself and not neighbours.isdisjoint(sections)


def _is_multiline(rows: list[list[str]]) -> bool:
    """Is a row `vertex degree` followed by a row `neighbour {attributes}`?"""
    is_edge = [len(row) == 2 and row[1].startswith("{") for row in rows]
    return any(is_edge) and len(rows[0]) == 2 and is_index(rows[0][1])


def _is_tgf(table: Table, divider: int) -> bool:
    """Do rows `id [label]` stand above the divider, and rows that join those ids below?"""
    labels: dict[str, str] = {}
    has_edges = False
    for line, (first, *rest) in table:
        if line < divider:
            if first in labels:
                return False
            labels[first] = " ".join(rest)
        elif not (has_edges := bool(rest) and first in labels and rest[0] in labels):
            return False
    are_edges = all(label in labels and label != id for id, label in list(labels.items())[:-1])
    return has_edges and not are_edges
