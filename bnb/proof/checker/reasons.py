"""The one reason that a proof gives for its bound. Its first record says of which kind it is."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TypeAlias

import numpy as np

from bnb.errors import ProofError
from bnb.proof import records
from bnb.proof.checker import priced
from bnb.proof.checker.bisection import parity, roots
from bnb.proof.checker.bisection.coverage import check_decomposition
from bnb.proof.checker.bisection.forest import Forest
from bnb.proof.checker.bisection.leaves import require
from bnb.proof.checker.header import Trees
from bnb.proof.checker.parts import PartsStatement
from bnb.proof.checker.statement import Statement

Stream: TypeAlias = Iterator[records.Record]
Tick: TypeAlias = Callable[[float], None]
Reason: TypeAlias = Callable[[PartsStatement, int, Stream, Tick], int]
"""Checks that no cut is below the target, by the records after the header, and counts leaves."""


def check_reason(
    problem: PartsStatement, target: int, trees: Trees, stream: Stream, tick: Tick
) -> int:
    """Raise `ProofError` unless no cut is below `target`. Return how many leaves that took."""
    first = next(stream, None)
    tag = records.END if first is None else first[0]
    reason = REASONS.get(tag)
    if problem.parts == 2 and tag not in records.NOT_IN_A_BISECTION:
        reason = partial(_bisection, trees)
    if reason is None:
        raise ProofError("the proof must give one kind of reason for its bound")
    return reason(problem, target, stream if first is None else chain([first], stream), tick)


def _bisection(
    trees: Trees, problem: PartsStatement, target: int, stream: Stream, tick: Tick
) -> int:
    """A bound on the relaxation holds under all further rules."""
    relaxed, groups = problem.bisection, list(trees.groups)
    target = parity.lowered(relaxed, target)
    if groups:
        check_decomposition(relaxed, groups, trees.value, target)
    searched = _widened(relaxed) if trees.mirrored else relaxed
    forest = Forest(searched, groups, trees.mirrored, target, trees.leaf_check)
    if target > problem.floor:
        forest.grow(stream, tick)
        forest.check_coverage(trees.value)
    return forest.leaves


def _widened(problem: Statement) -> Statement:
    """A relaxation in which swapping the sides turns every solution into a solution."""
    if problem.fixed.any():
        raise ProofError("the proof appeals to symmetry, but fixed vertices break it")
    low = min(problem.low, problem.total_mass - problem.high)
    return replace(problem, low=low, high=problem.total_mass - low)


def _flows(problem: PartsStatement, target: int, stream: Stream, tick: Tick) -> int:
    """Without a root record at their end, all the recipes count."""
    recipes = list(stream)
    count = recipes.pop()[1] if recipes[-1][0] == records.MANY_SOURCE else [len(recipes)]
    for tag, _ in recipes:
        if tag not in records.FLOWS:
            raise ProofError(f"the proof is damaged: a record {tag.decode()} is out of place")
    bound = roots.bound(problem.bisection, records.MANY_SOURCE, count, recipes, target, tick)
    require(bound, target)
    return 1


def _root_prices(problem: PartsStatement, target: int, stream: Stream, tick: Tick) -> int:
    """One pricing problem stands for all parts, so it has the widest of their ranges."""
    low, high = int(problem.least[:, 0].min()), int(problem.most[:, 0].max())
    any_part = replace(problem.bisection, fixed=np.zeros(problem.n, np.int8), low=low, high=high)
    _, fields = next(stream)
    require(priced.bound(any_part, problem.parts, fields, stream, tick), target)
    return 1


def _priced_tree(problem: PartsStatement, target: int, stream: Stream, tick: Tick) -> int:
    from bnb.proof.checker.pricing.tree import check_tree  # it loads compiled code

    return check_tree(problem, target, stream, tick)


REASONS: dict[bytes, Reason] = {
    **dict.fromkeys(records.FLOWS, _flows),
    records.PRICES: _root_prices,
    records.PRICED_TREE: _priced_tree,
}
"""With two parts, a tag that is not in `records.NOT_IN_A_BISECTION` begins a bisection's proof."""
