import math

import networkx as nx
import pytest

import bnb
from bnb.runs.cross_check import solve_by_cp_sat
from bounds.problem import Problem
from tests.problems import least_cut, optimum, random_instance, random_problem


@pytest.mark.parametrize("seed", range(20))
def test_the_model_of_a_bisection_agrees_with_enumeration(seed):
    instance = random_instance(seed)
    if seed % 4 == 0:
        instance = instance._replace(low=instance.high + 1, high=instance.high + 1)
    best = math.inf if optimum(instance) is None else optimum(instance)
    assert solve_by_cp_sat(Problem.of_bisection(instance), 60, 1) == (best, best)


@pytest.mark.parametrize("seed", range(50))
def test_the_model_of_any_rules_agrees_with_enumeration(seed):
    problem = random_problem(seed, n=7)
    best = math.inf if least_cut(problem) is None else least_cut(problem)
    assert solve_by_cp_sat(problem, 60, 1) == (best, best)


def test_the_check_keeps_the_groups_and_connectedness():
    rules = {"parts": 3, "together": [[0, 4]], "threads": 1, "cross_check": True}
    assert bnb.solve(nx.cycle_graph(9), **rules).notes[-1].endswith("the minimum cut is 4")
    result = bnb.solve(nx.cycle_graph(9), **rules, connected=True)
    assert result.notes[-1].endswith("agrees, and proves that no partition meets the rules")
