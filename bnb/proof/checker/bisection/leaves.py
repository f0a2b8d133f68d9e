"""Checking the leaves of one record. Records are independent, so any thread may take one."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from bnb.errors import ProofError
from bnb.proof import records
from bnb.proof.checker.bisection import balance, spectral
from bnb.proof.checker.bisection.packing import FlowCheck
from bnb.proof.checker.statement import Ints, Statement


@dataclass
class LeafCheck:
    problem: Statement
    target: int
    hint: Callable[[Ints, float], Any] | None
    """From a packing leaf's path and price to a flow."""

    def closed_path(self, tag: bytes, literals: Ints, reason: Any) -> Ints:
        """The leaf's path in the problem's own vertices, if no cut below it beats the target."""
        path, sides = self.problem.follow(literals)
        self.close(tag, literals, sides, reason)
        return path

    def close(self, tag: bytes, literals: Ints, sides: Ints, reason: Any) -> None:
        require(self._bound(tag, literals, sides, reason), self.target)

    @cached_property
    def _flows(self) -> FlowCheck:
        return FlowCheck(self.problem)

    def _bound(self, tag: bytes, literals: Ints, sides: Ints, reason: Any) -> Fraction | int | None:
        """None if no completion is balanced."""
        if tag == records.SPECTRAL:
            return spectral.bound(self.problem, sides, *reason)
        if tag == records.ENUMERATED:
            return balance.least_cut(self.problem, sides)
        if tag == records.UNBALANCED:
            if not balance.is_unbalanced(self.problem, sides):
                raise ProofError("it is called unbalanced, but a completion meets the balance rule")
            return None
        if math.isnan(reason):
            if not balance.is_overweight(self.problem, sides):
                raise ProofError("a side is called too heavy, but neither is")
            return None
        flows = self._flows
        hint = self.hint(literals, reason) if self.hint and math.isfinite(reason) else None
        return flows.bound(sides, reason, self.target, hint)


def require(bound: Fraction | int | None, target: int) -> None:
    if bound is not None and bound <= target - 1:  # cuts are integers
        raise ProofError(f"its bound does not reach the claimed {target} weight units")


def leaves_of(tag: bytes, fields: list[Any]) -> list[tuple[Ints, Any]]:
    """The path and the reason of each leaf in a record, from its fields after the group."""
    if tag == records.PACKING:
        lengths, literals, prices = fields
        if len(prices) != len(lengths):
            raise ProofError("the proof is damaged: paths and prices differ in number")
        return list(zip(split(literals, lengths), map(float, prices), strict=True))
    if tag == records.SPECTRAL:
        rho, cap, width, literals, diagonal, cliques, gamma = fields
        if len(cliques) != len(gamma) * width:
            raise ProofError("the proof is damaged: cliques and multipliers differ in number")
        return [(literals, (diagonal, cliques.reshape(len(gamma), width), gamma, rho, cap))]
    return [(fields[0], None)]


def split(values: Ints, lengths: Ints) -> Iterator[Ints]:
    if (lengths < 0).any() or lengths.sum(dtype=np.int64) != len(values):
        raise ProofError("the proof is damaged: the lengths in a record do not add up")
    ends = np.cumsum(lengths, dtype=np.int64)
    return (values[end - length : end] for end, length in zip(ends, lengths, strict=True))
