"""Why no partition keeps the rules, in words."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from bnb.model.graph import Weights
from bnb.model.numbers import Number, plain
from bnb.model.posed import Posed
from bnb.model.totals import all_node_weights, total
from bnb.model.words import counted
from bounds.counting.subset_sum import can_balance
from bounds.instance import Ints
from bounds.problem import FREE


def plain_obstacle(posed: Posed) -> str | None:
    """A reason that counting shows. The checker sees it too, so a proof needs no record of it."""
    return next(_plain_obstacles(posed), None)


def obstacle(posed: Posed) -> str | None:
    """A reason that shows without a search."""
    if (reason := plain_obstacle(posed)) or not posed.problem.is_bisection:
        return reason
    instance = posed.problem.graph
    free, low, high = instance.left_to_balance(instance.fixed)
    return None if can_balance(instance.mass[free], low, high) else last_reason(posed)


def last_reason(posed: Posed) -> str:
    """What is left to say when there is no partition, and no plain obstacle."""
    problem, has_fixed = posed.problem, bool((posed.stated.fixed != FREE).any())
    if not problem.is_bisection:
        parts = "connected parts" if problem.is_connected else "parts"
        rules = ["the fixed vertices"] * has_fixed + ["the groups"] * (posed.together is not None)
        kept = f" that keep {' and '.join(rules)}" * bool(rules)
        return f"the node weights fit into no such {parts}{kept}; allow more imbalance"
    unit = posed.graph.node_weights.unit
    low, high = (plain(mass * unit) for mass in (problem.graph.low, problem.graph.high))
    target = f"exactly {low}" if low == high else f"between {low} and {high}"
    sets = f"set of {'vertices' if posed.together is None else 'whole groups'}"
    sets += " that respects the fixed ones" * has_fixed
    return f"V1 would have to weigh {target}, and no {sets} does; allow more imbalance"


def _plain_obstacles(posed: Posed) -> Iterator[str]:
    """Each test may assume that those before it found nothing."""
    yield from _torn_groups(posed)
    scales = [_Scale(posed, *column) for column in enumerate(all_node_weights(posed.graph))]
    for scale in scales:
        yield from scale.obstacles()
    if posed.problem.is_connected:
        links = posed.stated.links
        island = links.piece_of(np.zeros(len(links.home), np.int64))
        yield from _across_islands(posed, island)
        yield from _island_sizes(posed, island, scales)


def _torn_groups(posed: Posed) -> Iterator[str]:
    fixed, labels = posed.stated.fixed, posed.graph.labels
    if posed.together is not None and (pair := _odd_pair(posed.together, fixed, fixed != FREE)):
        u, v = pair
        yield (
            f"vertices {labels[u]} and {labels[v]} must share a part, "
            f"but are fixed to {posed.part_name(fixed[u])} and {posed.part_name(fixed[v])}"
        )


class _Scale:
    """One node weight, and what its limits rule out."""

    def __init__(self, posed: Posed, column: int, weights: Weights) -> None:
        self.posed, self.weights, self.by = posed, weights, posed.weight_name(column)
        problem, self.limits = posed.problem, [part[column] for part in posed.balance.limits]
        self.mass, self.whole = problem.masses[:, column], int(weights.units.sum())
        self.least, self.most = problem.least[:, column].tolist(), problem.most[:, column].tolist()
        spare = self.whole - sum(self.least)
        self.room = [min(b, a + spare) for a, b in zip(self.least, self.most, strict=True)]
        """The most that each part can hold while the others have their least."""

    def obstacles(self) -> Iterator[str]:
        k = self.posed.balance.k
        if k is None and sum(self.least) > self.whole:
            yield self._totals(sum(limit.least for limit in self.limits), "less")
        if self.mass.max() > max(self.room):
            yield self._heavy_vertex()
        if k is not None and self.least[0] > self.most[0]:
            yield self._no_such_k(k)
        if sum(self.most) < self.whole:
            yield self._totals(sum(limit.most for limit in self.limits), "more")
        for part, (least, most) in enumerate(self.limits):
            if self.least[part] > self.most[part]:
                yield (
                    f"{self.posed.part_name(part)} would have to weigh at least {plain(least)} and "
                    f"at most {plain(most)}{self.by}{self._steps(least <= most)}"
                )
        fixed = self.posed.expanded(self.posed.problem.fixed)
        for part in np.unique(fixed[fixed != FREE]).tolist():
            if self.weights.units[fixed == part].sum() > self.room[part]:
                name, held = self.posed.part_name(part), total(self.weights, fixed == part)
                yield (
                    f"the vertices fixed to {name} weigh {plain(held)}{self.by}, "
                    f"but {name} may weigh at most {self._shown(self.room[part])}"
                )

    def _heavy_vertex(self) -> str:
        posed, heaviest = self.posed, int(self.mass.argmax())
        inside = posed.expanded(np.arange(len(self.mass))) == heaviest
        own, rest = total(self.weights, inside), total(self.weights, ~inside)
        name = f"vertex {posed.graph.labels[posed.leaders[heaviest]]}"
        reason = f"{'the group of ' * int(inside.sum() > 1)}{name} weighs {plain(own)}{self.by}"
        if own > rest:
            reason += f" and outweighs all the others together ({plain(rest)})"
        kind = "side" if len(self.room) == 2 else "part"
        return f"{reason}, but no {kind} may weigh more than {self._shown(max(self.room))}"

    def _totals(self, together: Fraction | int, way: str) -> str:
        """The parts' limits add up to `together`, so some part must weigh `way` than its own."""
        whole, parts = total(self.weights), len(self.limits)
        would_fit = together >= whole if way == "more" else together <= whole
        facts = f"the vertices weigh {plain(whole)} in all{self.by}{self._steps(would_fit)}"
        one = "one side" if parts == 2 else f"one of {parts} parts"
        is_uniform = len(set(self.limits)) == 1
        limit = plain(Fraction(together, parts)) if is_uniform else "its limit"
        return f"{facts}, so {one} must weigh {way} than {limit}"

    def _no_such_k(self, k: Fraction) -> str:
        whole, step = total(self.weights), 2 * self.weights.unit
        facts = f"the vertices weigh {plain(whole)} in all"
        if abs(k) > whole:
            return f"{facts}, so the sides cannot differ by {plain(abs(k))}"
        if step == 2:
            return f"{facts}, so k must be {'odd' if whole % 2 else 'even'}, not {plain(k)}"
        below = k - (k - whole) % step
        return (
            f"{facts}{self._steps(True)}, so k cannot be {plain(k)}: "
            f"the nearest candidates are {plain(below)} and {plain(below + step)}"
        )

    def _steps(self, matter: bool) -> str:
        return f", in multiples of {plain(self.weights.unit)}" * matter

    def _shown(self, units: int) -> Number:
        return plain(units * self.weights.unit)


