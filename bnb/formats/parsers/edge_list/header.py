"""What stands above the edges of a list: title rows, and a header that names the columns."""

import re
from dataclasses import dataclass, field, replace
from itertools import permutations

from bnb.formats.listing.weighting import Weighting
from bnb.formats.places import at
from bnb.formats.text.numerals import is_missing, is_number
from bnb.formats.text.table import Row
from bnb.model.numbers import is_index
from bnb.model.words import quoted

MARKER = re.compile(r"<?(--?|==?)>|<-|--?|[\u2013\u2014\u2192\u2194]")
"""What stands between the two ends in `1 -- 2`."""
MAX_TITLE_ROWS = 10

_VERTEX = "(?:node|vertex|id|name|label)*"
_SOURCE = re.compile(rf"{_VERTEX}(source|src|from|start|origin|tail){_VERTEX}")
_TARGET = re.compile(rf"{_VERTEX}(target|tgt|dst|dest|destination|to|end|head){_VERTEX}")
_PAIR = re.compile(r"(?P<a>.*)1 (?P=a)2|(?P<b>.*)a (?P=b)b|u v|i j|x y")
_WEIGHTS = (  # best first
    re.compile(r"(edge)?(weights?|wt|wgt|w)"),
    re.compile(r".*weight.*"),
    re.compile(r"value|cost|capacity|count|strength"),
)
_NEVER_WEIGHTS = re.compile(
    r"(edge)?(id|key|index|label|name|type|kind|class|colou?r|layer|year|date|time|timestamp|ts)"
)


@dataclass
class Layout:
    """Which rows hold edges, and which fields of them hold what."""

    titles: list[Row] = field(default_factory=list)
    header: Row | None = None
    source: int = 0
    target: int = 1
    weight: int | None = 2
    width: int = 3
    """The most fields of a row, if no header says."""
    has_marker: bool = False
    names_ends: bool = False
    """Does the header say which columns are the ends?"""
    attribute: str = "weight"
    """The weight's key, where a field holds attributes as NetworkX writes them."""

    @property
    def names_weight(self) -> bool:
        if self.header is None or self.weight is None:
            return False
        return any(pattern.fullmatch(_key(self.header[1][self.weight])) for pattern in _WEIGHTS)

    @property
    def above(self) -> list[Row]:
        return [*self.titles, self.header] if self.header else self.titles

    @property
    def widths(self) -> tuple[int, int]:
        """The fewest and the most fields of an edge's row."""
        return max(self.source, self.target) + 1, len(self.header[1]) if self.header else self.width

    def notes(self) -> list[str]:
        notes = [f"line {line} skipped as a title" for line, _ in self.titles]
        if self.header:
            line, names = self.header
            ends = f"{quoted(names[self.source])} to {quoted(names[self.target])}"
            notes.append(f"line {line} is a header: edges join {ends}")
            used = self.source, self.target, self.weight
            if unused := [quoted(name) for i, name in enumerate(names) if name and i not in used]:
                notes.append(f"columns not used: {', '.join(unused)}")
        return notes


def find_layout(rows: list[Row], weighting: Weighting) -> Layout:
    """Work out the layout from the first rows of a list."""
    for index, (_, fields) in enumerate(rows[:MAX_TITLE_ROWS]):
        below = [row for _, row in rows[index + 1 :]]
        if _named_ends(fields, below):
            _check_not_an_edge(rows[index], below)
            return layout_under(rows, index, weighting)
        if _is_data(fields, below):
            break
    else:
        return _without_header(rows, 0, weighting)
    if index and _is_as_wide(rows[index - 1][1], [fields, *below]):
        return layout_under(rows, index - 1, weighting)
    return _without_header(rows, index, weighting)


def layout_under(rows: list[Row], index: int, weighting: Weighting) -> Layout:
    """The layout of a list whose row `index` is the header."""
    header, body = rows[index], rows[index + 1 :]
    named = _named_ends(header[1], [row for _, row in body])
    if weighting.ends:
        for name in set(weighting.ends) - set(header[1]):
            raise Weighting(name=name).not_among(header[1], "column")
        named = header[1].index(weighting.ends[0]), header[1].index(weighting.ends[1])
    ends = named or _first_ends(header, weighting)
    weight = None if weighting.is_pattern else _weight_column(header, body, ends, weighting)
    return Layout(rows[:index], header, *ends, weight, names_ends=bool(named))


def names_source_and_target(fields: list[str]) -> bool:
    keys = [_key(name) for name in fields[:100]]
    return any(map(_SOURCE.fullmatch, keys)) and any(map(_TARGET.fullmatch, keys))


