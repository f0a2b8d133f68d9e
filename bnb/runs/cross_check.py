"""A second opinion from CP-SAT, which shares no code with the search."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from ortools.sat.python import cp_model

from bnb.errors import SoundnessError
from bnb.model.numbers import plain
from bnb.model.posed import Posed
from bnb.results.wording import further_rules, name_of_rules
from bnb.search.parameters import Outcome
from bounds.instance import Ints, Stop, never
from bounds.problem import FREE, Links, Problem

DEFAULT_SECONDS = 60.0  # CP-SAT may need days for a graph that the search proves in a second
POLL_SECONDS = 0.1  # how soon Ctrl-C is noticed
BOUND_MARGIN = 1e-12  # CP-SAT reports its bound as a double, which may round a large integer up

Choices: TypeAlias = list[list[Any]]
"""For each vertex and each part, the literal that puts it there."""


class Range(NamedTuple):
    """bound <= optimum <= cut, in integer units. With no solution, the optimum is infinite."""

    bound: float
    cut: float


def cross_check(
    posed: Posed, outcome: Outcome, time_limit: float | None, threads: int, interrupted: Stop
) -> str:
    """Say what CP-SAT proves, or raise `SoundnessError` if that contradicts the outcome."""
    ours = Range(
        math.inf if outcome.bound is None else outcome.bound,
        math.inf if outcome.blocks is None else posed.stated.cut(outcome.blocks),
    )
    seconds = DEFAULT_SECONDS if time_limit is None else float(time_limit)
    theirs = solve_by_cp_sat(posed.stated, seconds, threads, interrupted, posed.together)
    found = _in_words(posed, theirs)
    if ours.bound > theirs.cut or theirs.bound > ours.cut:
        raise SoundnessError(
            f"the cross-check failed: the search says that {_in_words(posed, ours)}, "
            f"but CP-SAT that {found}"
        )
    if theirs.bound == theirs.cut:
        return f"cross-check: CP-SAT agrees, and proves that {found}"
    return f"cross-check: no conflict, but CP-SAT proved only that {found}"


def solve_by_cp_sat(
    problem: Problem, seconds: float, threads: int, stop: Stop = never, together: Ints | None = None
) -> Range:
    """Vertices that have the same number in `together` must share a part.

    Connectedness is added where a solution breaks it, which CP-SAT takes far better than a flow.
    """
    model, deadline = cp_model.CpModel(), time.monotonic() + seconds
    inside = _assign(model, problem, np.arange(problem.graph.n) if together is None else together)
    _minimise_cut(model, problem, inside)
    bound = problem.graph.floor
    while True:
        solver, status = _solved(model, max(deadline - time.monotonic(), 0), threads, stop)
        if status == cp_model.INFEASIBLE:
            return Range(math.inf, math.inf)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Range(bound, math.inf)
        blocks = np.array([list(map(solver.boolean_value, row)) for row in inside]).argmax(1)
        cut, proved = problem.cut(blocks), solver.best_objective_bound
        proved = math.ceil(proved - BOUND_MARGIN * (1 + abs(proved)))
        bound = max(bound, cut if status == cp_model.OPTIMAL else proved)
        if problem.admits(blocks):
            return Range(bound, cut)
        if not _forbid_pieces(model, problem.links, inside, blocks):
            raise SoundnessError("CP-SAT returned a partition that breaks a rule")
        if status != cp_model.OPTIMAL or stop():
            return Range(bound, math.inf)


def _solved(
    model: cp_model.CpModel, seconds: float, threads: int, stop: Stop
) -> tuple[cp_model.CpSolver, Any]:
    """The solver after its run, and its status."""
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    solver.parameters.linearization_level = 2
    solver.parameters.absolute_gap_limit = 0  # the default compares doubles
    solver.parameters.catch_sigint_signal = False  # or the next Ctrl-C kills Python
    with ThreadPoolExecutor(1) as pool:  # this thread must stay free to run signal handlers
        solving = pool.submit(solver.solve, model)
        while wait([solving], POLL_SECONDS).not_done:
            if stop():
                solver.stop_search()
    return solver, solving.result()


def _assign(model: cp_model.CpModel, problem: Problem, together: Ints) -> Choices:
    """Put each group in one part, within the limits."""
    groups = [_one_of(model, problem.parts) for _ in range(together.max() + 1)]
    inside = [groups[group] for group in together.tolist()]
    for v in np.flatnonzero(problem.fixed != FREE).tolist():
        model.add_bool_or([inside[v][problem.fixed[v]]])
    # Of interchangeable parts, the first vertex may as well take the first.
    model.add_bool_or([inside[0][part] for part in np.unique(problem.kinds).tolist()])
    for part, members in enumerate(zip(*inside, strict=True)):
        for column, mass in enumerate(problem.masses.T.tolist()):
            load = cp_model.LinearExpr.weighted_sum(members, mass)
            model.add(load >= int(problem.least[part, column]))
            model.add(load <= int(problem.most[part, column]))
    return inside


def _one_of(model: cp_model.CpModel, count: int) -> list[Any]:
    if count == 2:
        return [first := model.new_bool_var(""), ~first]
    literals = [model.new_bool_var("") for _ in range(count)]
    model.add_exactly_one(literals)
    return literals


def _minimise_cut(model: cp_model.CpModel, problem: Problem, inside: Choices) -> None:
    ends, weights = problem.graph.edges()
    is_cut = [model.new_bool_var("") for _ in weights]
    for (u, v), weight, edge in zip(ends.tolist(), weights.tolist(), is_cut, strict=True):
        for has_u, has_v in zip(inside[u], inside[v], strict=True):
            model.add(edge >= has_u - has_v if weight > 0 else edge <= 2 - has_u - has_v)
    model.minimize(cp_model.LinearExpr.weighted_sum(is_cut, weights.tolist()))


def _forbid_pieces(model: cp_model.CpModel, links: Links, inside: Choices, blocks: Ints) -> bool:
    """A part that holds vertices of two pieces must hold a neighbour of each piece.

    Say so of the pieces into which these parts fall. False if none does.
    """
    piece, block, ends = links.piece_of(blocks), blocks[links.home], links.ends
    tails, heads = np.vstack([ends, ends[:, ::-1]]).T
    firsts, found = np.unique(piece, return_index=True)[1], False
    for v in firsts.tolist():
        border = np.unique(heads[(piece[tails] == piece[v]) & (piece[heads] != piece[v])])
        for u in firsts[(block[firsts] == block[v]) & (firsts != v)].tolist():
            rows = (inside[home] for home in links.home[[u, v, *border]].tolist())
            for has_u, has_v, *has_neighbour in zip(*rows, strict=True):
                model.add_bool_or([~has_u, ~has_v, *has_neighbour])
            found = True
    return found


def _in_words(posed: Posed, found: Range) -> str:
    if found.bound == math.inf:
        return f"no partition meets {name_of_rules(further_rules(posed))}"
    bound = plain(posed.in_user_units(int(found.bound)))
    if found.cut == math.inf:
        return f"the minimum cut is at least {bound}"
    cut = plain(posed.in_user_units(int(found.cut)))
    return f"the minimum cut is {cut if bound == cut else f'between {bound} and {cut}'}"
