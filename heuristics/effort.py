"""What the steps of one heuristic run share: random choices, the work done, and when to stop."""

from typing import NamedTuple, cast

import numpy as np

from bounds.instance import Sides, Stop

WORK_PER_SECOND = 8e7  # a unit of work is one arc visited by the tabu search
CALL_WORK = 3000  # Python's share in calling a kernel
LONGEST_SEARCH = 2_000_000  # 0.1 s even if every arc misses the cache

ZERO = cast(int, np.int64(0))
"""For kernels: a literal 0 would have Numba compile each helper that receives it twice."""


class Cut(NamedTuple):
    miss: int
    """How far V1's mass lies outside its range."""
    value: int
    sides: Sides

    @property
    def score(self) -> tuple[int, int]:
        """Less is better."""
        return self.miss, self.value


class Effort:
    """Time is counted in work and never read from a clock, so that a seed repeats a run."""

    def __init__(self, seed: int, stop: Stop, search_seconds: float) -> None:
        self.rng = np.random.default_rng(seed % 2**64)
        self.stop = stop
        self.seconds = 0.0
        self.search_work = int(min(search_seconds * WORK_PER_SECOND, LONGEST_SEARCH)) + 1
        """The most that one local search may take."""

    def spend(self, work: float) -> None:
        self.seconds += (CALL_WORK + work) / WORK_PER_SECOND

    def scale(self, least: float, most: float) -> float:
        """A random number whose logarithm is uniform: no one setting suits all graphs."""
        return least * (most / least) ** self.rng.random()
