import math

import numpy as np
import pytest
from scipy.optimize import linprog

from bounds.flows import decomposition, network, thinning
from bounds.flows.decomposition import Groups, plan
from bounds.flows.dive import Sibling, dive
from bounds.flows.network import contract
from bounds.flows.packing import Verdict
from bounds.instance import Instance, never
from tests.problems import bisection, completions, contracted, optimum, random_instance
from tests.search.graphs import grid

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
            assert dive(contract(instance, None, cutoff), *ROOT, np.inf, 1).finished, seed
    assert tried > 50


def test_every_leaf_is_right_by_enumeration():
    for seed in range(250):
        instance = random_instance(seed, 12, signed=False)
        cutoff, node, covered = optimum(instance), ROOT, 0.0
        while cutoff and node:
            done = dive(contract(instance, None, cutoff), *node, np.inf, 2)
            assert done.better is None
            node = None if done.finished else (done.path, done.siblings)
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


@pytest.mark.parametrize("seed", range(100))
def test_a_cutoff_above_the_optimum_yields_the_optimum(seed):
    instance = random_instance(seed, signed=False)
    best = optimum(instance)
    done = dive(contract(instance, None, best + 1), *ROOT, np.inf, 10**9)
    assert instance.admits(done.better)
    assert instance.cut(done.better) == best


@pytest.mark.parametrize("seed", range(100))
def test_some_contracted_problem_keeps_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(decomposition, "LEAST_SHARE", 0)
    instance, rng = random_instance(seed, 11, signed=False), np.random.default_rng(seed)
    rows, cuts = completions(instance)
    shape = plan(instance, int(cuts.min()) + 1)
    assert shape or not len(instance.weight)
    if shape:
        making = Groups(instance, shape, rng, never)
        for row in rows[np.argsort(cuts)[: seed % 4]]:
            making.cross(row, rng.random())
        making.fill()
        groups, value = making.decomposition()
        assert value * len(groups) > cuts.min()
        merged = [contracted(instance, group) for group in groups]
        assert min({optimum(problem) for problem in merged if problem} - {None}) == cuts.min()


@pytest.mark.parametrize("in_cache", [0, 100])
def test_a_contraction_keeps_just_the_cuts_that_miss_its_edges(in_cache, monkeypatch):
    monkeypatch.setattr(network, "IN_CACHE", in_cache)
    for seed in range(100):
        instance = random_instance(seed, 10, signed=False)
        ends, (rows, cuts) = instance.edges()[0], completions(instance)
        group = ends[np.random.default_rng(seed).random(len(ends)) < 0.3]
        kept = cuts[(rows[:, group[:, 0]] == rows[:, group[:, 1]]).all(axis=1)]
        merged = contracted(instance, group)
        assert sorted(completions(merged)[1] if merged else []) == sorted(kept), seed


def test_crossings_meet_the_best_cut_once_each_and_run_from_end_to_end(monkeypatch):
    monkeypatch.setattr(decomposition, "LONGEST", np.inf)
    instance = bisection(grid(10, 60), 600)
    sides = np.where(np.arange(600) % 60 < 30, 1, -1).astype(np.int8)
    groups = Groups(instance, plan(instance, 10), np.random.default_rng(0), never)
    groups.cross(sides, 1.0)
    for crossing in groups.decomposition().groups:
        assert np.count_nonzero(np.diff(sides[crossing])) == 1
        assert len(np.unique(crossing % 60)) == 60


def straggly(seed):
    """A small core with chains and pendant trees, and weights of few kinds."""
    rng, instance = np.random.default_rng(seed), random_instance(seed, 14, signed=False)
    ends = [(v, rng.integers(max(v - 2, 0), v)) for v in range(1, 14)]
    ends = np.array(ends + rng.integers(14, size=(seed % 4, 2)).tolist())
    weight = rng.choice([1, 1, 1, 1, 1, 7] if seed % 2 else [30], len(ends))
    return Instance.from_edges(ends, weight, *instance[3:])


@pytest.mark.parametrize("prices", [1, 6])
def test_every_leaf_of_a_thinned_network_is_one_of_the_whole(prices, monkeypatch):
    monkeypatch.setattr(thinning, "PRICES", (prices, prices))
    checked = stuck = 0
    for seed in range(400):
        instance = straggly(seed)
        cutoff = optimum(instance) + seed % 3
        group = instance.edges()[0][seed % 13 :][: seed % 2]
        if not cutoff or not (whole := contract(instance, group, cutoff)):
            continue
        thin = thinning.thinned(instance, group, whole, ROOT[0])
        done = dive(thin, *ROOT, np.inf, 10**9)
        stuck += done.verdict == Verdict.STUCK
        assert done.better is None or instance.cut(done.better) < cutoff
        for path, price in leaves_of(done):
            rows, cuts = completions(instance._replace(low=0, high=2**60), instance.sides_at(path))
            surplus = (rows > 0) @ instance.mass - (instance.low, instance.high)[int(price < 0)]
            kept = (rows[:, group[:, 0]] == rows[:, group[:, 1]]).all(axis=1)
            assert (cuts - price * surplus)[kept].min() > cutoff - 1, seed
            checked += len(thin.fixed) < len(whole.fixed)
    assert checked > 50 and stuck > 20


def test_fixing_vertices_by_the_flow_loses_no_cut_below_the_cutoff():
    fixed = 0
    for seed in range(300):
        instance = random_instance(seed, 12, signed=False)
        rows, cuts = completions(instance)
        cutoff = int(cuts.min()) + 1 + seed % 3
        path = np.flatnonzero(instance.fixed == 0)[:3].astype(np.int32) + 1
        path *= rows[cuts.argmin(), path - 1]
        whole, siblings = contract(instance, None, cutoff), np.zeros(len(path), np.int8)
        done = dive(whole, path, siblings, 1.0, 1, fixing=True)
        forced = done.path[done.siblings == Sibling.NEEDLESS]
        rows, cuts = completions(instance, instance.sides_at(path))
        assert (rows[cuts < cutoff][:, np.abs(forced) - 1] == np.sign(forced)).all(), seed
        fixed += len(forced)
    assert fixed >= 50
