"""Each kind of leaf against enumeration: never too high, and as high as it promises."""

import math
from fractions import Fraction

import numpy as np
import pytest

from bnb.errors import ProofError
from bnb.proof.checker.bisection import balance, spectral
from bnb.proof.checker.bisection.packing import FlowCheck
from bounds.instance import Instance
from bounds.spectral.luz import relax
from bounds.spectral.qp import solve_reduced
from bounds.spectral.subproblem import Subproblem
from tests.problems import bisection, completions, optimum, random_instance
from tests.proof.building import problem_of


def node(seed, signed=True, feasible=True):
    """An instance and sides. One in three has weights, and one in four masses, near the limit."""
    instance, rng = random_instance(seed, signed=signed), np.random.default_rng(seed)
    if seed % 3 == 0:
        ends, weight = instance.edges()
        weight = weight * (2**59 // max(int(np.abs(weight).sum()), 1)) + rng.integers(
            0, 9, len(ends)
        )
        instance = Instance.from_edges(ends, weight, *instance[3:])
    if seed % 4 == 0:
        factor = 2**60 // max(int(instance.mass.sum()), 1)
        mass, low, high = (factor * x for x in (instance.mass, instance.low, instance.high))
        instance = instance._replace(mass=mass, low=low, high=high)
    rows = completions(instance)[0]
    chosen = rows[rng.integers(len(rows))] if feasible else rng.choice([-1, 1], instance.n)
    sides = np.where(instance.fixed, instance.fixed, chosen * (rng.random(instance.n) < 0.35))
    return instance, sides.astype(np.int8), rng


def random_multipliers(rng, order, size):
    width = rng.choice([1, 3, 5, 9])
    cliques = rng.integers(1, order + 1, (12, width)) * rng.choice([-1, 1], (12, width))
    cliques[np.arange(width) > 2 * rng.integers(0, 5, (12, 1))] = 0
    gamma = (rng.random(12) * min(size, 1e30) / 20).astype(np.float32)
    return rng.normal(size=order) * size, cliques.astype(np.int16), gamma


@pytest.mark.parametrize("seed", range(150))
def test_no_multipliers_prove_more_than_the_optimum(seed):
    instance, sides, rng = node(seed)
    for size in (0, 1e-300, 0.1, 10, 1e17, 1e300):
        arrays = random_multipliers(rng, np.count_nonzero(sides == 0) + 1, size)
        rho = rng.choice([0, size / float(instance.mass.sum() + 1) ** 2])
        cap = int(rng.choice([3, 2**60]))
        bound = spectral.bound(problem_of(instance), sides, *arrays, rho, cap)
        assert bound <= optimum(instance, sides)


@pytest.mark.parametrize("seed", range(150))
def test_the_checker_confirms_the_solvers_luz_bound(seed):
    instance, sides, rng = node(seed)
    if not sides.all():
        dense = Subproblem.at(instance, sides, int(rng.choice([5, 2**60])))
        diagonal, cliques, gamma = random_multipliers(rng, len(dense.u), rng.choice([0, 1]))
        start = dense.unperturbed()._replace(diagonal=diagonal, cliques=cliques, gamma=gamma)
        relaxation = relax(dense, start, solve_reduced)
        bound = spectral.bound(problem_of(instance), sides, *relaxation.multipliers)
        assert relaxation.bound <= bound <= optimum(instance, sides)


@pytest.mark.parametrize("weight", [1, 2**45])
def test_a_tight_singular_bound_loses_only_rounding(weight):
    """Every bisection of a complete graph cuts the same, and the eigenvalue bound equals that."""
    n = 100
    ends = np.argwhere(np.triu(np.ones((n, n)), 1))
    instance = bisection(ends, n, [weight] * len(ends))
    sides = instance.sides_at(np.array([1]))
    nothing = np.zeros(n), np.zeros((0, 3), np.int16), np.zeros(0, np.float32)
    bound = spectral.bound(problem_of(instance), sides, *nothing, 0.0, weight)
    norm = weight * n**1.5 / 4
    assert 0 <= 2500 * weight - bound < n**2 * np.finfo(float).eps * norm


