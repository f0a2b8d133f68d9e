"""What the solver's code suggests to the checker, which believes none of it unchecked."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from bnb.errors import ProofError
from bounds.evidence import ROUND, Routing
from bounds.flows.balls.growing import Field, begin, serve
from bounds.flows.many_source.evenness import Line, Shift
from bounds.flows.many_source.routing import FAR, Router
from bounds.flows.many_source.subgraph import Subgraph
from bounds.flows.network import contract
from bounds.flows.packing import Flow, saturate
from bounds.instance import Floats, Instance, Ints, Path, Sides, never
from bounds.pricing.dive.flow import Supply, flows_for
from bounds.pricing.network import Arcs, Pricing, Rule
from bounds.problem import NO_LINKS, Problem
from bounds.spectral.sparse.factor import Factor, factorise, reduce
from bounds.spectral.sparse.form import Form
from bounds.spectral.subproblem import NO_CAP


def _instance(problem: Any) -> Instance:
    rule = problem.mass, problem.fixed, problem.low, problem.high
    return Instance.from_edges(problem.ends, problem.weight, *rule)


class Packings:
    """Flows for the packing leaves of a `Statement`, whose groups may be contracted."""

    def __init__(self, problem: Any, target: int) -> None:
        self._instance, self._target, self._used = _instance(problem), target, problem.weight != 0

    def in_group(self, group: Ints | None) -> Callable[[Path, float], Floats]:
        """From a leaf's path and price to a flow on each edge. Each begins with the one before."""
        contraction = contract(self._instance, group, NO_CAP)
        assert contraction is not None, "such a group has no leaves to check"
        network, arc = contraction.network._replace(cutoff=self._target), contraction.arc
        flow, crossing = Flow.at(network, contraction.fixed.copy()), arc >= 0
        edges, arcs = np.flatnonzero(self._used)[crossing], arc[crossing]

        def suggest(literals: Path, price: float) -> Floats:
            flow.sides[:], sink = contraction.sides_at(literals), 1 if price < 0 else -1
            most = network.high if sink > 0 else int(network.mass.sum()) - network.low
            saturate(
                network, flow, sink, abs(price), most - int(network.mass @ (flow.sides == sink))
            )
            amounts = np.zeros(len(self._used))
            amounts[edges] = flow.sent[arcs]
            return amounts

        return suggest


class PricingFlows:
    """Flows for the leaves of dives in a `CoarseNetwork`. Each begins with the one before."""

    def __init__(self, network: Any) -> None:
        ends, capacity, prices, masses, limits = network
        graph = Instance.from_edges(ends, capacity, masses[0], np.zeros(len(prices), np.int8), 0, 0)
        problem = Problem.of(graph, masses.T, limits[None, :, 0], limits[None, :, 1])
        rule = Rule(0, masses, limits, graph.fixed, ends[:0], NO_LINKS, 0)
        self._arcs, self._forward = Arcs.of(problem), np.flatnonzero(graph.tail < graph.head)
        self._flow = Supply.of(Pricing(self._arcs, rule, prices))

    def __call__(self, sides: Sides, multipliers: Ints, levels: Ints) -> Ints:
        """For each leaf, what each edge carries from its lower end."""
        flows = np.empty((len(sides), len(self._forward)), np.int64)
        flows_for(self._arcs, self._flow, sides, multipliers, levels, self._forward, flows)
        return flows


def factor(problem: Any, y: Floats, rho: float, memory: int) -> Factor:
    """For a `Statement` and the multipliers of its root."""
    form = Form.of(_instance(problem))
    if len(y) != len(form.u) or not np.isfinite(y).all() or not 1e-300 < rho < 1e300:
        raise ProofError("its multipliers do not fit the graph, or are not finite")
    reduction = reduce(form, y, rho, memory, never)
    if reduction is None or (found := factorise(reduction, never)) is None:
        raise ProofError("its multipliers leave a matrix with no factor")
    return found


