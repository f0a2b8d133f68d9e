"""From a problem to an outcome: symmetry, a checkpoint, the first partition, and the search."""

from collections.abc import Callable

import numpy as np

from bnb.errors import InputError
from bnb.proof.writer import encode
from bnb.search.bound import Bound
from bnb.search.catalogue import bounds_for, has_tree, methods_for
from bnb.search.improving import Improver
from bnb.search.owner import Owner
from bnb.search.parameters import Outcome, Progress, SearchParameters
from bnb.search.state import State
from bnb.search.storage import checkpoint
from bnb.search.storage.log import ProofLog
from bnb.search.workers.threads import one_blas_thread
from bounds.counting.refutation import unbalanced_leaves
from bounds.counting.subset_sum import Undecided, can_balance, find_subset
from bounds.evidence import Certificate
from bounds.instance import Instance, Ints, Stop, never
from bounds.problem import Problem, blocks_of
from heuristics.incumbent import first_cut
from heuristics.multiway.search import first_partition, refine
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
    methods, searched = methods_for(problem, parameters), _searched(problem, parameters)
    state = State(searched, parameters, methods, None if start is None else problem.cut(start))
    bounds = bounds_for(searched, parameters)
    log, notes = _open(state, bounds, parameters)

    def must_stop() -> bool:
        return interrupted() or parameters.time_left() <= 0

    with one_blas_thread():
        state.offer(start)
        if problem.parts == 2 and not _find_a_bisection(state, parameters, must_stop):
            refutation = _refutation(problem.graph, must_stop) if parameters.proving else None
            if refutation or not parameters.proving:
                if log:
                    log.close()
                return Outcome(None, None, 0, methods[0], None, refutation)
            if not has_tree(problem, parameters):
                raise InputError(_LONG_REFUTATION)
            notes.append(_LONG_REFUTATION)
        elif not problem.is_bisection:
            _find_a_partition(state, parameters.seed, must_stop)
        owner = Owner(
            state, bounds, parameters, improver=Improver(state), log=log, interrupted=interrupted
        )
        stopped_by = owner.run(observe)

    blocks, cut = state.incumbent.blocks, state.incumbent.cut
    if blocks is not None and searched is not problem and not problem.admits(blocks):
        blocks = 1 - blocks
    if stopped_by is None and cut is not None and state.bound < cut:
        stopped_by = "gap"
    bound = None if state.bound >= problem.ceiling else state.bound
    method, certificate = state.proved.method, _certificate(state, log, parameters.proving)
    return Outcome(
        blocks, bound, state.nodes, method, stopped_by, certificate, (*notes, *owner.notes)
    )


def _searched(problem: Problem, parameters: SearchParameters) -> Problem:
    """Let k = +-1 stand for both. Each is the other with the sides swapped, so symmetry holds."""
    graph, total = problem.graph, int(problem.graph.mass.sum())
    is_odd = problem.is_bisection and graph.low == graph.high and abs(2 * graph.low - total) == 1
    if parameters.method == "paper" or graph.fixed.any() or not is_odd:
        return problem
    return Problem.of_bisection(graph._replace(low=total // 2, high=total // 2 + 1))


def _open(
    state: State, bounds: dict[str, Bound], parameters: SearchParameters
) -> tuple[ProofLog | None, list[str]]:
    """Resume any checkpoint. Return the log, if there is a proof to keep, and notes."""
    path, former, notes = parameters.checkpoint, None, []
    if path and path.exists():
        if parameters.former:
            former = _searched(Problem.of_bisection(parameters.former), parameters)
        try:
            return checkpoint.load(path, state, bounds, parameters.proving, former), []
        except checkpoint.Outdated as old:
            if old.blocks is not None and state.problem.admits(old.blocks):
                state.offer(old.blocks)
            notes.append(_OUTDATED)
    return ProofLog.new(path) if parameters.proving else None, notes


def _find_a_bisection(state: State, parameters: SearchParameters, stop: Stop) -> bool:
    """Offer a first cut of the graph. False if no assignment meets the balance rule."""
    graph = state.problem.graph
    free, low, high = graph.left_to_balance(graph.fixed)
    rule = graph.mass[free], low, high
    if not can_balance(*rule):
        return False
    if parameters.method == "paper":
        sides = paper_cut(graph, heuristic_point(graph, stop))
    else:
        sides = first_cut(graph, parameters.seed, stop)
    if sides is None and state.relaxed.cut is None:
        try:
            chosen = find_subset(*rule, stop)
        except Undecided:
            return True
        if chosen is None:
            return False
        sides = graph.fixed.copy()
        sides[free] = np.where(chosen, 1, -1)
    state.offer(None if sides is None else blocks_of(sides), of_bisection=True)
    return True


def _find_a_partition(state: State, seed: int, stop: Stop) -> None:
    """Mend the first bisection if it breaks a rule. Failing that, begin from nothing."""
    rough, state.incumbent.rough = state.incumbent.rough, None
    if rough is not None:
        state.offer(refine(state.problem, rough, seed, stop))
    if state.incumbent.cut is None or state.problem.parts > 2:
        state.offer(first_partition(state.problem, seed, stop))


def _refutation(graph: Instance, stop: Stop) -> Certificate | None:
    leaves = unbalanced_leaves(graph, stop)
    return None if leaves is None else Certificate(False, None, [encode(leaves)])


def _certificate(state: State, log: ProofLog | None, proving: bool) -> Certificate | None:
    """A checkpoint's log is kept up even by a run that writes no proof."""
    if log is None:
        return None
    if not proving:
        log.close()
        return None
    value, _, of_bisection, (sources, decomposition), logged = state.proved
    mirrored = of_bisection and state.problem.graph.is_symmetric
    return Certificate(mirrored, decomposition, log.chunks(sources, logged, value))
