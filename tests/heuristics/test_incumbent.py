from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from bounds.instance import Instance
from heuristics.incumbent import first_cut, improve, polish
from tests.heuristics.graphs import grid
from tests.problems import bisection, optimum, random_instance


def test_small_problems_of_every_kind_get_admissible_cuts_that_end_optimal():
    for seed in range(300):
        instance = random_instance(seed)
        first = first_cut(instance, seed)
        point = np.random.default_rng(seed).normal(size=instance.n)
        best = improve(instance, first, 0.004, seed)
        assert all(map(instance.admits, (first, polish(instance, point, seed), best)))
        assert instance.cut(best) == optimum(instance)


def test_larger_problems_of_every_kind_get_admissible_cuts_that_never_worsen():
    for seed in range(25):
        instance = random_instance(seed, n=160)
        first = first_cut(instance, seed)
        best = improve(instance, first, 0.001, seed)
        assert instance.admits(first) and instance.admits(best)
        assert instance.cut(best) <= instance.cut(first)


@pytest.mark.parametrize("n", [1, 2, 3, 401])
def test_an_edgeless_graph_is_balanced(n):
    instance = bisection([], n)
    assert instance.admits(first_cut(instance, 0))
    assert instance.admits(improve(instance, None, 0.001, 0))


def test_an_impossible_balance_gives_none():
    instance = Instance.from_edges(np.array([[0, 1]]), np.array([1]), [2, 2], [0, 0], 1, 1)
    assert first_cut(instance, 0) is None
    assert polish(instance, np.array([1.0, -1.0]), 0) is None
    assert improve(instance, None, 0.001, 0) is None


@pytest.mark.parametrize("scale", [1, 2**47])
def test_a_large_grid_is_cut_straight(scale):
    instance = grid(40, 64)
    instance = instance._replace(weight=instance.weight * scale)
    assert instance.cut(improve(instance, None, 0.05, 0)) == 40 * scale


@pytest.mark.parametrize("heaviest", [10, 10**4, 10**7])
def test_a_large_graph_meets_an_exact_mass(heaviest):
    mass = np.random.default_rng(0).integers(1, heaviest, 900)
    half = int(mass.sum()) // 2
    instance = grid(30, 30)._replace(mass=mass, low=half, high=half)
    sides = improve(instance, None, 0.1, 0)
    assert instance.admits(sides)
    assert instance.cut(sides) <= 45


def test_a_stopped_run_still_gives_a_cut():
    for instance in (grid(4, 6), grid(40, 50)):
        assert instance.admits(first_cut(instance, 0, lambda: True))
        assert instance.admits(improve(instance, None, 1e9, 0, lambda: True))


def test_a_seed_repeats_its_run_even_among_threads():
    instance = random_instance(5, n=120)
    with ThreadPoolExecutor(3) as pool:
        runs = list(pool.map(lambda _: improve(instance, None, 0.01, 7), range(3)))
    assert all(np.array_equal(run, runs[0]) for run in runs)
