"""An attempt to prove a node's bound from its prices, by exact pricing in any number of jobs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import TypeAlias

from bnb.search.priced.exact.pricer import ROOT, Piece
from bounds.instance import Ints
from bounds.pricing.scale import Scale

Learnt: TypeAlias = dict[tuple[str, int], Piece]
"""Warm roots, by pricer and kind. They hold for any aim, but only under the same prices."""


@dataclass(eq=False)
class Search:
    """One pricer's way through all the kinds of part."""

    open: list[tuple[int, Piece]]
    """What is still to be searched, each with its kind's place."""
    key: int = 0
    """Of its chunks: the number of its first job."""
    work: float = 0.0
    is_logged: bool = False
    """Are the prices in the proof's log, under its key?"""
    out: dict[int, list[tuple[int, Piece]]] = field(default_factory=dict)
    """What workers have, by job."""

    @property
    def unfinished(self) -> Iterator[tuple[int, Piece]]:
        return chain(self.open, *self.out.values())

    def take(self, number: int, workers: int) -> tuple[int, list[Piece]]:
        """A job's share: pieces of one kind, near the root and deep alike."""
        self.key, place = self.key or number, self.open[-1][0]
        own = [i for i, (other, _) in enumerate(self.open) if other == place][::-workers][::-1]
        self.out[number] = [self.open[i] for i in own]
        self.open = [self.open[i] for i in sorted(set(range(len(self.open))) - set(own))]
        return place, [piece for _, piece in self.out[number]]

    def give_back(self, number: int) -> None:
        self.open += self.out.pop(number)

    def take_in(self, number: int, place: int, left: list[Piece], work: float) -> None:
        del self.out[number]
        self.open += [(place, piece) for piece in left]
        self.work += work


@dataclass(eq=False)
class Attempt:
    """To show that no part's value is below its kind's offset plus `slack`, a negative number.

    The offsets only share the slack out among the kinds. A lower cutoff leaves more, and what has
    been searched with less stays valid.
    """

    prices: Ints
    offsets: list[int]
    counts: list[int]
    aim: int
    slack: int = 2**58
    searches: dict[str, Search] = field(default_factory=dict)
    """By their pricers' names. Any one of them is enough."""

    def begin(self, pricers: Iterable[str], learnt: Learnt) -> None:
        for name in pricers:
            places = range(len(self.counts))
            self.searches[name] = Search([(at, learnt.get((name, at), ROOT)) for at in places])

    @property
    def learnt(self) -> Learnt:
        return {
            (name, place): piece
            for name, search in self.searches.items()
            for place, piece in search.unfinished
            if not len(piece.path)
        }

    @property
    def winner(self) -> str | None:
        """A pricer whose search is complete."""
        return next((name for name, s in self.searches.items() if not (s.open or s.out)), None)

    @property
    def work(self) -> float:
        return sum(search.work for search in self.searches.values())

    def bound(self, scale: Scale) -> int:
        """What it proves once it has a winner."""
        return scale.bound(self._total + sum(self.counts) * self.slack)

    def level(self, scale: Scale, place: int, cutoff: int) -> int:
        lacking = scale.needed(min(self.aim, cutoff)) - self._total
        self.slack = min(self.slack, -(-lacking // sum(self.counts)))
        return self.offsets[place] + self.slack

    @property
    def _total(self) -> int:
        levels = zip(self.counts, self.offsets, strict=True)
        return int(self.prices.sum()) + sum(count * offset for count, offset in levels)
