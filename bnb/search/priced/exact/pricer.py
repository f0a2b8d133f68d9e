"""What passes between a job and a pricer; and the dive, which serves every rule."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from bnb.search.priced.decisions import Subproblem
from bounds.evidence import PricingEvidence
from bounds.instance import Path, Stop
from bounds.pricing.dive.search import price_exactly
from bounds.pricing.network import Parts, Pricing, boundaries
from bounds.problem import Problem


class Piece(NamedTuple):
    """The parts that keep a path."""

    path: Path
    warm: Any = None
    """What its pricer has learnt of it. That is only speed, and no checkpoint holds it."""


ROOT = Piece(np.zeros(0, np.int32))


class Terms(NamedTuple):
    level: int
    margin: int
    """Each part that is found puts the level this far below its value."""
    allowance: float
    most_nodes: int
    stop: Stop
    rng: np.random.Generator

    def below(self, pricing: Pricing, parts: Parts) -> tuple[Parts, "Terms"]:
        """Those of the parts that are admissible and below the level, and the terms after them."""
        values = boundaries(pricing.arcs, parts) - parts @ pricing.price
        counts = pricing.rule.admits(parts) & (values < self.level)
        level = int(values[counts].min()) - self.margin if counts.any() else self.level
        return parts[counts], self._replace(level=level)


class Searched(NamedTuple):
    """No admissible part in the pieces that were given, and are not `open`, is below `level`."""

    level: int
    open: list[Piece]
    parts: Parts
    evidence: Sequence[PricingEvidence]
    nodes: int
    work: float


def is_plain(problem: Problem) -> bool:
    """Do the limits on one mass make nearly all of a part's rule?"""
    return problem.parts > 2 and problem.masses.shape[1] == 1 and not problem.is_connected


def dive(node: Subproblem, pricing: Pricing, pieces: list[Piece], terms: Terms) -> Searched:
    level, left, *rest = price_exactly(pricing, [piece.path for piece in pieces], *terms[:-1])
    return Searched(level, [Piece(path) for path in left], *rest)
