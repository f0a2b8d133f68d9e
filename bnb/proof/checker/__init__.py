"""Verifying a proof, with no trust in the solver's code or in any rounded result."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from bnb.errors import InputError, ProofError
from bnb.model.graph import Graph
from bnb.proof import records
from bnb.proof.checker import old_rounding, parity, parts
from bnb.proof.checker.claim import Claim, state
from bnb.proof.checker.coverage import check_decomposition
from bnb.proof.checker.forest import Forest
from bnb.proof.checker.leaves import LeafCheck, split
from bnb.proof.checker.statement import MAX_TOTAL, Ints, Statement

MAX_GROUPS = 2**20
"""Bounds the memory that a header can ask for."""


def verify(
    graph: Graph,
    path: str | os.PathLike[str],
    on_progress: Callable[[float], None] = lambda _: None,
) -> Claim:
    """Return what the proof at `path` establishes of `graph`, or raise ProofError.

    `on_progress` hears now and then what share of the check is done.
    """
    try:
        with open(path, "rb") as file:
            return _verify(graph, records.read(file), on_progress)
    except OSError as error:
        raise InputError(f"{path}: cannot read the proof: {error.strerror or error}") from None
    except MemoryError:
        raise ProofError("checking the proof needs more memory than there is") from None


def _verify(graph: Graph, stream: Iterator[records.Record], tick: Callable[[float], None]) -> Claim:
    tag, header = next(stream, (records.END, []))
    if tag == records.PARTS_HEADER:
        return parts.verify(graph, header, stream, tick)
    if tag != records.HEADER:
        raise ProofError("the proof is damaged: it does not begin with a header")
    digest, low, high, mirrored, value, fixed, sides, bounds, sizes, edges = header
    bound = int(bounds[0]) if len(bounds) else None
    leaf_check = LeafCheck
    if digest != records.digest(graph):
        low, high, bound = old_rounding.restated_claim(graph, digest, low, high, bound)
        leaf_check = old_rounding.RestatedLeafCheck
    problem = _problem(graph, fixed, low, high)
    if len(bounds) > 1 or len(sides) not in (0, len(fixed)) or len(sizes) > MAX_GROUPS:
        raise ProofError("the proof is damaged: an array in its header has the wrong length")
    # That no partition exists follows from a bound above every cut.
    target = int(problem.weight[problem.weight > 0].sum()) + 1 if bound is None else bound

    if len(sides):
        _check_partition(problem, sides, target)
    target = parity.lowered(problem, target)
    groups = [rows.reshape(-1, 2) for rows in split(edges, 2 * sizes.astype(np.int64))]
    if groups:
        check_decomposition(problem, groups, value, target)

    forest = Forest(
        _widened(problem) if mirrored else problem, groups, mirrored, target, leaf_check
    )
    if target > int(problem.weight[problem.weight < 0].sum()):
        forest.grow(stream, tick)
        forest.check_coverage(value)
    for _ in stream:  # a claim that needs no leaf still needs a whole file
        pass
    return state(graph, problem, sides if len(sides) else None, bound, forest.leaves)


def _problem(graph: Graph, fixed: Ints, low: int, high: int) -> Statement:
    weight, mass = graph.edge_weights.units, graph.node_weights.units
    if any(sum(map(abs, units.tolist())) >= MAX_TOTAL for units in (weight, mass)):
        raise InputError("the graph's weights total too much to check a proof against")
    if len(fixed) != len(mass) or not np.isin(fixed, (-1, 0, 1)).all():
        raise ProofError("the proof is damaged: its fixed vertices do not fit the graph")
    if max(abs(low), abs(high)) > 2 * MAX_TOTAL:
        raise ProofError("the proof is damaged: its balance rule is out of range")
    return Statement(graph.ends, weight, mass, fixed, low, high, np.arange(len(mass)))


def _check_partition(problem: Statement, sides: Ints, target: int) -> None:
    if not problem.admits(sides):
        raise ProofError("the proof's partition breaks its balance rule or moves a fixed vertex")
    u, v = problem.ends.T
    if int(problem.weight[sides[u] != sides[v]].sum()) < target:
        raise ProofError("the proof's own partition refutes its claimed bound")


def _widened(problem: Statement) -> Statement:
    """A relaxation in which swapping the sides turns every solution into a solution."""
    if problem.fixed.any():
        raise ProofError("the proof appeals to symmetry, but fixed vertices break it")
    low = min(problem.low, problem.total_mass - problem.high)
    return replace(problem, low=low, high=problem.total_mass - low)
