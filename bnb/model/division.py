"""A user's problem of more than two parts, and its balance rule."""

import math
from dataclasses import dataclass
from fractions import Fraction

from bnb.errors import InputError
from bnb.model.balance import stated_cap
from bnb.model.graph import Graph, Weights
from bnb.model.numbers import plain
from bnb.model.question import BalanceRequest
from bnb.model.totals import part_weights, total
from bounds.instance import Instance, Ints
from bounds.partitioning import Partitioning


@dataclass(frozen=True)
class Sizes:
    """So many parts, each of a weight from `least` to `most`."""

    parts: int
    least: Fraction
    most: Fraction
    origin: str = ""
    """Where the numbers come from, unless the user gave them."""

    def __str__(self) -> str:
        least, most = plain(self.least), plain(self.most)
        weight = f"at most {most}" if not least else f"{least} to {most}" if least < most else most
        rule = f"{self.parts} parts, each weighing {weight}"
        return f"{rule} ({self.origin})" if self.origin else rule

    def mass_range(self, weights: Weights) -> tuple[int, int]:
        """Units are rounded down, so the range of a cap loses no partition that meets the cap."""
        most = min(math.floor(self.most / weights.unit), int(weights.units.sum()))
        return math.ceil(self.least / weights.unit), most


@dataclass(frozen=True, eq=False)
class Division:
    """The `Problem` of more parts. Its `partitioning` has the graph's units and vertex order."""

    graph: Graph
    balance: Sizes
    partitioning: Partitioning
    given: Ints | None = None
    """A partition to certify. It may break the balance rule."""
    cautions: tuple[str, ...] = ()

    @property
    def instance(self) -> Instance:
        return self.partitioning.graph

    @property
    def start(self) -> Ints | None:
        """The given partition, if it is a solution."""
        is_solution = self.given is not None and self.partitioning.admits(self.given)
        return self.given if is_solution else None

    @property
    def obstacle(self) -> str | None:
        """Why there is no solution, if that shows without a search."""
        weights, (_, parts, _, most) = self.graph.node_weights, self.partitioning
        cap, heaviest = plain(self.balance.most), int(weights.units.argmax())
        if weights.units[heaviest] > most:
            own = plain(total(weights, slice(heaviest, heaviest + 1)))
            label = self.graph.labels[heaviest]
            return f"vertex {label} weighs {own}, but no part may weigh more than {cap}"
        if parts * most < int(weights.units.sum()):
            whole = total(weights)
            steps = f", in multiples of {plain(weights.unit)}" * (
                parts * self.balance.most >= whole
            )
            return (
                f"the vertices weigh {plain(whole)} in all{steps}, "
                f"so one of {parts} parts must weigh more than {cap}"
            )
        return None


def sizes_for(graph: Graph, request: BalanceRequest, parts: int, given: Ints | None) -> Sizes:
    """The rule that the options give; or else that of the given partition; or else the evenest."""
    weights = graph.node_weights
    if request.k is not None:
        raise InputError("k applies to two parts only: for more, give imbalance or max-side")
    if (stated := stated_cap(weights, request, parts)) and stated.max_side is not None:
        return Sizes(parts, Fraction(0), stated.max_side, stated.origin)
    if given is not None:
        own = part_weights(graph, given, parts)
        origin = "no balance was given, so at least as even as your partition"
        return Sizes(parts, Fraction(0) if weights.are_rounded else min(own), max(own), origin)
    if not are_equal(weights):
        raise InputError(
            "the node weights differ, so more than two parts need a balance: "
            "give imbalance (--imbalance 3%) or max-side"
        )
    n, each = len(graph.labels), total(weights, slice(1))
    return Sizes(parts, n // parts * each, -(-n // parts) * each, "the most even split")


def are_equal(weights: Weights) -> bool:
    return not weights.are_rounded and bool((weights.units == weights.units[0]).all())
