"""What the steps of one heuristic run share: random choices, the work done, and when to stop."""

from typing import cast

import numpy as np

from bounds.instance import Ints, Stop

WORK_PER_SECOND = 8e7  # a unit of work is one arc visited by the tabu search
CALL_WORK = 3000  # Python's share in calling a kernel
LONGEST_SEARCH = 2_000_000  # 0.1 s even if every arc misses the cache
SHUFFLED = 8192  # vertices visited in random order at a time: they stay in the cache

ZERO = cast(int, np.int64(0))
"""For kernels: a literal 0 would have Numba compile each helper that receives it twice."""


class Effort:
    """Time is counted in work and never read from a clock, so that a seed repeats a run."""

    def __init__(
        self,
        seed: int,
        stop: Stop,
        search_seconds: float,
        allowance: float = 0.0,
        is_thorough: bool = False,
    ) -> None:
        self.rng = np.random.default_rng(seed % 2**64)
        self.stop = stop
        self.seconds = 0.0
        self.allowance = allowance
        self.is_thorough = is_thorough
        """May it use label propagation and annealing? Their kernels are compiled only then."""
        self.search_work = int(min(search_seconds * WORK_PER_SECOND, LONGEST_SEARCH)) + 1
        """The most that one local search may take."""

    @property
    def work_left(self) -> float:
        return (self.allowance - self.seconds) * WORK_PER_SECOND

    @property
    def is_over(self) -> bool:
        return self.seconds >= self.allowance or self.stop()

    def spend(self, work: float) -> None:
        self.seconds += (CALL_WORK + work) / WORK_PER_SECOND

    def shuffled(self, n: int) -> Ints:
        order = np.arange(n)
        for begin in range(0, n, SHUFFLED):
            self.rng.shuffle(order[begin : begin + SHUFFLED])
        return order

    def tosses_heads(self) -> bool:
        return self.rng.random() < 0.5

    def scale(self, least: float, most: float) -> float:
        """A random number whose logarithm is uniform: no one setting suits all graphs."""
        return least * (most / least) ** self.rng.random()
