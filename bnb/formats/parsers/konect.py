"""KONECT's files: rows `U V [WEIGHT [TIME]]` under comments that give the kind and the counts."""

import re
from collections.abc import Hashable, Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.limits import check_size
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.listing.labels import typed
from bnb.formats.parsers.edge_list.columns import EdgeRows, gather
from bnb.formats.parsers.edge_list.doubts import check_times
from bnb.formats.parsers.edge_list.layout import Layout
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import parse_indices
from bnb.formats.text.table import Table
from bnb.model.words import counted

_KIND = re.compile(r"%\s*(sym|asym|bip)(?:\s+(\w*(?:weighted|signed)|positive|dynamic)\b.*)?")
_COUNTS = re.compile(r"%\s*(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})", re.ASCII)


def find_kind(text: Text) -> re.Match[str] | None:
    _, first = next(text.numbered(comments=()), (1, ""))
    return _KIND.fullmatch(first.lower())


def read_konect(text: Text, choices: Choices) -> Listing:
    if not (kind := find_kind(text)):
        raise at(1, "expected KONECT's first line; write one such as '% sym unweighted'")
    count_line, content = next(islice(text.numbered(comments=()), 1, None), (2, ""))
    table = Table(text)
    columns = gather(table, Layout(width=4), ignore_extra_fields=False)
    if not columns:
        raise InputError("the file holds no edges; check that it is the right one")
    counts = _COUNTS.fullmatch(content)
    m, *sizes = map(int, counts.groups()) if counts else (0, 0, 0)

    labels, ends, notes = _vertices(columns, sizes, kind[1] == "bip")
    listing = Listing("konect", labels, ends[:, 0], ends[:, 1], notes=notes)
    weights, weight_notes = columns.weights(table.delimiter)
    if len(columns) < m and (weights is None or weights.total() != m):
        raise at(
            count_line,
            f"this gives {counted(m, 'edge')}, but the file has {len(columns):,}; "
            "restore the file if it is cut off, or delete the line",
        )
    only_fill_the_column = kind[2] == "unweighted" and (columns.values == "1").all()
    if not (choices.is_pattern or only_fill_the_column):
        check_times(columns, choices)
        listing.edge_weights = weights
        listing.notes += weight_notes
    if any(len(fields) == 4 for _, fields in table.sample):
        listing.notes.append("times ignored")
    return listing


def _vertices(
    columns: EdgeRows, sizes: list[int], is_bipartite: bool
) -> tuple[Sequence[Hashable], NDArray[np.int64], list[str]]:
    """Return labels, ends and notes. Counts that fit keep the vertices that have no edge."""
    if columns.integers is None and not is_bipartite:
        return typed(columns.names), columns.ends, []
    numbers = parse_indices(columns.names, columns.first_lines(), "vertex number")[columns.ends]
    base = int(numbers.min(initial=1))
    do_fit = bool((numbers - base < sizes).all())
    n, notes = max(sizes), []
    if is_bipartite:
        shift = sizes[0] if do_fit else int(numbers[:, 0].max()) + 1 - base
        numbers[:, 1] += shift
        n, notes = sum(sizes), [f"bipartite, so vertex j of the second column is j + {shift}"]
    if do_fit:
        check_size(n, 0)
        return range(base, base + n), numbers - base, notes
    labels, ends = np.unique(numbers, return_inverse=True)
    return labels.tolist(), ends.reshape(-1, 2), notes
