"""What a priced leaf asserts: for each kind of part, that no value is below a level."""

from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from bnb.errors import ProofError
from bnb.proof.checker.parts import FREE, PartsStatement
from bnb.proof.checker.pricing.node import PairNode
from bnb.proof.checker.statement import Ints

MAX_SUM = 2**58
"""The sizes of the scaled weights total less, and so do those of the prices."""
BEYOND_ANY_VALUE = 8 * MAX_SUM
"""In size. A level acts the same from here on."""


@dataclass(frozen=True, eq=False)
class PricingClaim:
    """No admissible part S has boundary(S) - prices(S) < level.

    If all parts are of one kind, it is enough that no partition's have such a mean.
    """

    problem: PartsStatement
    """On the node's vertices, with scaled weights."""
    apart: Ints
    """Rows of two vertices, that share no part."""
    kind: int
    """The first part that has its rule."""
    prices: Ints
    level: int

    @property
    def fixed(self) -> Ints:
        """+1 for a vertex that the part must hold, -1 for one that it must not, else 0."""
        fixed = self.problem.fixed
        return np.select([fixed == self.kind, fixed != FREE], [1, -1], 0).astype(np.int8)

    @property
    def limits(self) -> Ints:
        """The least and the most of each node weight, as the other parts must hold the rest."""
        problem, kind = self.problem, self.kind
        total = problem.masses.sum(0).astype(object)
        least, most = problem.least.astype(object), problem.most.astype(object)
        low = np.maximum(least[kind], total - (most.sum(0) - most[kind]))
        high = np.minimum(most[kind], total - (least.sum(0) - least[kind]))
        return np.column_stack([low.clip(0, total + 1), high.clip(-1, total)]).astype(np.int64)

    @property
    def whole_sides(self) -> int:
        """1 if only the inside is a single part, and 2 if the outside is one too."""
        return 2 if self.problem.parts == 2 else 1


class ScaledStatement:
    """The weights floor(min(weight, cap) 2**shift), under which no cut is above its true share."""

    def __init__(self, problem: PartsStatement, target: int, cap: int, shift: int) -> None:
        scale = Fraction(2) ** shift
        up, down = scale.as_integer_ratio()
        weights = [min(weight, cap) * up // down for weight in problem.weight.tolist()]
        if sum(map(abs, weights)) >= MAX_SUM:
            raise ProofError("the proof is damaged: its scale does not fit the graph")
        self._problem = replace(problem, weight=np.array(weights, np.int64))
        self._counts = kinds(problem)
        self._needed = 2 * (target - 1) * scale // 1 + 1
        """The boundaries of a partition that cuts less than the target total less than this."""

    def claims(self, node: PairNode, offsets: Ints, prices: Ints) -> dict[int, PricingClaim]:
        """One for each kind. If all are true, no cut at the node is below the target."""
        parts, counts = self._problem.parts, self._counts
        fits = len(offsets) == len(counts) and len(prices) == len(node.fixed)
        if not fits or sum(map(abs, prices.tolist())) >= MAX_SUM:
            raise ProofError("its prices do not fit the graph")
        if parts == 2 and prices.any():  # the two parts have the same boundary, but not one price
            raise ProofError("it has prices, which two parts do not allow")
        offset = dict(zip(counts, offsets.tolist(), strict=True))
        total = int(prices.sum()) + sum(counts[kind] * offset[kind] for kind in counts)
        slack = -((total - self._needed) // parts)
        problem, prices = self._problem.contracted(node.label), prices.astype(np.int64)
        assert problem is not None, "vertices that are fixed to different parts are never merged"
        return {
            kind: PricingClaim(problem, node.apart, kind, prices, _clamped(offset[kind] + slack))
            for kind in counts
        }


def kinds(problem: PartsStatement) -> dict[int, int]:
    """The first part of each kind, in rising order, and for how many parts it stands."""
    if problem.parts == 2:
        return {0: 2}
    has_fixed, first = set(problem.fixed.tolist()), dict[tuple[int, ...], int]()
    rules = np.column_stack([problem.least, problem.most]).tolist()
    return Counter(
        part if part in has_fixed else first.setdefault(tuple(rule), part)
        for part, rule in enumerate(rules)
    )


def _clamped(level: int) -> int:
    return max(-BEYOND_ANY_VALUE, min(level, BEYOND_ANY_VALUE))
