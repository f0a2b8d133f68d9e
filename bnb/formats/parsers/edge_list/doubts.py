"""Signs that an edge list, though every row parses, is not the graph that its author meant.

Rows of two or three fields prove little. So a list must also show that each of its columns holds
what it is taken for, and that its first and last rows are like the others.
"""

import re
import unicodedata

import numpy as np

from bnb.formats.deadline import watched
from bnb.formats.listing.roles import kind_of_times, spare_column
from bnb.formats.listing.weighting import Weighting
from bnb.formats.parsers.edge_list.columns import Columns
from bnb.formats.parsers.edge_list.header import Layout
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import integer_value, is_missing, is_number
from bnb.formats.text.table import COMMENTS, Table
from bnb.model.numbers import is_index
from bnb.model.words import quoted

_FEW_ROWS = 3  # among so few, no row stands out from the others
_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|REF!|NAME\?|VALUE!|NUM!|NULL!)")
_PAIR = re.compile(r"\w+(--|->)\w+|\d+[-,]\d+|[(\[].+,.+[)\]]")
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


def check_columns(columns: Columns, layout: Layout) -> None:
    """Refuse a column that is taken for vertices, but seems to hold something else."""
    rows, line = columns.sample(), int(columns.lines[0])
    tails, heads, values = zip(*rows, strict=True)
    if not (layout.names_ends or layout.has_marker) and (spare := spare_column(rows, len(columns))):
        raise at(
            line,
            f"{spare}, with the ends in the other two; or the rows may be two ends and a weight. "
            "Delete that column, or name all three in a header that has 'source' and 'target'",
        )
    are_pairs = len(set(tails)) == len(rows) > 1 and all(map(_PAIR.fullmatch, tails))
    if are_pairs and not layout.names_ends and not any(values) and all(map(is_number, heads)):
        raise at(
            line,
            f"{quoted(tails[0])} may be one vertex, or an edge beside its weight; write an edge "
            "as 'U V WEIGHT', or name the columns source and target in a header",
        )
    for labels in tails, heads:
        if 2 * len(stuck := list(filter(_has_stuck_mark, labels))) > len(labels):
            raise at(
                columns.line_of(stuck[0]),
                f"{quoted(stuck[0])} may be a label, or a label with a bracket or colon stuck to "
                "it; remove those marks, so that each row reads 'U V' or 'U V WEIGHT'",
            )


def check_times(columns: Columns, weighting: Weighting) -> None:
    """Refuse times as weights, unless the values were asked for."""
    if weighting.is_pattern or weighting.wants_values:
        return
    if kind := kind_of_times(columns.values):
        raise at(
            columns.lines[0],
            f"{quoted(columns.values[0])} and the values below it may be {kind} or weights; "
            "pass --edge-weights pattern if they are times, else --edge-weights values",
        )


def check_lone_counts(table: Table) -> None:
    """Refuse counts that stand on lines of their own."""
    for line, fields in table.sample[:1]:
        if len(fields) == 1 and is_index(fields[0]) and len(table.sample[-1][1]) > 1:
            raise at(
                line,
                "a number on a line of its own may be a count; write both counts on one line, "
                "'VERTICES EDGES', above the edges",
            )


def check_counts(columns: Columns, layout: Layout) -> None:
    """Refuse opening rows that describe the others in some way that `instance.txt` does not."""
    rows = columns.sample()
    if layout.header or len(rows) < 2:
        return
    tail, head, value = rows[0]
    if tail == head and is_number(tail) and value == str(len(columns) - 1):
        raise at(
            columns.lines[0],
            "this may be a loop, or the size line of a Matrix Market file without its banner; "
            "restore the '%%MatrixMarket' line, or pass --format edgelist",
        )
    if _begins_with_three_counts(columns) or _begins_with_named_counts(columns):
        raise at(
            columns.lines[0],
            f"{quoted(' '.join(rows[0]).strip())} is unlike the other rows, so it may hold counts "
            "or be an edge; write counts as the one line 'VERTICES EDGES', or move an edge to the end",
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
    if columns.integers is not None:
        return
    if not layout.header and _begins_with_lone_numbers(columns):
        raise at(
            columns.lines[0],
            "this row of numbers above names may be a heading, counts or an edge; put # before "
            "it, or if it is an edge, move it to the end",
        )
    if len(columns) <= _FEW_ROWS:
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


def _has_stuck_mark(label: str) -> bool:
    is_unbalanced = sum(map(label.count, "([{")) != sum(map(label.count, ")]}"))
    return is_unbalanced or label.endswith(":")


def _begins_with_three_counts(columns: Columns) -> bool:
    """Is the first row three whole numbers, among them those of the other rows and vertices?"""
    if columns.integers is None or not is_index(columns.values[0]) or len(columns) <= _FEW_ROWS:
        return False
    first, second = columns.integers[columns.ends[0]].tolist()
    m = len(columns) - 1
    is_alone = not any(columns.values[1:])
    if not is_alone and m not in (first, second):
        return False
    labels = columns.integers[columns.ends[1:]]
    n = int(labels.max()) + int(labels.min() == 0)
    if is_alone:
        counts = first, second, int(columns.values[0])
        return max(first, second) > n or (max(first, second) == n and m in counts)
    return m > n and n in (first, second)


def _begins_with_named_counts(columns: Columns) -> bool:
    """Are the first two rows like `vertices 10` and `edges 17`?"""
    rows = columns.sample()
    opening, others = rows[:2], rows[2:]
    return (
        str(len(columns) - 2) in [count for _, count, _ in opening]
        and all(not is_number(word) and is_index(count) for word, count, _ in opening)
        and all(is_number(tail) for tail, _, _ in others)
        and len({word for word, _, _ in opening}) == 2 < len(others)
    )


def _begins_with_lone_numbers(columns: Columns) -> bool:
    """Is the first row two numbers that touch no other edge, above a column of words?"""
    first, *others = columns.sample()
    return (
        len(others) > 1
        and all(map(is_number, first[:2]))
        and any(not any(is_number(row[end]) for row in others) for end in (0, 1))
        and (first[:2] == ("0", "1") or not np.isin(columns.ends[1:], columns.ends[0]).any())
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
