"""Edge lists and CSV, and telling whether the first line is an edge or the counts."""

from bnb.errors import InputError
from bnb.formats.deadline import look_at_the_clock
from bnb.formats.listing.choices import Choices, not_among, unused_notes
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.labels import typed
from bnb.formats.parsers.edge_list import doubts
from bnb.formats.parsers.edge_list.columns import EdgeRows, gather, numeric_attributes
from bnb.formats.parsers.edge_list.counted import CountedList
from bnb.formats.parsers.edge_list.header import find_layout
from bnb.formats.parsers.edge_list.layout import Layout
from bnb.formats.parsers.edge_list.names import weight_rank
from bnb.formats.parsers.edge_list.outer_rows import check_outer_rows
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.table import Table
from bnb.model.words import quoted


def read_list(text: Text, choices: Choices, format: str | None = None) -> Listing:
    """Read `format`, which is "instance" or "edgelist", or whichever of them the text is."""
    table = Table(text)
    layout = find_layout(table, choices)
    if format == "instance":
        layout = Layout(layout.above, attribute=layout.attribute)
    elif not format:
        doubts.check_lone_counts(table)
    columns = gather(table, layout, choices.is_pattern and bool(format))
    if not columns:
        raise InputError(
            "the file holds no edges and no count line; check that it is the right one"
        )
    if format == "instance" and not CountedList.begins(columns):
        raise at(columns.lines[0], "expected the counts; write 'VERTICES EDGES'")

    if format == "instance" or (not format and _has_counts(columns, layout)):
        listing = CountedList(columns).listing(table.delimiter, choices)
    else:
        look_at_the_clock(len(columns))
        doubts.check_splitting(text, columns, table.delimiter)
        if not format:
            doubts.check_columns(columns, layout)
            check_outer_rows(columns, bool(layout.header))
            doubts.check_labels(columns)
        if not weight_rank(layout.weight_name):
            doubts.check_times(columns, choices)
        pattern = choices.is_pattern
        weights, notes = (None, []) if pattern else columns.weights(table.delimiter)
        tails, heads = columns.ends.T
        listing = Listing("edgelist", typed(columns.names), tails, heads, weights, notes=notes)
    if layout.weight_name or (choices.ends and layout.weight is not None):
        listing.origin = f"from column {quoted(layout.weight_name or (layout.weight or 0) + 1)}"
    listing.notes += layout.notes()
    if choices.weight is not None and listing.edge_weights is None:
        raise not_among(
            choices.weight, numeric_attributes(table), "column or attribute with values"
        )
    if choices.weight is None and not choices.is_pattern:
        listing.notes += unused_notes(k for k in numeric_attributes(table) if k.lower() != "weight")
    return listing


def _has_counts(columns: EdgeRows, layout: Layout) -> bool:
    others_have_weights = len(columns) > 1 and all(columns.values[1:])
    if layout.header and not others_have_weights:
        return False
    if not CountedList.begins(columns):
        return False
    instance = CountedList(columns)
    faults = list(filter(None, [instance.count_fault(), instance.label_fault()]))
    if not faults or ((instance.v_rows or instance.k_rows) and instance.has_only_numbers()):
        return True
    stands_out = others_have_weights and len(columns) > 3 and instance.n > 2
    if len(faults) == 2 and not stands_out:
        return False
    doubts.check_columns(columns, layout)  # the remedies below take the other rows for edges
    if instance.fits_swapped():
        raise at(
            instance.line,
            f"'{instance.n} {instance.m}' may count the edges and then the vertices, as in an "
            "hMETIS hypergraph, or it may be an edge; if it counts, write "
            f"'{instance.m} {instance.n}', and if it is an edge, make it the last line",
        )
    raise at(
        instance.line,
        f"'{instance.n} {instance.m}' may be the counts, but then {' and '.join(faults)}; or it "
        "may be an edge. If the file is cut off or miscounted, mend it; if the line is an edge, "
        "pass --format edgelist",
    )
