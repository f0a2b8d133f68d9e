import numpy as np

from bounds.instance import never
from heuristics.effort import Effort
from heuristics.local_search.annealing import anneal
from tests.heuristics.graphs import effort, miss, planted, random_sides
from tests.problems import random_instance


def test_annealing_finds_a_planted_cut_from_random_sides():
    instance = planted(1000)
    sides = anneal(instance, random_sides(instance, 0), 1000, Effort(0, never, 0, allowance=1))
    assert instance.cut(sides) <= 250 and miss(instance, sides) <= 20


def test_annealing_keeps_fixed_vertices():
    for seed in range(100):
        instance = random_instance(seed, n=30)
        sides = anneal(instance, random_sides(instance, seed), 50, effort(seed))
        assert (np.abs(sides) == 1).all() and (sides * instance.fixed >= 0).all()