class Replay:
    """The flows of a `Statement` that a series of routing records stands for."""

    def __init__(self, problem: Any, records: Sequence[Sequence[Any]]) -> None:
        instance = _instance(problem)
        self.subgraph = Subgraph.of(instance, instance.most)
        self._runs = [self._routing(*fields) for fields in records]
        self._even = np.zeros(self.subgraph.n, np.int64)
        self.count = sum(int(np.count_nonzero(run.rounds["radii"])) for run in self._runs)

    def _routing(self, seen: int, echo: int, even: bool, packed: Any) -> Routing:
        rounds = np.frombuffer(packed, ROUND, len(packed) // ROUND.itemsize)
        finite = all((np.abs(rounds[name]) < 1e100).all() for name in ("step", "shift"))
        named = ((rounds["sources"] >= 0) & (rounds["sources"] < self.subgraph.n)).all()
        if not finite or not named or len(packed) % ROUND.itemsize:
            raise ProofError("the recipe for its flows is damaged")
        return Routing(seen, echo, even, rounds)

    def flows(self) -> Iterator[tuple[int, bool, Ints, Ints]]:
        """Each source, whether it is an even one, and each vertex's arc and amount."""
        router, wanted = Router(self.subgraph), Counter(run.seen for run in self._runs)
        after = {0: np.zeros(len(self.subgraph.capacity), np.int64)}  # the loads after so many runs
        for number, (seen, echo, even, rounds) in enumerate(self._runs):
            if seen > number:
                raise ProofError("the recipe for its flows refers to a later record")
            added = np.zeros_like(after[number])
            for step, shift, noise, salt, sweeps, sources, radii in rounds.tolist():
                router.begin(after[seen] + echo * added, step, shift, noise, salt, sources)
                for _ in range(sweeps):
                    router.sweep()
                router.choose_parents(radii.copy())
                for lane in np.flatnonzero(radii).tolist():
                    slots = router.slots[lane, : self.subgraph.n]
                    sends = slots != FAR
                    self._even[sources[lane]] += even
                    yield int(sources[lane]), even, slots * sends, router.tree(lane, added) * sends
            wanted[seen] -= 1
            latest = after[number] + added
            after = {count: loads for count, loads in after.items() if wanted[count]}
            after[number + 1] = latest

    def shift(self) -> Shift | None:
        """Once the flows are done, what spreads their even sources."""
        return Line.of(self.subgraph).shift(self._even) if self._even.any() else None


class BallReplay:
    """The same for records of balls, and a `Statement` whose `high` is the cap on a part."""

    def __init__(self, problem: Any, records: Sequence[Sequence[Any]]) -> None:
        self.subgraph, self._runs = Subgraph.of(_instance(problem), problem.high), records
        self.count = sum(len(sources) for *_, sources in records)
        for number, (seen, echo, steps, shifts, counts, sources) in enumerate(records):
            fits = len(steps) == len(shifts) == len(counts) and (counts >= 0).all()
            finite = (np.abs(steps) < 1e100).all() and (np.abs(shifts) < 1e100).all()
            named = ((sources >= 0) & (sources < self.subgraph.n)).all()
            if not (fits and finite and named and counts.sum() == len(sources)):
                raise ProofError("the recipe for its flows is damaged")
            if seen > number or not echo:
                raise ProofError("the recipe for its flows refers to loads that it does not have")

    def flows(self) -> Iterator[tuple[int, Ints, Ints]]:
        """Each source, the arcs of its tree, and the amount that goes against each."""
        wanted = Counter(seen for seen, *_ in self._runs)
        after = {0: np.zeros(len(self.subgraph.capacity), np.int64)}  # the loads after so many runs
        for number, (seen, echo, steps, shifts, counts, sources) in enumerate(self._runs):
            field = Field.of(self.subgraph, after[seen])
            rounds = np.split(sources.astype(np.int64), counts.cumsum())
            for step, shift, some in zip(steps, shifts, rounds, strict=False):
                begin(field, step, shift)
                yield from self._trees(field, some, echo, np.zeros(1))
            wanted[seen] -= 1
            latest = after[number] + (field.edges["weighted_load"] - after[seen]) // echo
            after = {count: loads for count, loads in after.items() if wanted[count]}
            after[number + 1] = latest

    def _trees(
        self, field: Field, sources: Ints, echo: int, ratio: Floats
    ) -> Iterator[tuple[int, Ints, Ints]]:
        for i, source in enumerate(sources.tolist()):
            _, size = serve(self.subgraph, field, sources[i : i + 1], np.inf, echo, ratio)
            if size > 1 and ratio[0] < np.inf:
                yield source, field.ball["arc"][1:size].astype(np.int64), field.below[1:size].copy()
