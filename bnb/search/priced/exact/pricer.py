"""What passes between a job and a pricer; and the dive, which serves every rule."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from bnb.search.priced.decisions import NodeProblem
from bounds.evidence import PricingEvidence
from bounds.instance import Ints, Path, Stop
from bounds.pricing.dive.search import price_exactly
from bounds.pricing.network import DENSE, Parts, Pricing
from bounds.pricing.pool import Pool
from bounds.problem import Problem

HANDED_BACK = 64
"""Of the parts that a search lists below the level, so many go to column generation."""


class Piece(NamedTuple):
    """The parts that keep a path."""

    path: Path
    warm: Any = None
    """What its pricer has learnt of it. That is only speed, and no checkpoint holds it."""


ROOT = Piece(np.zeros(0, np.int32))


class Request(NamedTuple):
    level: int
    margin: int
    """Each part that is found puts the level this far below its value."""
    allowance: float
    most_nodes: int
    stop: Stop
    rng: np.random.Generator
    known: int
    """The least value that column generation has met."""
    cutoff: int


class Shown(NamedTuple):
    """What a search has proved of the whole node, whatever its level was."""

    bound: int
    reach: int
    """The widest gap that a tiling seems to close, or 0 if none was tried."""
    blocks: Ints | None


class Searched(NamedTuple):
    """No admissible part in the pieces that were given, and are not `open`, is below `level`."""

    level: int
    open: list[Piece]
    parts: Parts
    evidence: Sequence[PricingEvidence]
    nodes: int
    work: float
    shown: Shown | None = None
    stock: Pool | None = None
    """Many good parts, though not all, if the heuristics have missed some."""


def may_beat_the_dive(problem: Problem) -> bool:
    """Are flows a poor guide, and do the limits on one mass make nearly all of a part's rule?"""
    graph, has_one_mass = problem.graph, problem.masses.shape[1] == 1
    is_hard = len(graph.head) > DENSE * graph.n or graph.floor < 0
    return is_hard and has_one_mass and problem.parts > 2 and not problem.is_connected


def dive(node: NodeProblem, pricing: Pricing, pieces: list[Piece], request: Request) -> Searched:
    budget = request.allowance, request.most_nodes, request.stop
    done = price_exactly(
        pricing, [path for path, _ in pieces], request.level, request.margin, *budget
    )
    left = [Piece(path) for path in done.open]
    return Searched(done.level, left, done.parts, done.trees, done.nodes, done.work)
