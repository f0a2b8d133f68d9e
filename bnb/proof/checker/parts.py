"""Verifying the proof of a problem with more than two parts."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from bnb.errors import InputError, ProofError
from bnb.model.graph import Graph
from bnb.proof import records
from bnb.proof.checker import priced, roots
from bnb.proof.checker.claim import Claim, plain, state
from bnb.proof.checker.leaves import require
from bnb.proof.checker.many_source import Ledger
from bnb.proof.checker.statement import MAX_TOTAL, Ints, Statement, totals

Tick = Callable[[float], None]


class PartsStatement(NamedTuple):
    """Minimise the weight between `parts` blocks, each of a mass from `least` to `most`."""

    capped: Statement
    """The graph, with the rule that neither of two sides weighs more than `most`."""
    parts: int
    least: int
    most: int

    @property
    def is_plainly_infeasible(self) -> bool:
        fits = self.parts * self.least <= self.capped.total_mass <= self.parts * self.most
        return not fits or int(self.capped.mass.max()) > self.most


def verify(graph: Graph, header: list[Any], stream: Iterator[records.Record], tick: Tick) -> Claim:
    digest, parts, least, most, blocks, bounds = header
    if digest != records.digest(graph):
        raise ProofError("the proof is for another graph, or for other weights")
    problem = _problem(graph, parts, least, most)
    weight = problem.capped.weight
    if len(bounds) > 1 or len(blocks) not in (0, len(graph.labels)):
        raise ProofError("the proof is damaged: an array in its header has the wrong length")
    bound = int(bounds[0]) if len(bounds) else None
    # That no partition exists follows from a bound above every cut.
    target = int(weight[weight > 0].sum()) + 1 if bound is None else bound
    if len(blocks):
        _check_partition(problem, blocks, target)

    needs_reason = target > int(weight[weight < 0].sum()) and not problem.is_plainly_infeasible
    if needs_reason:
        require(_proved(problem, stream, tick), target)
    for _ in stream:  # a claim that needs no reason still needs a whole file
        pass

    claim = state(graph, problem.capped, blocks if len(blocks) else None, bound, int(needs_reason))
    lightest, heaviest = (plain(mass * graph.node_weights.unit) for mass in (least, most))
    return replace(
        claim, k_min=None, k_max=None, part_count=parts, min_side=lightest, max_side=heaviest
    )


def _problem(graph: Graph, parts: int, least: int, most: int) -> PartsStatement:
    weight, mass = graph.edge_weights.units, graph.node_weights.units
    if any(sum(map(abs, units.tolist())) >= MAX_TOTAL for units in (weight, mass)):
        raise InputError("the graph's weights total too much to check a proof against")
    total, n = int(mass.sum()), len(mass)
    if not (2 < parts <= n and 0 <= least <= total and 0 <= most <= total):
        raise ProofError("the proof is damaged: its balance rule is out of range")
    free = np.zeros(n, np.int8)
    capped = Statement(graph.ends, weight, mass, free, total - most, most, np.arange(n))
    return PartsStatement(capped, parts, least, most)


def _check_partition(problem: PartsStatement, blocks: Ints, target: int) -> None:
    graph, (u, v) = problem.capped, problem.capped.ends.T
    if blocks.min() < 0 or blocks.max() >= problem.parts:
        raise ProofError("the proof's partition has a block that the problem does not")
    masses = totals(problem.parts, blocks, graph.mass)
    if masses.min() < problem.least or masses.max() > problem.most:
        raise ProofError("the proof's partition breaks its balance rule")
    if int(graph.weight[blocks[u] != blocks[v]].sum()) < target:
        raise ProofError("the proof's own partition refutes its claimed bound")


def _proved(problem: PartsStatement, stream: Iterator[records.Record], tick: Tick) -> Fraction:
    """The first record says which kind of reason the proof gives."""
    kind, first = next(stream, (records.END, []))
    if kind == records.PRICES:
        one_part = replace(problem.capped, low=problem.least, high=problem.most)
        return priced.bound(one_part, problem.parts, first, stream, tick)
    if kind not in FLOWS:
        raise ProofError("the proof must give one kind of reason for its bound")
    routings = [first]
    for tag, fields in stream:
        if tag != kind:
            raise ProofError(f"the proof is damaged: a record {tag.decode()} is out of place")
        routings.append(fields)
    return FLOWS[kind](problem, routings, tick)


def _swept_flows(problem: PartsStatement, routings: list[list[Any]], tick: Tick) -> Fraction:
    return roots.flow_bound(problem.capped, routings, tick)


def _ball_flows(problem: PartsStatement, routings: list[list[Any]], tick: Tick) -> Fraction:
    from bnb.proof.hints import BallReplay  # it loads compiled code

    replay = BallReplay(problem.capped, routings)
    subgraph = replay.subgraph
    ledger = Ledger(problem.capped, subgraph.vertex, subgraph.start, subgraph.head)
    for done, flow in enumerate(replay.flows()):
        ledger.add_ball(*flow)
        tick(done / replay.count)
    return ledger.bound()


FLOWS = {records.ROUTING: _swept_flows, records.BALLS: _ball_flows}
"""For each tag, the bound that the records of that tag prove together."""
