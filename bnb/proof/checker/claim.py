"""What a verified proof establishes, in the user's units and labels."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction

from bnb.model.graph import Graph
from bnb.proof.checker.statement import Ints, Statement

TOLERANCE = Fraction(1, 10**9)
"""The relative gap that counts as closed where edge weights had to be rounded down."""
FIXED_SHOWN = 10
"""Fixed vertices of one side that are named in the text. `Claim.fixed` has them all."""


@dataclass(frozen=True)
class Claim:
    """No partition that keeps `fixed` and has k_min <= w(V1) - w(V2) <= k_max cuts less than
    `lower_bound`, and one cuts `cut`. With more parts, each weighs min_side to max_side instead."""

    lower_bound: int | float | None
    """None if there is no such partition."""
    cut: int | float | None
    """None if the proof holds no partition."""
    optimal: bool
    """Do the bound and the cut meet? Decided exactly, before either became a float."""
    k_min: int | float | None
    k_max: int | float | None
    fixed: dict[Hashable, int]
    """The side, 1 or 2, of each fixed vertex."""
    leaves: int
    """How many were checked."""
    notes: tuple[str, ...] = ()
    """How rounded weights qualify the claim."""
    part_count: int = 2
    min_side: int | float | None = None
    max_side: int | float | None = None

    def __str__(self) -> str:
        lines = [self._verdict(), f"Balance rule: {self._rule()}."]
        for side in (1, 2):
            if labels := [str(label) for label, its in self.fixed.items() if its == side]:
                more = f" and {len(labels) - FIXED_SHOWN} more" * (len(labels) > FIXED_SHOWN)
                lines.append(f"Fixed to V{side}: {', '.join(labels[:FIXED_SHOWN])}{more}.")
        if not self.fixed and self.part_count == 2:
            lines.append("No vertex is fixed.")
        leaves = "1 leaf" if self.leaves == 1 else f"{self.leaves:,} leaves"
        return "\n".join([*lines, *self.notes, f"Checked {leaves} in exact arithmetic."])

    def _verdict(self) -> str:
        if self.lower_bound is None:
            return "Verified: no partition meets the balance rule."
        if self.cut is None:
            return f"Verified: no cut is below {self.lower_bound}. The proof holds no partition."
        if self.optimal:
            return f"Verified: the cut {self.cut} is optimal."
        return f"Verified: the minimum cut lies between {self.lower_bound} and {self.cut}."

    def _rule(self) -> str:
        if self.k_min is None or self.k_max is None:
            return f"{self.part_count} parts, each weighing {self.min_side} to {self.max_side}"
        if self.k_min == self.k_max:
            return f"w(V1) - w(V2) = {self.k_min}"
        rule = f"{self.k_min} <= w(V1) - w(V2) <= {self.k_max}"
        return rule if self.k_min < self.k_max else f"empty at these node weights ({rule})"


def state(
    graph: Graph, problem: Statement, sides: Ints | None, bound: int | None, leaves: int
) -> Claim:
    """Put a checked bound and partition in the user's terms."""
    edges, nodes = graph.edge_weights, graph.node_weights
    lower = None if bound is None else bound * edges.unit
    cut = None if sides is None else _cut(graph, sides)
    tolerance = TOLERANCE if edges.are_rounded else 0
    notes = []
    if edges.are_rounded:
        notes.append("The edge weights are not exact decimals: optimal means to a relative 1e-9.")
    if nodes.are_rounded:
        step = float(nodes.unit)
        notes.append(f"The rule is on node weights rounded down to multiples of {step:.3g}.")
    fixed = zip(graph.labels, problem.fixed.tolist(), strict=True)
    return Claim(
        lower_bound=None if lower is None else plain(lower),
        cut=None if cut is None else plain(cut),
        optimal=cut is not None and lower is not None and cut - lower <= tolerance * abs(cut),
        k_min=plain((2 * problem.low - problem.total_mass) * nodes.unit),
        k_max=plain((2 * problem.high - problem.total_mass) * nodes.unit),
        fixed={label: 1 if side > 0 else 2 for label, side in fixed if side},
        leaves=leaves,
        notes=tuple(notes),
    )


def _cut(graph: Graph, sides: Ints) -> Fraction:
    weights = graph.edge_weights
    crossing = sides[graph.ends[:, 0]] != sides[graph.ends[:, 1]]
    if weights.unrounded is None:
        return int(weights.units[crossing].sum()) * weights.unit
    return weights.unrounded[crossing].total()


def plain(number: Fraction) -> int | float:
    return int(number) if number.denominator == 1 else float(number)
