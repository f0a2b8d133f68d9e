import numpy as np
import pytest
from scipy import sparse

from bounds.spectral import sparse_eigenvalue
from bounds.spectral.sparse_eigenvalue import _factor_work, _is_confirmed, eigenvalue_bound
from tests.problems import bisection, optimum, random_instance


def hypercube(d):
    """The eigenvalue bound is tight: half the vertices."""
    return bisection([(v, v | 1 << b) for v in range(2**d) for b in range(d) if ~v >> b & 1], 2**d)


def laplacian_of(instance):
    adjacency = sparse.csr_matrix(
        (instance.weight * 1.0, instance.head, instance.start), (instance.n,) * 2
    )
    return sparse.csgraph.laplacian(adjacency).tocsr()


@pytest.mark.parametrize("shares", [sparse_eigenvalue.SHARES, (30, 3, 1.2, 1.0, 0.9)])
def test_the_bound_is_at_most_the_optimum_even_from_a_wrong_estimate(monkeypatch, shares):
    monkeypatch.setattr(sparse_eigenvalue, "SHARES", shares)
    useful = 0
    for seed in range(300):
        instance = random_instance(seed)
        bound = eigenvalue_bound(instance)
        assert instance.floor <= bound <= optimum(instance)
        useful += bound > instance.floor
    assert useful > 100


def test_it_is_tight_on_a_hypercube():
    assert eigenvalue_bound(hypercube(8)) == 128


def test_a_stray_vertex_does_not_void_it():
    assert eigenvalue_bound(bisection(hypercube(6).edges()[0], 65)) == 32


def test_inertia_confirms_just_the_values_below_the_second_eigenvalue():
    for seed in range(30):
        instance = random_instance(seed, n=40, signed=False)
        laplacian = laplacian_of(instance._replace(weight=instance.weight % 7 + 1))
        mass = np.random.default_rng(seed).integers(1, 9, 40) * 1.0
        second = np.linalg.eigvalsh(laplacian.toarray() / np.sqrt(np.outer(mass, mass)))[1]
        if second > 1e-9:
            assert _is_confirmed(laplacian, mass, 0.99 * second)
            assert not _is_confirmed(laplacian, mass, 1.000001 * second)


def test_the_predicted_work_is_that_of_the_cholesky_factor():
    matrix = laplacian_of(hypercube(5)) + sparse.identity(32)
    below = np.count_nonzero(np.linalg.cholesky(matrix.toarray()), axis=0) - 1
    pattern = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
    scratch = np.full(32, -1), np.full(32, -1), np.zeros(32, np.int64)
    assert _factor_work(*pattern, *scratch) == below @ below


def test_it_gives_the_floor_when_stopped_or_too_costly(monkeypatch):
    assert eigenvalue_bound(hypercube(6), lambda: True) == 0
    assert eigenvalue_bound(bisection([], 1)) == 0
    monkeypatch.setattr(sparse_eigenvalue, "MOST_ENVELOPE_WORK", 10)
    assert eigenvalue_bound(hypercube(6)) == 0
