"""Signs that an edge list, though every row parses, is not the graph that its author meant."""

import re
import unicodedata

import numpy as np

from bnb.formats.deadline import watched
from bnb.formats.parsers.edge_list.columns import Columns
from bnb.formats.parsers.edge_list.header import Layout
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import integer_value, is_missing, is_number
from bnb.formats.text.table import COMMENTS
from bnb.model.numbers import is_index
from bnb.model.words import quoted

_FEW_ROWS = 3  # among so few, no row stands out from the others
_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|REF!|NAME\?|VALUE!|NUM!|NULL!)")
_IF_MEANT = "if it is meant so, pass --format edgelist"


def check_splitting(text: Text, columns: Columns, delimiter: str) -> None:
    """Refuse lines that were split, or skipped, in the wrong place."""
    names = columns.names if columns.integers is None else []
    for name in watched(names):
        if "\n" in name:
            raise at(columns.line_of(name), "a label runs over several lines; check its quotes")
        if not delimiter and (name[0] in ",;" or name[-1] in ",;"):
            raise at(
                columns.line_of(name),
                f"{quoted(name)} holds a separator that most lines do not use; use one throughout",
            )
    marks = tuple(mark for mark in COMMENTS if any(name.startswith(mark) for name in names))
    if not marks and not _SPREADSHEET_ERROR.search(text.content):
        return
    for number, line in text.numbered(comments=()):
        if line[0] == "#" and (error := _SPREADSHEET_ERROR.match(line)):
            raise at(number, f"{error[0]} is a spreadsheet's error, not a vertex; mend the cell")
        if line.startswith(marks) and delimiter in line:
            raise at(
                number,
                f"this may be a comment or an edge, as some labels begin with {line[0]!r}; "
                "quote the label, or delete the comment",
            )


def check_labels(columns: Columns) -> None:
    """Refuse a label that stands for a missing value, or that is another one spelled anew."""
    if columns.integers is not None or all(map(is_index, watched(columns.names))):
        return
    words = [name for name in watched(columns.names) if not is_number(name)]
    if words and all(map(is_missing, words)):
        raise at(
            columns.line_of(words[0]), f"{quoted(words[0])} marks a missing vertex; {_IF_MEANT}"
        )
    seen: dict[str, str] = {}
    for name in watched(columns.names):
        spelling = unicodedata.normalize("NFKC", name)
        if re.fullmatch(r"-?\d+(\.\d*|(\.\d*)?[eE][+-]\d+)", spelling):  # but 007 is not 7
            value = integer_value(spelling)
            spelling = spelling if value is None else str(value)
        if (other := seen.setdefault(spelling, name)) != name:
            raise at(
                columns.line_of(name),
                f"{ascii(name)[:40]} and {ascii(other)[:40]} look like one vertex; spell them "
                f"alike, or {_IF_MEANT}",
            )


def check_outer_rows(columns: Columns, layout: Layout) -> None:
    """Refuse a first or last row that may as well be a title, a header or a total."""
    if len(columns) <= _FEW_ROWS or columns.integers is not None:
        return
    degrees = np.bincount(columns.ends.ravel())
    is_word = np.array([not is_number(name) for name in watched(columns.names)])
    for row in [-1] if layout.header else [0, -1]:
        ends = columns.ends[row]
        has_the_only_words = 0 < is_word[ends].sum() == degrees[is_word].sum()
        if has_the_only_words or (row == 0 and _begins_with_lone_words(columns)):
            words = quoted(" ".join(columns.names[end] for end in ends))
            raise at(
                columns.lines[row],
                f"{words} is unlike the other rows, so it may be a heading or a total; if so, put "
                "# before it, and if it is an edge, pass --format edgelist",
            )


def _begins_with_lone_words(columns: Columns) -> bool:
    """Is the first row two words that touch no other edge, where most rows do?"""
    is_isolated = (np.bincount(columns.ends.ravel())[columns.ends] == 1).all(axis=1)
    names = [columns.names[end] for end in columns.ends[0]]
    return (
        is_isolated[0]
        and not columns.values[0]
        and max(map(len, names)) > 2
        and not any(name[-1].isdigit() for name in names)
        and (2 * is_isolated.sum() < len(columns) or "weight" in map(str.lower, names))
    )
