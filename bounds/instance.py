"""The integer problem on which bounds, heuristics and the search all work."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.uint32]
Sides: TypeAlias = NDArray[np.int8]
"""+1 for V1, -1 for V2, 0 for a vertex that is still free."""
Path: TypeAlias = NDArray[np.int32]
"""The choices that lead to a node, in order: +(v + 1) puts v in V1 and -(v + 1) in V2."""
Stop: TypeAlias = Callable[[], bool]
"""Asked between short slices of work: should it end now?"""


def never() -> bool:
    return False


def stable_order(vertices: Ints) -> Ints:
    """A stable argsort. Sorting words that hold their own places is several times as fast."""
    words = vertices.astype(np.int64, copy=False) << 32 | np.arange(len(vertices))
    words.sort()
    return words & 2**32 - 1


def starts_of(tail: Ints, n: int) -> Ints:
    """Where each vertex's arcs begin once they are in order, and where the last end."""
    return np.append(0, np.bincount(tail, minlength=n).cumsum())


def _merged(n: int, ends: Ints, weight: Ints) -> tuple[Ints, Ints, Ints]:
    """The lesser end, the greater end and the weight of each true edge, in order."""
    u, v = ends.astype(np.int64, copy=False).T
    keys = np.minimum(u, v) * n + np.maximum(u, v)
    order = np.argsort(keys, kind="stable")  # quick if they are in order, as a graph's are
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    total = np.add.reduceat(weight.astype(np.int64, copy=False)[order], firsts)
    lesser, greater = np.divmod(keys[order[firsts]], n)
    proper = (lesser != greater) & (total != 0)
    return lesser[proper], greater[proper], total[proper]


class Instance(NamedTuple):
    """Minimise the cut over all sides that extend `fixed` and have low <= mass(V1) <= high.

    The arcs of vertex v are start[v]:start[v + 1], in order of their heads. Each edge is two arcs,
    and none is a loop, a repeat or of weight 0. Absolute edge weights total at most 2**60, and so
    do the masses.
    """

    start: Ints
    head: Ints
    weight: Ints
    mass: Ints
    fixed: Sides
    low: int
    high: int

    @classmethod
    def from_edges(
        cls, ends: Ints, weight: Ints, mass: Ints, fixed: Sides, low: int, high: int
    ) -> "Instance":
        """Build one from rows (u, v). Repeats add up; loops and weights of 0 are dropped."""
        n = len(mass)
        lesser, greater, total = _merged(n, ends, weight)
        tail = np.concatenate([greater, lesser])
        start, order = starts_of(tail, n), stable_order(tail)
        head, weight = np.concatenate([lesser, greater])[order], np.tile(total, 2)[order]
        mass, fixed = np.array(mass, np.int64), np.array(fixed, np.int8)
        return cls(start, head, weight, mass, fixed, int(low), int(high))

    @property
    def n(self) -> int:
        return len(self.mass)

    @property
    def size(self) -> tuple[int, int]:
        """Vertices and arcs."""
        return self.n, len(self.head)

    @property
    def tail(self) -> Ints:
        """The vertex that each arc leaves."""
        return np.repeat(np.arange(self.n), np.diff(self.start))

    @property
    def twin(self) -> Ints:
        """The reverse of each arc."""
        return stable_order(self.head)

    @property
    def degree(self) -> Floats:
        """The absolute weight of each vertex's edges."""
        return np.bincount(self.head, np.abs(self.weight), self.n).astype(np.float64)

    @property
    def is_symmetric(self) -> bool:
        """Does swapping the sides turn every solution into a solution?"""
        return not self.fixed.any() and self.low + self.high == int(self.mass.sum())

    @property
    def most(self) -> int:
        """The greatest mass that a side may have."""
        return max(self.high, int(self.mass.sum()) - self.low)

    @property
    def floor(self) -> int:
        """The bound that needs no argument: only the negative edges are cut."""
        return int(self.weight[self.weight < 0].sum()) // 2

    def edges(self) -> tuple[Ints, Ints]:
        """Each edge once: rows (u, v) with u < v, and their weights."""
        tail = self.tail
        forward = tail < self.head
        return np.column_stack([tail[forward], self.head[forward]]), self.weight[forward]

    def cut(self, sides: Sides) -> int:
        return int(self.weight[sides[self.tail] > sides[self.head]].sum())

    def admits(self, sides: Sides) -> bool:
        """Is this a complete assignment that keeps the fixed vertices and the balance rule?"""
        complete = bool((np.abs(sides) == 1).all() and (sides * self.fixed >= 0).all())
        return complete and self.low <= int(self.mass[sides > 0].sum()) <= self.high

    def left_to_balance(self, sides: Sides) -> tuple[Ints, int, int]:
        """The free vertices, and the least and the most of their mass that V1 may take."""
        held = int(self.mass @ (sides > 0))
        return np.flatnonzero(sides == 0), self.low - held, self.high - held

    def sides_at(self, path: Path) -> Sides:
        """The fixed vertices together with a path's choices."""
        sides = self.fixed.copy()
        sides[np.abs(path) - 1] = np.sign(path)
        return sides
