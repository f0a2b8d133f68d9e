"""The rows of an edge list, gathered into columns of text."""

import re
from array import array
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from sys import intern

import numpy as np
from numpy.typing import NDArray

from bnb.formats.deadline import look_at_the_clock, watched
from bnb.formats.parsers.edge_list.header import MARKER
from bnb.formats.parsers.edge_list.layout import Layout
from bnb.formats.places import at
from bnb.formats.text.integers import plain_integers
from bnb.formats.text.numerals import parse_numbers
from bnb.formats.text.table import SAMPLE_ROWS, Table
from bnb.model.graph import Numbers
from bnb.model.numbers import is_index
from bnb.model.words import counted, quoted

_NUMERIC_ATTRIBUTE = re.compile(r"""["']([^"']+)["']\s*:\s*(?:[\w.]+\()?[-+.]?\d""")


@dataclass(frozen=True)
class EdgeRows:
    """Row i stands on lines[i] and reads names[ends[i, 0]], names[ends[i, 1]], values[i]."""

    names: list[str]
    """In order of first appearance."""
    ends: NDArray[np.int64]
    values: NDArray[np.object_]
    """Empty where the row has none."""
    lines: NDArray[np.int64]

    def __getitem__(self, rows: slice | NDArray[np.bool_]) -> "EdgeRows":
        return EdgeRows(self.names, self.ends[rows], self.values[rows], self.lines[rows])

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def integers(self) -> NDArray[np.int64] | None:
        """The names' values, if all are plain whole numbers."""
        return plain_integers(self.names)

    def line_of(self, name: str) -> int:
        return int(self.lines[(self.ends == self.names.index(name)).any(axis=1).argmax()])

    def first_lines(self) -> list[int]:
        """The line on which each name first stands."""
        _, firsts = np.unique(self.ends, return_index=True)
        return self.lines[firsts // 2].tolist()

    def sample(self, count: int = SAMPLE_ROWS) -> list[tuple[str, str, str]]:
        """The opening rows."""
        rows = zip(self.ends[:count].tolist(), self.values, strict=False)
        return [(self.names[tail], self.names[head], value) for (tail, head), value in rows]

    def weights(self, delimiter: str) -> tuple[Numbers | None, list[str]]:
        """Return the values as numbers, or None if no row has one, and notes on them."""
        missing = int((self.values == "").sum())
        if missing == len(self):
            return None, []
        tokens = [value or "1" for value in self.values.tolist()]
        notes = [f"weight 1 for {counted(missing, 'edge')} with none"] if missing else []
        return parse_numbers(tokens, self.lines.tolist(), delimiter), notes


def gather(table: Table, layout: Layout, ignore_extra_fields: bool) -> EdgeRows:
    return _gather_integers(table, layout) or _gather_rows(table, layout, ignore_extra_fields)


def numeric_attributes(table: Table) -> list[str]:
    """Those in the opening rows, if these end in attributes as NetworkX writes them."""
    fields = (row[-1] for _, row in table.sample if row[-1].startswith("{"))
    return list(dict.fromkeys(key for f in fields for key in _NUMERIC_ATTRIBUTE.findall(f)))


def _gather_integers(table: Table, layout: Layout) -> EdgeRows | None:
    """What `_gather_rows` would return, if the rows hold only plain numbers, and none is faulty."""
    header = layout.header[1] if layout.header else None
    first_line, _ = next(islice(table, len(layout.above), None), (0, None))
    if not first_line or (header and all(map(is_index, header))):  # a row may repeat the header
        return None
    if (read := table.integers(first_line)) is None:
        return None
    lines = np.flatnonzero(read.widths)
    widths = read.widths[lines]
    if widths.min() <= max(layout.source, layout.target) or widths.max() > layout.width:
        return None
    starts = widths.cumsum() - widths
    values = np.full(len(lines), "", object)
    if layout.weight is not None and (weighted := widths > layout.weight).any():
        spellings, which = _distinct(read.values[starts[weighted] + layout.weight])
        values[weighted] = np.array(spellings, object)[which]
    numbers = read.values[np.add.outer(starts, [layout.source, layout.target]).ravel()]
    del read, starts, widths  # what follows is the peak of a large file's memory
    look_at_the_clock(len(lines))
    names, ends = _distinct(numbers)
    return EdgeRows(names, ends.reshape(-1, 2), values, lines + first_line)


def _distinct(numbers: NDArray[np.int64]) -> tuple[list[str], NDArray[np.int64]]:
    """Their spellings in order of first appearance, and the place of each number among those."""
    sparse = numbers.max() > 2 * len(numbers)
    keys = np.unique(numbers, return_inverse=True)[1] if sparse else numbers
    first = np.full(keys.max() + 1, len(keys))
    np.minimum.at(first, keys, np.arange(len(keys)))
    firsts = np.sort(first[first < len(keys)])
    look_at_the_clock(len(firsts))
    place = np.zeros_like(first)
    place[keys[firsts]] = np.arange(len(firsts))
    return list(map(str, watched(numbers[firsts].tolist()))), place[keys]


def _gather_rows(rows: Table, layout: Layout, ignore_extra_fields: bool) -> EdgeRows:
    source, target, weight = layout.source, layout.target, layout.weight
    header = layout.header[1] if layout.header else None
    fewest, most = max(source, target) + 1, layout.width
    key = rf"""["']{re.escape(layout.attribute)}["']"""
    weight_attribute = re.compile(rf"""{key}\s*:\s*(?:[\w.]+\()?["']?([^,)}}"']*)""", re.I)
    index: dict[str, int] = {}
    ends, lines, values = array("q"), array("q"), []
    for line, fields in islice(rows, len(layout.above), None):
        width = len(fields)
        if width < fewest or not fields[source] or not fields[target]:
            advice = "remove the brackets" if fields[0].startswith("(") else "give both ends"
            raise at(line, f"a vertex is missing in {quoted(fields)}; {advice} of the edge")
        if width > most and not ignore_extra_fields:
            raise at(
                line,
                f"{width} fields where at most {most} fit; quote any field that holds the "
                "separator, pass --ends, or name all columns in a header (source, target, ...)",
            )
        if layout.has_marker and not MARKER.fullmatch(fields[1]):
            raise at(line, "this row lacks the mark between its ends that others have; add it")
        if fields == header:  # files that were joined repeat it
            continue
        ends.append(index.setdefault(fields[source], len(index)))
        ends.append(index.setdefault(fields[target], len(index)))
        lines.append(line)
        value = fields[weight] if weight is not None and weight < width else ""
        if value.startswith("{") and value.endswith("}"):
            attribute = weight_attribute.search(value)
            value = attribute[1].strip() if attribute else ""
        values.append(intern(value))
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    return EdgeRows(list(index), pairs, np.array(values, dtype=object), np.array(lines, np.int64))
