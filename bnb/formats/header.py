"""What stands above the edges of a list: title rows, and a header that names the columns."""

import re
from dataclasses import dataclass, field

from bnb.formats.messages import at, quoted
from bnb.formats.numbers import is_number
from bnb.formats.table import Row

SAMPLE_ROWS = 200  # enough to see what the rows below a header are like
_MAX_TITLE_ROWS = 10

_VERTEX = "(?:node|vertex|id|name|label)*"
_SOURCE = re.compile(rf"{_VERTEX}(source|src|from|start|origin|tail){_VERTEX}")
_TARGET = re.compile(rf"{_VERTEX}(target|tgt|dst|dest|destination|to|end|head){_VERTEX}")
_WEIGHTS = (  # best first
    re.compile(r"(edge)?(weights?|wt|wgt|w)"),
    re.compile(r".*weight.*"),
    re.compile(r"value|cost|capacity|count|strength"),
)
_NEVER_WEIGHTS = re.compile(
    r"(edge)?(id|key|index|label|name|type|kind|class|colou?r|layer|year|date|time|timestamp|ts)"
)
_MISSING = re.compile(r"[+-]?(nan|inf|infinity)|n/?a|null|none", re.I)


@dataclass
class Layout:
    """Which rows hold edges, and which fields of them hold what."""

    titles: list[Row] = field(default_factory=list)
    header: Row | None = None
    source: int = 0
    target: int = 1
    weight: int | None = 2

    @property
    def above(self) -> list[Row]:
        return [*self.titles, self.header] if self.header else self.titles

    @property
    def names_the_ends(self) -> bool:
        return self.header is not None and _named_ends(self.header[1]) is not None

    def notes(self) -> list[str]:
        notes = [f"line {line} skipped as a title" for line, _ in self.titles]
        if self.header:
            line, names = self.header
            used = self.source, self.target, self.weight
            unused = [quoted(name) for i, name in enumerate(names) if name and i not in used]
            notes.append(f"line {line} is a header")
            if unused:
                notes.append(f"columns not used: {', '.join(unused)}")
        return notes


def find_layout(rows: list[Row], edge_weights: str | None) -> Layout:
    """Work out the layout from the first rows of a list."""
    for index, (_, fields) in enumerate(rows[:_MAX_TITLE_ROWS]):
        if ends := _named_ends(fields):
            return _with_header(rows, index, ends, edge_weights)
        if _is_data(fields, rows[index + 1 :]):
            break
    else:
        return Layout()
    if index and _is_as_wide(rows[index - 1][1], rows[index:]):
        named = [column for column, name in enumerate(rows[index - 1][1]) if name]
        return _with_header(rows, index - 1, (named[0], named[1]), edge_weights)
    return Layout(rows[:index])


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", re.sub(r"\(.*\)$", "", name)).casefold()


def _named_ends(fields: list[str]) -> tuple[int, int] | None:
    """Return the columns of the two ends, if the row is a header that names them."""
    if any(map(is_number, fields)):
        return None
    keys = list(map(_key, fields))
    sources = [column for column, key in enumerate(keys) if _SOURCE.fullmatch(key)]
    targets = [column for column, key in enumerate(keys) if _TARGET.fullmatch(key)]
    if not sources or not targets:
        return None
    # Start and End may be times, beside Source and Target.
    return (
        min(sources, key=lambda column: "start" in keys[column]),
        min(targets, key=lambda column: "end" in keys[column]),
    )


def _is_data(fields: list[str], below: list[Row]) -> bool:
    """Is this row meant as an edge or as counts, be it a faulty one?"""
    labels = {label for _, row in below for label in row[:2]}
    if not below or is_number(fields[0]) or fields[-1].startswith("{"):
        return True
    if len(fields) == 1:
        return fields[0] in labels
    if len(fields) == 3 and (is_number(fields[2]) or _MISSING.fullmatch(fields[2])):
        return bool(fields[0])
    if any(label in labels and not is_number(label) for label in fields[:2] if label):
        return True
    if len(fields) == 2 and is_number(fields[1]):
        return True
    rest = [row for _, row in below[-(len(below) + 1) // 2 :]]  # past any further titles
    numbered = all(is_number(label) for row in rest for label in row[:2])
    weighted = all(len(row) > 2 and is_number(row[-1]) for row in rest)
    wider = len(fields) > max(map(len, rest))
    return not (numbered or weighted or wider or _is_pair_of_names(fields, labels))


def _is_pair_of_names(fields: list[str], labels: set[str]) -> bool:
    """Is this like node1, node2 or gene_a, gene_b, and unlike the labels below?"""
    first, second = map(_key, fields[:2])
    stem = first[:-1]
    return (
        len(stem) > 1
        and (first[-1], second) in (("1", stem + "2"), ("a", stem + "b"))
        and not any(_key(label).startswith(stem) for label in labels)
    )


def _is_as_wide(fields: list[str], below: list[Row]) -> bool:
    """Could this row of words name the columns of the rows below?"""
    has_counts = len(below[0][1]) == 2 < len(fields)
    width = max(len(row) for _, row in below)
    return len(fields) == width and sum(map(bool, fields)) > 1 and not has_counts


def _with_header(
    rows: list[Row], index: int, ends: tuple[int, int], edge_weights: str | None
) -> Layout:
    weight = None
    if edge_weights != "pattern":
        weight = _weight_column(rows[index], rows[index + 1 :], ends, edge_weights == "values")
    return Layout(rows[:index], rows[index], *ends, weight)


def _weight_column(header: Row, body: list[Row], ends: tuple[int, int], wanted: bool) -> int | None:
    line, names = header
    others = [column for column, name in enumerate(names) if name and column not in ends]
    candidates = [
        column
        for column in others
        if (wanted or not _NEVER_WEIGHTS.fullmatch(_key(names[column])))
        and any(column < len(row) and is_number(row[column]) for _, row in body)
    ]
    for pattern in _WEIGHTS:
        if named := [column for column in others if pattern.fullmatch(_key(names[column]))]:
            candidates = named
            break
    if len(candidates) > 1:
        first, second = (quoted(names[column]) for column in candidates[:2])
        raise at(
            line,
            f"the weights could be column {first} or {second}; call just one column 'weight', "
            "or pass --edge-weights pattern",
        )
    return candidates[0] if candidates else None
