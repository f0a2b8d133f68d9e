import math

import numpy as np
import pytest
from scipy.optimize import linprog

from bounds.flows import decomposition
from bounds.flows.decomposition import contract, decompose, plan
from bounds.flows.dive import Sibling, dive
from bounds.instance import never
from tests.problems import completions, optimum, random_instance

ROOT = np.zeros(0, np.int32), np.zeros(0, np.int8)


def leaves_of(done):
    literals, start, price = done.leaves
    return zip(np.split(literals, start[1:])[:-1], price, strict=True)


def linear_bound(instance):
    """The least of sum c |x_u - x_v| over balanced 0 <= x <= 1: the dual of the best flow."""
    (ends, weight), n = instance.edges(), instance.n
    difference = np.eye(n)[ends[:, 0]] - np.eye(n)[ends[:, 1]]
    slack, mass = -np.eye(len(ends)), np.append(instance.mass, np.zeros(len(ends)))
    rows = np.vstack([np.block([[difference, slack], [-difference, slack]]), mass, -mass])
    limits = [*np.zeros(2 * len(ends)), instance.high, -instance.low]
    box = [(side > 0, side >= 0) for side in instance.fixed] + [(0, None)] * len(ends)
    return linprog(np.append(np.zeros(n), weight), rows, limits, bounds=box).fun


def test_one_node_reaches_the_linear_programs_bound():
    tried = 0
    for seed in range(300):
        instance = random_instance(seed, 14, signed=False)
        witness = completions(instance)[0][0]
        instance = instance._replace(fixed=np.where(np.arange(14) < 4, witness, instance.fixed))
        if instance.weight.max(initial=0) > 1:
            continue  # heavier edges are capped at the cutoff, which the program is not
        cutoff = math.ceil(linear_bound(instance) - 0.03)
        if cutoff > 0:
            tried += 1
            assert dive(instance, *ROOT, cutoff, np.inf, 1).finished, seed
    assert tried > 50


def test_every_leaf_and_every_fixed_vertex_is_right_by_enumeration():
    forced = 0
    for seed in range(250):
        instance = random_instance(seed, 12, signed=False)
        cutoff, node, covered = optimum(instance), ROOT, 0.0
        while cutoff and node:
            done = dive(instance, *node, cutoff, np.inf, 2)
            assert done.better is None
            node = None if done.finished else (done.path, done.siblings)
            forced += Sibling.NEEDLESS in done.siblings
            covered += sum(2.0 ** -len(path) for path, _ in leaves_of(done))
            for path, price in leaves_of(done):
                sides = instance.sides_at(path)
                if np.isnan(price):
                    assert optimum(instance, sides) is None
                    continue
                rows, cuts = completions(instance._replace(low=0, high=2**60), sides)
                surplus = (rows > 0) @ instance.mass - (instance.low, instance.high)[int(price < 0)]
                assert (cuts - price * surplus).min() > cutoff - 1, seed
        assert covered == 1 or not cutoff
    assert forced > 20


@pytest.mark.parametrize("seed", range(100))
def test_a_cutoff_above_the_optimum_yields_the_optimum(seed):
    instance = random_instance(seed, signed=False)
    best = optimum(instance)
    done = dive(instance, *ROOT, best + 1, np.inf, 10**9)
    assert instance.admits(done.better)
    assert instance.cut(done.better) == best


@pytest.mark.parametrize("seed", range(100))
def test_some_contracted_problem_keeps_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(decomposition, "LEAST_SHARE", 0)
    instance = random_instance(seed, 11, signed=False)
    best = optimum(instance)
    shape = plan(instance, best + 1)
    assert shape or not len(instance.weight)
    if shape:
        groups, value = decompose(instance, shape, np.random.default_rng(seed), never)
        assert value * len(groups) > best
        merged = [contract(instance, group) for group in groups]
        assert min({optimum(m.instance) for m in merged if m} - {None}) == best
