"""Adjacency lists: on each line a vertex, perhaps a colon, and the vertex's neighbours."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.labels import typed
from bnb.formats.listing.neighbours import are_mutual, neighbour_listing
from bnb.formats.parsers.edge_list.header import MARKER
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import is_number
from bnb.formats.text.table import COMMENTS, SAMPLE_ROWS, Table
from bnb.model.words import quoted

NamedRow = tuple[str, list[str]]

_COLON_LINE = re.compile(r'("[^"]*"|[^:,;\t"{]++)\s*:\s*+[\[{]?([^:]*?)[\]}]?[,;]?')
_WITH_WEIGHT = re.compile(r"[(\[=/\s][-+]?[\d.]+[)\]]?$|^\(|^[\d.]+[)\]]")
_QUOTED_OR = r""""([^"]*)"|'([^']*)'(?![^\s,;])|"""
_SPACED, _LISTED = (re.compile(_QUOTED_OR + rest) for rest in (r"(\S+)", r"([^,;\s][^,;]*)"))


def read_adjacency_list(text: Text, choices: Choices) -> Listing:
    if has_colons(text):
        rows = list(colon_rows(text))
        _check_not_weighted(text, rows)
        return listing_of(rows)
    return listing_of(plain_rows(Table(text)))


def listing_of(rows: Iterable[NamedRow]) -> Listing:
    listing = neighbour_listing("adjacency-list", rows)
    listing.labels = typed(list(map(str, listing.labels)))
    return listing


def has_colons(text: Text) -> bool:
    """Do most of the opening lines read `vertex: ...`?"""
    lines = [line for _, line in islice(text.numbered(COMMENTS), SAMPLE_ROWS)]
    return 2 * sum(bool(_COLON_LINE.fullmatch(line)) for line in lines) > len(lines)


def colon_rows(text: Text) -> Iterator[NamedRow]:
    for number, line in text.numbered(COMMENTS):
        if not (match := _COLON_LINE.fullmatch(line)):
            raise at(number, f"expected 'VERTEX: NEIGHBOURS', not {quoted(line)}")
        vertex, rest = match[1].strip().strip("\"'"), re.sub(r"\s(#|%|//)\s.*", "", match[2])
        is_listed = "," in rest or ";" in rest or " " in vertex
        found = (_LISTED if is_listed else _SPACED).findall(rest)
        yield vertex, ["".join(spellings).strip() for spellings in found]


def plain_rows(table: Table) -> Iterator[NamedRow]:
    if all(len(fields) == 1 for _, fields in table.sample):  # rows of one field outvoted the rest
        labels = "".join(label for _, (label,) in table.sample if not label.startswith("("))
        table = Table(table.text, next((mark for mark in ",;|" if mark in labels), ""))
    for _, (vertex, *neighbours) in table:
        if neighbours and MARKER.fullmatch(neighbours[0]):
            del neighbours[0]
        yield vertex, list(filter(None, neighbours))


def _check_not_weighted(text: Text, rows: list[NamedRow]) -> None:
    """Refuse `a: b 5 c 2` and `a: (b, 5) (c, 2)`, whose weights would pass for vertices."""
    vertices = {vertex for vertex, _ in rows}
    strangers = [name for _, row in rows for name in row if name not in vertices]
    alternate = all(len(row) % 2 == 0 and all(map(is_number, row[1::2])) for _, row in rows)
    are_pairs = alternate and are_mutual((vertex, row[::2]) for vertex, row in rows)
    are_attached = any(_WITH_WEIGHT.search(name) for name in strangers)
    if (are_pairs and not are_mutual(rows)) or (
        are_attached and not any(map(_WITH_WEIGHT.search, vertices))
    ):
        line, _ = next(text.numbered(COMMENTS))
        raise at(line, "these neighbours seem to have weights; write a row 'U V WEIGHT' per edge")
