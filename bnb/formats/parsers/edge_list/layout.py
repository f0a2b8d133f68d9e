"""Which columns of a table hold the ends, and which the weights."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice, product, zip_longest

from bnb.errors import InputError
from bnb.formats.listing.choices import Choices, not_among
from bnb.formats.listing.ends import (
    JUDGED_CELLS,
    Column,
    Pair,
    is_mesh,
    likely_ends,
    may_be_tree,
    twins,
)
from bnb.formats.parsers.edge_list.names import (
    is_id,
    is_measure,
    is_never_weight,
    is_row_name,
    key,
    numbered_pairs,
    sources_and_targets,
    weight_rank,
)
from bnb.formats.text.table import SAMPLE_ROWS, Row
from bnb.model.numbers import is_index
from bnb.model.words import quoted

_CHOOSE = "choose them with --ends A,B (ends= in Python), or call them source and target"


@dataclass
class Layout:
    """Which rows hold edges, and which fields of them hold what."""

    titles: list[Row] = field(default_factory=list)
    header: Row | None = None
    source: int = 0
    target: int = 1
    weight: int | None = 2
    width: int = 3
    """The most fields of a row."""
    has_marker: bool = False
    attribute: str = "weight"
    """The weight's key, where a field holds attributes as NetworkX writes them."""

    @property
    def weight_name(self) -> str:
        return self.header[1][self.weight] if self.header and self.weight is not None else ""

    @property
    def above(self) -> list[Row]:
        return [*self.titles, self.header] if self.header else self.titles

    def notes(self) -> list[str]:
        notes = [f"line {line} skipped as a title" for line, _ in self.titles]
        if self.header:
            line, names = self.header
            ends = f"edges join {quoted(names[self.source])} to {quoted(names[self.target])}"
            notes.append(f"line {line} is a header: {ends}" if line else ends)
            used = self.source, self.target, self.weight
            if unused := [quoted(name) for i, name in enumerate(names) if name and i not in used]:
                notes.append(f"columns not used: {', '.join(unused)}")
        elif (self.source, self.target) != (0, 1) and not self.has_marker:
            notes.append(f"edges join column {self.source + 1} to column {self.target + 1}")
        return notes


