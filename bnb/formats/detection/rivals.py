"""What else a table of bare rows may be, if not a list of edges.

Each rival rests on a structure that a list of edges seldom has by chance, and gives up on an
ordinary list within its opening rows.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from bnb.errors import InputError
from bnb.formats.detection.foreign import HYPERGRAPH, MULTILINE
from bnb.formats.detection.sections import check_sections
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.neighbours import (
    are_closed,
    are_mutual,
    list_each_edge_once,
    list_only_later_vertices,
)
from bnb.formats.parsers.adjacency_list import (
    NamedRow,
    colon_rows,
    has_colons,
    listing_of,
    plain_rows,
    read_adjacency_list,
)
from bnb.formats.parsers.adjacency_matrix import find_square
from bnb.formats.parsers.edge_list.names import sources_and_targets
from bnb.formats.text.numerals import is_number, is_zero
from bnb.formats.text.table import COMMENTS, SAMPLE_ROWS, Row, Table
from bnb.model.numbers import is_index

_PACKED = re.compile(r"[^\s,;|\[\]{}']+")
_NETWORKX_STAMP = re.compile(r"#.*\n# GMT \w{3} \w{3} .*\n# ")  # above its adjacency lists


class Rival(NamedTuple):
    name: str
    remedy: str
    """How to ask for this reading, or what to do instead."""
    read: Callable[[Choices], Listing] | None = None
    is_certain: bool = False
    """If so, it stands whether or not the rows also make a list of edges."""
    is_plausible: bool = True
    """If not, it only helps to explain why the rows make no list of edges."""


def find_rival(table: Table) -> Rival | None:
    """Raises an input error if the text is certainly in a format that is not read."""
    if not table.sample:
        return None
    check_sections(table)
    finders = (
        _marked_neighbours,
        _packed_neighbours,
        _matrix,
        _neighbours,
        _numbered_neighbours,
        _hypergraph,
        _oblong,
    )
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
    vertices = [line.partition(":")[0].strip() for line in lines]
    if len(set(vertices)) < len(vertices) and not all(map(is_index, vertices)):
        return False
    try:
        return are_spaced or are_closed(list(colon_rows(table.text)))
    except InputError:
        return False


def _packed_neighbours(table: Table) -> Rival | None:
    """Rows of two fields, of which the second holds all the neighbours."""

    def unpacked(rows: Iterable[Row]) -> list[NamedRow]:
        return [(vertex, _PACKED.findall(" ".join(cell))) for _, (vertex, *cell) in rows]

    sample = unpacked(table.sample)
    if max(len(row) for _, row in table.sample) != 2 or len(dict(sample)) < len(sample):
        return None
    if all(len(row) < 2 for _, row in sample[1:]) or any(
        len(_PACKED.findall(v)) > 1 for v, _ in sample[1:]
    ):
        return None
    rows = unpacked(table)
    if body := next(filter(are_closed, (rows, rows[1:])), None):  # the first row may be a header
        return Rival("an adjacency list", "", lambda _: listing_of(body), is_certain=True)
    if all(is_index(name) for vertex, row in sample[1:] for name in (vertex, *row)):
        return Rival("an adjacency list", "write a colon after each row's vertex")
    return None


def _matrix(table: Table) -> Rival | None:
    if (square := find_square(table)) is None:
        return None
    rival = Rival("an adjacency matrix", "pass --format matrix", square.listing)
    if square.is_labelled_twice and square.header != list(map(str, range(square.n))):
        has_corner = not table.sample[square.titles][1][0]
        has_names = not all(map(is_number, square.header or []))
        if square.n > 3 or (has_names and (has_corner or square.is_convincing())):
            return rival._replace(is_certain=True)
    if sources_and_targets(square.header or []):
        return None
    if square.n > 3 and square.may_hide_labels:
        remedy = (
            "blank the corner if the first row and column are labels, else pass --format matrix"
        )
        return rival._replace(remedy=remedy, read=None)
    if square.is_convincing():
        return rival._replace(is_certain=square.n > 3)
    return (
        rival._replace(read=None, is_plausible=square.is_labelled_twice) if square.n > 3 else None
    )


def _neighbours(table: Table) -> Rival | None:
    """Rows of a vertex and its neighbours. With one neighbour each, they are the same edges."""
    sample = list(islice(plain_rows(table), SAMPLE_ROWS))
    degrees = [len(row) for _, row in sample]
    if set(degrees) in ({0}, {1}) or len(dict(sample)) < len(sample) or not _are_alike(sample):
        return None
    if degrees[0] == 0 and set(degrees[1:]) == {1}:
        return None  # pairs under a title
    is_named_so = table.text.extension in (".adjlist", ".adj")
    rival = _adjacency_list(table)._replace(is_certain=is_named_so)
    if is_named_so or are_mutual(plain_rows(table)):
        return rival
    if len(set(degrees)) == 1:
        return None  # a weighted cycle or tree lists each edge once, too
    if degrees == [1] + [2] * (SAMPLE_ROWS - 1) and _counts_its_rows(table):
        return None  # such a file is an instance or is refused, so spare it a slow second reading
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


def _counts_its_rows(table: Table) -> bool:
    _, counts = table.sample[0]
    return counts[-1] == str(sum(1 for _ in table.text.numbered(COMMENTS)) - 1)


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
    has_weighted_pairs = fmt == 1 and nets > n > 3
    shows_nets = fmt > 1 or has_weighted_pairs or any(len(net) > 2 for net in pins)
    if fmt not in (0, 1, 10, 11) or not shows_nets:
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
    if 2 * len(rows) <= len(body) or sources_and_targets(header):
        return None
    is_sparse = all(5 * sum(is_zero(row[i]) for row in rows) > len(rows) for i in (1, 2, 3))
    labels = {row[0] for row in rows}
    are_headed = len(labels) == len(rows) and 2 * len(labels & set(header)) > len(rows) > 1
    has_own_index = not header[0] and not any(map(is_number, labels))
    is_pandas_default = list(filter(None, header)) == ["0", "1", "2"]
    if is_pandas_default or not (is_sparse or are_headed or has_own_index):
        return None
    remedy = "give each vertex a row and a column, with the same labels, or list the edges"
    return Rival("a matrix whose rows and columns do not match", remedy)
