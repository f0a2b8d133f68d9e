import networkx as nx
import numpy as np
import pytest

from bounds.evidence import SparseRoot
from bounds.instance import never
from bounds.spectral import costs
from bounds.spectral.root import root_bounds
from bounds.spectral.sparse import mixing
from bounds.spectral.sparse.confirmation import Obstacle, confirm
from bounds.spectral.sparse.factor import factorise, reduce
from bounds.spectral.sparse.form import Form
from tests.problems import bisection, completions, optimum, random_instance


@pytest.fixture(params=["dense", "sparse first"])
def elimination(request, monkeypatch):
    if request.param != "dense":
        monkeypatch.setattr(costs, "elimination", lambda _: 0.0)


def confirmed(instance, sweeps=200, memory=2**30, allowance=np.inf, stop=never):
    form, rng = Form.of(instance), np.random.default_rng(0)
    embedding = mixing.mix(form, mixing.Embedding.random(form, rng), sweeps, never)
    return confirm(form, embedding, -np.inf, allowance, memory, rng, stop)


def regular(n):
    return bisection(list(nx.random_regular_graph(5, n, seed=1).edges), n)


def test_the_form_is_the_cut_and_the_balance_rule():
    for seed in range(60):
        instance = random_instance(seed)
        form, (rows, cuts) = Form.of(instance), completions(instance)
        z = np.column_stack([np.ones(len(rows)), rows[:, instance.fixed == 0]])
        assert np.allclose(form.constant + ((form.matrix @ z.T).T * z).sum(axis=1), cuts, atol=0.01)
        assert (np.abs(z @ form.u) <= form.d).all()


@pytest.mark.parametrize("sweeps", [2, 200])
def test_the_bound_is_at_most_the_enumerated_optimum(sweeps, elimination):
    found = near = 0
    for seed in range(150):
        instance = random_instance(seed)
        bound, best = confirmed(instance, sweeps).bound, optimum(instance)
        assert bound <= best, seed
        found += bound > -np.inf
        near += bound - instance.floor > 0.8 * (best - instance.floor)
    assert found >= 140
    assert near >= 25 or sweeps == 2


def test_a_factor_exists_just_if_the_least_eigenvalue_is_positive(elimination):
    for seed in range(60):
        form, rng = Form.of(random_instance(seed, 14)), np.random.default_rng(seed)
        y, rho = rng.normal(size=len(form.u)), form.row_scale.sum() / (form.u @ form.u + 1)
        matrix = form.matrix.toarray() - np.diag(y) + rho * np.outer(form.u, form.u)
        values = np.linalg.eigvalsh(matrix)
        for sign in 1, -1:
            shifted = y + values[0] - sign * 1e-6 * np.abs(values).max()
            factor = factorise(reduce(form, shifted, rho, np.inf, never), never)
            assert (factor is not None) == (sign > 0), seed


def test_an_eigenvalue_that_the_iteration_missed_gives_no_bound(monkeypatch):
    monkeypatch.setattr(mixing, "deficit", lambda *_: 0.0)
    assert confirmed(regular(200), sweeps=3)[:2] == (-np.inf, Obstacle.TOO_LOW)


def test_it_reaches_the_dense_bound_at_the_best_l():
    instance = regular(200)
    assert confirmed(instance, 500).bound == pytest.approx(root_bounds(instance)[1], rel=0.005)


def test_a_factorisation_keeps_to_its_memory_allowance_and_stop():
    instance = regular(1400)
    assert isinstance(confirmed(instance, memory=12 * 10**6).evidence, SparseRoot)
    assert confirmed(instance, memory=10**6)[:2] == (-np.inf, Obstacle.TOO_LARGE)
    assert confirmed(instance, allowance=1e-4)[:2] == (-np.inf, Obstacle.TOO_SLOW)
    assert confirmed(instance, stop=lambda: True).bound == -np.inf
