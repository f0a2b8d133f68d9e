"""Which two columns of a table hold the ends of its edges. A few tests of the data decide.

The ends draw on one set of values. They seldom make a loop or repeat a pair, and they often list
each edge both ways, or always the lower end first. A row id never repeats.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import combinations, permutations

from bnb.formats.listing.times import kind_of_times
from bnb.formats.text.numerals import is_number
from bnb.formats.text.table import SAMPLE_ROWS
from bnb.model.numbers import is_index

Pair = tuple[int, int]

JUDGED_CELLS = 60_000  # the ends of a large graph share few values within its opening rows
_FEW_ROWS = 6  # fewer show any pattern by chance
_FEW_NUMBERS = 10  # in fewer rows, small weights pass for vertices
_FIRST_COLUMNS = 5  # where to look for ends that share no value, as in a bipartite graph
_HEAD_START = 1.0  # of the presumed pair: one test's worth
_CLEAR_LEAD = 1.0  # a closer race is the user's to decide
_BEYOND_CHANCE = 3.25  # two columns of weights share their values too, but seldom reach this merit
_FRACTION = re.compile(r"[.,]\d*[1-9]")


class Column:
    """The opening cells of a column, as text."""

    def __init__(self, cells: Sequence[str]) -> None:
        # One gap or one column of floats makes pandas write 7 as 7.0.
        self.cells = [cell.removesuffix(".0") for cell in cells]
        self.values = set(self.cells) - {""}
        self.has_integers = bool(self.values) and all(map(is_index, self.values))
        self.has_words = not any(map(is_number, self.cells[:SAMPLE_ROWS]))
        numbers = [int(cell) for cell in self.cells if cell] if self.has_integers else []
        is_telling = len(numbers) >= _FEW_NUMBERS or numbers == sorted(numbers)
        self.is_row_id = is_telling and len(set(numbers)) == len(numbers) > 2
        self.counts_rows = self.is_row_id and max(numbers) <= len(self.cells)

    @cached_property
    def has_measures(self) -> bool:
        """Fractions or times."""
        cells = self.cells[:SAMPLE_ROWS]
        is_fractional = all(map(is_number, cells)) and any(map(_FRACTION.search, cells))
        return is_fractional or kind_of_times(cells) in ("dates", "Unix times")

    def shares_with(self, other: "Column") -> bool:
        fewer = min(len(self.values), len(other.values))
        return 3 * len(self.values & other.values) >= fewer > 0


class Candidate:
    """Two columns, and how well they pass for the ends."""

    def __init__(self, tails: Column, heads: Column) -> None:
        common, both = tails.values & heads.values, tails.values | heads.values
        rows = [row for row in zip(tails.cells, heads.cells, strict=True) if all(row)]
        arcs = set(rows)
        edges = {(tail, head) for tail, head in arcs if tail != head}
        are_integers = tails.has_integers and heads.has_integers
        is_one_run = are_integers and max(map(int, both)) - min(map(int, both)) < len(both)
        is_one_set = bool(common) or is_one_run
        has_no_repeat, loops = len(arcs) == len(rows), len(arcs) - len(edges)
        has_no_loop = not loops or (has_no_repeat and loops == len(both))  # or one at every vertex
        is_orderly = all((head, tail) in edges for tail, head in edges) or (
            are_integers and is_one_set and len({int(u) < int(v) for u, v in edges}) == 1
        )
        row_ids = tails.is_row_id + heads.is_row_id
        oddities = row_ids or (tails.has_measures or heads.has_measures)
        is_star = 1 in (len(tails.values), len(heads.values)) and len(arcs) > 1
        is_renaming = len(arcs) == len(tails.values) == len(heads.values)
        is_apart = not (is_one_set or is_star) and len(tails.cells) >= _FEW_ROWS

        # An end that never repeats makes a tree or a ring. A name beside its code makes nothing.
        are_labels = any(map(str.isalnum, "".join(heads.cells[:SAMPLE_ROWS])))  # and no mere marks
        self.is_possible = (
            2 * len(rows) > len(tails.cells)
            and bool(edges)
            and are_labels
            and not ((row_ids and (is_apart or not has_no_loop)) or (is_renaming and is_apart))
        )
        self.is_likely = tails.shares_with(heads) and (has_no_loop or tails.has_words)
        self.merit = self.is_possible * (
            2 * len(common) / max(len(both), 1)
            + (bool(common) and tails.has_words)
            + (has_no_loop + has_no_repeat + is_orderly - oddities)
        )


def likely_ends(
    columns: Mapping[int, Column], presumed: Pair, is_favoured: bool = True
) -> list[Pair]:
    """The pairs of columns that may be the ends, best first. Just one, if the data decide."""
    tails, heads = (columns[end] for end in presumed)
    are_plain = all(end.has_integers and not end.has_measures for end in (tails, heads))
    if are_plain and len(tails.cells) < _FEW_NUMBERS and not tails.counts_rows:
        return [presumed]
    own = Candidate(tails, heads)
    rivals = {
        pair: Candidate(*(columns[end] for end in pair))
        for pair in combinations(columns, 2)
        if {*pair} != {*presumed} and _may_rival(columns, pair, own.is_possible)
    }
    merits = {presumed: own.merit + _HEAD_START * (own.is_possible and is_favoured)} | {
        pair: rival.merit
        for pair, rival in rivals.items()
        if rival.is_likely or not own.is_possible
    }
    best, *others = sorted(merits, key=merits.__getitem__, reverse=True)
    if best == presumed and is_favoured:
        return [best]
    same = [{*twin} for twin in twins(columns, best)]
    close = [p for p in others if merits[p] > merits[best] - _CLEAR_LEAD and {*p} not in same]
    may_be_weights = not columns[best[0]].has_words and {*best}.isdisjoint(presumed)
    is_chance = may_be_weights and (merits[best] < _BEYOND_CHANCE or len(tails.cells) < _FEW_ROWS)
    is_sure = best == presumed or (rivals[best].is_likely and not is_chance)
    return [best, *close] if close or is_sure else [best, presumed]


def _may_rival(columns: Mapping[int, Column], pair: Pair, is_presumed_possible: bool) -> bool:
    one, other = (columns[end] for end in pair)
    if one.has_words != other.has_words or (is_presumed_possible and one.has_measures):
        return False
    return one.shares_with(other) or (not is_presumed_possible and pair[1] < _FIRST_COLUMNS)


def may_be_tree(ids: Column, tails: Column, heads: Column) -> bool:
    """May the row ids and the tails be children and their parents, and the heads be weights?"""
    tree = Candidate(ids, tails)
    return tree.is_possible and tree.is_likely and Candidate(tails, heads).merit < _BEYOND_CHANCE


def twins(columns: Mapping[int, Column], ends: Pair) -> list[Pair]:
    """The other pairs that stand for the same vertices, as codes do beside names."""

    def cells(pair: Pair) -> list[str]:
        return columns[pair[0]].cells + columns[pair[1]].cells

    def are_tied(one: list[str], other: list[str]) -> bool:
        return len(set(zip(one, other, strict=True))) in (len(set(one)), len(set(other)))

    return [
        pair
        for pair in permutations((column for column in columns if column not in ends), 2)
        if columns[pair[0]].shares_with(columns[pair[1]]) and are_tied(cells(ends), cells(pair))
    ]


def is_mesh(corners: Sequence[Column], is_expected: bool = False) -> bool:
    """Are the rows cells, such as triangles, that hang together by their sides?"""
    ties = sum(one.shares_with(other) for one, other in combinations(corners, 2))
    if len(corners) < 3 or ties < len(corners) - 1:
        return False
    cells = [frozenset(row) for row in zip(*(each.cells for each in corners), strict=True)]
    are_cells = len(set(cells)) == len(cells) and all(len(cell) == len(corners) for cell in cells)
    if len(cells) < (2 if is_expected else _FEW_ROWS) or not are_cells:
        return False
    sides = Counter(frozenset(side) for cell in cells for side in combinations(cell, 2))
    is_surface = len(corners) > 3 or max(sides.values()) == 2
    return is_surface and sides.total() - len(sides) >= len(cells) - 1


def doubt_about(rows: Sequence[Sequence[str]]) -> str | None:
    """What else these rows may be, if not two ends and a weight each."""
    columns = dict(enumerate(map(Column, zip(*rows, strict=True))))
    if len(rows) < 3 or not all(columns[2].cells):
        return None
    if len(rows) == len(columns[0].values) == 3 and all(
        row[1].isalpha() and row[1] == rows[0][1] for row in rows
    ):
        return None  # so small a star is as likely as anything
    if is_mesh(list(columns.values())):
        return "the rows may be the triangles of a mesh"
    first, second = likely_ends(columns, (0, 1))[0]
    other_roles = "hold row numbers, times, weights or a marker, as in SIF"
    return None if second == 1 else f"column {2 - first} may {other_roles}, beside the two ends"
