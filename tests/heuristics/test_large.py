"""The steps that only large graphs take, and `improve` on such graphs."""

from itertools import count

import numpy as np
import pytest

from bounds.instance import Instance, never
from heuristics import annealing, incumbent, locality, propagation
from heuristics.annealing import anneal
from heuristics.coarsening import contract
from heuristics.effort import Effort
from heuristics.incumbent import first_cut, improve
from heuristics.locality import localise
from heuristics.propagation import propagate
from heuristics.refinement import LARGE_VERTICES
from heuristics.waves import wave_cut
from tests.heuristics.graphs import effort, grid, miss, random_sides
from tests.problems import bisection, random_instance


def shuffled(instance):
    ends, weight = instance.edges()
    return bisection(np.random.default_rng(0).permutation(instance.n)[ends], instance.n, weight)


def planted(n):
    """Two random halves of mean degree 8, and a planted cut of about n / 4 edges between them."""
    rng = np.random.default_rng(0)
    inside = rng.integers(n // 2, size=(2, 2 * n, 2)) + np.array([0, n // 2])[:, None, None]
    across = rng.integers(n // 2, size=(n // 4, 2)) + np.array([0, n // 2])
    return bisection(np.vstack([*inside, across]), n)


def large_instance(seed):
    """Sparse, with signed weights, node weights, fixed vertices, k != 0 or a window; feasible."""
    rng, n = np.random.default_rng(seed), LARGE_VERTICES + 100
    ends = [grid(30, n // 30).edges()[0], rng.integers(n, size=(2 * n, 2))][seed % 2]
    weight = rng.integers(*[(1, 2), (-5, 10), (1, 2**40)][seed % 3], len(ends))
    mass = rng.integers(*[(1, 2), (0, 3), (1, 1000)][rng.integers(3)], n)
    witness = np.where(rng.random(n) < rng.choice([0.5, 0.2]), 1, -1)
    fixed = witness * (rng.random(n) < rng.choice([0, 0.01, 0.5]))
    low = int(mass[witness > 0].sum())
    return Instance.from_edges(ends, weight, mass, fixed, low, low * rng.choice([1, 1.03]))


def test_propagation_keeps_colours_apart_and_clusters_light():
    for seed in range(100):
        instance = random_instance(seed, n=40)
        heaviest, colour = 3 * int(instance.mass.max()), random_sides(instance, seed).astype(int)
        cluster_of = propagate(instance, colour, heaviest, effort(seed))
        coarse = contract(instance._replace(fixed=colour.astype(np.int8)), cluster_of, effort(seed))
        assert len(set(cluster_of)) == coarse.n < instance.n
        assert coarse.mass.max() <= heaviest
        assert np.array_equal(coarse.fixed[cluster_of], colour)


def test_annealing_finds_a_planted_cut_from_random_sides():
    instance = planted(1000)
    sides = anneal(instance, random_sides(instance, 0), 1000, Effort(0, never, 0, allowance=1))
    assert instance.cut(sides) <= 250 and miss(instance, sides) <= 20


def test_annealing_keeps_fixed_vertices():
    for seed in range(100):
        instance = random_instance(seed, n=30)
        sides = anneal(instance, random_sides(instance, seed), 50, effort(seed))
        assert (np.abs(sides) == 1).all() and (sides * instance.fixed >= 0).all()


def test_the_waves_come_near_a_planted_cut():
    instance = planted(1000)
    sides = wave_cut(instance, effort(0))
    assert instance.admits(sides) and instance.cut(sides) <= 300


def test_localising_brings_neighbours_together_and_keeps_the_problem(monkeypatch):
    monkeypatch.setattr(locality, "NEAR", 50)
    instance = shuffled(bisection(grid(20, 50).edges()[0], 1010))
    instance = instance._replace(mass=np.arange(1010), fixed=(np.arange(1010) < 9).astype(np.int8))
    local, place = localise(instance, effort(0))
    sides = random_sides(local, 0)
    assert np.abs(local.head - local.tail).max() < 100
    assert local.cut(sides) == instance.cut(sides[place])
    assert np.array_equal(local.mass[place], instance.mass)
    assert np.array_equal(local.fixed[place], instance.fixed)


@pytest.mark.parametrize("seed", range(18))
def test_problems_of_every_kind_get_admissible_cuts_that_never_worsen(monkeypatch, seed):
    monkeypatch.setattr(locality, "NEAR", 50)
    monkeypatch.setattr(incumbent, "WAVE_SHARE", 10)
    instance = large_instance(seed)
    first = first_cut(instance, seed)
    best = improve(instance, first, 0.1, seed)
    assert instance.admits(first) and instance.admits(best)
    assert instance.cut(best) <= instance.cut(first)


@pytest.mark.parametrize("ends", [[], [(0, v) for v in range(1, LARGE_VERTICES)]])
def test_a_graph_that_does_not_coarsen_is_balanced(ends):
    instance = bisection(ends, LARGE_VERTICES)
    assert instance.admits(improve(instance, None, 0.2, 0))


def test_a_shuffled_grid_is_cut_straight():
    instance = shuffled(grid(100, 120))
    assert instance.cut(improve(instance, None, 0.3, 0)) == 100


def test_searches_near_a_cut_straighten_it(monkeypatch):
    monkeypatch.setattr(incumbent, "CHALLENGE_SECONDS", 1)
    instance = grid(50, 80)
    row, column = np.divmod(np.arange(4000), 80)
    stepped = np.where(column < np.where(row < 25, 35, 45), 1, -1).astype(np.int8)
    assert instance.cut(improve(instance, stepped, 0.1, 0)) == 50


def test_a_stop_at_any_moment_leaves_a_cut_no_worse(monkeypatch):
    monkeypatch.setattr(locality, "NEAR", 50)
    for instance in shuffled(grid(50, 50)), planted(2500):
        best = first_cut(instance, 0)
        for allowed in [*range(30), *range(30, 400, 23)]:
            polls = count()

            def stop(polls=polls, allowed=allowed):
                return next(polls) >= allowed

            assert instance.cut(improve(instance, best, 1e9, allowed, stop)) <= instance.cut(best)


def test_only_improving_a_large_graph_needs_the_further_kernels(monkeypatch):
    monkeypatch.setattr(annealing, "_sweep", None)
    monkeypatch.setattr(propagation, "_propagate", None)
    first_cut(planted(LARGE_VERTICES), 0)
    improve(planted(LARGE_VERTICES - 2), None, 0.1, 0)
    with pytest.raises(TypeError):
        improve(planted(LARGE_VERTICES), None, 0.1, 0)


def test_a_seed_repeats_its_run():
    instance = planted(LARGE_VERTICES)
    assert np.array_equal(improve(instance, None, 0.2, 3), improve(instance, None, 0.2, 3))
