"""Branch and price alone, with no heuristic partitions, against enumeration."""

import json
import pickle

import numpy as np
import pytest

from bnb.search.bound import Saved, Task
from bnb.search.parameters import SearchParameters
from bnb.search.priced import generation
from bnb.search.priced.tree import PricedBound
from bounds.instance import Instance
from bounds.problem import Problem
from tests.problems import least_cut, random_problem


def reloaded(bound):
    """Through a checkpoint, with the jobs that are out lost."""
    if (saved := bound.saved()) is None:
        return bound
    fresh = PricedBound(bound.problem, bound.parameters)
    fresh.restore(Saved(json.loads(json.dumps(saved.values)), saved.arrays))
    fresh.aim_at(bound.cutoff, bound.incumbent)
    return fresh


def drive(problem, seed, workers=1, most_nodes=2**62, mishaps=0.0, memory=2**30):
    """Play the owner. Return the bound, once no value on the way has passed the optimum."""
    rng, optimum = np.random.default_rng(seed), least_cut(problem)
    bound, out = PricedBound(problem, SearchParameters(memory=memory)), []
    for number in range(1, 5000):
        assert optimum is None or bound.value <= optimum
        if bound.value >= bound.cutoff:
            return bound
        if bound.is_ready and len(out) < workers:
            task = Task(number, most_nodes=most_nodes, workers=workers, seed=(seed, number))
            out.append(pickle.loads(pickle.dumps(bound.job(task))))
        elif rng.random() < mishaps / 4:
            bound, out = reloaded(bound), []
        else:
            job = out.pop(rng.integers(len(out)))
            report = None if rng.random() < mishaps else job(problem)
            bound.absorb(job, report)
            if report and report.blocks is not None:
                assert problem.admits(report.blocks)
                if (cut := problem.cut(report.blocks)) < bound.cutoff:
                    bound.aim_at(cut, report.blocks)
    raise AssertionError("the search does not end")


def check(problem, bound):
    optimum = least_cut(problem)
    assert bound.value == (problem.ceiling if optimum is None else optimum)


@pytest.mark.parametrize("seed", range(60))
def test_it_proves_the_optimum_under_any_mixture_of_rules(seed):
    problem = random_problem(seed)
    check(problem, drive(problem, seed))


@pytest.mark.parametrize("seed", range(100, 130))
def test_jobs_may_be_short_late_or_lost_and_the_search_resumed(seed):
    problem = random_problem(seed)
    check(
        problem, drive(problem, seed, workers=3, most_nodes=15, mishaps=0.1, memory=seed % 2 << 30)
    )


@pytest.mark.parametrize("seed", range(200, 225))
def test_exact_pricing_makes_up_for_heuristics_that_find_nothing(seed, monkeypatch):
    monkeypatch.setattr(generation, "cheap_parts", lambda _, starts, *rest: (starts[:0], 0.0))
    problem = random_problem(seed)
    check(problem, drive(problem, seed))


@pytest.mark.parametrize("seed", range(305, 318))
def test_poor_prices_cost_only_more_branching(seed, monkeypatch):
    monkeypatch.setattr(generation, "MOST_STEPS", 1)
    problem = random_problem(seed, n=6, parts=3)
    check(problem, drive(problem, seed))


@pytest.mark.parametrize("seed", range(5, 9))
@pytest.mark.parametrize("parts", [2, 3])
def test_weights_with_more_digits_than_the_prices_are_told_apart(seed, parts):
    rng, n = np.random.default_rng(seed), 6
    ends = np.argwhere(np.triu(np.ones((n, n)), 1))
    masses, limits = np.ones((n, 2), np.int64), np.full((parts, 2), n // parts)
    weight = 2**54 + rng.integers(5, size=len(ends))
    problem = Problem.of(
        Instance.from_edges(ends, weight, masses[:, 0], np.zeros(n), 0, 0), masses, limits, limits
    )
    check(problem, drive(problem, seed))


def test_two_parts_of_such_weights_need_no_list_of_all_ways_to_split_the_rest():
    rng, n = np.random.default_rng(0), 14
    ends = np.argwhere(np.triu(rng.random((n, n)) < 0.4, 1))
    masses, limits = np.ones((n, 2), np.int64), np.full((2, 2), n // 2)
    weight = rng.integers(2**49, 2**50, len(ends))
    problem = Problem.of(
        Instance.from_edges(ends, weight, masses[:, 0], np.zeros(n), 0, 0), masses, limits, limits
    )
    bound = drive(problem, 0)
    check(problem, bound)
    assert len(bound.cite().sources) < n**2
