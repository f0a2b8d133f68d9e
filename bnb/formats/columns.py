"""The rows of an edge list, gathered into columns of text."""

import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from sys import intern

import numpy as np
from numpy.typing import NDArray

from bnb.formats.header import Layout
from bnb.formats.messages import at
from bnb.formats.numbers import Numbers, parse_numbers
from bnb.formats.table import Row
from bnb.model.words import counted, quoted

_WEIGHT_ATTRIBUTE = re.compile(r"""["']weight["']\s*:\s*(?:[\w.]+\()?["']?([^,)}"']*)""", re.I)


@dataclass(frozen=True)
class Columns:
    """Row i stands on lines[i] and reads names[ends[i, 0]], names[ends[i, 1]], values[i]."""

    names: list[str]
    """In order of first appearance."""
    ends: NDArray[np.int64]
    values: NDArray[np.object_]
    """Empty where the row has none."""
    lines: NDArray[np.int64]

    def __getitem__(self, rows: slice | NDArray[np.bool_]) -> "Columns":
        return Columns(self.names, self.ends[rows], self.values[rows], self.lines[rows])

    def __len__(self) -> int:
        return len(self.lines)

    def line_of(self, name: str) -> int:
        return int(self.lines[(self.ends == self.names.index(name)).any(axis=1).argmax()])

    def weights(self, delimiter: str) -> tuple[Numbers | None, list[str]]:
        """Return the values as numbers, or None if no row has one, and notes on them."""
        missing = int((self.values == "").sum())
        if missing == len(self):
            return None, []
        tokens = [value or "1" for value in self.values]
        notes = [f"weight 1 for {counted(missing, 'edge')} with none"] if missing else []
        return parse_numbers(tokens, self.lines.tolist(), delimiter), notes


def gather(rows: Iterable[Row], layout: Layout, ignore_extra_fields: bool) -> Columns:
    source, target, weight = layout.source, layout.target, layout.weight
    header = layout.header[1] if layout.header else None
    fewest, most = max(source, target) + 1, len(header) if header else 3
    index: dict[str, int] = {}
    ends, lines, values = array("q"), array("q"), []
    for line, fields in islice(rows, len(layout.above), None):
        width = len(fields)
        if width < fewest or not fields[source] or not fields[target]:
            raise at(line, f"a vertex is missing in {quoted(fields)}; give both ends of the edge")
        if width > most and not ignore_extra_fields:
            raise at(
                line,
                f"{width} fields where at most {most} fit; quote any field that holds the "
                "separator, or name all columns in a header (source, target, weight, ...)",
            )
        if fields == header:  # files that were joined repeat it
            continue
        ends.append(index.setdefault(fields[source], len(index)))
        ends.append(index.setdefault(fields[target], len(index)))
        lines.append(line)
        value = fields[weight] if weight is not None and weight < width else ""
        if value.startswith("{") and value.endswith("}"):
            attribute = _WEIGHT_ATTRIBUTE.search(value)
            value = attribute[1].strip() if attribute else ""
        values.append(intern(value))
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    return Columns(list(index), pairs, np.array(values, dtype=object), np.array(lines, np.int64))
