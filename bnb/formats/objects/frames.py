"""pandas' DataFrames and other tables with named columns: edges, or a labelled matrix."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bnb.errors import InputError
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.matrices import array_listing, as_written, resembles_adjacency
from bnb.formats.listing.times import kind_of_times
from bnb.formats.objects.sequences import edge_listing
from bnb.formats.parsers.edge_list.layout import layout_under
from bnb.formats.parsers.edge_list.names import sources_and_targets, weight_rank
from bnb.formats.text.table import SAMPLE_ROWS
from bnb.model.words import quoted

_NAME_THEM = "call the ends' columns source and target"


def frame_listing(frame: Any, choices: Choices) -> Listing:
    names = list(map(str, frame.columns))
    if choices.ends:
        frame = (
            frame.reset_index()
            if set(choices.ends) & set(_all_names(frame)) - set(names)
            else frame
        )
    elif not sources_and_targets(names):
        if (matrix := _as_matrix(frame)) is not None:
            return _matrix_listing(matrix, choices)
        if frame.index.nlevels == 2 or sources_and_targets(_all_names(frame)):
            frame = frame.reset_index()
        else:
            _check_not_oblong(frame)
    columns = [as_written(frame.iloc[:, i].to_numpy()) for i in range(frame.shape[1])]
    return columns_listing(list(frame.columns), columns, choices)


def columns_listing(
    names: Sequence[Hashable], columns: list[list[Any]], choices: Choices
) -> Listing:
    """Choose the ends and the weights as under the header of a CSV file."""
    header = ["" if str(name) == "Unnamed: 0" else str(name) for name in names]  # an old index
    if sum(map(bool, header)) < 2:
        raise InputError(f"a table of edges has at least two columns; {_NAME_THEM}")
    try:
        rows = (list(map(str, row)) for row in zip(*columns, strict=True))
        layout = replace(layout_under(header, rows, choices), header=(0, header))
    except InputError as error:  # Python has no --edge-weights
        raise InputError(str(error).replace("pass --edge-weights pattern", "drop them")) from None
    used = [columns[i] for i in (layout.source, layout.target, layout.weight) if i is not None]
    if used[2:] and choices.weight is None and not weight_rank(layout.weight_name):
        _check_not_times(used[2])

    listing = edge_listing(list(zip(*used, strict=True)), Choices())
    listing.format, listing.origin = "table", f"from column {quoted(layout.weight_name)}"
    listing.notes += layout.notes()
    return listing


def _check_not_times(values: list[Any]) -> None:
    if kind := kind_of_times(list(map(str, values[:SAMPLE_ROWS]))):
        raise InputError(
            f"values such as {values[0]} may be {kind} or weights; drop a column of times, "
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


def _matrix_listing(frame: Any, choices: Choices) -> Listing:
    listing = array_listing(frame.to_numpy(), choices, "")
    listing.labels = frame.index.tolist()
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
