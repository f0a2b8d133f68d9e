"""From an instance to an outcome: symmetry, the first cut or a checkpoint, and the search."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from bnb.errors import InputError
from bnb.proof.writer import encode
from bnb.search import checkpoint
from bnb.search.owner import Owner
from bnb.search.parameters import Outcome, Progress, SearchParameters
from bnb.search.portfolio import Portfolio
from bnb.search.roots.shortcuts import shortcuts_for
from bnb.search.selection import has_tree, methods_for, roots_for
from bnb.search.spool import Spool
from bnb.search.state import State
from bnb.search.workers import one_blas_thread
from bnb.system.files import spool_path
from bounds.counting.refutation import unbalanced_leaves
from bounds.counting.subset_sum import Undecided, can_balance, find_subset
from bounds.evidence import Certificate
from bounds.instance import Instance, Ints, Stop, never
from bounds.problem import Problem, blocks_of, sides_of
from heuristics.incumbent import first_cut
from heuristics.spectral.theorem3 import heuristic_point, paper_cut

_OUTDATED = (
    "the checkpoint is from release 1.0.0, whose rounding of these weights could rule out too "
    "much, so the search began again from its best cut"
)
_LONG_REFUTATION = (
    "the node weights cannot meet the balance rule, but a proof of that takes a search: "
    "without a proof, the answer comes at once"
)


def run(
    problem: Problem,
    parameters: SearchParameters,
    *,
    start: Ints | None = None,
    interrupted: Stop = never,
    observe: Callable[[Progress], None] | None = None,
) -> Outcome:
    """Search for the least cut, beginning with `start` as the incumbent."""
    instance = problem.graph
    methods = methods_for(instance, parameters.method, parameters.branching)
    searched = _searched(instance, methods)
    state, spool, notes = _open(searched, methods, parameters)

    def must_stop() -> bool:
        return interrupted() or parameters.time_left() <= 0

    with one_blas_thread():
        if start is not None:
            state.given = problem.cut(start)
            state.offer(sides_of(start))
        if not _find_a_cut(state, parameters, must_stop):
            refutation = _refutation(instance, must_stop) if parameters.proving else None
            if refutation or not parameters.proving:
                if spool:
                    spool.file.close()
                return Outcome(None, None, 0, methods[0], None, refutation)
            if not any(has_tree(instance, method) for method in methods):
                raise InputError(_LONG_REFUTATION)
            notes.append(_LONG_REFUTATION)
        owner = Owner(state, parameters, spool, interrupted)
        stopped_by = owner.run(observe)

    sides, proved = state.sides, state.proved
    if sides is not None and not instance.admits(sides):
        sides = -sides
    if stopped_by is None and state.cut is not None and state.bound < state.cut:
        stopped_by = "gap"
    certificate = None
    if spool and parameters.proving:
        chunks = spool.chunks(proved.serial, proved.bound)
        certificate = Certificate(searched.is_symmetric, proved.groups, chunks)
    elif spool:
        spool.file.close()
    bound = None if sides is None and proved.bound >= state.cutoff(0) else state.bound
    notes += owner.notes
    blocks = None if sides is None else blocks_of(sides)
    return Outcome(blocks, bound, state.nodes, proved.method, stopped_by, certificate, tuple(notes))


def _searched(instance: Instance, methods: list[str]) -> Instance:
    """Let k = +-1 stand for both. Each is the other with the sides swapped, so symmetry holds."""
    total, low = int(instance.mass.sum()), instance.low
    is_odd_bisection = low == instance.high and abs(2 * low - total) == 1
    if methods == ["paper"] or instance.fixed.any() or not is_odd_bisection:
        return instance
    return instance._replace(low=total // 2, high=total // 2 + 1)


def _open(
    instance: Instance, methods: list[str], parameters: SearchParameters
) -> tuple[State, Spool | None, list[str]]:
    """The state to go on from, the spool if there is a proof to keep, and notes on them."""
    roots = roots_for(instance, parameters.method, parameters.memory)
    portfolio = Portfolio(instance, methods, roots, shortcuts_for(instance, parameters.method))
    path, state, notes = parameters.checkpoint, State.fresh(portfolio), []
    if path and path.exists():
        former = parameters.former and _searched(parameters.former, methods)
        try:
            return *checkpoint.load(path, state.portfolio, parameters.proving, former), []
        except checkpoint.Outdated as old:
            state.offer(old.sides if old.sides is not None and instance.admits(old.sides) else None)
            notes.append(_OUTDATED)
    return state, _new_spool(path) if parameters.proving else None, notes


def _new_spool(beside: Path | None) -> Spool:
    try:
        if beside:
            return Spool(spool_path(beside).open("w+b", buffering=0))
        return Spool(tempfile.TemporaryFile(buffering=0))
    except OSError as error:
        raise InputError(f"cannot keep the proof's leaves on disk: {error}") from None


def _refutation(instance: Instance, stop: Stop) -> Certificate | None:
    leaves = unbalanced_leaves(instance, stop)
    return None if leaves is None else Certificate(False, None, [encode(leaves)])


def _find_a_cut(state: State, parameters: SearchParameters, stop: Stop) -> bool:
    """Give the state an incumbent. False if no assignment meets the balance rule."""
    instance = state.portfolio.instance
    free, low, high = instance.left_to_balance(instance.fixed)
    rule = instance.mass[free], low, high
    if not can_balance(*rule):
        return False
    if parameters.method == "paper":
        state.offer(paper_cut(instance, heuristic_point(instance, stop)))
    else:
        state.offer(first_cut(instance, parameters.seed, stop))
    if state.cut is None:
        try:
            chosen = find_subset(*rule, stop)
        except Undecided:
            return True
        if chosen is None:
            return False
        sides = instance.fixed.copy()
        sides[free] = np.where(chosen, 1, -1)
        state.offer(sides)
    return True