def _without_header(rows: list[Row], titles: int, weighting: Weighting) -> Layout:
    layout, body = Layout(rows[:titles]), [row for _, row in rows[titles:]]
    if body and all(len(row) > 2 and MARKER.fullmatch(row[1]) for row in body):
        layout = replace(layout, target=2, weight=3, width=4, has_marker=True)
    if weighting.name is None:
        return layout
    name = str(weighting.name)
    if any(row[-1].startswith("{") for row in body):
        return replace(layout, attribute=name)
    width = max(map(len, body), default=0)
    if not (is_index(name) and layout.target + 1 < int(name) <= width):
        columns = range(layout.target + 2, width + 1)
        raise weighting.not_among(columns, "column of this file without a header")
    return replace(layout, weight=int(name) - 1, width=width)


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", re.sub(r"\([^(]*\)$", "", name)).casefold()[:100]


def _named_ends(fields: list[str], below: list[list[str]]) -> tuple[int, int] | None:
    """Return the columns of the two ends, if the row is a header that names them."""
    if any(is_number(name) or is_missing(name) for name in fields):
        return None
    keys = [_key(name) for name in fields[: max(map(len, below), default=len(fields))][:100]]
    sources = [column for column, key in enumerate(keys) if _SOURCE.fullmatch(key)]
    targets = [column for column, key in enumerate(keys) if _TARGET.fullmatch(key)]
    if sources and targets:  # Start and End may be times, beside Source and Target
        return (
            min(sources, key=lambda column: "start" in keys[column]),
            min(targets, key=lambda column: "end" in keys[column]),
        )
    for (first, one), (second, other) in permutations(enumerate(keys), 2):
        if _PAIR.fullmatch(f"{one} {other}") and _is_unlike_labels(one, len(fields), below):
            return first, second
    return None


def _is_unlike_labels(key: str, width: int, below: list[list[str]]) -> bool:
    """`u, v` or `node1, node2` is a header, unless it could be an edge among such vertices."""
    if width > 2:
        return any(len(row) > 2 and any(map(is_number, row)) for row in below)
    alike = re.compile(rf"{key[:-1]}([a-z]|\d+)" if key[:-1] else "[a-z]")
    return not any(alike.fullmatch(_key(label)) for row in below for label in row)


def _check_not_an_edge(header: Row, below: list[list[str]]) -> None:
    line, names = header
    if len(names) == 2 and any(name in row for name in names for row in below if row != names):
        raise at(
            line,
            "this may be a header or an edge, as a vertex has one of its names; "
            "make the first line the header 'node1, node2'",
        )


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
    has_values = len(fields) == len(below[-1]) > 2 and all(map(is_number, fields[2:]))
    if has_values and not names_source_and_target(fields[:2]):
        return True
    rest = below[len(below) // 2 :]  # past any further titles
    numbered = all(is_number(label) for row in rest for label in row[:2])
    weighted = len(fields) > 2 and all(len(row) > 2 and is_number(row[-1]) for row in rest)
    return not (numbered or weighted or len(fields) > max(map(len, rest)))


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


def _first_ends(header: Row, weighting: Weighting) -> tuple[int, int]:
    """Under a header with unfamiliar names, the ends are the first two named columns."""
    line, names = header
    columns = [column for column, name in enumerate(names) if name]
    if len(columns) > 2:
        columns.sort(key=lambda column: names[column] == str(weighting.name))
    first, second, *others = columns
    for key in _key(names[first]), _key(names[second]):
        if _WEIGHTS[0].fullmatch(key) or (others and _NEVER_WEIGHTS.fullmatch(key)):
            raise at(line, "cannot tell which columns hold the ends; call them source and target")
    return first, second


def _weight_column(
    header: Row, body: list[Row], ends: tuple[int, int], weighting: Weighting
) -> int | None:
    line, names = header
    others = [column for column, name in enumerate(names) if name and column not in ends]
    if weighting.name is not None:
        for spelled in str, str.casefold:
            for column in others:
                if spelled(names[column]) == spelled(str(weighting.name)):
                    return column
        raise weighting.not_among((names[column] for column in others), "column beside the ends")
    candidates = [
        column
        for column in others
        if (weighting.wants_values or not _NEVER_WEIGHTS.fullmatch(_key(names[column])))
        and any(column < len(row) and re.match(r"\W*\d", row[column]) for _, row in body)
    ]
    for pattern in _WEIGHTS:
        if named := [column for column in others if pattern.fullmatch(_key(names[column]))]:
            candidates = named
            break
    if len(candidates) > 1:
        first, second = (quoted(names[column]) for column in candidates[:2])
        raise at(
            line,
            f"the weights could be column {first} or {second}; choose one with --weight NAME "
            "(weight= in Python), or pass --edge-weights pattern",
        )
    return candidates[0] if candidates else None
