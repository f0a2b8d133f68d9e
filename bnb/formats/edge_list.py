"""Edge lists and CSV, and telling whether the first line is an edge or the counts."""

from itertools import islice

import numpy as np

from bnb.errors import InputError
from bnb.formats.columns import Columns, gather
from bnb.formats.header import SAMPLE_ROWS, Layout, find_layout
from bnb.formats.instance import Instance
from bnb.formats.labels import typed
from bnb.formats.listing import Listing
from bnb.formats.messages import at, quoted
from bnb.formats.numbers import is_number
from bnb.formats.table import COMMENTS, Table
from bnb.formats.text import Text

_FEW_ROWS = 3  # among so few, no row stands out from the others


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
    if format == "instance" and not Instance.begins(columns):
        raise at(columns.lines[0], "expected the counts; write 'VERTICES EDGES'")

    if format == "instance" or (not format and _has_counts(columns, layout)):
        listing = Instance(columns).listing(table.delimiter, edge_weights)
    else:
        _check_labels(text, columns, table.delimiter)
        if not format:
            _check_stray_rows(columns, layout)
        pattern = edge_weights == "pattern"
        weights, notes = (None, []) if pattern else columns.weights(table.delimiter)
        tails, heads = columns.ends.T
        listing = Listing("edgelist", typed(columns.names), tails, heads, weights, notes=notes)
    if layout.header and layout.weight is not None:
        listing.origin = f"from column {quoted(layout.header[1][layout.weight])}"
    listing.notes += layout.notes()
    return listing


def _has_counts(columns: Columns, layout: Layout) -> bool:
    if layout.names_the_ends:
        return False
    if not Instance.begins(columns):
        _check_matrix_size_line(columns)
        return False
    instance = Instance(columns)
    if instance.n == 0:
        return False
    faults = list(filter(None, [instance.count_fault(), instance.label_fault()]))
    if not faults or ((instance.v_rows or instance.k_rows) and instance.has_only_numbers()):
        return True
    alone_without_weight = len(columns) > _FEW_ROWS and all(columns.values[1:])
    if len(faults) == 2 and not (alone_without_weight and instance.n > 2):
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


def _check_labels(text: Text, columns: Columns, delimiter: str) -> None:
    """Refuse labels that show that the lines were split, or skipped, in the wrong places."""
    for name in columns.names:
        if "\n" in name:
            raise at(columns.line_of(name), "a label runs over several lines; check its quotes")
        if not delimiter and (name[0] in ",;" or name[-1] in ",;"):
            raise at(
                columns.line_of(name),
                f"{quoted(name)} holds a separator that most lines do not use; use one throughout",
            )
    marks = tuple(mark for mark in COMMENTS if any(name.startswith(mark) for name in columns.names))
    for number, line in text.numbered(comments=()) if marks else ():
        if line.startswith(marks) and delimiter in line:
            raise at(
                number,
                f"this may be a comment or an edge, as some labels begin with {line[0]!r}; "
                "quote the label, or delete the comment",
            )


def _check_stray_rows(columns: Columns, layout: Layout) -> None:
    """Refuse a first or last row that may as well be a title, a header or a total."""
    if len(columns) <= _FEW_ROWS:
        return
    degrees = np.bincount(columns.ends.ravel())
    is_word = np.array([not is_number(name) for name in columns.names])
    is_isolated = (degrees[columns.ends] == 1).all(axis=1)
    for row in [-1] if layout.header else [0, -1]:
        ends = columns.ends[row]
        has_the_only_words = 0 < is_word[ends].sum() == degrees[is_word].sum()
        is_odd_pair = row == 0 and is_isolated[0] and is_word[ends].all() and not columns.values[0]
        if has_the_only_words or (is_odd_pair and is_isolated.sum() == 1):
            words = quoted(" ".join(columns.names[end] for end in ends))
            raise at(
                columns.lines[row],
                f"{words} is unlike the other rows, so it may be a heading or a total; if so, put "
                "# before it, and if it is an edge, pass --format edgelist",
            )
