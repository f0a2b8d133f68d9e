"""Adjacency matrices as CSV or plain text, with or without labels on rows and columns."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from bnb.errors import InputError
from bnb.formats.limits import check_size
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.labels import typed
from bnb.formats.listing.matrices import resembles_adjacency
from bnb.formats.parsers.edge_list.header import MAX_TITLE_ROWS
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import is_number, is_zero, parse_numbers
from bnb.formats.text.table import Row, Table

_TRUTHS = {"true": "1", "false": "0"}


@dataclass(frozen=True)
class Square:
    """A table whose cells, below any titles and header and beside any labels, form a square."""

    table: Table
    n: int
    titles: int
    header: list[str] | None
    row_labels: list[str] | None

    @property
    def is_labelled_twice(self) -> bool:
        return self.header is not None and self.row_labels is not None

    @property
    def may_hide_labels(self) -> bool:
        """Do the first row and column count up from a number in the corner?"""
        first, *others = (fields for _, fields in self.table.sample[self.titles :])
        counts = [list(map(str, range(start, start + self.n - 1))) for start in (0, 1)]
        is_bare = self.header is None and self.row_labels is None
        return (
            is_bare
            and first[1:] in counts
            and all(row[0] == label for row, label in zip(others, first[1:], strict=False))
        )

    def cells(self) -> dict[tuple[int, int], str]:
        """Those that are not zero, by row and column. Columns follow the order of the rows."""
        places: Sequence[int] = range(self.n)
        if self.header and self.row_labels:
            place = {label: row for row, label in enumerate(self.row_labels)}
            places = [place[label] for label in self.header]
        cells = {}
        for row, (_, fields) in enumerate(self._body()):
            for column, field in zip(places, fields[bool(self.row_labels) :], strict=False):
                if field != "0" and not is_zero(cell := _TRUTHS.get(field.lower(), field)):
                    cells[row, column] = cell
            check_size(self.n, (len(cells) - self.n) // 2)
        return cells

    def is_convincing(self) -> bool:
        cells = self.cells()
        return all(map(is_number, set(cells.values()))) and resembles_adjacency(self.n, cells)

    def listing(self, choices: Choices) -> Listing:
        cells, names = self.cells(), self.row_labels or self.header
        labels: Sequence[Hashable] = typed(names) if names else range(self.n)
        rows, columns = np.array(list(cells), np.int64).reshape(-1, 2).T
        listing = Listing("matrix", labels, rows, columns, origin="from the matrix's values")
        lines = np.array([line for line, _ in self._body()])[rows].tolist()
        numbers = parse_numbers(list(cells.values()), lines, self.table.delimiter)
        listing.edge_weights = None if choices.is_pattern else numbers
        listing.notes += [
            f"line {i} skipped as a title" for i, _ in self.table.sample[: self.titles]
        ]
        return listing

    def _body(self) -> "islice[Row]":
        return islice(self.table, self.titles + bool(self.header), None)


def read_adjacency_matrix(text: Text, choices: Choices) -> Listing:
    if (square := find_square(Table(text))) is None:
        raise InputError(
            "the cells do not form a square, or rows and columns have different labels; "
            "give each vertex one row and one column"
        )
    return square.listing(choices)


def find_square(table: Table) -> Square | None:
    widest = max((len(fields) for _, fields in table.sample), default=0)
    most_rows = widest + 1 + MAX_TITLE_ROWS
    starts = [(fields[0], len(fields)) for _, fields in islice(table, most_rows + 1)]
    if not 0 < len(starts) <= most_rows:
        return None
    for titles, (_, first) in enumerate(table.sample[: MAX_TITLE_ROWS + 1]):
        if square := _square_from(table, titles, first, starts[titles:]):
            return square
        is_count = len(first) <= 2 and set(first) == {str(len(starts) - titles - 1)}
        if not is_count and (is_number(first[0]) or len(first) == widest):
            break  # this row is no title
    return None


def _square_from(
    table: Table, titles: int, first: list[str], starts: list[tuple[str, int]]
) -> Square | None:
    """`starts` has the first field and the width of the row `first`, and of each below it."""
    labels, widths = [label for label, _ in starts], {width for _, width in starts[1:]}
    n = len(starts) - 1
    header = first[-n:]
    has_corner = len(first) == n + 1 and not is_number(first[0])
    if n and (has_corner or len(first) == n) and len(set(header) - {""}) == n:
        may_end_blank = has_corner and bool(table.delimiter) and (n > 3 or not first[0])
        is_whole = widths == {n + 1} or (may_end_blank and max(widths) <= n + 1)
        if is_whole and set(labels[1:]) == set(header):
            return Square(table, n, titles, header, labels[1:])
        if widths == {n} == {len(first)}:
            return Square(table, n, titles, header, None)
    n, widths = n + 1, widths | {len(first)}
    if widths == {n} and n > 1:
        return Square(table, n, titles, None, None)
    if widths == {n + 1} and len(set(labels) - {""}) == n > 1:
        return Square(table, n, titles, None, labels)
    return None
