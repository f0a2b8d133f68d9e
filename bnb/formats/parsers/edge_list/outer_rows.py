"""First and last rows that pass for edges, but may be counts, a heading or a total."""

import numpy as np

from bnb.formats.deadline import watched
from bnb.formats.parsers.edge_list.columns import Columns
from bnb.formats.parsers.edge_list.header import Layout
from bnb.formats.places import at
from bnb.formats.text.numerals import is_number
from bnb.formats.text.table import Table
from bnb.model.numbers import is_index
from bnb.model.words import quoted

_FEW_ROWS = 3  # among so few, no row stands out from the others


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
    if _begins_with_default_header(columns):
        raise at(
            columns.lines[0],
            "this may be pandas' header for unnamed columns, or an edge; put # before a header, "
            "or move an edge to the end",
        )
    if _begins_with_three_counts(columns) or _begins_with_named_counts(columns):
        raise at(
            columns.lines[0],
            f"{quoted(' '.join(rows[0]).strip())} is unlike the other rows, so it may hold counts "
            "or be an edge; write counts as one line 'VERTICES EDGES', or move an edge to the end",
        )


def check_headings(columns: Columns, layout: Layout) -> None:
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


def _begins_with_default_header(columns: Columns) -> bool:
    """Is the first row `0 1` or `0 1 2`, and at odds with the numbers below it?"""
    first, *others = columns.sample()
    if first not in (("0", "1", ""), ("0", "1", "2")) or len(others) < _FEW_ROWS:
        return False
    pairs = [row[:2] for row in others]
    is_far_from_others = all(is_index(end) and len(end) > 2 for pair in pairs for end in pair)
    is_only_repeat = ("0", "1") in pairs and len(set(pairs)) == len(pairs)
    is_only_integer = all("." in value for _, _, value in others) and any(
        value.endswith(".0") for _, _, value in others
    )
    return is_far_from_others or (bool(first[2]) and (is_only_repeat or is_only_integer))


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
