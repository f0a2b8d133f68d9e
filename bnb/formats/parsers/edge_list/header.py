"""What stands above the edges of a list: title rows, and a header that names the columns."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, islice

from bnb.formats.listing.choices import Choices, not_among
from bnb.formats.parsers.edge_list.layout import Layout, layout_under
from bnb.formats.parsers.edge_list.names import key, numbered_pairs, sources_and_targets
from bnb.formats.places import at, inside
from bnb.formats.text.numerals import is_missing, is_number
from bnb.formats.text.table import Row, Table
from bnb.model.numbers import is_index

MARKER = re.compile(r"<?(--?|==?)>|<-|--?|[\u2013\u2014\u2192\u2194]")
"""What stands between the two ends in `1 -- 2`."""
MAX_TITLE_ROWS = 10


def find_layout(table: Table, choices: Choices) -> Layout:
    rows = table.sample
    titles, header = _top(rows, choices)
    body = (fields for _, fields in islice(table, titles + bool(header), None))
    if header:
        with inside(f"line {header[0]}"):
            layout = layout_under(header[1], body, choices)
    else:
        layout = _without_header([fields for _, fields in rows[titles:]], body, choices)
    return replace(layout, titles=rows[:titles], header=header)


def _top(rows: list[Row], choices: Choices) -> tuple[int, Row | None]:
    """How many rows are titles, and the header."""
    chosen = {name.casefold() for name in choices.ends if not is_index(name)}
    for index, (_, fields) in enumerate(rows[:MAX_TITLE_ROWS]):
        below = [row for _, row in rows[index + 1 :]]
        if chosen & set(map(str.casefold, fields)) or _names_ends(rows[index], below):
            return index, rows[index]
        if _is_data(fields, below):
            has_header = index and _is_as_wide(rows[index - 1][1], [fields, *below])
            return (index - 1, rows[index - 1]) if has_header else (index, None)
    return 0, None


def _without_header(sample: list[list[str]], body: Iterable[list[str]], choices: Choices) -> Layout:
    """The columns go by their numbers, from 1."""
    numbers = [str(column + 1) for column in range(max(map(len, sample), default=0))]
    if choices.ends and sample:
        return layout_under(numbers, body, choices)
    layout, name = Layout(), str(choices.weight)
    if sample and all(len(row) > 2 and MARKER.fullmatch(row[1]) for row in sample):
        layout = Layout(target=2, weight=3, width=4, has_marker=True)
    if choices.weight is None:
        return layout
    if any(row[-1].startswith("{") for row in sample):
        return replace(layout, attribute=name)
    if name not in (others := numbers[layout.target + 1 :]):
        raise not_among(choices.weight, map(int, others), "column of this file without a header")
    if layout.has_marker:
        return replace(layout, weight=int(name) - 1, width=len(numbers))
    return layout_under(numbers, body, choices)


def _names_ends(row: Row, below: list[list[str]]) -> bool:
    line, fields = row
    if any(is_number(name) or is_missing(name) for name in fields):
        return False
    names = fields[: max(map(len, below), default=len(fields))]
    if not sources_and_targets(names) and not any(
        _is_unlike_labels(key(names[first]), len(fields), below)
        for first, _ in numbered_pairs(names)
    ):
        return False
    if len(fields) == 2 and any(name in row for name in fields for row in below if row != fields):
        raise at(
            line,
            "this may be a header or an edge, as a vertex has one of its names; "
            "make the first line the header 'node1, node2'",
        )
    return True


def _is_unlike_labels(name: str, width: int, below: list[list[str]]) -> bool:
    """`u, v` or `node1, node2` is a header, unless it could be an edge among such vertices."""
    if width > 2:
        return any(len(row) > 2 and any(map(is_number, row)) for row in below)
    alike = re.compile(rf"{name[:-1]}([a-z]|\d+)" if name[:-1] else "[a-z]")
    return not any(alike.fullmatch(key(label)) for row in below for label in row)


def _is_data(fields: list[str], below: list[list[str]]) -> bool:
    """Is this row meant as an edge or as counts, be it a faulty one?"""
    if _is_default_header(fields, below):
        return False
    first = next(filter(None, fields))
    if not below or re.fullmatch(r"[-+\d.,;\s]+", first) or is_number(first):
        return True
    if fields[-1].startswith("{") or any(
        label and not is_number(label) and label in row[:2] for label in fields[:2] for row in below
    ):
        return True
    if len(fields) == 1:
        return False
    if len(fields) <= 3 and (is_number(fields[-1]) or is_missing(fields[-1])):
        return True
    kinds, last = ([is_number(field) for field in row] for row in (fields, below[-1]))
    if len(kinds) == len(last) > 2 and (all(kinds[2:]) or (any(kinds) and kinds == last)):
        return True
    rest = below[len(below) // 2 :]  # past any further titles
    numbers = [all(map(is_number, column)) for column in zip(*rest, strict=False)]
    if len(fields) > max(map(len, rest)):
        return False
    if len(fields) > 2 and len(numbers) > 2:
        return not (any(numbers) or _stands_alone(fields, below))
    return not all(numbers[:2])


def _stands_alone(fields: list[str], below: list[list[str]]) -> bool:
    """Is this the only row that has no field in common with another?"""
    counts = Counter(chain(fields, *below))
    return [row for row in (fields, *below) if max(map(counts.__getitem__, row)) == 1] == [fields]


def _is_default_header(fields: list[str], below: list[list[str]]) -> bool:
    """Is this `0,1` or `0,1,2`, which pandas writes for unnamed columns, and not an edge?"""
    names = fields if fields[0] else fields[1:]
    if len(names) < 2 or names != list(map(str, range(len(names)))):
        return False
    if not fields[0]:
        return True
    if not below or any(len(row) != len(fields) for row in below):
        return False
    return not any(is_number(label) for row in below for label in row[:2])


def _is_as_wide(fields: list[str], below: list[list[str]]) -> bool:
    """Could this row of words name the columns below? Above a count line, it is a title."""
    may_be_counts = len(below[0]) == 2 and all(map(str.isdigit, below[0]))
    return len(fields) == max(map(len, below)) and sum(map(bool, fields)) > 1 and not may_be_counts
