"""An attempt to prove a node's bound from its prices, by exact pricing in any number of jobs."""

from dataclasses import dataclass, field

import numpy as np

from bounds.instance import Ints, Path
from bounds.pricing.scale import Scale


@dataclass(eq=False)
class Attempt:
    """To show that no part's value is below its kind's offset plus `slack`, a negative number.

    The offsets only share the slack out among the kinds. A lower cutoff leaves more, and what has
    been searched with less stays valid.
    """

    key: int
    prices: Ints
    offsets: list[int]
    counts: list[int]
    aim: int
    slack: int = 2**58
    open: list[tuple[int, Path]] = field(default_factory=list)
    """What is still to be searched, each with its kind's place."""
    out: dict[int, list[tuple[int, Path]]] = field(default_factory=dict)
    """What workers have, by job."""
    work: float = 0.0
    is_logged: bool = False
    """Are its prices in the proof's log?"""

    def begin(self) -> "Attempt":
        self.open = [(place, np.zeros(0, np.int32)) for place in range(len(self.counts))]
        return self

    @property
    def is_complete(self) -> bool:
        return not self.open and not self.out

    def bound(self, scale: Scale) -> int:
        """What it proves once it is complete."""
        return scale.bound(self._total + sum(self.counts) * self.slack)

    def level(self, scale: Scale, place: int, cutoff: int) -> int:
        lacking = scale.needed(min(self.aim, cutoff)) - self._total
        self.slack = min(self.slack, -(-lacking // sum(self.counts)))
        return self.offsets[place] + self.slack

    def take(self, number: int, workers: int) -> tuple[int, list[Path]]:
        """A job's share: paths of one kind, near the root and deep alike."""
        place = self.open[-1][0]
        own = [i for i, (other, _) in enumerate(self.open) if other == place][::-workers][::-1]
        self.out[number] = [self.open[i] for i in own]
        self.open = [self.open[i] for i in sorted(set(range(len(self.open))) - set(own))]
        return place, [path for _, path in self.out[number]]

    def give_back(self, number: int) -> None:
        self.open += self.out.pop(number)

    def take_in(self, number: int, place: int, level: int, left: list[Path]) -> None:
        del self.out[number]
        self.open += [(place, path) for path in left]
        self.slack = min(self.slack, level - self.offsets[place])

    @property
    def _total(self) -> int:
        levels = zip(self.counts, self.offsets, strict=True)
        return int(self.prices.sum()) + sum(count * offset for count, offset in levels)
