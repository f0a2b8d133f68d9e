"""Balance rules: from the options to the least and the most that each part may weigh."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bnb.errors import InputError
from bnb.model.graph import Graph, Weights
from bnb.model.numbers import Number, exact, plain, share
from bnb.model.question import BalanceRequest, ByPart, limits_by_part
from bnb.model.totals import all_node_weights, part_weights, total
from bnb.model.words import percent, range_in_words
from bounds.counting.subset_sum import least_sum
from bounds.instance import Ints, Stop
from bounds.problem import FREE

LIMITS_SHOWN = 8  # parts; the result has them all


class Limit(NamedTuple):
    least: Fraction
    most: Fraction


@dataclass(frozen=True)
class Balance:
    limits: list[list[Limit]]
    """For each part and each node weight."""
    origin: str = ""
    """Where the numbers come from, unless the user gave them."""
    k: Fraction | None = None
    """If the limits stand for w(V1) - w(V2) = k."""

    def __str__(self) -> str:
        return f"{self._rule()} ({self.origin})" if self.origin else self._rule()

    @property
    def is_uniform(self) -> bool:
        return all(part == self.limits[0] for part in self.limits)

    @property
    def max_side(self) -> Fraction | None:
        """The highest cap on the first weight."""
        return max(part[0].most for part in self.limits) if self.k is None else None

    @property
    def plain_limits(self) -> list[list[tuple[Number, Number]]]:
        return [[(plain(least), plain(most)) for least, most in part] for part in self.limits]

    def in_units(self, graph: Graph) -> tuple[Ints, Ints]:
        """The least and the most units for each part and weight. A range may be empty.

        Where weights were rounded down, a part's units fall short of its weight by at most all
        that the rounding lost. So the range loses no partition that meets the limits.
        """
        ranges = []
        columns = zip(*self.limits, strict=True)
        for weights, limits in zip(all_node_weights(graph), columns, strict=True):
            whole, unit = int(weights.units.sum()), weights.unit
            lost = total(weights) - whole * unit
            least = [min(max(math.ceil((a - lost) / unit), 0), whole + 1) for a, _ in limits]
            most = [max(min(math.floor(b / unit), whole), -1) for _, b in limits]
            ranges.append((least, most))
        lows, highs = np.array(ranges, np.int64).transpose(1, 2, 0)
        return lows, highs

    def _rule(self) -> str:
        if self.k is not None:
            return f"w(V1) - w(V2) = {plain(self.k)}"
        parts, shown = len(self.limits), self.plain_limits[:LIMITS_SHOWN]
        ranges = [" and ".join(range_in_words(*limit) for limit in part) for part in shown]
        if not self.is_uniform:
            return f"{parts} parts, weighing {', '.join(ranges + ['...'] * (parts > len(shown)))}"
        subject = "each side weighs" if parts == 2 else f"{parts} parts, each weighing"
        return f"{subject} {ranges[0]}"


def equal_shares(graph: Graph, parts: int) -> ByPart:
    return [[Fraction(1, parts)] * len(all_node_weights(graph))] * parts


def stated_balance(graph: Graph, request: BalanceRequest, shares: ByPart) -> Balance | None:
    """The rule that the options give, if they give more than the shares."""
    if request.k is not None:
        if len(shares) > 2 or graph.further_weights:
            raise InputError(
                "k applies to two parts only, and to one weight a vertex: "
                "give deviation, imbalance or max-side"
            )
        return exact_balance(graph.node_weights, exact(request.k, "k"))
    if not set(request.given) - {"shares"}:
        return None

    columns, origin = all_node_weights(graph), ""
    size, wholes = (len(shares), len(columns)), [total(weights) for weights in columns]
    least, most = [[Fraction(0)] * len(columns)] * len(shares), [wholes] * len(shares)
    targets = [list(zip(_times(part, wholes), columns, strict=True)) for part in shares]
    if request.deviation is not None:
        slack = share(request.deviation, "deviation")
        low, high = max(1 - slack, Fraction(0)), 1 + slack
        least = [[_above(low * target, w) for target, w in row] for row in targets]
        most = [[_below(high * target, w) for target, w in row] for row in targets]
        origin = f"deviation {percent(float(slack))}"
    if request.imbalance is not None:  # KaHIP's cap, which rounds the target up first
        slack = share(request.imbalance, "imbalance")
        most = [[_below((1 + slack) * _above(t, w), w) for t, w in row] for row in targets]
        origin = f"imbalance {percent(float(slack))}"
    if request.min_side is not None:
        least = limits_by_part(request.min_side, "min-side", *size)
    if request.max_side is not None:
        most = limits_by_part(request.max_side, "max-side", *size)

    limits = [list(map(Limit, *part)) for part in zip(least, most, strict=True)]
    if request.max_side is not None:
        _check_order(limits)
    return Balance(limits, origin + " on the shares" * (request.shares is not None))


def exact_balance(weights: Weights, k: Fraction, origin: str = "") -> Balance:
    _require_exact(weights)
    sides = (total(weights) + k) / 2, (total(weights) - k) / 2
    return Balance([[Limit(side, side)] for side in sides], origin, k)


def as_even_as(graph: Graph, shares: ByPart, given: Ints) -> Balance:
    """For its share, each part weighs between the lightest given one and the heaviest."""
    own, columns = part_weights(graph, given, len(shares)), []
    for column, weights in enumerate(all_node_weights(graph)):
        its_shares = [part[column] for part in shares]
        scaled = [part[column] / its for part, its in zip(own, its_shares, strict=True)]
        low, high = min(scaled), max(scaled)
        if len(shares) == 2 and its_shares[0] == its_shares[1]:
            low = Fraction(0)  # the cap on one side is the lower limit on the other
        columns.append(
            [Limit(_above(low * its, weights), _below(high * its, weights)) for its in its_shares]
        )
    origin = "no balance was given, so at least as even as your partition"
    return Balance([list(part) for part in zip(*columns, strict=True)], origin)


def evenest_bisection(graph: Graph, fixed: Ints, together: Ints | None, stop: Stop) -> Balance:
    """The smallest k >= 0 that can be met; or, if V2 is fixed too heavy for any, the largest k."""
    weights, units = graph.node_weights, graph.node_weights.units
    _require_exact(weights)
    if together is not None:
        units, side = np.zeros(together.max() + 1, np.int64), np.full(together.max() + 1, FREE)
        np.add.at(units, together, weights.units)
        np.maximum.at(side, together, fixed)
        fixed = side
    whole, held, free = int(units.sum()), int(units[fixed == 0].sum()), units[fixed == FREE]
    lacking = min(max((whole + 1) // 2 - held, 0), int(free.sum()))
    added = least_sum(free, lacking, stop)
    assert added is not None, "all the free vertices together weigh enough"
    k = (2 * (held + added) - whole) * weights.unit
    choice, causes = "most even split", "weights" if together is None else "groups"
    if (fixed != FREE).any():
        choice = "smallest k >= 0" if k > 0 else choice  # some k < 0 may be nearer to 0
        causes += " and fixed vertices"
    return exact_balance(weights, k, f"the {choice} that the {causes} allow")


def evenest_sizes(graph: Graph, shares: ByPart) -> Balance:
    """Each part has its share of the vertices, rounded either way. They must all weigh the same."""
    n, each = len(graph.labels), [total(weights, slice(1)) for weights in all_node_weights(graph)]
    limits = [
        [
            Limit(math.floor(its * n) * one, math.ceil(its * n) * one)
            for its, one in zip(part, each, strict=True)
        ]
        for part in shares
    ]
    is_even = all(part == shares[0] for part in shares)
    return Balance(limits, "the most even split" if is_even else "the nearest to the shares")


def has_equal_weights(graph: Graph) -> bool:
    return all(
        not weights.are_rounded and (weights.units == weights.units[0]).all()
        for weights in all_node_weights(graph)
    )


def _times(shares: list[Fraction], wholes: list[Fraction]) -> list[Fraction]:
    return [its * whole for its, whole in zip(shares, wholes, strict=True)]


def _above(weight: Fraction, weights: Weights) -> Fraction:
    """Rounded up, if the node weights are integers."""
    return Fraction(math.ceil(weight)) if _are_integers(weights) else weight


def _below(weight: Fraction, weights: Weights) -> Fraction:
    return Fraction(math.floor(weight)) if _are_integers(weights) else weight


def _are_integers(weights: Weights) -> bool:
    return not weights.are_rounded and weights.unit.denominator == 1


def _check_order(limits: list[list[Limit]]) -> None:
    for number, part in enumerate(limits, 1):
        for least, most in part:
            if least > most:
                place = f" for part {number}" * any(other != part for other in limits)
                raise InputError(f"min-side {plain(least)} is above max-side {plain(most)}{place}")


def _require_exact(weights: Weights) -> None:
    if weights.are_rounded:
        raise InputError(
            "the node weights have too many digits for an exact balance: "
            "give an imbalance (--imbalance 1%), or round them"
        )
