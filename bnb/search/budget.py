"""How much work goes to the heuristics, and into one job. All times are nominal seconds."""

import math

from bnb.search.state import State
from bnb.search.tree import Tree
from bounds.flows import costs
from heuristics.local_search.refinement import LARGE_VERTICES

SHORTEST_JOB = 1e-3
JOB_SHARE = 0.2
"""Jobs grow with the work so far: brief probes first, and little overhead later."""
STARVED_DISCOUNT = 8
"""While other workers lack nodes, a job is this much shorter, so that it soon brings some."""
DIVE_NODES = 30
"""A dive begins with no flow, so on a large graph it goes on for this many nodes if it may."""
ROOT_JOBS = 2
"""A root bound's job may be this much longer than a tree's, as no better cut outdates it."""

COMBINING, COMBINING_SHARE = (2e-3, 4e-7), 0.06
"""What combining two cuts takes, and more for each arc; and its share of the work."""
HEURISTIC_SHARE = 0.1
KNEE, POWER = 3.0, 0.75
"""In a search longer than the knee, the heuristics' work grows only by this power."""
ROUNDING_DISCOUNT = 0.4
"""A spectral tree needs less of their help, as it rounds a cut at every node."""
RANGE_BOOST = 2
"""With no proof in sight, the cut is one end of the answer, and only they can move it."""
FORESIGHT = 4
"""A loose incumbent is ruinous, so work forecast counts too, up to this many times that done."""
PREPAID = 0.02
"""What idle workers may spend on heuristics before it is owed."""
ARC_SECONDS = 1e-6
"""For each arc, the least that one call of the heuristics takes."""
HEURISTIC_GROWTH = 0.25, 1.0
"""A call takes this share of all before it. On large graphs, some moves need a long one."""
LONGEST_HEURISTIC = 2.0
"""Longer calls search more deeply, but a cluster's worker cannot be recalled from one."""


def tree_allowance(state: State, tree: Tree, due: float, longest: float, starved: bool) -> float:
    allowance = min(JOB_SHARE * state.work, due, longest)
    if tree.method == "packing":
        warm = costs.passes(*state.portfolio.instance.size, DIVE_NODES * costs.NODE_PASSES)
        allowance = max(allowance, min(warm, due, JOB_SHARE * max(state.work, tree.prior)))
    return max(allowance / STARVED_DISCOUNT if starved else allowance, SHORTEST_JOB)


def root_allowance(state: State, longest_job: float) -> float:
    return min(JOB_SHARE * state.work, ROOT_JOBS * longest_job)


def is_time_to_combine(state: State) -> bool:
    cost = COMBINING[0] + COMBINING[1] * len(state.portfolio.instance.head)
    return COMBINING_SHARE * (state.work - state.combined_at) >= cost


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
    foreseen = FORESIGHT * state.work
    if not state.portfolio.has_proof_in_sight(state.work):
        share *= RANGE_BOOST if method != "spectral" else 1
    elif finisher and finisher.plan:
        foreseen = max(foreseen, finisher.prior)  # before its groups are made
    size = state.work + min(remaining, foreseen)
    owed = share * min(size, KNEE * (size / KNEE) ** POWER) - state.heuristic_work
    instance = state.portfolio.instance
    growth = HEURISTIC_GROWTH[0 if instance.n < LARGE_VERTICES else 1]
    grown = min(growth * state.heuristic_work, LONGEST_HEURISTIC)
    job = max(SHORTEST_JOB, ARC_SECONDS * len(instance.head), grown)
    if owed >= job:
        return min(owed, max(job, LONGEST_HEURISTIC))
    return job if idle and (owed + PREPAID > 0 or finisher is None) else 0.0
