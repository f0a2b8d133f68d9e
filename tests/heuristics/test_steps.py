"""Each step of the heuristics, against plain NumPy or enumeration."""

import numpy as np

from bounds.instance import Instance
from heuristics.band import band_around
from heuristics.coarsening import cluster, contract
from heuristics.effort import Cut
from heuristics.flow import flow_cut
from heuristics.repair import repair
from heuristics.tabu import tabu
from heuristics.theorem3 import heuristic_point, paper_cut, quantile_cut
from tests.heuristics.graphs import effort, grid, miss, random_sides
from tests.problems import bisection, optimum, random_instance


def test_tabu_reports_its_true_score_and_never_worsens_it():
    for seed in range(300):
        instance = random_instance(seed, n=1 + seed % 90)
        start = random_sides(instance, seed)
        cut = tabu(instance, start, 5, effort(seed))
        assert cut.score == (miss(instance, cut.sides), instance.cut(cut.sides))
        assert cut.score <= (miss(instance, start), instance.cut(start))
        assert (cut.sides * instance.fixed >= 0).all()


def test_contraction_keeps_cuts_masses_and_fixed_vertices():
    for seed in range(200):
        instance = random_instance(seed, n=30)
        heaviest = 2 * int(instance.mass.max())
        cluster_of = cluster(instance, instance.fixed.astype(np.int64), heaviest, effort(seed))
        coarse = contract(instance, cluster_of, effort(seed))
        sides = random_sides(coarse, seed)
        assert coarse.n < instance.n and coarse.mass.max() <= heaviest
        assert coarse.cut(sides) == instance.cut(sides[cluster_of])
        assert coarse.mass @ sides == instance.mass @ sides[cluster_of]
        assert np.array_equal(coarse.fixed[cluster_of], instance.fixed)


def test_a_band_has_the_cuts_and_the_balance_of_the_whole_graph():
    for seed in range(200):
        instance = random_instance(seed, n=30)
        start = random_sides(instance, seed)
        band = band_around(instance, start, seed % 11 / 10, 20, effort(seed))
        sides = random_sides(band.instance, seed)
        whole = sides[band.place]
        assert band.instance.n <= 22 and np.array_equal(band.sides[band.place], start)
        assert band.instance.cut(sides) == instance.cut(whole)
        assert miss(band.instance, sides) == miss(instance, whole)
        assert (whole * instance.fixed >= 0).all()


def test_a_flow_keeps_fixed_vertices_and_cuts_no_more():
    found = 0
    for seed in range(300):
        instance = random_instance(seed, n=24, signed=False)
        start = random_sides(instance, seed)
        sides = flow_cut(instance, Cut(0, instance.cut(start), start), effort(seed))
        if sides is not None:
            found += 1
            assert instance.cut(sides) <= instance.cut(start)
            assert (sides * instance.fixed >= 0).all()
    assert found > 100


def test_a_flow_straightens_a_slanted_border():
    instance = grid(10, 60)
    row, column = np.divmod(np.arange(600), 60)
    start = np.where(column < np.where(row < 5, 28, 32), 1, -1).astype(np.int8)
    results = [flow_cut(instance, Cut(0, 14, start), effort(seed)) for seed in range(10)]
    assert any(s is not None and instance.admits(s) and instance.cut(s) == 10 for s in results)


def test_a_flow_passes_over_a_narrow_place_that_is_out_of_balance():
    ends = grid(10, 60).edges()[0]
    is_removed = (ends % 60 == (27, 28)).all(axis=1) & (ends[:, 0] >= 3 * 60)
    instance = bisection(ends[~is_removed], 600)
    start = np.where(np.arange(600) % 60 < 30, 1, -1).astype(np.int8)
    results = [flow_cut(instance, Cut(0, 10, start), effort(seed)) for seed in range(20)]
    found = [sides for sides in results if sides is not None]
    assert found and all(miss(instance, sides) <= 1 for sides in found)


def test_repair_is_exact_when_every_vertex_is_a_candidate():
    for seed in range(300):
        instance = random_instance(seed, n=10)
        start = random_sides(instance, seed)
        sides = repair(instance, start)
        assert instance.admits(sides)
        if miss(instance, start) and instance.mass.all():
            assert instance.cut(sides) == optimum(instance)


def test_repair_fetches_the_one_odd_mass_from_afar():
    mass = np.full(600, 2)
    mass[123] = 1
    instance = grid(10, 60)._replace(mass=mass, low=600, high=600)
    start = np.where(np.arange(600) % 60 < 30, 1, -1).astype(np.int8)
    assert instance.admits(repair(instance, start))


def test_the_high_components_go_to_v1_and_fixed_vertices_stay():
    no_edges = np.zeros((0, 2), int), np.zeros(0, int)
    instance = Instance.from_edges(*no_edges, [1, 2, 1, 1, 3], [0, 0, 0, -1, 0], 3, 3)
    point = np.array([0.2, 0.5, 0.1, 0.9, -1])
    assert quantile_cut(instance, point).tolist() == [1, 1, -1, -1, -1]


def test_the_papers_cut_is_admissible_and_keeps_an_admissible_point():
    for seed in range(200):
        instance = random_instance(seed, n=12)
        sides = paper_cut(instance, heuristic_point(instance))
        assert instance.admits(sides)
        assert np.array_equal(quantile_cut(instance, sides), sides)


def test_the_dense_and_the_sparse_point_both_halve_a_path():
    for n in (20, 1000):
        instance = bisection([(v, v + 1) for v in range(n - 1)], n)
        assert instance.cut(paper_cut(instance, heuristic_point(instance))) == 1
