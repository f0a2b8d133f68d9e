"""A second opinion from CP-SAT, which shares no code with the search."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from bnb.errors import SoundnessError
from bnb.model.numbers import plain
from bnb.model.problem import Problem
from bnb.search.parameters import Outcome
from bounds.instance import Instance, Stop, never

DEFAULT_SECONDS = 60.0  # CP-SAT may need days for a graph that the search proves in a second
POLL_SECONDS = 0.1  # how soon Ctrl-C is noticed
BOUND_MARGIN = 1e-12  # CP-SAT reports its bound as a double, which may round a large integer up


class Range(NamedTuple):
    """bound <= optimum <= cut, in integer units. With no solution, the optimum is infinite."""

    bound: float
    cut: float


def cross_check(
    problem: Problem, outcome: Outcome, time_limit: float | None, threads: int, interrupted: Stop
) -> str:
    """Say what CP-SAT proves, or raise `SoundnessError` if that contradicts the outcome."""
    instance = problem.instance
    ours = Range(
        math.inf if outcome.bound is None else outcome.bound,
        math.inf if outcome.sides is None else instance.cut(outcome.sides),
    )
    seconds = DEFAULT_SECONDS if time_limit is None else float(time_limit)
    theirs = solve_by_cp_sat(instance, seconds, threads, interrupted)
    found = _in_words(problem, theirs)
    if ours.bound > theirs.cut or theirs.bound > ours.cut:
        raise SoundnessError(
            f"the cross-check failed: the search says that {_in_words(problem, ours)}, "
            f"but CP-SAT that {found}"
        )
    if theirs.bound == theirs.cut:
        return f"cross-check: CP-SAT agrees, and proves that {found}"
    return f"cross-check: no conflict, but CP-SAT proved only that {found}"


def solve_by_cp_sat(instance: Instance, seconds: float, threads: int, stop: Stop = never) -> Range:
    model, in_v1 = _model(instance)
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
        return Range(instance.floor, math.inf)
    sides = np.array([1 if solver.value(variable) else -1 for variable in in_v1], np.int8)
    if not instance.admits(sides):
        raise SoundnessError("CP-SAT returned a partition that breaks the balance rule")
    cut, bound = instance.cut(sides), solver.best_objective_bound
    if status == cp_model.OPTIMAL:
        return Range(cut, cut)
    return Range(math.ceil(bound - BOUND_MARGIN * (1 + abs(bound))), cut)


def _model(instance: Instance) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    """A Boolean for each vertex and each edge."""
    model = cp_model.CpModel()
    in_v1 = [model.new_bool_var("") for _ in range(instance.n)]
    for v in np.flatnonzero(instance.fixed).tolist():
        model.add(in_v1[v] == int(instance.fixed[v] > 0))
    if instance.is_symmetric:
        model.add(in_v1[0] == 1)
    mass = cp_model.LinearExpr.weighted_sum(in_v1, instance.mass.tolist())
    model.add(mass >= instance.low)
    model.add(mass <= instance.high)

    ends, weights = instance.edges()
    is_cut = [model.new_bool_var("") for _ in weights]
    for (u, v), weight, edge in zip(ends.tolist(), weights.tolist(), is_cut, strict=True):
        if weight > 0:
            model.add(edge >= in_v1[u] - in_v1[v])
            model.add(edge >= in_v1[v] - in_v1[u])
        else:
            model.add(edge <= in_v1[u] + in_v1[v])
            model.add(edge <= 2 - in_v1[u] - in_v1[v])
    model.minimize(cp_model.LinearExpr.weighted_sum(is_cut, weights.tolist()))
    return model, in_v1


def _in_words(problem: Problem, found: Range) -> str:
    if found.bound == math.inf:
        return "no partition meets the balance rule"
    bound = plain(problem.in_user_units(int(found.bound)))
    if found.cut == math.inf:
        return f"the minimum cut is at least {bound}"
    cut = plain(problem.in_user_units(int(found.cut)))
    return f"the minimum cut is {cut if bound == cut else f'between {bound} and {cut}'}"
