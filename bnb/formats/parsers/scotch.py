"""Scotch's source graphs: a version, counts and flags, and then each vertex with its neighbours."""

import re
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from bnb.errors import InputError
from bnb.formats.deadline import watched
from bnb.formats.limits import check_size
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.entries import Listing
from bnb.formats.text.decoding import Text
from bnb.formats.text.integers import integer_lines
from bnb.model.graph import Numbers

_HEADER = re.compile(r"\s*0\s+(\d{1,18})\s+(\d{1,18})\s+([01])\s+([01]{1,3})(?!\S)", re.ASCII)
_CUT_OFF = (
    "the numbers do not fit the counts of the Scotch header; restore the file, or correct them"
)


def looks_like_scotch(text: Text) -> bool:
    opening = "\n".join(" ".join(line[:100].split()) for _, line in islice(text.numbered(), 3))
    flags = "[01]{1,3}" if text.extension in (".grf", ".src") else "[01]{3}"
    return bool(re.fullmatch(rf"0\n\d+ \d+\n[01] {flags}", opening))


def read_scotch(text: Text, choices: Choices) -> Listing:
    if not (header := _HEADER.match(text.content)):
        raise InputError("expected a Scotch header; write '0', 'VERTICES ARCS' and 'BASE FLAGS'")
    n, arcs, base = map(int, header.group(1, 2, 3))
    has_labels, has_edge_weights, has_node_weights = map(int, header[4].zfill(3))
    check_size(n, arcs // 2)
    read = integer_lines(Text(text.content[header.end() :], "", ()).blocks())
    if read is None:
        raise InputError("a Scotch graph holds only plain whole numbers; remove anything else")
    numbers, before, step = read.values, has_labels + has_node_weights, 1 + has_edge_weights
    if len(numbers) != n * (before + 1) + arcs * step:
        raise InputError(_CUT_OFF)

    starts = _vertex_starts(numbers.tolist(), n, before, step)
    in_arcs = np.ones(len(numbers), bool)
    in_arcs[starts[:, None] + np.arange(before + 1)] = False
    entries = numbers[in_arcs].reshape(-1, step)  # a weight stands before its neighbour
    labels = numbers[starts] if has_labels else np.arange(base, base + n)
    order = labels.argsort()
    heads = order[labels.searchsorted(entries[:, -1], sorter=order).clip(max=n - 1)]
    if (labels[heads] != entries[:, -1]).any() or (np.diff(labels[order]) == 0).any():
        raise InputError("a neighbour is no vertex, or two vertices share a label; check the base")

    tails = np.arange(n).repeat(numbers[starts + before])
    listing = Listing("scotch", labels.tolist(), tails, heads)
    if has_edge_weights and not choices.is_pattern:
        listing.edge_weights = Numbers(entries[:, 0].astype(object))
    if has_node_weights:
        listing.node_weights = [Numbers(numbers[starts + has_labels].astype(object))]
    if not listing.is_symmetric():
        raise InputError("an edge is missing or different at one end; Scotch lists it at both")
    return listing.one_way()


def _vertex_starts(numbers: list[int], n: int, before: int, step: int) -> NDArray[np.int64]:
    """Line ends mean nothing: each vertex's degree says where the next one begins."""
    starts, start = [], 0
    for _ in watched(range(n)):
        if start + before >= len(numbers):
            raise InputError(_CUT_OFF)
        starts.append(start)
        start += before + 1 + step * numbers[start + before]
    if start != len(numbers):
        raise InputError(_CUT_OFF)
    return np.array(starts)
