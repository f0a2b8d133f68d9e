from itertools import combinations

import numpy as np
import pytest

from heuristics import paper
from heuristics.paper import cut_between, split
from tests.heuristics.graphs import grid
from tests.problems import bisection, optimum, random_instance


@pytest.fixture(autouse=True)
def brief(monkeypatch):
    monkeypatch.setattr(paper, "SECONDS", 0.01)


@pytest.mark.parametrize("optimised", [False, True])
def test_two_parts_obey_the_instance(optimised):
    for seed in range(40):
        instance = random_instance(seed)
        plain, refined = split(instance, 2, optimised=optimised)
        assert instance.admits(1 - 2 * plain) and instance.admits(1 - 2 * refined)
        assert cut_between(instance, refined) == optimum(instance)


def test_a_failed_repair_falls_back_on_subset_sum(monkeypatch):
    monkeypatch.setattr(paper, "paper_cut", lambda *_: None)
    for seed in range(12):
        instance = random_instance(seed, n=100)
        assert instance.admits(1 - 2 * split(instance, 2)[0])


@pytest.mark.parametrize("count", [3, 4, 7, 23])
def test_unit_weights_give_sizes_within_one(count):
    for seed in range(8):
        instance = random_instance(seed, n=23)
        instance = instance._replace(mass=np.ones(23, np.int64), fixed=np.zeros(23, np.int8))
        plain, refined = split(instance, count, seed=seed)
        for blocks in (plain, refined):
            assert np.ptp(np.bincount(blocks, minlength=count)) <= 1
        assert cut_between(instance, refined) <= cut_between(instance, plain)


def test_refinement_keeps_node_weights_as_even():
    for seed in range(40):
        instance = random_instance(seed)
        instance = instance._replace(fixed=np.zeros(instance.n, np.int8))
        plain, refined = (np.bincount(blocks, instance.mass, 3) for blocks in split(instance, 3))
        assert plain.min() <= refined.min() and refined.max() <= plain.max()
        assert np.ptp(plain) <= 2 * instance.mass.max()


def test_a_ring_of_cliques_falls_into_its_cliques():
    cliques = [
        pair for first in range(0, 25, 5) for pair in combinations(range(first, first + 5), 2)
    ]
    instance = bisection(cliques + [(v, (v + 1) % 25) for v in range(4, 25, 5)], 25)
    assert cut_between(instance, split(instance, 5)[1]) == 5


def test_a_long_grid_is_cut_into_strips():
    instance = grid(8, 90)
    assert [cut_between(instance, blocks) for blocks in split(instance, 3)] == [16, 16]


def test_what_cannot_be_split_is_refused():
    instance = grid(2, 2)
    with pytest.raises(ValueError, match="at least 2"):
        split(instance, 1)
    with pytest.raises(ValueError, match="fixed"):
        split(instance._replace(fixed=np.array([1, 0, 0, 0], np.int8)), 3)
    with pytest.raises(ValueError, match="balance"):
        split(instance._replace(mass=np.full(4, 2), low=3, high=3), 2)
