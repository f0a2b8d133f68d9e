"""pandas' DataFrames and other tables with named columns: edges, or a labelled matrix."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from bnb.errors import InputError
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.matrices import array_listing, as_written, resembles_adjacency
from bnb.formats.listing.roles import kind_of_times, spare_column
from bnb.formats.listing.weighting import Weighting
from bnb.formats.objects.sequences import edge_listing
from bnb.formats.parsers.edge_list.header import Layout, layout_under, names_source_and_target
from bnb.formats.text.table import SAMPLE_ROWS
from bnb.model.words import quoted

_NAME_THEM = "call the ends' columns source and target"


def frame_listing(frame: Any, weighting: Weighting) -> Listing:
    if not names_source_and_target(list(map(str, frame.columns))):
        if (matrix := _as_matrix(frame)) is not None:
            return _matrix_listing(matrix, weighting)
        if frame.index.nlevels == 2 or names_source_and_target(_all_names(frame)):
            frame = frame.reset_index()
        else:
            _check_not_oblong(frame)
    columns = [as_written(frame.iloc[:, i].to_numpy()) for i in range(frame.shape[1])]
    return columns_listing(list(frame.columns), columns, weighting)


def columns_listing(
    names: Sequence[Hashable], columns: list[list[Any]], weighting: Weighting
) -> Listing:
    """Choose the ends and the weights as under the header of a CSV file."""
    header = ["" if str(name) == "Unnamed: 0" else str(name) for name in names]  # an old index
    if sum(map(bool, header)) < 2:
        raise InputError(f"a table of edges has at least two columns; {_NAME_THEM}")
    sample = [list(map(str, row)) for row in zip(*(c[:SAMPLE_ROWS] for c in columns), strict=True)]
    try:
        layout = layout_under(list(enumerate([header, *sample])), 0, weighting)
    except InputError as error:  # a table has no lines, and Python no --edge-weights
        cause = str(error).removeprefix("line 0: ")
        raise InputError(cause.replace("pass --edge-weights pattern", "drop them")) from None
    used = [i for i in (layout.source, layout.target, layout.weight) if i is not None]
    if layout.weight is not None and weighting.name is None:
        _check_columns(
            layout, [(row[used[0]], row[used[1]], row[used[2]]) for row in sample], len(columns[0])
        )

    edges = list(zip(*(columns[i] for i in used), strict=True))
    listing = edge_listing(edges, Weighting())
    listing.format = "table"
    if layout.weight is not None:
        listing.origin = f"from column {quoted(header[layout.weight])}"
    listing.notes += [note.removeprefix("line 0 is a header: ") for note in layout.notes()]
    return listing


def _check_columns(layout: Layout, rows: list[tuple[str, str, str]], count: int) -> None:
    if rows and not layout.names_ends and (spare := spare_column(rows, count)):
        raise InputError(f"{spare}, or it may be an end; {_NAME_THEM}")
    if not layout.names_weight and (kind := kind_of_times([row[2] for row in rows])):
        raise InputError(
            f"values such as {rows[0][2]} may be {kind} or weights; drop a column of times, "
            "or name the weights' column in weight="
        )


def _all_names(frame: Any) -> list[str]:
    return list(map(str, [*frame.index.names, *frame.columns]))


def _as_matrix(frame: Any) -> Any:
    """The frame with its labels as index and its columns in that order, if it is a matrix."""
    n, width = frame.shape
    if n and width == n + 1 and set(map(str, frame.iloc[:, 0])) == set(map(str, frame.columns[1:])):
        frame = frame.set_index(frame.columns[0])
    elif n != width or not n:
        return None
    rows, columns = list(map(str, frame.index)), list(map(str, frame.columns))
    places = {label: place for place, label in enumerate(columns)}
    is_unlabelled = rows == list(map(str, range(n)))
    if len(places) == n and set(rows) == set(columns):
        frame = frame.iloc[:, [places[label] for label in rows]]
        if not is_unlabelled:
            return frame
    elif is_unlabelled:
        frame = frame.set_axis(frame.columns, axis=0)
    else:
        return None
    values = frame.to_numpy()
    if values.dtype.kind not in "biuf":
        return None
    cells = {(i, j): values[i, j] for i, j in np.argwhere(values).tolist()}
    resembles = resembles_adjacency(n, cells)
    if resembles and n > 3:
        return frame
    if resembles or (n > 3 and rows == columns):
        raise InputError(
            "this DataFrame may be an adjacency matrix or a table of edges; pass frame.to_numpy() "
            f"for the first, and for the second {_NAME_THEM}"
        )
    return None


def _matrix_listing(frame: Any, weighting: Weighting) -> Listing:
    listing = array_listing(frame.to_numpy(), weighting, "")
    listing.labels, listing.has_own_order = frame.index.tolist(), True
    return listing


def _check_not_oblong(frame: Any) -> None:
    """Numbers beside labels, or among many zeros, are a matrix's cells rather than ends."""
    values = frame.iloc[:SAMPLE_ROWS].to_numpy()
    if values.dtype.kind not in "biuf" or values.shape[1] < 3 or not len(values):
        return
    is_sparse = values.shape[1] > 3 and (np.mean(values[:, :3] == 0, axis=0) > 0.2).all()
    if is_sparse or frame.index.dtype.kind not in "iuM" or frame.columns.name is not None:
        raise InputError(
            "this DataFrame seems to be a matrix whose rows and columns have different labels; "
            f"give each vertex a row and a column, or if it lists edges, {_NAME_THEM}"
        )
