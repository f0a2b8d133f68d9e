import numpy as np
import pytest

from bounds.partitioning import Partitioning
from heuristics.effort import Effort
from heuristics.multiway.annealing import anneal, scored
from heuristics.multiway.search import first_partition, improve
from tests.heuristics.graphs import grid
from tests.parts.columns.small import optimum, random_problem
from tests.problems import bisection


def test_annealing_keeps_an_exact_count_and_never_ends_worse():
    for seed in range(60):
        problem, effort = random_problem(seed, n=30), Effort(seed, lambda: False, 0.0)
        start = effort.rng.integers(problem.parts, size=30)
        found = anneal(problem, start, 0.2, 50, effort)
        assert found.score == scored(problem, found.blocks).score <= scored(problem, start).score


def test_small_problems_get_a_partition_and_nearly_all_their_optimum():
    misses = 0
    for seed in range(60):
        problem = random_problem(seed)
        found = improve(problem, first_partition(problem, seed), 0.02, seed)
        best = optimum(problem)
        assert found is None if best is None else problem.admits(found), seed
        misses += best is not None and problem.cut(found) > best
    assert misses <= 2


@pytest.mark.parametrize(("least", "most"), [(0, 103), (100, 100)])
def test_a_grid_is_cut_about_into_squares(least, most):
    problem = Partitioning(grid(40, 40), 16, least, most)
    found = improve(problem, first := first_partition(problem, 0), 0.1, 0)
    assert problem.admits(found) and problem.cut(found) <= min(problem.cut(first), 1.1 * 240)


@pytest.mark.parametrize("room", [0, 1e-3])
def test_node_weights_are_packed_tightly(room):
    graph = grid(30, 30)._replace(mass=np.random.default_rng(0).integers(1, 10**5, 900))
    problem = Partitioning(graph, 9, 0, int((1 + room) * graph.mass.sum() / 9) + 1)
    found = improve(problem, None, 0.05, 0)
    assert problem.admits(found) and problem.cut(found) < 2 * 120


def test_a_run_that_is_stopped_at_once_still_has_a_partition():
    problem = Partitioning(grid(50, 50), 7, 357, 358)
    assert problem.admits(first_partition(problem, 0, lambda: True))


def test_a_path_is_cut_into_stretches_and_not_into_islands():
    problem = Partitioning(bisection([(v, v + 1) for v in range(4999)], 5000), 10, 500, 500)
    assert problem.cut(improve(problem, None, 0.1, 0)) <= 11


def test_loose_vertices_fill_the_parts():
    problem = Partitioning(bisection([(v, v + 1) for v in range(99)], 1000), 5, 200, 200)
    assert problem.cut(first_partition(problem, 0)) == 0