def _across_islands(posed: Posed, island: Ints) -> Iterator[str]:
    fixed, labels = posed.stated.fixed, posed.graph.labels
    if pair := _odd_pair(fixed, island, fixed != FREE):
        u, v = pair
        name = posed.part_name(fixed[u])
        yield f"vertices {labels[u]} and {labels[v]} are fixed to {name}, but no path joins them"
    if posed.together is not None and (pair := _odd_pair(posed.together, island, island >= 0)):
        u, v = pair
        yield f"vertices {labels[u]} and {labels[v]} must share a part, but no path joins them"


def _island_sizes(posed: Posed, island: Ints, scales: list[_Scale]) -> Iterator[str]:
    """An island is a union of whole parts, and needs so many for its weight."""
    count, parts = int(island.max()) + 1, posed.stated.parts
    masses = np.zeros((count, len(scales)), np.int64)
    np.add.at(masses, island, posed.stated.masses)
    heaviest = np.array([max(*scale.room, 1) for scale in scales])
    needed = (-(-masses // heaviest)).max(1).clip(1)
    for mass, scale in zip(masses.T.astype(object), scales, strict=True):
        if len(misfits := np.flatnonzero(needed.astype(object) * min(scale.least) > mass)):
            inside = island == misfits[mass[misfits].argmin()]
            name = f"vertex {posed.graph.labels[int(inside.argmax())]}"
            size = counted(int(inside.sum()), "vertex", "vertices")
            yield (
                f"{name} lies in an island of {size} that weighs "
                f"{plain(total(scale.weights, inside))}{scale.by}, which no whole parts add up to"
            )
    if needed.sum() > parts:
        yield (
            f"the graph falls into {count:,} islands, "
            f"which need at least {needed.sum():,} connected parts, not {parts:,}"
        )


def _odd_pair(key: Ints, value: Ints, among: NDArray[np.bool_]) -> tuple[int, int] | None:
    """Two of the vertices `among` that have the same key, but not the same value."""
    members = np.flatnonzero(among)
    _, first, place = np.unique(key[members], return_index=True, return_inverse=True)
    firsts = members[first][place]
    odd = np.flatnonzero(value[firsts] != value[members])
    return (int(firsts[odd[0]]), int(members[odd[0]])) if len(odd) else None