@pytest.mark.parametrize("seed", range(40))
def test_wild_suggestions_cannot_raise_a_spectral_bound(seed, monkeypatch):
    instance, sides, rng = node(seed)

    def factor(s, place):
        return rng.choice([-(2**63), 2**63 - 1, 2**50, 2**32, 0], place.shape), int(
            rng.integers(40)
        )

    def multiplier(s, place, u):
        return rng.integers(-9, 9, len(u)).astype(object) << 120

    monkeypatch.setattr(spectral, "_suggest_factor", factor)
    monkeypatch.setattr(spectral, "_suggest_balance_multiplier", multiplier)
    arrays = random_multipliers(rng, np.count_nonzero(sides == 0) + 1, 1)
    bound = spectral.bound(problem_of(instance), sides, *arrays, 0.0, 2**60)
    assert bound <= optimum(instance, sides)


def test_the_gram_matrix_is_exact_at_the_largest_order():
    extremes = [4**spectral.LIMB, -(4**spectral.LIMB), 4**spectral.LIMB - 1, -1]
    extremes.append(-(4**spectral.LIMB) + 2**spectral.LIMB - 1)
    factor = np.repeat(np.array(extremes)[:, None], spectral.MAX_ORDER, axis=1)
    triangle, exact = spectral.Triangle.of_order(len(factor)), factor.astype(object)
    assert (spectral._gram(factor, triangle)[triangle.place] == exact @ exact.T).all()


def priced_optimum(instance, sides, price):
    rows, cuts = completions(instance._replace(low=0, high=2**60), sides)
    excess = (rows > 0) @ instance.mass - (instance.low if price > 0 else instance.high)
    above, below = price.as_integer_ratio()
    return Fraction((cuts.astype(object) * below - excess.astype(object) * above).min(), below)


@pytest.mark.parametrize("seed", range(120))
def test_a_price_proves_all_of_its_value_and_never_more_than_the_optimum(seed):
    instance, sides, rng = node(seed, signed=False)
    network, best = FlowCheck(problem_of(instance)), optimum(instance, sides)
    fair = float(instance.weight.sum() + 1) / float(instance.mass.sum() + 1) / instance.n
    for price in (
        0.0,
        fair * rng.normal(),
        fair * rng.normal(),
        rng.choice([5e-324, -1e-30, 1e300]),
    ):
        exact = priced_optimum(instance, sides, float(price))
        reached = math.ceil(exact)
        assert reached - 1 < network.bound(sides, price, reached) <= best
        assert exact <= network.bound(sides, price, best + 1) <= best


@pytest.mark.parametrize("seed", range(200))
def test_enumeration_and_balance_agree_with_brute_force(seed):
    instance, sides, rng = node(seed, feasible=False)
    if seed % 8 == 0:  # large masses with no common divisor
        instance = instance._replace(mass=instance.mass + rng.integers(0, 2, instance.n))
    problem, best = problem_of(instance), optimum(instance, sides)
    assert balance.least_cut(problem, sides) == best
    assert balance.is_unbalanced(problem, sides) == (best is None)
    assert best is None or not balance.is_overweight(problem, sides)


def test_36_vertices_with_one_balanced_completion_are_enumerated():
    ends = np.column_stack([np.arange(35), np.arange(1, 36)])
    target = int("01" * 18, 2)
    instance = bisection(ends, 36)._replace(mass=2 ** np.arange(36), low=target, high=target)
    assert balance.least_cut(problem_of(instance), instance.fixed) == 35


@pytest.mark.parametrize("n", [30, 100])
def test_an_enumeration_beyond_reach_is_refused(n):
    instance = bisection([(0, 1)], n)
    with pytest.raises(ProofError, match="too many to enumerate"):
        balance.least_cut(problem_of(instance), instance.fixed)


def test_wild_hints_cannot_raise_a_packing_bound():
    for seed in range(150):
        instance, rng = random_instance(seed, 9, signed=False), np.random.default_rng(seed)
        problem, best = problem_of(instance), optimum(instance)
        hint = rng.normal(size=len(problem.weight)) * rng.choice([1, 1e3, 1e30, np.nan])
        price = rng.normal() * best / (problem.total_mass + 1)
        assert FlowCheck(problem).bound(instance.fixed, price, best + 1, hint) <= best, seed
