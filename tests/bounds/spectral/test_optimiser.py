import itertools

import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.optimize import minimize_scalar

from bounds.counting.enumeration import best_completions
from bounds.instance import never
from bounds.spectral import assessment, cliques
from bounds.spectral.interior import solve_by_interior_point
from bounds.spectral.lowrank import descend
from bounds.spectral.luz import luz_bound, relax
from bounds.spectral.qp import solve_reduced
from bounds.spectral.root import best_diagonal, root_bounds
from bounds.spectral.subproblem import NO_CAP, Subproblem, is_definite, restrict
from tests.bounds.spectral.test_luz import laplacian, random_multipliers
from tests.problems import bisection, optimum, random_instance


def dense(rows, order):
    """Each clique as its vector b."""
    b = np.zeros((len(rows), order + 1))
    np.add.at(b, (np.arange(len(rows))[:, None], np.abs(rows)), np.sign(rows))
    return b[:, 1:]


def optimiser_with_cliques(seed, n=40):
    instance = random_instance(seed, n)
    optimiser = assessment.begin(instance, instance.fixed, 1000, None, np.random.default_rng(seed))
    for _ in range(4):
        optimiser.descend(10)
        optimiser.separate(cliques.WIDTH)
    return optimiser


@pytest.mark.parametrize("seed", range(8))
def test_the_augmented_lagrangian_is_its_numpy_twin(seed):
    o = optimiser_with_cliques(seed)
    model, terms, point = o._model, o._terms, o._point
    value = descend(model, terms, point, o._memory, 0, False)

    vectors, n = point.vectors.astype(float), len(model.u)
    x, b = vectors @ vectors.T, dense(o._cliques, n)
    gamma = np.maximum(terms.centre - terms.penalty * (np.einsum("ti,ij,tj->t", b, x, b) - 1), 0)
    balance = np.outer(model.u, point.row_dual + model.balance_penalty / 2 * model.u)
    fixed_part = model.upper[:, :n] + balance
    fixed_part = fixed_part + fixed_part.T
    expected = (fixed_part * x).sum() + ((gamma**2 - terms.centre**2) / (2 * terms.penalty)).sum()
    gradient = (fixed_part - b.T @ (gamma[:, None] * b)) @ vectors
    gradient -= (gradient * vectors).sum(1, keepdims=True) * vectors
    assert value == pytest.approx(expected, rel=1e-3, abs=1e-3)
    assert np.allclose(terms.gamma, gamma, atol=1e-4)
    assert np.allclose(o._memory.gradient, gradient, atol=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_new_cliques_are_odd_distinct_and_violated_and_include_the_worst_triangle(seed):
    rng, n = np.random.default_rng(seed), 20
    vectors = rng.normal(size=(n, 4)).astype(np.float32)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    none = np.zeros((0, cliques.WIDTH), np.int16), np.zeros(0, np.float32)
    triangles, gamma = cliques.renewed(vectors, *none, 3, rng)
    larger, _ = cliques.renewed(vectors, triangles, gamma + 1, cliques.WIDTH, rng)
    b = dense(larger, n)
    squares = ((b @ vectors) ** 2).sum(1)
    assert (b.sum(1) % 2 == 1).all()
    assert (np.count_nonzero(larger, axis=1) == 5).any()
    assert len(np.unique(np.vstack([b, -b]), axis=0)) == 2 * len(b)
    assert (squares < 1).all()
    worst = min(
        ((vectors[i] + s * vectors[j] + t * vectors[k]) ** 2).sum()
        for i, j, k in itertools.combinations(range(n), 3)
        for s, t in itertools.product([1, -1], repeat=2)
    )
    assert squares[: len(triangles)].min() <= worst + 0.03


def test_fixing_a_vertex_merges_it_into_the_first_variable():
    rows = np.zeros((3, cliques.WIDTH), np.int16)
    rows[0, :3], rows[1, :5], rows[2, :3] = (2, 3, 4), (1, 2, 3, 4, 5), (1, 2, 3)
    renamed, gamma = cliques.renamed(rows, np.float32([1, 2, 4]), np.array([1, -1, 2, 3, 4]))
    assert dense(renamed, 4).tolist() == [[-1, 1, 1, 0], [0, 1, 1, 1]]
    assert gamma.tolist() == [1, 2]


@pytest.mark.parametrize("seed", range(10))
def test_perturbing_restricting_and_factoring_are_their_numpy_twins(seed):
    instance, rng = random_instance(seed, 10), np.random.default_rng(seed)
    node = Subproblem.at(instance, instance.fixed, 1000)
    multipliers = random_multipliers(node, rng)
    diagonal, rows, gamma, rho, _ = multipliers
    b = dense(rows, len(node.u))
    twin = node.matrix - np.diag(diagonal) - b.T @ (gamma[:, None] * b)
    twin += rho * np.outer(node.u, node.u)
    matrix = node.perturbed(multipliers).matrix
    assert np.allclose(matrix, twin)

    basis = null_space(node.u[None])
    restrict(matrix, node.u, 7.0)
    values = np.linalg.eigvalsh(matrix)
    assert np.allclose(values, np.sort([*np.linalg.eigvalsh(basis.T @ twin @ basis), 7.0]))
    for offset in -1e-6, 1e-6:
        assert is_definite(matrix + (offset - values[0]) * np.eye(len(matrix))) == (offset > 0)


@pytest.mark.parametrize("seed", range(60))
def test_the_cholesky_test_proves_nothing_false_and_no_more_than_the_luz_bound(seed):
    instance = random_instance(seed, 12)
    best = optimum(instance)
    optimiser = assessment.begin(
        instance, instance.fixed, NO_CAP, None, np.random.default_rng(seed)
    )
    assessment.assess(optimiser, best, True, np.inf, never, False)
    node, shares = optimiser.node, optimiser.row_scale
    assert assessment.proves(node, optimiser.multipliers(), shares, best + 1e-9) is None
    room = 1.0
    while not (proof := assessment.proves(node, optimiser.multipliers(), shares, best - room)):
        room *= 2
    assert relax(node, proof, solve_reduced).bound >= best - room - 1e-3 * shares.sum()


@pytest.mark.parametrize("seed", range(60))
def test_no_cutoff_above_the_optimum_closes_a_node(seed):
    instance = random_instance(seed, 12)
    best = optimum(instance)
    cap = best + 1 - instance.floor
    optimiser = assessment.begin(instance, instance.fixed, cap, None, np.random.default_rng(seed))
    assessed = assessment.assess(optimiser, best + 1, True, np.inf, never, False)
    assert assessed.bound <= best
    assert assessed.branching is not None


def test_numerical_trouble_gives_no_bound_and_no_error():
    optimiser = optimiser_with_cliques(0)
    optimiser.vectors[3] = np.nan
    assessed = assessment.assess(optimiser, -(10**9), True, np.inf, never, False)
    assert assessed.bound == -np.inf


@pytest.mark.parametrize("seed", range(30))
def test_the_root_bounds_rise_and_stay_below_the_optimum(seed):
    instance = random_instance(seed)
    plain, best, triangles = root_bounds(instance)
    assert plain <= best <= triangles <= optimum(instance)


def test_the_best_diagonal_cannot_beat_zero_on_a_vertex_transitive_graph():
    ring = bisection([(v, (v + 1) % 12) for v in range(12)], 12)
    boppana = 12 / 4 * (2 - 2 * np.cos(np.pi / 6))
    assert root_bounds(ring)[:2] == pytest.approx((boppana, boppana), rel=1e-3)


def rendl_wolkowicz(instance, shift):
    """The least of x'(L + diag(l))x / 4 on the sphere and the row, by its exact dual."""
    n, k = instance.n, 2 * instance.low - instance.n
    matrix, centre = (laplacian(instance) + np.diag(shift)) / 4, np.full(n, k / n)
    basis = null_space(np.ones((1, n)))
    values, vectors = np.linalg.eigh(basis.T @ matrix @ basis)
    linear = vectors.T @ basis.T @ matrix @ centre

    def loss(log_gap):
        price = values[0] - np.exp(log_gap)
        return (linear**2 / (values - price)).sum() - price * (n - k * k / n)

    return centre @ matrix @ centre - minimize_scalar(loss, bounds=(-25, 5)).fun - shift.sum() / 4


@pytest.mark.parametrize("seed", range(20))
def test_at_k_other_than_0_the_best_luz_bound_is_rendl_and_wolkowiczs(seed):
    rng, n = np.random.default_rng(seed), 24
    side = int(rng.integers(13, 20))
    instance = bisection(np.argwhere(np.triu(rng.random((n, n)) < 0.3, 1)), n)
    instance = instance._replace(low=side, high=side)
    node = Subproblem.at(instance, instance.fixed)
    for shift in rng.normal(size=n), best_diagonal(instance):
        luz = luz_bound(instance, shift).below
        assert rendl_wolkowicz(instance, shift) <= luz + 1e-3
        multipliers = node.unperturbed()._replace(diagonal=np.append(0, -shift / 4))
        x = relax(node, multipliers, solve_by_interior_point).point
        matrix, basis = (laplacian(instance) + np.diag(shift)) / 4, null_space(np.ones((1, n)))
        slope = 2 * (matrix @ x - np.linalg.eigvalsh(basis.T @ matrix @ basis)[0] * x)
        price = np.sort(slope)[side - 1]  # the row's multiplier
        gamma = np.abs(slope - price)
        assert rendl_wolkowicz(instance, shift + 2 * (gamma - gamma.mean())) >= luz - 1e-3


@pytest.mark.parametrize("seed", range(150))
def test_listing_completions_finds_the_best(seed):
    instance, rng = random_instance(seed), np.random.default_rng(seed)
    chosen = rng.choice([-1, 0, 0, 1], instance.n)
    chosen[10:] = 1
    sides = np.where(instance.fixed, instance.fixed, chosen).astype(np.int8)
    best = best_completions(instance, sides)
    assert [instance.cut(b) for b in best if instance.admits(b)] == [
        cut for cut in [optimum(instance, sides)] if cut is not None
    ]
