"""Reading a text that does not say what it is. A reading stands only if no other one does."""

from collections.abc import Callable
from functools import partial
from itertools import islice

import numpy as np

from bnb.errors import InputError
from bnb.formats.detection.marks import OPENING_LINES
from bnb.formats.detection.rivals import Rival, find_rival
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.parsers import metis
from bnb.formats.parsers.edge_list.parser import read_list
from bnb.formats.text.decoding import Text
from bnb.formats.text.table import Table
from bnb.model.graph import Graph, Weights

Reading = Graph | InputError

_METIS_EXTENSIONS = {".graph", ".metis", ".chaco"}
_LIST_EXTENSIONS = {".txt", ".csv", ".tsv", ".edgelist", ".edges", ".el"}


def read_unmarked(text: Text, choices: Choices) -> Graph:
    table, is_named_metis = Table(text), text.extension in _METIS_EXTENSIONS
    rival = None if is_named_metis and metis.find_header(text) else find_rival(table)
    if rival and rival.read and rival.is_certain:
        return rival.read(choices).graph(choices)
    reading = _metis_or_list(text, choices)
    has_counts_that_hold = isinstance(reading, Graph) and reading.format != "edgelist"
    if rival and not has_counts_that_hold:
        reading = _against(rival, reading, table, choices)
    if isinstance(reading, InputError):
        raise reading
    return reading


def _against(rival: Rival, as_list: Reading, table: Table, choices: Choices) -> Reading:
    is_list = isinstance(as_list, Graph)
    if not rival.is_plausible:
        return (
            as_list
            if is_list
            else InputError(f"{as_list}. If this is {rival.name}, {rival.remedy}")
        )
    other = _attempt(rival.read, choices) if rival.read else None
    if not is_list and not all(len(fields) in (2, 3) for _, fields in table.sample):
        return other or InputError(f"this seems to be {rival.name}; {rival.remedy}")
    if isinstance(as_list, Graph) and isinstance(other, Graph) and _are_equal(as_list, other):
        return as_list
    return InputError(
        f"this may be {rival.name} or a list of edges, with different graphs; for the first, "
        f"{rival.remedy}; for the second, name the columns source and target in a header"
    )


def _metis_or_list(text: Text, choices: Choices) -> Reading:
    header = metis.find_header(text)
    if header is None:
        return _attempt(partial(read_list, text), choices)
    named_metis, named_list = (text.extension in e for e in (_METIS_EXTENSIONS, _LIST_EXTENSIONS))
    as_metis = _attempt(partial(metis.read_metis, text), choices)
    if isinstance(as_metis, Graph) and named_metis:
        return as_metis
    as_list = _attempt(partial(read_list, text), choices)

    if isinstance(as_list, InputError):
        is_metis = isinstance(as_metis, Graph) or named_metis or _has_ragged_rows(text)
        return as_metis if is_metis else as_list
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
        return InputError(f"{as_metis}. If it is a list of edges, pass --format {as_list.format}")
    return as_list


def _attempt(read: Callable[[Choices], Listing], choices: Choices) -> Reading:
    try:
        return read(choices).graph(choices)
    except InputError as error:
        return InputError(str(error))  # without the traceback, which holds the parser's memory


def _has_ragged_rows(text: Text) -> bool:
    """Are over a quarter of the opening lines too short or too long to be edges?"""
    widths = [len(line.split()) for _, line in islice(text.numbered(), OPENING_LINES)]
    return len(set(widths)) > 1 and 4 * sum(width not in (2, 3) for width in widths) > len(widths)


def _are_equal(one: Graph, other: Graph) -> bool:
    def same(a: Weights, b: Weights) -> bool:
        return a.unit == b.unit and np.array_equal(a.units, b.units)

    return (
        list(one.labels) == list(other.labels)
        and np.array_equal(one.ends, other.ends)
        and same(one.edge_weights, other.edge_weights)
        and same(one.node_weights, other.node_weights)
    )
