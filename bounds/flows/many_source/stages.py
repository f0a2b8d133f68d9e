"""Stages of the flow, so that the early ones can be left out of the bound and of its proof.

The first rounds crowd onto a few paths, and their loads would stay in the sum for ever. The lengths
must remember them, though, so a stage begins with all earlier loads, rounded, as its prior. The
very first rounds are only a trial, which learns how steep the lengths should be.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bounds.evidence import Prior
from bounds.flows.many_source.evenness import Line
from bounds.flows.many_source.subgraph import Subgraph
from bounds.flows.many_source.traffic import MOST_TOTAL, Traffic
from bounds.instance import Ints

GROWTH = 1.35
"""Of the whole work, during a stage."""
SPANS = 3, 5, 6
"""A bound counts the last so many stages: about half or three quarters of the work, or all of it,
as the sixth holds all before it. Around hubs the later rounds are even only with the early ones."""
TOLL = 0.04
"""A large mesh's proof takes the first span unless a longer one gains this share, as that
would add minutes to checking it."""
RESOLUTION = 256
"""A prior's units in the typical congestion."""
TRIAL_CAP, TRIAL_WEIGHT = 4, 0.5
"""Of the trial's loads, so many times the typical congestion is remembered, at this weight."""


class Stage(NamedTuple):
    keys: tuple[int, ...]
    """Under which a proof's records of it are kept. There are several once it holds others."""
    traffic: Traffic
    runs: int
    priors: int

    def then(self, later: "Stage") -> "Stage":
        traffic, runs = self.traffic.joined(later.traffic), self.runs + later.runs
        return Stage(self.keys + later.keys, traffic, runs, self.priors + later.priors)

    def after(self, run: Traffic) -> "Stage":
        return self._replace(traffic=self.traffic.joined(run), runs=self.runs + 1)


def begun(stages: Sequence[Stage], key: int, subgraph: Subgraph) -> list[Stage]:
    """With one more, and still no more than the longest span."""
    first, *rest = *stages, Stage((key,), Traffic.none(subgraph), 0, 1)
    return [first, *rest] if len(rest) < max(SPANS) else [first.then(rest[0]), *rest[1:]]


def rounded(subgraph: Subgraph, loads: Ints, typical_congestion: float) -> Prior:
    unit = typical_congestion / RESOLUTION or 1.0
    congestion = np.minimum(loads / (unit * subgraph.capacity) + 0.5, 2**16 - 1)
    return Prior(unit, congestion.astype(np.uint16))


def softened(prior: Prior) -> Prior:
    """For the trial, which crowds the shortcuts far more than the next stages could make up for."""
    return Prior(TRIAL_WEIGHT * prior.unit, prior.congestion.clip(max=TRIAL_CAP * RESOLUTION))


def loads_of(subgraph: Subgraph, prior: Prior) -> Ints:
    loads = prior.congestion * prior.unit * subgraph.capacity
    return np.minimum(loads, MOST_TOTAL).astype(np.int64)


def bounds_by_span(subgraph: Subgraph, line: Line, stages: Sequence[Stage]) -> dict[int, float]:
    """What so many of the last stages give, as far as there are any."""
    wanted, traffic, found = {min(span, len(stages)) for span in SPANS}, stages[-1].traffic, {}
    for span in range(1, max(wanted) + 1):
        if span > 1:
            traffic = traffic.joined(stages[-span].traffic)
        if span in wanted:
            found[span] = traffic.bound(subgraph, line)
    return found
