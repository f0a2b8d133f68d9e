"""Verifying a proof, with none of the solver's code and no trust in any floating-point result."""

import math
import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from bnb.errors import InputError, ProofError
from bnb.model.graph import Graph
from bnb.proof import records
from bnb.proof.checker import balance, doubles, roots, spectral
from bnb.proof.checker.claim import Claim, state
from bnb.proof.checker.coverage import ClosedPaths, check_decomposition
from bnb.proof.checker.packing import FlowCheck
from bnb.proof.checker.statement import MAX_TOTAL, Ints, Statement

CACHED_GROUPS = 32
"""Contracted graphs kept at once. A group's leaves mostly come together."""
MAX_GROUPS = 2**20
"""Bounds the memory that a header can ask for."""


def verify(graph: Graph, path: str | os.PathLike[str]) -> Claim:
    """Return what the proof at `path` establishes of `graph`, or raise ProofError."""
    try:
        with open(path, "rb") as file:
            return _verify(graph, records.read(file))
    except OSError as error:
        raise InputError(f"{path}: cannot read the proof: {error.strerror or error}") from None
    except MemoryError:
        raise ProofError("checking the proof needs more memory than there is") from None


def _verify(graph: Graph, stream: Iterator[tuple[bytes, list[Any]]]) -> Claim:
    tag, header = next(stream, (records.END, []))
    if tag != records.HEADER:
        raise ProofError("the proof is damaged: it does not begin with a header")
    digest, low, high, mirrored, value, fixed, sides, bounds, sizes, edges = header
    bound = int(bounds[0]) if len(bounds) else None
    if restated := digest != records.digest(graph):
        old = doubles.through_doubles(graph)
        if digest != records.digest(old):
            raise ProofError("the proof is for another graph, or for other weights")
        low, high = doubles.restated_range(old.node_weights, graph.node_weights, low, high)
        if bound is not None:
            bound = doubles.restated_bound(old.edge_weights, graph.edge_weights, bound)
    problem = _problem(graph, fixed, low, high)
    if len(bounds) > 1 or len(sides) not in (0, len(fixed)) or len(sizes) > MAX_GROUPS:
        raise ProofError("the proof is damaged: an array in its header has the wrong length")
    # That no partition exists follows from a bound above every cut.
    target = int(problem.weight[problem.weight > 0].sum()) + 1 if bound is None else bound

    if len(sides):
        _check_partition(problem, sides, target)
    groups = [rows.reshape(-1, 2) for rows in _split(edges, 2 * sizes.astype(np.int64))]
    if groups:
        check_decomposition(problem, groups, value, target)

    forest = _Forest(_widened(problem) if mirrored else problem, groups, mirrored, target, restated)
    is_trivial = target <= int(problem.weight[problem.weight < 0].sum())
    for tag, fields in stream:
        if not is_trivial:
            forest.add(tag, fields)
    if not is_trivial:
        forest.check_coverage(value)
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


def _split(values: Ints, lengths: Ints) -> Iterator[Ints]:
    if (lengths < 0).any() or lengths.sum(dtype=np.int64) != len(values):
        raise ProofError("the proof is damaged: the lengths in a record do not add up")
    ends = np.cumsum(lengths, dtype=np.int64)
    return (values[end - length : end] for end, length in zip(ends, lengths, strict=True))


