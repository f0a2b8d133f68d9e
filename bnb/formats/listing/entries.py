"""A graph as a source lists it, and the rules for loops and repeats that make it a `Graph`."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from bnb.formats.deadline import look_at_the_clock
from bnb.formats.limits import check_size
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.labels import in_vertex_order, slip_notes
from bnb.formats.listing.laplacian import AS_THEY_STAND, is_laplacian
from bnb.formats.listing.scaling import scaled, scaled_node_weights, unit_weights
from bnb.formats.places import at
from bnb.model.graph import Graph, Numbers, Weights
from bnb.model.words import counted


@dataclass
class Listing:
    """Entry i joins labels[tails[i]] and labels[heads[i]]. Weights not given are all 1."""

    format: str
    labels: Sequence[Hashable]
    """A range, or labels in order of first appearance."""
    tails: NDArray[np.int64]
    heads: NDArray[np.int64]
    edge_weights: Numbers | None = None
    node_weights: list[Numbers] = field(default_factory=list)
    """One for each weight that a vertex has."""
    k: Fraction | None = None
    notes: list[str] = field(default_factory=list)
    origin: str = "as given"
    """Where the edge weights stood, in words that follow "edge weights"."""
    node_origin: str = "as given"
    own_order: list[int] | slice | None = field(default_factory=lambda: slice(None))
    """The places in `labels` of the vertices as the source's users may count them."""
    coordinates: NDArray[np.float64] | None = None

    def count_parallel_edges(self) -> None:
        """Let the entries of a multigraph without weights add up."""
        if len(np.unique(self.tails << 32 | self.heads)) < len(self.tails):
            self.edge_weights, self.origin = ones(len(self.tails)), "count parallel edges"

    def is_symmetric(self) -> bool:
        """Does each entry stand as often in the other direction, with the same weight?"""
        forward, backward = self.tails << 32 | self.heads, self.heads << 32 | self.tails
        if self.edge_weights is None:
            return np.array_equal(np.sort(forward), np.sort(backward))
        values = self.edge_weights.numerators
        rank = {value: place for place, value in enumerate(set(values))}
        ranks = np.fromiter(map(rank.__getitem__, values), np.int64, len(values))
        there, back = np.lexsort((ranks, forward)), np.lexsort((ranks, backward))
        return np.array_equal(forward[there], backward[back]) and np.array_equal(
            ranks[there], ranks[back]
        )

    def one_way(self) -> "Listing":
        """Keep one direction of a symmetric listing."""
        once = self.tails <= self.heads
        kept = None if self.edge_weights is None else self.edge_weights[once]
        return replace(self, tails=self.tails[once], heads=self.heads[once], edge_weights=kept)

    def graph(self, choices: Choices) -> Graph:
        check_size(len(self.labels), 0)
        values = self.edge_weights
        if values is None or choices.is_raw or not is_laplacian(self.tails, self.heads, values):
            return self._graph()
        off = self.tails != self.heads
        weights = Numbers(-values.numerators[off], values.denominator)
        origin = f"from a Laplacian, with the sign changed ({AS_THEY_STAND})"
        tails, heads = self.tails[off], self.heads[off]
        return replace(self, tails=tails, heads=heads, edge_weights=weights, origin=origin)._graph()

    def _graph(self) -> Graph:
        n = len(self.labels)
        notes = [
            "every edge weighs 1" if self.edge_weights is None else f"edge weights {self.origin}",
            *node_weight_notes(len(self.node_weights), self.node_origin),
            *self.notes,
        ]
        labels: Sequence[Hashable]
        if isinstance(self.labels, range):
            labels, place = self.labels, np.arange(n)
        else:
            labels, place = in_vertex_order(self.labels)
            look_at_the_clock(n)
            notes += slip_notes(labels)
        look_at_the_clock(len(self.tails))
        ends, edge_weights = self._merged(place, notes)
        look_at_the_clock(len(ends))
        check_size(n, len(ends))
        order = np.argsort(place)
        node_weights = [scaled_node_weights(each[order], labels) for each in self.node_weights]
        own_order = place[:0] if self.own_order is None else place[self.own_order]
        return Graph(
            labels,
            ends,
            edge_weights,
            node_weights[0] if node_weights else unit_weights(n),
            self.k,
            self.format,
            tuple(notes),
            own_order if (np.diff(own_order) < 0).any() else None,
            further_weights=tuple(node_weights[1:]),
            coordinates=None if self.coordinates is None else self.coordinates[order],
        )

    def _merged(
        self, place: NDArray[np.int64], notes: list[str]
    ) -> tuple[NDArray[np.int64], Weights]:
        n = len(place)
        kept = np.flatnonzero(self.tails != self.heads)
        if loops := len(self.tails) - len(kept):
            notes.append(f"{counted(loops, 'loop')} dropped")
        tails, heads = place[self.tails[kept]], place[self.heads[kept]]
        pairs = np.minimum(tails, heads) * n + np.maximum(tails, heads)
        order = np.argsort(pairs, kind="stable")
        starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
        ends = np.column_stack(np.divmod(pairs[order[starts]], n))
        repeats = len(kept) - len(starts)

        if self.edge_weights is None:
            if repeats:
                notes.append(f"{counted(repeats, 'repeat')} of an edge counted once")
            return ends, unit_weights(len(ends))
        values = self.edge_weights.numerators[kept[order]]
        if repeats and _is_mirrored(tails[order], heads[order], values, starts):
            notes.append("every edge stands once in each direction, and counts once")
            values = values[starts]
        elif repeats:
            notes.append(f"{counted(repeats, 'repeat')} of an edge added to its weight")
            values = np.add.reduceat(values, starts)
        return ends, scaled(Numbers(values, self.edge_weights.denominator), "edge")


def _is_mirrored(
    tails: NDArray[np.int64],
    heads: NDArray[np.int64],
    values: NDArray[np.object_],
    starts: NDArray[np.int64],
) -> bool:
    """Does each pair, in entries sorted by pair, stand once each way with equal values?"""
    return (
        np.array_equal(starts, np.arange(0, len(tails), 2))
        and np.array_equal(tails[0::2], heads[1::2])
        and np.array_equal(values[0::2], values[1::2])
    )


def node_weight_notes(count: int, origin: str) -> list[str]:
    return [f"node weights {origin}" + f", {count} for each vertex" * (count > 1)] * bool(count)


def ones(count: int) -> Numbers:
    """Explicit weights of 1, for a multigraph: unlike no weights, they add up."""
    return Numbers(np.ones(count, dtype=object))


def spread(numbers: Numbers, vertices: NDArray[np.int64], n: int, lines: Sequence[int]) -> Numbers:
    """Give each vertex that the lines name its weight, and the others weight 1."""
    numerators = np.full(n, numbers.denominator, dtype=object)
    numerators[vertices] = numbers.numerators
    for entry in np.flatnonzero(numbers.numerators < 0)[:1]:
        raise at(lines[entry], "the weight is negative; node weights must be 0 or more")
    for entry in np.flatnonzero(numerators[vertices] != numbers.numerators)[:1]:
        raise at(lines[entry], "another line gives this vertex another weight; keep one of them")
    return Numbers(numerators, numbers.denominator)
