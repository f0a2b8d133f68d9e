"""Exact pricing by the bisection solver. It copes with any graph, and its proof can be checked."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bnb.parts.columns.node import Branch
from bnb.parts.columns.scaled import Scaled
from bnb.search import run
from bnb.search.parameters import Progress, SearchParameters
from bounds.evidence import Certificate
from bounds.instance import Stop
from bounds.pricing.dolls.problem import UNREACHABLE, Parts
from bounds.problem import Problem


class Bisected(NamedTuple):
    least: int
    """No part that the node allows has a lower value."""
    missed: Parts
    """A part that is better than all the node's own, if one was found."""
    nodes: int
    certificate: Certificate | None


def bisect(
    scaled: Scaled,
    node: Branch,
    aim: int,
    parameters: SearchParameters,
    stop: Stop,
    on_least: Callable[[int], None] = lambda _: None,
) -> Bisected:
    """Search until the bound `aim` is proved, or a part shows that these prices cannot."""
    instance, offset = node.decisions.pricing(scaled, node.prices).as_bisection()
    values, start = scaled.values(node.parts, node.prices), None
    if len(values):
        best = node.parts[values.argmin(), node.decisions.leaders]
        start = np.append(np.where(best, 0, 1), [0, 1])
    cutoff, is_futile = scaled.least_for(aim, node.prices) + offset, False

    def observe(progress: Progress) -> None:
        nonlocal is_futile
        is_futile = progress.cut is not None and progress.cut < cutoff
        on_least(progress.bound - offset)

    outcome = run(
        Problem.of_bisection(instance),
        replace(parameters, cutoff=cutoff),
        start=start,
        interrupted=lambda: is_futile or stop(),
        observe=observe,
    )
    missed = node.parts[:0]
    if outcome.sides is not None:
        found = node.decisions.unbundled(outcome.sides[None, :-2] > 0)
        missed = found[scaled.values(found, node.prices) < values.min(initial=UNREACHABLE)]
    least = UNREACHABLE if outcome.bound is None else outcome.bound - offset
    return Bisected(least, missed, outcome.nodes, outcome.certificate)
