from functools import partial

import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.optimize import minimize

from bounds.evidence import Multipliers
from bounds.instance import Instance
from bounds.spectral.luz import luz_bound, relax, theorem3_point
from bounds.spectral.qp import solve_by_gradient, solve_reduced
from bounds.spectral.subproblem import NO_CAP, Subproblem
from tests.problems import bisection, optimum, random_instance


def laplacian(instance):
    adjacency = np.zeros((instance.n, instance.n))
    adjacency[instance.tail, instance.head] = instance.weight
    return np.diag(adjacency.sum(1)) - adjacency


class Paper:
    """A random problem with the paper's matrices, under the paper's names."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        n = self.n = int(rng.integers(4, 9))
        ends = np.argwhere(np.triu(rng.random((n, n)) < 0.6, 1))
        w = self.w = rng.integers(1, 6, n)
        side = int(w[: rng.integers(1, n)].sum())
        k = self.k = 2 * side - w.sum()
        weight = rng.integers(1, 9, len(ends))
        self.instance = Instance.from_edges(ends, weight, w, np.zeros(n), side, side)
        self.shift = rng.normal(size=n) * 3
        self.shift -= self.shift.mean()
        self.H = (laplacian(self.instance) + np.diag(self.shift)) / 2
        bar = w[1:] / w[0]
        self.a = np.append(k / w[0], np.zeros(n - 1))
        self.W = np.vstack([-bar, np.eye(n - 1)])
        self.M = self.W.T @ self.W
        self.b = k / w[0] ** 2 * np.linalg.solve(self.M, w[1:])
        J = np.eye(n - 1) + (np.sqrt(bar @ bar + 1) - 1) / (bar @ bar) * np.outer(bar, bar)
        assert np.allclose(J.T @ J, self.M)
        self.WJ = self.W @ np.linalg.inv(J)
        self.values, self.vectors = np.linalg.eigh(self.WJ.T @ self.H @ self.WJ)  # of Q


def least(function, size, bounds, constraints):
    options = {"ftol": 1e-13, "maxiter": 2000}
    start = np.zeros(size)
    return minimize(
        function, start, method="SLSQP", bounds=bounds, constraints=constraints, options=options
    ).fun


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_is_theorem_2s_formula(seed):
    p = Paper(seed)
    lam = p.values[0]
    hessian = p.W.T @ p.H @ p.W - lam * p.M
    linear = p.W.T @ p.H @ p.a + lam * p.M @ p.b
    row = {"type": "ineq", "fun": lambda x: p.w[0] + np.array([1, -1]) * (p.k - p.w[1:] @ x)}
    phi = least(lambda x: linear @ x + x @ hessian @ x / 2, p.n - 1, [(-1, 1)] * (p.n - 1), row)
    formula = lam * (p.n - p.k**2 / p.w[0] ** 2) / 2 + p.a @ p.H @ p.a / 2 + phi
    assert luz_bound(p.instance, p.shift).below == pytest.approx(formula, abs=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_is_theorem_1s_dual_form(seed):
    p = Paper(seed)
    lam, centre = p.values[0], p.a + p.W @ p.b
    lowest = np.isclose(p.values, lam)

    def products(v):
        return (v[: p.n] - v[p.n :] + p.H @ centre) @ p.WJ @ p.vectors

    def objective(v):
        spread = (products(v)[~lowest] ** 2 / (p.values[~lowest] - lam)).sum()
        return -v.sum() + (v[: p.n] - v[p.n :]) @ centre - spread / 2

    orthogonal = {"type": "eq", "fun": lambda v: products(v)[lowest]}
    phi = -least(lambda v: -objective(v), 2 * p.n, [(0, None)] * (2 * p.n), orthogonal)
    formula = lam * (p.n - p.k**2 / (p.w @ p.w)) / 2 + centre @ p.H @ centre / 2 + phi
    assert luz_bound(p.instance, p.shift).below == pytest.approx(formula, abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_at_k_0_and_unit_weights_it_is_boppanas_value(seed):
    rng = np.random.default_rng(seed)
    instance = bisection(np.argwhere(np.triu(rng.random((12, 12)) < 0.5, 1)), 12)
    shift = rng.normal(size=12)
    shift -= shift.mean()
    basis = null_space(np.ones((1, 12)))
    lam = np.linalg.eigvalsh(basis.T @ (laplacian(instance) + np.diag(shift)) @ basis)[0]
    assert luz_bound(instance, shift).below == pytest.approx(12 * lam / 4, abs=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_theorem_3_gives_an_optimum_on_the_row_that_touches_the_box(seed):
    p = Paper(seed)
    x = theorem3_point(p.instance, p.shift)
    assert p.w @ x == pytest.approx(p.k, abs=1e-6)
    assert np.abs(x).max() == pytest.approx(1)
    value = x @ p.H @ x / 2 + p.values[0] * (p.n - x @ x) / 2
    assert value == pytest.approx(luz_bound(p.instance, p.shift).below, abs=1e-2)


def random_multipliers(node, rng):
    order = len(node.u)
    cliques = rng.integers(1, order + 1, (6, 5)) * rng.choice([-1, 1], (6, 5))
    cliques[:3, 3:] = 0
    gamma, rho = rng.random(6).astype(np.float32) / 4, rng.random() / (1 + node.u @ node.u)
    return Multipliers(rng.normal(size=order), cliques.astype(np.int16), gamma, rho, NO_CAP)


@pytest.mark.parametrize("seed", range(200))
def test_any_multipliers_and_any_point_give_a_bound(seed):
    instance, rng = random_instance(seed), np.random.default_rng(seed)
    node = Subproblem.at(instance, instance.fixed)
    if not len(node.free):
        assert luz_bound(instance).below == optimum(instance)
        return
    for solve in solve_reduced, lambda qp: rng.uniform(-2, 2, len(qp.w)):
        for multipliers in node.unperturbed(), random_multipliers(node, rng):
            assert -np.inf < relax(node, multipliers, solve).bound <= optimum(instance)


@pytest.mark.parametrize("seed", range(100))
def test_the_compiled_solver_is_as_good_as_highs(seed):
    instance = random_instance(seed, n=12)
    node = Subproblem.at(instance, instance.fixed, cap=1000)
    multipliers = random_multipliers(node, np.random.default_rng(seed))
    highs = relax(node, multipliers, solve_reduced).bound
    compiled = relax(node, multipliers, partial(solve_by_gradient, steps=20_000)).bound
    assert compiled == pytest.approx(highs, abs=1e-4 * np.abs(node.matrix).sum() + 1e-4)


@pytest.mark.parametrize("seed", range(100))
def test_the_enclosure_is_tight_and_holds_the_value_that_highs_gives(seed):
    instance = random_instance(seed, n=12)
    node = Subproblem.at(instance, instance.fixed)
    below, above = luz_bound(instance)
    highs = relax(node, node.unperturbed(), solve_reduced)
    assert highs.bound <= above <= below + 1e-8 * (1 + np.abs(node.matrix).sum())
    assert below <= highs.bound + highs.slack


def test_highs_heeds_a_stop_in_mid_run():
    rng = np.random.default_rng(0)
    instance = bisection(np.argwhere(np.triu(rng.random((200, 200)) < 0.05, 1)), 200)
    node = Subproblem.at(instance._replace(low=140, high=140), instance.fixed)
    stop = partial(next, iter([False]), True)
    stopped = relax(node, node.unperturbed(), partial(solve_reduced, stop=stop))
    assert stopped.bound < relax(node, node.unperturbed(), solve_reduced).bound - 1
