"""How steeply lengths follow loads, learnt from round to round, for sweeps and balls alike."""

import math
from dataclasses import dataclass

import numpy as np

from bounds.flows.many_source.lengths import OCTAVE
from bounds.flows.many_source.subgraph import Subgraph


@dataclass
class Course:
    """What one run of rounds hands on to the next. Checkpoints hold the fields by name."""

    rounds: int = 0
    level: float = 0.0
    """Of the length of an edge at the typical congestion."""
    congestion: float = 0.0
    """The typical load / capacity: its mean over the edges, weighted by the cost of new flow."""
    jolt: float = 0.0
    """What one round adds to that."""
    drift: float = 0.0
    """Only there for the checkpoints that have it."""
    evenness_pays: float = 0.0
    """A running mean of log(the good sources' ratio / that of evenly spread ones)."""
    good: tuple[int, ...] = ()

    def begin(self, subgraph: Subgraph, radius: float) -> None:
        """Before the first round, guess the level at which a tree has this radius."""
        if not self.rounds:
            self.level = OCTAVE * math.log2(radius / subgraph.n**0.5 * np.median(subgraph.capacity))

    def step_and_shift(self, boldness: float, workers: int) -> tuple[float, float]:
        """Of the next round's lengths.

        A large step overshoots, and a small one tolerates uneven loads. `boldness` is the product
        of the exponent at the typical congestion and what the workers' next flows add to it.
        """
        scale = self.congestion * self.jolt * workers
        step = OCTAVE / math.log(2) * math.sqrt(boldness / scale) if scale else 0.0
        return step, self.level - step * self.congestion

    def learn(self, memory: float, cost: float, jolt: float, congestion: float) -> None:
        """From a round's cost and its sums of new and of all congestion. It weighs `memory`."""
        self.rounds += 1
        if cost:
            self.jolt += max(memory, not self.jolt) * (jolt / cost - self.jolt)
            self.congestion = congestion / cost
