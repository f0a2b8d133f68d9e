import numpy as np

from bounds.instance import Instance
from heuristics.spectral.theorem3 import heuristic_point, paper_cut, quantile_cut
from tests.problems import bisection, random_instance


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
