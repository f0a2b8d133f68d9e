"""What the solver's code suggests to the checker, which believes none of it unchecked."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bnb.errors import ProofError
from bounds.flows.network import contract
from bounds.flows.packing import Flow, saturate
from bounds.instance import Floats, Instance, Ints, Path, Sides, never
from bounds.pricing.dive.flow import Supply, flows_for
from bounds.pricing.network import Arcs, Pricing, Rule
from bounds.problem import NO_LINKS, Problem
from bounds.spectral.sparse.factor import Factor, factorise, reduce
from bounds.spectral.sparse.form import Form
from bounds.spectral.subproblem import NO_CAP


def instance_of(problem: Any) -> Instance:
    rule = problem.mass, problem.fixed, problem.low, problem.high
    return Instance.from_edges(problem.ends, problem.weight, *rule)


class Packings:
    """Flows for the packing leaves of a `Statement`, whose groups may be contracted."""

    def __init__(self, problem: Any, target: int) -> None:
        self._instance, self._target, self._used = instance_of(problem), target, problem.weight != 0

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
    form = Form.of(instance_of(problem))
    if len(y) != len(form.u) or not np.isfinite(y).all() or not 1e-300 < rho < 1e300:
        raise ProofError("its multipliers do not fit the graph, or are not finite")
    reduction = reduce(form, y, rho, memory, never)
    if reduction is None or (found := factorise(reduction, never)) is None:
        raise ProofError("its multipliers leave a matrix with no factor")
    return found
