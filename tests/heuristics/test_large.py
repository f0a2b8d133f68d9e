"""`improve` on large graphs, where it takes further steps."""

from itertools import count

import numpy as np
import pytest

from bounds.instance import Instance
from heuristics import incumbent
from heuristics.incumbent import first_cut, improve
from heuristics.local_search import annealing
from heuristics.local_search.refinement import LARGE_VERTICES
from heuristics.multilevel import locality, propagation
from tests.heuristics.graphs import grid, planted, shuffled
from tests.problems import bisection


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
