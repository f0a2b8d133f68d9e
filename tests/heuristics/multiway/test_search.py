import numpy as np
import pytest

from benchmarks.maps import counties, tracts
from bounds.problem import FREE
from heuristics.multiway.search import first_partition, improve, refine
from tests.heuristics.graphs import grid
from tests.heuristics.multiway.problems import districts, within
from tests.problems import bisection, least_cut, random_problem


def test_small_problems_get_only_admissible_partitions_and_nearly_all_their_optimum():
    misses = 0
    for seed in range(80):
        problem = random_problem(seed)
        rough = np.random.default_rng(seed).integers(problem.parts, size=problem.graph.n)
        found = improve(problem, refined := refine(problem, rough, seed), 0.01, seed)
        assert all(each is None or problem.admits(each) for each in (refined, found)), seed
        misses += least_cut(problem) != (None if found is None else problem.cut(found))
    assert misses <= 2


@pytest.mark.parametrize(("least", "most"), [(0, 103), (100, 100)])
def test_a_grid_is_cut_about_into_squares(least, most):
    problem = within(grid(40, 40), 16, least, most)
    found = improve(problem, first := first_partition(problem, 0), 0.1, 0)
    assert problem.admits(found) and problem.cut(found) <= min(problem.cut(first), 1.1 * 240)


@pytest.mark.parametrize(("side", "room"), [(30, 0), (30, 1e-3), (15, 0)])
def test_node_weights_are_packed_tightly(side, room):
    graph = grid(side, side)._replace(mass=np.random.default_rng(0).integers(1, 10**5, side**2))
    problem = within(graph, 9, 0, int((1 + room) * graph.mass.sum() / 9) + 1)
    found = improve(problem, None, 0.05, 0)
    assert problem.admits(found) and problem.cut(found) < 240


def test_a_run_that_is_stopped_at_once_still_has_a_partition():
    problem = within(grid(50, 50), 7, 357, 358)
    assert problem.admits(first_partition(problem, 0, lambda: True))


def test_a_path_is_cut_into_stretches_and_not_into_islands():
    problem = within(bisection([(v, v + 1) for v in range(4999)], 5000), 10, 500, 500)
    assert problem.cut(improve(problem, None, 0.1, 0)) <= 11


def test_loose_vertices_fill_the_parts():
    problem = within(bisection([(v, v + 1) for v in range(99)], 1000), 5, 200, 200)
    assert problem.cut(first_partition(problem, 0)) == 0


def test_the_first_partition_of_a_mesh_keeps_all_the_rules_at_once():
    mesh, fixed = tracts(3000, 0), np.full(3000, FREE)
    fixed[-8:] = np.arange(8) % 4
    weights = mesh.population, mesh.area
    problem = districts(mesh.ends, weights, [3, 2, 2, 1], 0.03, fixed=fixed)
    label = np.arange(3000)
    label[2000:2003] = 0, 1, 2
    problem = problem.contracted(np.unique(label, return_inverse=True)[1])
    assert problem.admits(first_partition(problem, 0))


def test_seeds_agree_on_the_cut_of_a_tight_map_and_each_repeats():
    state = counties(60, 1)
    problem = districts(state.ends, [state.population], [1] * 4, 0.005)
    found = [improve(problem, None, 0.08, seed) for seed in (0, 1, 2, 0)]
    assert all(map(problem.admits, found)) and len(set(map(problem.cut, found))) == 1
    assert np.array_equal(found[0], found[-1])


def test_a_damaged_partition_is_refined_to_one_nearby():
    state = tracts(400, 0)
    problem = districts(state.ends, [state.population], [1] * 4, 0.005)
    good = first_partition(problem, 0)
    rough = np.where(np.arange(400) % 10, good, 0)
    found = refine(problem, rough, 0)
    assert problem.admits(found) and (found == good).mean() > 0.8
