"""`instance.txt`: a count line, edges, and optional `v` and `k` lines."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.limits import check_size
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing, spread
from bnb.formats.parsers.edge_list.columns import EdgeRows
from bnb.formats.places import at
from bnb.formats.text.numerals import integer_value, parse_numbers
from bnb.model.graph import Numbers
from bnb.model.numbers import is_index
from bnb.model.words import counted, quoted


class CountedList:
    """A list whose first row is taken as the counts `n m`."""

    def __init__(self, columns: EdgeRows) -> None:
        self.line = int(columns.lines[0])
        self.n, self.m = (int(columns.names[name]) for name in columns.ends[0])
        body = columns[1:]
        if columns.integers is None:
            kinds = np.array([name.lower() if len(name) == 1 else "" for name in columns.names])
            self._numbers = np.fromiter(map(_vertex_number, watched(columns.names)), np.int64)
        else:
            kinds, self._numbers = np.full(len(columns.names), ""), columns.integers
        kind = kinds[body.ends[:, 0]]
        self.edges = body[(kind != "v") & (kind != "k")]
        self.v_rows, self.k_rows = body[kind == "v"], body[kind == "k"]
        self._mentions = np.concatenate([self.edges.ends.ravel(), self.v_rows.ends[:, 1]])
        self.base = 0 if (self._numbers[self._mentions] == 0).any() else 1

    @staticmethod
    def begins(columns: EdgeRows) -> bool:
        """Is the first row two whole numbers?"""
        return not columns.values[0] and all(is_index(columns.names[i]) for i in columns.ends[0])

    def has_only_numbers(self) -> bool:
        return bool((self._numbers[self._mentions] >= 0).all())

    def fits_swapped(self) -> bool:
        """Would the counts hold as `m n`?"""
        vertices = self._vertices(self._mentions)
        return len(self.edges) == self.n and bool(((vertices >= 0) & (vertices < self.m)).all())

    def count_fault(self) -> str | None:
        if len(self.edges) == self.m:
            return None
        return f"the file has {counted(len(self.edges), 'edge line')}, not {self.m:,}"

    def label_fault(self) -> str | None:
        if self.n == 0 and len(self._mentions):
            return "there are no vertices"
        vertices = self._vertices(self._mentions)
        for index in np.flatnonzero((vertices < 0) | (vertices >= self.n))[:1]:
            line = np.concatenate([self.edges.lines.repeat(2), self.v_rows.lines])[index]
            label = quoted(self.edges.names[self._mentions[index]])
            return f"vertex {label} on line {line} is outside {self.base}..{self.n - 1 + self.base}"
        return None

    def listing(self, delimiter: str, choices: Choices) -> Listing:
        try:
            check_size(self.n, self.m)
        except InputError as error:
            raise at(self.line, str(error)) from None
        if fault := self.count_fault() or self.label_fault():
            raise at(self.line, f"{fault}; restore the file, or correct the counts")
        weights, notes = (None, []) if choices.is_pattern else self.edges.weights(delimiter)
        tails, heads = self._vertices(self.edges.ends).T
        labels = range(self.base, self.base + self.n)
        node_weights, k = self._node_weights(delimiter), self._k(delimiter)
        return Listing("instance", labels, tails, heads, weights, node_weights, k, notes)

    def _vertices(self, names: NDArray[np.int64]) -> NDArray[np.int64]:
        return self._numbers[names] - self.base

    def _node_weights(self, delimiter: str) -> list[Numbers]:
        rows = self.v_rows
        if not rows:
            return []
        for line in rows.lines[rows.values == ""][:1]:
            raise at(line, "the weight is missing; write 'v VERTEX WEIGHT'")
        numbers = parse_numbers(rows.values.tolist(), rows.lines.tolist(), delimiter)
        return [spread(numbers, self._vertices(rows.ends[:, 1]), self.n, rows.lines.tolist())]

    def _k(self, delimiter: str) -> Fraction | None:
        rows = self.k_rows
        if not rows:
            return None
        if len(rows) > 1 or rows.values[0]:
            raise at(rows.lines[-1], "k takes one value; keep a single line 'k VALUE'")
        k = parse_numbers([rows.names[rows.ends[0, 1]]], rows.lines.tolist(), delimiter)
        return Fraction(k.numerators[0], k.denominator)


def _vertex_number(name: str) -> int:
    value = integer_value(name)
    return value if value is not None and 0 <= value < 2**62 else -1
