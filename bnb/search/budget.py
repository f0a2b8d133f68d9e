"""How much work goes to the heuristics, and into one job. All times are nominal seconds."""

import math

from bnb.search.state import State

SHORTEST_JOB = 1e-3
JOB_SHARE = 0.2
"""Jobs grow with the work so far: brief probes first, and little overhead later."""
STARVED_DISCOUNT = 8
"""While other workers lack nodes, a job is this much shorter, so that it soon brings some."""
ROOT_JOBS = 2
"""A root bound's job may be this much longer than a tree's, as no better cut outdates it."""

HEURISTIC_SHARE = 0.1
KNEE, POWER = 3.0, 0.75
"""In a search longer than the knee, the heuristics' work grows only by this power."""
ROUNDING_DISCOUNT = 0.4
"""A spectral tree needs less of their help, as it rounds a cut at every node."""
FORESIGHT = 4
"""A loose incumbent is ruinous, so work forecast counts too, up to this many times that done."""
PREPAID = 0.02
"""What idle workers may spend on heuristics before it is owed."""
ARC_SECONDS = 1e-6
"""For each arc, the least that one call of the heuristics takes."""
LONGEST_HEURISTIC = 2.0
"""Longer calls search more deeply, but a cluster's worker cannot be recalled from one."""


def tree_allowance(state: State, most: float, starved: bool) -> float:
    allowance = min(JOB_SHARE * state.work, most)
    return max(allowance / STARVED_DISCOUNT if starved else allowance, SHORTEST_JOB)


def root_allowance(state: State, longest_job: float) -> float:
    return min(JOB_SHARE * state.work, ROOT_JOBS * longest_job)


def heuristic_allowance(state: State, idle: bool) -> float:
    """What the heuristics are owed, or 0 if that is too little for a job."""
    finisher = state.portfolio.finisher
    if finisher is None:
        method, remaining = "", math.inf
    else:
        method, remaining = finisher.method, finisher.remaining
    if method == "paper" or state.cut is None:
        return 0.0
    share = HEURISTIC_SHARE * (ROUNDING_DISCOUNT if method == "spectral" else 1)
    size = state.work + min(remaining, FORESIGHT * state.work)
    owed = share * min(size, KNEE * (size / KNEE) ** POWER) - state.heuristic_work
    arcs = len(state.portfolio.instance.head)
    job = max(SHORTEST_JOB, ARC_SECONDS * arcs, min(state.heuristic_work / 4, LONGEST_HEURISTIC))
    if owed >= job:
        return min(owed, max(job, LONGEST_HEURISTIC))
    return job if idle and (owed + PREPAID > 0 or finisher is None) else 0.0
