"""First and last rows that pass for edges, but count the others or are unlike them."""

import re

import numpy as np

from bnb.formats.deadline import watched
from bnb.formats.parsers.edge_list.columns import EdgeRows
from bnb.formats.places import at
from bnb.formats.text.numerals import is_number
from bnb.model.numbers import is_index
from bnb.model.words import quoted

_FEW_ROWS = 3  # among so few, no row stands out from the others
_TOTAL = re.compile(r"(grand )?(totals?|sum)\b", re.I)


def check_outer_rows(columns: EdgeRows, has_header: bool) -> None:
    for row in [-1] if has_header else [0, -1]:
        if doubt := (row == 0 and _as_counts(columns)) or _as_heading(columns, row):
            fields = [*(columns.names[end] for end in columns.ends[row]), columns.values[row]]
            raise at(
                columns.lines[row],
                f"{quoted(' '.join(fields).strip())} {doubt}. If it is an edge, pass --format "
                "edgelist; if not, put # before it, or write counts as 'VERTICES EDGES'",
            )


def _as_counts(columns: EdgeRows) -> str | None:
    """Do the opening rows give the numbers of the others' vertices and edges, or of the columns?"""
    (tail, head, value), *others = columns.sample()
    m, heads = len(columns) - 1, [head for _, head, _ in columns.sample(2)]
    if others and tail == head and is_number(tail) and value == str(m):
        return "may be the size line of a Matrix Market file without its banner"
    if (tail, head) == ("0", "1") and value in ("", "2") and _belie_column_numbers(value, others):
        return "may be pandas' header for unnamed columns"
    are_words = [not is_number(label) for label, _, _ in columns.sample()]
    if m > _FEW_ROWS and sum(are_words) == sum(are_words[:2]) == 2 and str(m - 1) in heads:
        return "and the next row may hold counts"
    if columns.integers is None or not is_index(value) or m < _FEW_ROWS:
        return None
    ends, labels = columns.integers[columns.ends[0]].tolist(), columns.integers[columns.ends[1:]]
    n, is_alone = int(labels.max()) + int(labels.min() == 0), not any(columns.values[1:])
    if is_alone:
        are_counts = max(ends) > n or (max(ends) == n and m in (*ends, int(value)))
    else:
        are_counts = m > n and {m, n} == set(ends)
    return "is unlike the other rows, so it may hold counts" if are_counts else None


def _belie_column_numbers(third: str, others: list[tuple[str, str, str]]) -> bool:
    """Is a first row `0 1` or `0 1 2` at odds with the rows below it?"""
    pairs, values = [row[:2] for row in others], [row[2] for row in others]
    if not third and values and all(values):
        return [tail for tail, _ in pairs] == list(map(str, range(len(pairs))))  # beside an index
    is_far_from_others = all(is_index(end) and len(end) > 2 for pair in pairs for end in pair)
    is_only_repeat = ("0", "1") in pairs and len(set(pairs)) == len(pairs)
    is_only_integer = all("." in each for each in values) and any(v.endswith(".0") for v in values)
    is_odd = is_far_from_others or (bool(third) and (is_only_repeat or is_only_integer))
    return len(others) >= _FEW_ROWS and is_odd


def _as_heading(columns: EdgeRows, row: int) -> str | None:
    """Is the row of another kind than the rest, or cut off from them?"""
    if columns.integers is not None or len(columns) < _FEW_ROWS:
        return None
    is_word = np.array([not is_number(name) for name in watched(columns.names)])[columns.ends]
    is_isolated = (np.bincount(columns.ends.ravel())[columns.ends] == 1).all(axis=1)
    names, is_first = [columns.names[end] for end in columns.ends[row]], row == 0
    if is_first and not is_word[0].any() and is_word[1:].all(axis=0).any():
        is_apart = is_isolated[0] or names == ["0", "1"]
        return "has numbers above names, so it may be a heading or counts" if is_apart else None
    if not is_first and is_isolated[row] and _TOTAL.match(names[0]):
        return "may be a total"
    has_lone_words = (
        is_first
        and is_isolated[0]
        and not columns.values[0]
        and max(map(len, names)) > 2
        and not any(name[-1].isdigit() for name in names)
        and (2 * is_isolated.sum() < len(columns) or "weight" in map(str.lower, names))
    )
    if len(columns) > _FEW_ROWS and (has_lone_words or 0 < is_word[row].sum() == is_word.sum()):
        return "is unlike the other rows, so it may be a heading or a total"
    return None
