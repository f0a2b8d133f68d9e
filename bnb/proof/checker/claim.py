"""What a verified proof establishes, in the user's units and labels."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from bnb.model.graph import Graph
from bnb.proof.checker.header import ProofHeader
from bnb.proof.checker.parts import FREE
from bnb.proof.checker.statement import Ints

TOLERANCE = Fraction(1, 10**9)
"""The relative gap that counts as closed where edge weights had to be rounded down."""
SHOWN = 10
"""Items of one list that are named in the text. The fields have them all."""


@dataclass(frozen=True)
class Claim:
    """No partition that keeps `limits`, `fixed`, `together` and `connected` cuts less than
    `lower_bound`, and one cuts `cut`."""

    lower_bound: int | float | None
    """None if there is no such partition."""
    cut: int | float | None
    """None if the proof holds no partition."""
    optimal: bool
    """Do the bound and the cut meet? Decided exactly, before either became a float."""
    k_min: int | float | None
    """With two parts, the limits on the first weight say k_min <= w(V1) - w(V2) <= k_max."""
    k_max: int | float | None
    fixed: dict[Hashable, int]
    """The part, from 1, of each fixed vertex."""
    leaves: int
    """How many were checked."""
    notes: tuple[str, ...] = ()
    """How rounded weights qualify the claim."""
    part_count: int = 2
    min_side: int | float | None = None
    """With more parts, the lowest limit on the first weight; and `max_side` is the highest."""
    max_side: int | float | None = None
    limits: list[list[tuple[int | float, int | float]]] = field(default_factory=list)
    """For each part and each node weight, the least and the most."""
    connected: bool = False
    together: list[list[Hashable]] = field(default_factory=list)

    def __str__(self) -> str:
        leaves = "1 leaf" if self.leaves == 1 else f"{self.leaves:,} leaves"
        checked = f"Checked {leaves} in exact arithmetic."
        return "\n".join([self._verdict(), *self._rules(), *self.notes, checked])

    def _verdict(self) -> str:
        if self.lower_bound is None:
            rules = "rules" if self.connected or self.together else "balance rule"
            return f"Verified: no partition meets the {rules}."
        if self.cut is None:
            return f"Verified: no cut is below {self.lower_bound}. The proof holds no partition."
        if self.optimal:
            return f"Verified: the cut {self.cut} is optimal."
        return f"Verified: the minimum cut lies between {self.lower_bound} and {self.cut}."

    def _rules(self) -> Iterator[str]:
        yield f"Balance rule: {self._balance()}."
        if self.connected:
            yield "Every part is connected."
        if self.together:
            groups = [f"({_listed(list(map(str, group)))})" for group in self.together]
            yield f"Together: {_listed(groups)}."
        for part in sorted(set(self.fixed.values())):
            labels = [str(label) for label, its in self.fixed.items() if its == part]
            yield f"Fixed to {'V' if self.part_count == 2 else 'part '}{part}: {_listed(labels)}."
        if not self.fixed and self.part_count == 2:
            yield "No vertex is fixed."

    def _balance(self) -> str:
        if self.k_min is None or self.k_max is None or len(self.limits[0]) > 1:
            ranges = [" and ".join(f"{a} to {b}" for a, b in part) for part in self.limits]
            if len(set(ranges)) == 1:
                return f"{self.part_count} parts, each weighing {ranges[0]}"
            return f"{self.part_count} parts, weighing {_listed(ranges)}"
        if self.k_min == self.k_max:
            return f"w(V1) - w(V2) = {self.k_min}"
        rule = f"{self.k_min} <= w(V1) - w(V2) <= {self.k_max}"
        return rule if self.k_min < self.k_max else f"empty at these node weights ({rule})"


def state(graph: Graph, header: ProofHeader, leaves: int) -> Claim:
    """Put a checked header in the user's terms."""
    stated, edges = header.stated, graph.edge_weights
    lower = None if header.bound is None else header.bound * edges.unit
    cut = None if header.blocks is None else _cut(graph, header.blocks)
    tolerance = TOLERANCE if edges.are_rounded else 0
    units = [weights.unit for weights in (graph.node_weights, *graph.further_weights)]
    limits = [
        [(_plain(a * unit), _plain(b * unit)) for a, b, unit in zip(*part, units, strict=True)]
        for part in zip(stated.least.tolist(), stated.most.tolist(), strict=True)
    ]
    sides, is_two = stated.bisection, stated.parts == 2
    k_min, k_max = (
        _plain((2 * v1 - sides.total_mass) * units[0]) for v1 in (sides.low, sides.high)
    )
    fixed = zip(graph.labels, stated.fixed.tolist(), strict=True)
    return Claim(
        lower_bound=None if lower is None else _plain(lower),
        cut=None if cut is None else _plain(cut),
        optimal=cut is not None and lower is not None and cut - lower <= tolerance * abs(cut),
        k_min=k_min if is_two else None,
        k_max=k_max if is_two else None,
        fixed={label: part + 1 for label, part in fixed if part != FREE},
        leaves=leaves,
        notes=tuple(_rounding_notes(graph)),
        part_count=stated.parts,
        min_side=None if is_two else min(part[0][0] for part in limits),
        max_side=None if is_two else max(part[0][1] for part in limits),
        limits=limits,
        connected=stated.is_connected,
        together=[] if header.together is None else _groups(graph, header.together),
    )


def _rounding_notes(graph: Graph) -> Iterator[str]:
    if graph.edge_weights.are_rounded:
        yield "The edge weights are not exact decimals: optimal means to a relative 1e-9."
    nodes = graph.node_weights, *graph.further_weights
    if steps := " and ".join(f"{float(each.unit):.3g}" for each in nodes if each.are_rounded):
        yield f"The rule is on node weights rounded down to multiples of {steps}."


def _groups(graph: Graph, together: Ints) -> list[list[Hashable]]:
    members = defaultdict(list)
    for label, group in zip(graph.labels, together.tolist(), strict=True):
        members[group].append(label)
    return [group for group in members.values() if len(group) > 1]


def _cut(graph: Graph, blocks: Ints) -> Fraction:
    weights = graph.edge_weights
    crossing = blocks[graph.ends[:, 0]] != blocks[graph.ends[:, 1]]
    if weights.unrounded is None:
        return int(weights.units[crossing].sum()) * weights.unit
    return weights.unrounded[crossing].total()


def _listed(items: list[str]) -> str:
    return ", ".join(items[:SHOWN]) + f" and {len(items) - SHOWN} more" * (len(items) > SHOWN)


def _plain(number: Fraction) -> int | float:
    return int(number) if number.denominator == 1 else float(number)