class _Forest:
    """One tree for each group of a decomposition, or without one, a single tree."""

    def __init__(
        self, problem: Statement, groups: list[Ints], mirrored: bool, target: int, restated: bool
    ) -> None:
        self.leaves, self._restated = 0, restated
        self._decomposed, self._roots, self._target = bool(groups), len(groups) or 1, target
        self._trees: dict[int, ClosedPaths] = defaultdict(lambda: ClosedPaths(mirrored))
        self._routings: list[list[Any]] = []
        self._network = lru_cache(CACHED_GROUPS)(FlowCheck)
        self._problem = lru_cache(CACHED_GROUPS)(
            lambda group: problem.contracted(groups[group]) if groups else problem
        )

    def add(self, tag: bytes, fields: list[Any]) -> None:
        """Check a record's leaves and close their paths."""
        if tag == records.HEADER or (self._decomposed and tag != records.PACKING):
            raise ProofError(f"the proof is damaged: a record {tag.decode()} is out of place")
        if tag == records.ROUTING:
            self._routings.append(fields)
            return
        if tag in (records.MANY_SOURCE, records.SPARSE):
            self._add_root(tag, fields)
            return
        if (group := fields[0]) >= self._roots:
            raise ProofError(f"a leaf is in group {group}, which the proof does not have")
        if (problem := self._problem(group)) is None:
            return
        for literals, reason in _leaves(tag, fields[1:]):
            self.leaves += 1
            try:
                path, sides = problem.follow(literals)
                self._check_leaf_anyhow(problem, sides, tag, reason)
            except ProofError as error:
                raise ProofError(f"leaf {self.leaves}: {error}") from None
            self._trees[group].close(path)

    def _add_root(self, tag: bytes, fields: list[Any]) -> None:
        problem = self._problem(0)
        if problem is not None and not self._trees[0].is_closed:
            self.leaves += 1
            try:
                self._require(roots.bound(problem, tag, fields, self._routings))
            except ProofError as error:
                raise ProofError(f"the root: {error}") from None
            self._trees[0].close(np.zeros(0, np.int64))

    def check_coverage(self, value: int) -> None:
        """A cut below the target would miss one of any groups whose values reach the target."""
        unclosed = [
            group
            for group in range(self._roots)
            if not self._trees[group].is_closed and self._problem(group) is not None
        ]
        enough = self._decomposed and value * (self._roots - len(unclosed)) >= self._target
        if unclosed and not enough:
            where = f" of group {unclosed[0]}" if self._decomposed else ""
            raise ProofError(f"the leaves{where} do not cover every assignment")

    def _check_leaf_anyhow(self, problem: Statement, sides: Ints, tag: bytes, reason: Any) -> None:
        """In restated units a side that was too heavy may just fit. Then its cuts must be high."""
        try:
            self._check_leaf(problem, sides, tag, reason)
        except ProofError:
            if not self._restated:
                raise
            self._check_leaf(problem, balance.forced(problem, sides), records.ENUMERATED, None)

    def _check_leaf(self, problem: Statement, sides: Ints, tag: bytes, reason: Any) -> None:
        bound: Fraction | int | None = None
        if tag == records.SPECTRAL:
            bound = spectral.bound(problem, sides, *reason)
        elif tag == records.ENUMERATED:
            bound = balance.least_cut(problem, sides)
        elif tag == records.UNBALANCED:
            if not balance.is_unbalanced(problem, sides):
                raise ProofError("it is called unbalanced, but a completion meets the balance rule")
        elif math.isnan(reason):
            if not balance.is_overweight(problem, sides):
                raise ProofError("a side is called too heavy, but neither is")
        else:
            bound = self._network(problem).bound(sides, reason, self._target)
        self._require(bound)

    def _require(self, bound: Fraction | int | None) -> None:
        if bound is not None and bound <= self._target - 1:  # cuts are integers
            raise ProofError(f"its bound does not reach the claimed {self._target} weight units")


def _leaves(tag: bytes, fields: list[Any]) -> Iterator[tuple[Ints, Any]]:
    """The path and the reason of each leaf in a record."""
    if tag == records.PACKING:
        lengths, literals, prices = fields
        if len(prices) != len(lengths):
            raise ProofError("the proof is damaged: paths and prices differ in number")
        yield from zip(_split(literals, lengths), map(float, prices), strict=True)
    elif tag == records.SPECTRAL:
        rho, cap, width, literals, diagonal, cliques, gamma = fields
        if len(cliques) != len(gamma) * width:
            raise ProofError("the proof is damaged: cliques and multipliers differ in number")
        yield literals, (diagonal, cliques.reshape(len(gamma), width), gamma, rho, cap)
    else:
        yield fields[0], None