def layout_under(names: list[str], rows: Iterable[list[str]], choices: Choices) -> Layout:
    """The ends and the weights among columns of these names. A column without one is neither."""
    weight = None if choices.weight is None else _place(str(choices.weight), names)
    free = [i for i, name in enumerate(names) if name and i != weight and not is_measure(name)]
    count = max(SAMPLE_ROWS, 3 * JUDGED_CELLS // len(names) ** 2 * (len(free) > 2))  # pairs cost
    cells = zip_longest(names, *islice((row for row in rows if row != names), count), fillvalue="")
    columns = {i: Column(column[1:]) for i, column in enumerate(cells) if column[0]}
    if choices.ends:
        source, target = (_place(end, names, by_number=True) for end in choices.ends)
    else:
        source, target = _ends(names, columns, free)
    if len({source, target, weight}) < 3 or not columns.keys() >= {source, target}:
        raise InputError("the two ends and the weights need a column each, with a name")
    if weight is None and not choices.is_pattern:
        of_ends = twins({i: columns[i] for i in (*free, source, target)}, (source, target))
        others = {i: columns[i] for i in columns if i not in {source, target}.union(*of_ends)}
        weight = _weights(names, others, min(source, target), choices)
    return Layout(source=source, target=target, weight=weight, width=len(names))


def _place(name: str, names: list[str], by_number: bool = False) -> int:
    for spelled in str, str.casefold:
        if spelled(name) in (spellings := list(map(spelled, names))):
            return spellings.index(spelled(name))
    if by_number and is_index(name) and 0 < int(name) <= len(names):
        return int(name) - 1
    raise not_among(name, filter(None, names), "column")


def _ends(names: list[str], columns: dict[int, Column], free: list[int]) -> Pair:
    """Source and target are believed. Any other names only say which pair to presume."""
    stated = sources_and_targets(names)
    row_ids = [i for i in free if columns[i].is_row_id and is_row_name(names[i])]
    if sum(not columns[i].has_measures for i in free if i not in row_ids) < 2:
        row_ids = []  # the ends cannot do without them
    free = [i for i in free if i not in row_ids]
    first, second, *_ = dict.fromkeys([*free, *columns])
    named = stated or numbered_pairs(names)
    pairs = named or [(first, second)]
    ends = max(pairs, key=lambda pair: len(columns[pair[0]].values & columns[pair[1]].values))
    judged = {i: columns[i] for i in sorted({*free, *ends})}
    others: list[Pair] = []
    if len(judged) > 2 and (not stated or key(names[ends[0]]) == "start"):
        _check_not_a_mesh(names, judged)
        has_row_id = row_ids or (is_id(names[ends[0]]) and judged[ends[0]].is_row_id)
        ends, *others = likely_ends(judged, ends, is_favoured=not has_row_id)
    if row_ids and not named and may_be_tree(*(columns[i] for i in (row_ids[0], *ends))):
        others.append((row_ids[0], ends[0]))
    if others:
        listed = (f"{quoted(names[i])} and {quoted(names[j])}" for i, j in [ends, *others[:3]])
        raise InputError(f"the ends could be {', or '.join(listed)}; {_CHOOSE}")
    if not stated and not _pass_for_ends(names, judged, ends):
        raise InputError(f"cannot tell which columns hold the ends; {_CHOOSE}")
    return max(  # two vertices may have one name, but not one code
        [ends, *twins(judged, ends)], key=lambda p: len(judged[p[0]].values | judged[p[1]].values)
    )


def _pass_for_ends(names: list[str], columns: dict[int, Column], ends: Pair) -> bool:
    """Two that share no values, as in a bipartite graph, must show no sign of another role."""
    tails, heads = (columns[end] for end in ends)
    is_mixed = tails.has_words != heads.has_words and sum(c.has_words for c in columns.values()) > 1
    tail, head = (names[end] for end in ends)
    is_key = tails.is_row_id and (is_row_name(tail) or (is_id(tail) and not is_id(head)))
    is_odd = is_mixed or is_key or is_never_weight(tail) or is_never_weight(head)
    is_vouched = len(names) == 2 or tails.shares_with(heads)
    return (is_vouched or not is_odd) and max(weight_rank(tail), weight_rank(head)) < 3


def _check_not_a_mesh(names: list[str], columns: dict[int, Column]) -> None:
    for start, size in product(range(3), (3, 4)):  # a cell's number and kind may stand first
        corners = list(columns)[start : start + size]
        stems = {names[i][:-1] for i in corners if not is_index(names[i])}  # v1, v2, v3 or a, b, c
        if is_mesh([columns[i] for i in corners], is_expected=len(stems) == 1):
            raise InputError(
                f"the columns {', '.join(quoted(names[i]) for i in corners)} seem to be the "
                "corners of a mesh's triangles or cells; write a row for each side, or if two of "
                f"them are the ends, {_CHOOSE}"
            )


def _weights(names: list[str], others: dict[int, Column], end: int, choices: Choices) -> int | None:
    """The column with the clearest name, else the only numbers that are no id, kind or time."""

    def may_be(i: int) -> bool:
        column = others[i]
        if (column.is_row_id and is_id(names[i])) or (column.counts_rows and i < end):
            return False
        has_numbers = any(re.match(r"\W*\d", cell) for cell in column.cells[:SAMPLE_ROWS])
        return has_numbers and (choices.wants_values or not is_never_weight(names[i]))

    rank = max((weight_rank(names[i]) for i in others), default=0)
    candidates = [i for i in others if (weight_rank(names[i]) == rank if rank else may_be(i))]
    if len(candidates) > 1:
        first, second = (quoted(names[column]) for column in candidates[:2])
        raise InputError(
            f"the weights could be column {first} or {second}; choose one with --weight NAME "
            "(weight= in Python), or pass --edge-weights pattern"
        )
    return candidates[0] if candidates else None
