"""Finding automorphisms, by colour refinement and a modest random search.

Any set of automorphisms is sound to use, so the search may give up. Colours are hashes, which only
guide it: each permutation is checked against the graph before it is returned.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.counting import costs
from bounds.counting.restriction import Restriction
from bounds.graphs.components import components
from bounds.instance import Ints, Stop

Colours: TypeAlias = NDArray[np.uint64]

CANDIDATES = 12
"""Images that are tried for one vertex before the search backs up."""
MOST_MISSES, MOST_REPEATS = 3, 8
"""Searches in a row that fail; and that join no orbits, as half of them may by chance."""


def scrambled(values: NDArray[np.integer]) -> Colours:
    """A hash of each."""
    mixed = values.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(1)
    mixed = (mixed ^ mixed >> np.uint64(31)) * np.uint64(0xBF58476D1CE4E5B9)
    return mixed ^ mixed >> np.uint64(29)


def own_colours(restriction: Restriction) -> Colours:
    """A hash of each vertex's mass and bias."""
    return scrambled(scrambled(restriction.graph.mass) + restriction.bias.astype(np.uint64))


class Orbit(NamedTuple):
    vertices: Ints
    """The one that was asked for comes first."""
    permutations: Ints
    """One a row. They generate the orbit."""


class _Level(NamedTuple):
    """The colours after one more vertex has been singled out, and the vertices in their order."""

    colours: Colours
    order: Ints

    def matches(self, other: "_Level") -> bool:
        return np.array_equal(self.colours[self.order], other.colours[other.order])


class Symmetries:
    """Of a restriction: the permutations that keep its masses, biases and edge weights."""

    def __init__(
        self,
        restriction: Restriction,
        allowance: float,
        rng: np.random.Generator,
        stop: Stop,
        most_cells: float = math.inf,
    ) -> None:
        """The first refinement ends early once it has more than `most_cells`."""
        self.work, self._allowance, self._rng, self._stop = 0.0, allowance, rng, stop
        self._graph, self._bias, graph = restriction.graph, restriction.bias, restriction.graph
        self._tail, self._tints = graph.tail, scrambled(graph.weight) | np.uint64(1)
        self._keys = self._tail * graph.n + graph.head
        self._top = self._refined(own_colours(restriction), most_cells)
        _, self.cell, sizes = np.unique(self._top.colours, return_inverse=True, return_counts=True)
        self.cell_size: Ints = sizes[self.cell]
        """For each vertex, how many look like it. Its orbit is among them."""

    @property
    def is_spent(self) -> bool:
        return self.work > self._allowance or self._stop()

    def orbit(self, vertex: int) -> Orbit:
        """As much of it as is found."""
        found: list[Ints] = []
        base, misses = [self._singled(self._top, vertex)], 0
        alike, inside = self.cell == self.cell[vertex], np.arange(self._graph.n) == vertex
        while misses < MOST_MISSES and len(others := np.flatnonzero(alike & ~inside)):
            # Among twins, the permutation to the farthest one shifts all that lie between.
            farthest = others[np.abs(others - vertex).argmax()]
            image = int(self._rng.choice(others) if found else farthest)
            if (permutation := self._search(base, image)) is None:
                alike[image], misses = False, misses + 1
                continue
            found.append(permutation)
            label = orbits(np.array(found))
            inside, misses = label == label[vertex], 0
        inside[vertex] = False
        rows = np.array(found, np.int64).reshape(len(found), self._graph.n)
        return Orbit(np.append(vertex, np.flatnonzero(inside)), rows)

    def generators(self) -> tuple[Ints, Ints]:
        """Random automorphisms, until they join no more orbits of arcs; and those orbits."""
        vertex, label = int(self.cell_size.argmax()), np.arange(len(self._keys))
        base = [self._singled(self._top, vertex)]
        alike = np.flatnonzero(self.cell == self.cell[vertex])
        found, on_arcs, misses = [np.arange(self._graph.n)], [self._graph.twin], 0
        while misses < MOST_REPEATS and label.any():
            misses += 1
            if (permutation := self._search(base, int(self._rng.choice(alike)))) is not None:
                joined = orbits(np.array([*on_arcs, self._on_arcs(permutation)]))
                if joined.max() < label.max():
                    found.append(permutation)
                    on_arcs.append(self._on_arcs(permutation))
                    label, misses = joined, 0
        return np.array(found), orbits(np.array(on_arcs))

    def _search(self, base: list[_Level], image: int) -> Ints | None:
        """An automorphism that takes the first vertex of `base` to `image`.

        `base` singles out one vertex after another, and grows as it is needed. A depth-first search
        looks for their images.
        """
        stack = [(self._top, [image])]
        while stack and not self.is_spent:
            (above, images), depth = stack[-1], len(stack) - 1
            if not images:
                stack.pop()
            elif (level := self._singled(above, images.pop())).matches(base[depth]):
                guess = np.empty_like(level.order)
                guess[base[depth].order] = level.order
                if self._is_automorphism(guess):
                    return guess
                colours, first, sizes = np.unique(
                    base[depth].colours, return_index=True, return_counts=True
                )
                if sizes[cell := sizes.argmax()] > 1:
                    if len(base) == len(stack):
                        base.append(self._singled(base[depth], first[cell]))
                    alike = self._rng.permutation(np.flatnonzero(level.colours == colours[cell]))
                    stack.append((level, alike[:CANDIDATES].tolist()))
        return None

    def _singled(self, level: _Level, vertex: int) -> _Level:
        colours = level.colours.copy()
        colours[vertex] ^= np.uint64(1)
        return self._refined(colours)

    def _refined(self, colours: Colours, most_cells: float = math.inf) -> _Level:
        """Tell vertices apart by their neighbours' colours, until that tells no more."""
        graph, count, before = self._graph, 0, -1
        sums = np.zeros(len(graph.head) + 1, np.uint64)
        while before < count < min(graph.n, most_cells + 1) and not self.is_spent:
            self.work += costs.refinement(*graph.size)
            np.cumsum(scrambled(colours)[graph.head] * self._tints, out=sums[1:])
            colours = scrambled(colours + np.diff(sums[graph.start]))
            before, count = count, 1 + int(np.count_nonzero(np.diff(np.sort(colours))))
        return _Level(colours, colours.argsort(kind="stable"))

    def _on_arcs(self, permutation: Ints) -> Ints:
        """The image of each arc, if the permutation is an automorphism."""
        keys = permutation[self._tail] * self._graph.n + permutation[self._graph.head]
        return np.minimum(self._keys.searchsorted(keys), len(keys) - 1)

    def _is_automorphism(self, permutation: Ints) -> bool:
        graph, arcs = self._graph, self._on_arcs(permutation)
        self.work += costs.refinement(*graph.size)
        pairs = [
            (self._tail[arcs], permutation[self._tail]),
            (graph.head[arcs], permutation[graph.head]),
            (graph.weight[arcs], graph.weight),
            (graph.mass[permutation], graph.mass),
            (self._bias[permutation], self._bias),
        ]
        return all(np.array_equal(*pair) for pair in pairs)


def orbits(permutations: Ints) -> Ints:
    """Number the orbits of the group that these rows generate."""
    count = permutations.shape[1]
    pairs = np.column_stack([np.tile(np.arange(count), len(permutations)), permutations.ravel()])
    return components(count, pairs)
