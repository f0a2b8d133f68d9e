"""Splitting a decomposition's hard groups, with the edges of those that are closed.

Every better cut meets a closed group. If it also misses a hard one, it must make up for that by
meeting the closed one twice, or the two count for no more than one. So it is enough to search the
cuts that miss the hard group and one half of the closed one, its *donor*. Those are two problems,
each with more edges contracted, and they may be split in turn. A donor serves one group only.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from bounds.evidence import Decomposition, Split
from bounds.instance import Ints

PATIENCE = 2.0
"""A group is hard after this many times the mean work of the closed ones."""


@dataclass
class Splits:
    """The two problems of split number s count as groups len(groups) + 2s and the next."""

    made: list[Split] = field(default_factory=list)
    work: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    """What each group has taken."""

    def lineage(self, groups: Decomposition, group: int) -> tuple[int, list[tuple[int, int]]]:
        """The original group, and each donor with the half that it gave, from the first on."""
        gifts: list[tuple[int, int]] = []
        while group >= len(groups.groups):
            number, half = divmod(group - len(groups.groups), 2)
            group, donor = self.made[number]
            gifts.insert(0, (donor, half))
        return group, gifts

    def edges(self, groups: Decomposition, group: int) -> Ints:
        original, gifts = self.lineage(groups, group)
        halves = [np.array_split(groups.groups[donor], 2)[half] for donor, half in gifts]
        return np.vstack([groups.groups[original], *halves])

    def is_split(self, group: int) -> bool:
        return any(split.group == group for split in self.made)

    def patience(
        self, groups: Decomposition, group: int, unclosed: set[int], least: float
    ) -> float:
        """The work after which this group is hard, if it can have a donor."""
        closed = self._closed(groups, unclosed)
        if not self._donors(groups, group, closed):
            return math.inf
        return max(least, PATIENCE * sum(self.work[other] for other in closed) / len(closed))

    def split(self, groups: Decomposition, group: int, unclosed: set[int]) -> None:
        donors = self._donors(groups, group, self._closed(groups, unclosed))
        self.made.append(Split(group, max(donors, key=lambda donor: len(groups.groups[donor]))))

    def _closed(self, groups: Decomposition, unclosed: set[int]) -> set[int]:
        """Those that were closed without a split. `unclosed` have open nodes."""
        return set(range(len(groups.groups))) - unclosed - {split.group for split in self.made}

    def _donors(self, groups: Decomposition, group: int, closed: set[int]) -> set[int]:
        """Those that serve its original already, if it has not had them; or else fresh ones."""
        original, gifts = self.lineage(groups, group)
        own = {old.donor for old in self.made if self.lineage(groups, old.group)[0] == original}
        return own - {donor for donor, _ in gifts} or closed - {old.donor for old in self.made}
