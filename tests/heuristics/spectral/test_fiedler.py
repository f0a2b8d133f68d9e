import numpy as np
import pytest
from scipy.linalg import eigh

from heuristics.spectral.fiedler import fiedler_vector
from tests.heuristics.graphs import grid
from tests.problems import bisection, random_instance


@pytest.mark.parametrize("heaviest", [1, 50])
def test_it_is_the_second_eigenvector(heaviest):
    rng = np.random.default_rng(0)
    instance = grid(12, 40)._replace(mass=rng.integers(1, heaviest + 1, 480))
    laplacian = np.diag(instance.degree)
    laplacian[instance.tail, instance.head] = -instance.weight
    exact = eigh(laplacian, np.diag(instance.mass), subset_by_index=(1, 1))[1][:, 0]
    assert abs(np.corrcoef(fiedler_vector(instance), exact)[0, 1]) > 0.999


def test_it_lives_on_the_heaviest_component_of_the_positive_edges():
    weight = np.ones(299, np.int64)
    weight[99] = -5
    vector = fiedler_vector(bisection([(v, v + 1) for v in range(299)], 300, weight))
    assert not vector[:100].any()
    assert (vector[100:190] * vector[210:] < 0).all()


@pytest.mark.parametrize("stopped", [False, True])
def test_it_is_finite_on_problems_of_every_kind(stopped):
    star = bisection([(0, v) for v in range(1, 400)], 400)
    instances = [random_instance(seed, n=1 + 5 * seed) for seed in range(40)]
    for instance in [*instances, star, bisection([], 400)]:
        assert np.isfinite(fiedler_vector(instance, lambda: stopped)).all()
