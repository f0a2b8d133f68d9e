"""A second opinion from CP-SAT, which shares no code with the search."""

import math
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
    """Vertices that have the same number in `together` must share a part."""
    model = cp_model.CpModel()
    inside = _assign(model, problem, np.arange(problem.graph.n) if together is None else together)
    _minimise_cut(model, problem, inside)
    if problem.is_connected:
        _connect(model, problem.links, inside)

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
    status = solving.result()

    if status == cp_model.INFEASIBLE:
        return Range(math.inf, math.inf)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Range(problem.graph.floor, math.inf)
    blocks = np.array([list(map(solver.boolean_value, row)) for row in inside]).argmax(1)
    if not problem.admits(blocks):
        raise SoundnessError("CP-SAT returned a partition that breaks a rule")
    cut, bound = problem.cut(blocks), solver.best_objective_bound
    if status == cp_model.OPTIMAL:
        return Range(cut, cut)
    return Range(math.ceil(bound - BOUND_MARGIN * (1 + abs(bound))), cut)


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


def _connect(model: cp_model.CpModel, links: Links, inside: Choices) -> None:
    """A part has at most one root. Its other vertices each have a parent in it, less deep."""
    member = [inside[v] for v in links.home.tolist()]
    depth = [model.new_int_var(0, len(member), "") for _ in member]
    is_root = [[model.new_bool_var("") for _ in row] for row in member]
    for roots in zip(*is_root, strict=True):
        model.add_at_most_one(roots)
    for v, row in enumerate(member):
        neighbours = links.head[links.start[v] : links.start[v + 1]].tolist()
        is_parent = [model.new_bool_var("") for _ in neighbours]
        model.add_exactly_one(is_root[v] + is_parent)
        for root, has_v in zip(is_root[v], row, strict=True):
            model.add_implication(root, has_v)
        for u, parent in zip(neighbours, is_parent, strict=True):
            model.add(depth[v] > depth[u]).only_enforce_if(parent)
            for has_u, has_v in zip(member[u], row, strict=True):
                model.add_bool_or([~parent, ~has_v, has_u])


def _in_words(posed: Posed, found: Range) -> str:
    if found.bound == math.inf:
        return f"no partition meets {name_of_rules(further_rules(posed))}"
    bound = plain(posed.in_user_units(int(found.bound)))
    if found.cut == math.inf:
        return f"the minimum cut is at least {bound}"
    cut = plain(posed.in_user_units(int(found.cut)))
    return f"the minimum cut is {cut if bound == cut else f'between {bound} and {cut}'}"
