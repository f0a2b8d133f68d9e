"""The connected pieces of the parts: finding them, and counting them while vertices move."""

from typing import NamedTuple

import numpy as np

from bounds.compiled import helper
from bounds.graphs.components import components
from bounds.instance import Ints
from bounds.problem import Problem

NOWHERE = -1
PATIENCE = 60  # spots that a search visits around a gap: a longer way round counts as none


class Pieces(NamedTuple):
    """A *spot* is a vertex of the problem's links. Most vertices consist of one spot."""

    start: Ints
    head: Ints
    first: Ints  # vertex v consists of spots[first[v]:first[v + 1]]
    spots: Ints
    part: Ints  # of each spot
    number: Ints  # of the pieces of each part
    leader: Ints  # a forest of the spots that a search has reached; otherwise NOWHERE
    waiting: Ints  # for each root of that forest, its spots that are still in the queue
    queue: Ints

    @classmethod
    def of(cls, problem: Problem, blocks: Ints) -> "Pieces":
        start, head, home = problem.links
        first, spots = np.append(0, np.bincount(home).cumsum()), home.argsort(kind="stable")
        leader, waiting, queue = np.full((3, len(home)), NOWHERE)
        number = count_pieces(problem, blocks)
        return cls(start, head, first, spots, blocks[home], number, leader, waiting, queue)

    @property
    def strays(self) -> int:
        """The pieces beyond each part's first."""
        return int(self.number.sum() - np.count_nonzero(self.number))


def label_pieces(start: Ints, head: Ints, colour: Ints) -> Ints:
    """Number the vertices of a graph, from 0, by its connected pieces of one colour."""
    tail = np.repeat(np.arange(len(colour)), np.diff(start))
    joins = np.flatnonzero((tail < head) & (colour[tail] == colour[head]))
    return components(len(colour), np.column_stack([tail[joins], head[joins]]))


def count_pieces(problem: Problem, blocks: Ints) -> Ints:
    """For each part; 0 if the parts need not be connected."""
    if not problem.is_connected:
        return np.zeros(problem.parts, np.int64)
    start, head, home = problem.links
    piece = label_pieces(start, head, blocks[home])
    part = np.empty(piece.max() + 1, np.int64)
    part[piece] = blocks[home]
    return np.bincount(part, minlength=problem.parts)


@helper
def shift(pieces: Pieces, v: np.int64, own: np.int64, target: np.int64) -> tuple[int, int]:
    """The stray pieces that moving v adds, and the work. It is moved unless it adds some."""
    left, entered, work = pieces.number[own], pieces.number[target], 0
    places, everything = range(pieces.first[v], pieces.first[v + 1]), len(pieces.part)
    for place in places:
        spot = pieces.spots[place]
        pieces.part[spot] = NOWHERE
        parted, looks = _touched(pieces, spot, own, everything, min(PATIENCE, everything))
        joined, more_looks = _touched(pieces, spot, target, entered, everything)
        pieces.part[spot] = target
        left, entered, work = left + parted - 1, entered + 1 - joined, work + looks + more_looks
    added = max(left, 1) + entered - pieces.number[own] - max(pieces.number[target], 1)
    if added <= 0:
        pieces.number[own], pieces.number[target] = left, entered
    else:
        for place in places:
            pieces.part[pieces.spots[place]] = own
    return added, work


@helper
def _touched(
    pieces: Pieces, spot: int, part: np.int64, known: int, patience: int
) -> tuple[int, int]:
    """How many of a part's pieces, at most `known`, a spot outside it touches; and the work.

    A search spreads from each neighbour. They merge where they meet, and the last one that is
    still running need not finish. So in a mesh the answer takes a few steps around the spot.
    If they have not met after `patience` more spots, the answer is more than there can be.
    """
    start, head, leader, waiting = pieces.start, pieces.head, pieces.leader, pieces.waiting
    size = 0
    for arc in range(np.uint64(start[spot]), np.uint64(start[spot + 1])):
        u = np.uint64(head[arc])
        if pieces.part[u] == part:
            if known == 1:
                return 1, 1
            pieces.queue[np.uint64(size)], leader[u], waiting[u] = u, u, 1
            size += 1
    count, running, done, work = size, size, 0, start[spot + 1] - start[spot]
    patience += size
    while running > 1 and done < patience:
        v = np.uint64(pieces.queue[np.uint64(done)])
        root = _root(leader, v)
        for arc in range(np.uint64(start[v]), np.uint64(start[v + np.uint64(1)])):
            u = np.uint64(head[arc])
            work += 1
            if pieces.part[u] != part:
                continue
            if leader[u] == NOWHERE:
                pieces.queue[np.uint64(size)], leader[u] = u, root
                waiting[root] += 1
                size += 1
            other = _root(leader, u)
            if other != root:
                leader[other] = root
                waiting[root] += waiting[other]
                count, running = count - 1, running - 1
        waiting[root] -= 1
        running -= waiting[root] == 0
        done += 1
    for place in range(size):
        leader[np.uint64(pieces.queue[place])] = NOWHERE
    return (count if running <= 1 else len(leader) + 2), work


@helper
def _root(leader: Ints, spot: np.uint64) -> np.uint64:
    while np.uint64(leader[spot]) != spot:
        leader[spot] = leader[np.uint64(leader[spot])]
        spot = np.uint64(leader[spot])
    return spot
