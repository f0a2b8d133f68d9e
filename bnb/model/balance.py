"""Balance rules: from k, an imbalance or a cap to a range for the mass of V1."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bnb.errors import InputError
from bnb.model.graph import Graph, Weights
from bnb.model.numbers import exact, plain, share
from bnb.model.question import BalanceRequest
from bnb.model.totals import total
from bnb.model.words import percent
from bounds.counting.subset_sum import can_balance, least_sum
from bounds.instance import Sides, Stop


@dataclass(frozen=True)
class Balance:
    """Either w(V1) - w(V2) = k, or each side weighs at most max_side."""

    k: Fraction | None = None
    max_side: Fraction | None = None
    origin: str = ""
    """Where the number comes from, unless the user gave it."""

    def __str__(self) -> str:
        if self.max_side is None:
            rule = f"w(V1) - w(V2) = {plain(self.k)}"
        else:
            rule = f"each side weighs at most {plain(self.max_side)}"
        return f"{rule} ({self.origin})" if self.origin else rule

    def mass_range(self, weights: Weights) -> tuple[int, int]:
        """The least and the most units that V1 may hold. The range is empty if low > high.

        Units are rounded down, so the range of a cap loses no partition that meets the cap.
        """
        whole = int(weights.units.sum())
        if self.max_side is not None:
            high = min(math.floor(self.max_side / weights.unit), whole)
            return whole - high, high
        assert self.k is not None
        mass = (whole + self.k / weights.unit) / 2
        return min(max(math.ceil(mass), 0), whole + 1), max(min(math.floor(mass), whole), -1)


def stated_balance(graph: Graph, request: BalanceRequest) -> Balance | None:
    """The rule that the options give, or else the graph's file."""
    if (cap := stated_cap(graph.node_weights, request, 2)) is not None:
        return cap
    if (k := request.k) is None and graph.k is None:
        return None
    _require_exact(graph.node_weights)
    return Balance(graph.k, origin="the file's k") if k is None else Balance(exact(k, "k"))


def stated_cap(weights: Weights, request: BalanceRequest, parts: int) -> Balance | None:
    """The cap on each of so many parts, if the options give one."""
    _, imbalance, max_side = request
    if sum(option is not None for option in request) > 1:
        raise InputError(
            "k, imbalance and max-side are three ways to set the balance: give one"
            + " (the number of parts is --parts)" * (request.k is not None)
        )
    if imbalance is not None:
        excess = share(imbalance, "imbalance")
        cap = _cap(weights, excess, parts)
        return Balance(max_side=cap, origin=f"imbalance {percent(float(excess))}")
    if max_side is None:
        return None
    if (cap := exact(max_side, "max-side")) < 0:
        raise InputError(f"max-side must not be negative, but is {max_side}")
    return Balance(max_side=cap)


def evenest_balance(graph: Graph, fixed: Sides, stop: Stop) -> Balance:
    """The smallest k >= 0 that can be met; or, if V2 is fixed too heavy for any, the largest k."""
    weights = graph.node_weights
    _require_exact(weights)
    whole, held = int(weights.units.sum()), int(weights.units[fixed > 0].sum())
    free = weights.units[fixed == 0]
    lacking = min(max((whole + 1) // 2 - held, 0), int(free.sum()))
    added = least_sum(free, lacking, stop)
    assert added is not None, "all the free vertices together weigh enough"
    k = (2 * (held + added) - whole) * weights.unit
    if not fixed.any():
        return Balance(k, origin="the most even split that the weights allow")
    choice = "smallest k >= 0" if k > 0 else "most even split"  # some k < 0 may be nearer to 0
    return Balance(k, origin=f"the {choice} that the weights and fixed vertices allow")


def obstacle(graph: Graph, fixed: Sides, balance: Balance) -> str | None:
    """Why no partition meets the rule, if that shows without a search."""
    weights = graph.node_weights
    mass, whole = weights.units, int(weights.units.sum())
    low, high = balance.mass_range(weights)
    heaviest, room = int(mass.argmax()), max(high, whole - low)
    if mass[heaviest] > room:
        alone = np.arange(len(mass)) == heaviest
        own, rest = total(weights, alone), total(weights, ~alone)
        reason = f"vertex {graph.labels[heaviest]} weighs {plain(own)}"
        if own > rest:
            reason += f" and outweighs all the others together ({plain(rest)})"
        return f"{reason}, but no side may weigh more than {plain(room * weights.unit)}"

    if low > high:
        return _why_no_range(weights, balance)

    for name, side, room in ("V1", fixed > 0, high), ("V2", fixed < 0, whole - low):
        if mass[side].sum() > room:
            return (
                f"the vertices fixed to {name} weigh {plain(total(weights, side))}, "
                f"but {name} may weigh at most {plain(room * weights.unit)}"
            )

    free, held = mass[fixed == 0], int(mass[fixed > 0].sum())
    return None if can_balance(free, low - held, high - held) else no_subset(graph, fixed, balance)


def no_subset(graph: Graph, fixed: Sides, balance: Balance) -> str:
    """The reason that is left when the weights just do not add up."""
    weights = graph.node_weights
    low, high = (plain(mass * weights.unit) for mass in balance.mass_range(weights))
    target = f"exactly {low}" if low == high else f"between {low} and {high}"
    sets = "set of vertices" + " that respects the fixed ones" * bool(fixed.any())
    return f"V1 would have to weigh {target}, and no {sets} does; allow more imbalance"


def _why_no_range(weights: Weights, balance: Balance) -> str:
    whole, step = total(weights), 2 * weights.unit
    facts = f"the vertices weigh {plain(whole)} in all"
    if balance.k is None:
        if balance.max_side is not None and 2 * balance.max_side >= whole:
            facts += f", in multiples of {plain(weights.unit)}"
        return f"{facts}, so one side must weigh more than {plain(balance.max_side)}"
    if abs(balance.k) > whole:
        return f"{facts}, so the sides cannot differ by {plain(abs(balance.k))}"
    if step == 2:
        return f"{facts}, so k must be {'odd' if whole % 2 else 'even'}, not {plain(balance.k)}"
    below = balance.k - (balance.k - whole) % step
    return (
        f"{facts}, in multiples of {plain(weights.unit)}, so k cannot be {plain(balance.k)}: "
        f"the nearest candidates are {plain(below)} and {plain(below + step)}"
    )


def _cap(weights: Weights, excess: Fraction, parts: int) -> Fraction:
    """KaHIP's cap on a part where node weights are integers; otherwise the same, unrounded."""
    mean = total(weights) / parts
    if not weights.are_rounded and weights.unit.denominator == 1:
        return Fraction(math.floor((1 + excess) * math.ceil(mean)))
    return (1 + excess) * mean


def _require_exact(weights: Weights) -> None:
    if weights.are_rounded:
        raise InputError(
            "the node weights have too many digits for an exact balance: "
            "give an imbalance (--imbalance 1%), or round them"
        )
