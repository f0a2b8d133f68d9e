"""Edge lists and CSV, and telling whether the first line is an edge or the counts."""

from itertools import islice

from bnb.errors import InputError
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.labels import typed
from bnb.formats.parsers.edge_list import doubts
from bnb.formats.parsers.edge_list.columns import Columns, gather
from bnb.formats.parsers.edge_list.counted import CountedList
from bnb.formats.parsers.edge_list.header import SAMPLE_ROWS, Layout, find_layout
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import is_number
from bnb.formats.text.table import Table
from bnb.model.words import quoted


def read_list(text: Text, edge_weights: str | None, format: str | None = None) -> Listing:
    """Read `format`, which is "instance" or "edgelist", or whichever of them the text is."""
    table = Table(text)
    layout = find_layout(list(islice(table, SAMPLE_ROWS)), edge_weights)
    if format == "instance":
        layout = Layout(layout.above)
    columns = gather(table, layout, edge_weights == "pattern" and bool(format))
    if not columns:
        raise InputError(
            "the file holds no edges and no count line; check that it is the right one"
        )
    if format == "instance" and not CountedList.begins(columns):
        raise at(columns.lines[0], "expected the counts; write 'VERTICES EDGES'")

    if format == "instance" or (not format and _has_counts(columns, layout)):
        listing = CountedList(columns).listing(table.delimiter, edge_weights)
    else:
        doubts.check_splitting(text, columns, table.delimiter)
        if not format:
            doubts.check_outer_rows(columns, layout)
            doubts.check_labels(columns)
        pattern = edge_weights == "pattern"
        weights, notes = (None, []) if pattern else columns.weights(table.delimiter)
        tails, heads = columns.ends.T
        listing = Listing("edgelist", typed(columns.names), tails, heads, weights, notes=notes)
    if layout.header and layout.weight is not None:
        listing.origin = f"from column {quoted(layout.header[1][layout.weight])}"
    listing.notes += layout.notes()
    return listing


def _has_counts(columns: Columns, layout: Layout) -> bool:
    others_have_weights = len(columns) > 1 and all(columns.values[1:])
    if layout.header and not others_have_weights:
        return False
    if not CountedList.begins(columns):
        _check_matrix_size_line(columns)
        return False
    instance = CountedList(columns)
    faults = list(filter(None, [instance.count_fault(), instance.label_fault()]))
    if not faults or ((instance.v_rows or instance.k_rows) and instance.has_only_numbers()):
        return True
    stands_out = others_have_weights and len(columns) > 3 and instance.n > 2
    if len(faults) == 2 and not stands_out:
        return False
    raise at(
        instance.line,
        f"'{instance.n} {instance.m}' may be the counts, but then {' and '.join(faults)}; or it "
        "may be an edge. If the file is cut off or miscounted, mend it; if the line is an edge, "
        "pass --format edgelist",
    )


def _check_matrix_size_line(columns: Columns) -> None:
    tail, head = columns.ends[0]
    size = columns.names[tail]
    if tail == head and is_number(size) and columns.values[0] == str(len(columns) - 1):
        raise at(
            columns.lines[0],
            "this may be a loop, or the size line of a Matrix Market file without its banner; "
            "restore the '%%MatrixMarket' line, or pass --format edgelist",
        )
