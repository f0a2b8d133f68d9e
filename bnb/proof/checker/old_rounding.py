"""Proofs of release 1.0.0, which took a weight's nearest double before it rounded down.

Such a unit can lie above its weight, so nothing is checked against those units. They only identify
the graph. The claim is restated in the true units, and the leaves must prove it there.
A checkpoint of that release is known by the same units.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from bnb.errors import ProofError
from bnb.model.graph import Graph, Numbers, Weights
from bnb.proof import records
from bnb.proof.checker.bisection import balance
from bnb.proof.checker.bisection.leaves import LeafCheck, require
from bnb.proof.checker.statement import Ints

TYPED_DIGITS = 12
"""A cap with no more digits than this was typed. One that was computed has some 17."""
DOUBLE_BITS = 52


def through_doubles(graph: Graph) -> Graph:
    """The graph as 1.0.0 held it."""
    edges, nodes = map(_through_doubles, (graph.edge_weights, graph.node_weights))
    return replace(graph, edge_weights=edges, node_weights=nodes)


def restated_claim(
    graph: Graph, digest: bytes, low: int, high: int, bound: int | None
) -> tuple[int, int, int | None]:
    """The range and the bound in the true units, for a header whose digest is not the graph's."""
    old = through_doubles(graph)
    if digest != records.digest(old):
        raise ProofError("the proof is for another graph, or for other weights")
    if bound is not None:
        bound = _restated_bound(old.edge_weights, graph.edge_weights, bound)
    return *_restated_range(old.node_weights, graph.node_weights, low, high), bound


class RestatedLeafCheck(LeafCheck):
    """In the true units a side that was too heavy may just fit. Then its cuts must be high."""

    def close(self, tag: bytes, literals: Ints, sides: Ints, reason: Any) -> None:
        try:
            super().close(tag, literals, sides, reason)
        except ProofError:
            require(balance.least_cut(self.problem, self._forced(sides)), self.target)

    def _forced(self, sides: Ints) -> Ints:
        """The sides, with each free vertex that is too heavy for one of them put in the other."""
        low, high = balance.room(self.problem, sides)
        mass = self.problem.mass * (sides == 0)
        too_heavy = [mass > max(high, 0), mass > max(int(mass.sum()) - low, 0)]
        return np.select(too_heavy, [-1, 1], sides)


def _restated_bound(old: Weights, new: Weights, bound: int) -> int:
    """A bound that said no more than "only the negative edges are cut" goes on saying that."""
    old_floor, floor = (int(np.minimum(weights.units, 0).sum()) for weights in (old, new))
    return min(bound, floor) if bound <= old_floor else bound


def _restated_range(old: Weights, new: Weights, low: int, high: int) -> tuple[int, int]:
    """The range of V1's mass. Rounded node weights always come with a cap on both sides."""
    if old.unrounded is None or new.unrounded is None:
        return low, high
    whole = int(new.units.sum())
    caps = [  # a cap was typed as a weight, or as a share of the total
        math.floor(typed * true_base / new.unit)
        for base, true_base in [(Fraction(1),) * 2, (old.unrounded.total(), new.unrounded.total())]
        if base and (typed := _typed(high * old.unit / base)) * base // old.unit == high
    ]
    widest = high + (high >> DOUBLE_BITS) + len(new.units)  # or was a given partition's side
    high = min(max(caps, default=widest), whole)
    return whole - high, high


def _typed(number: Fraction) -> Fraction:
    return Fraction(f"{float(number):.{TYPED_DIGITS}g}")


def _through_doubles(weights: Weights) -> Weights:
    if weights.unrounded is None:
        return weights
    ratios = [double.as_integer_ratio() for double in weights.unrounded.doubles().tolist()]
    common = max(bottom for _, bottom in ratios)
    numerators: Ints = np.array([top * (common // bottom) for top, bottom in ratios], object)
    return Weights.rounded_down(Numbers(numerators, common), weights.unit)
