import numpy as np

from heuristics.local_search.repair import repair
from tests.heuristics.graphs import grid, miss, random_sides
from tests.problems import optimum, random_instance


def test_repair_is_exact_when_every_vertex_is_a_candidate():
    for seed in range(300):
        instance = random_instance(seed, n=10)
        start = random_sides(instance, seed)
        sides = repair(instance, start)
        assert instance.admits(sides)
        if miss(instance, start) and instance.mass.all():
            assert instance.cut(sides) == optimum(instance)


def test_repair_fetches_the_one_odd_mass_from_afar():
    mass = np.full(600, 2)
    mass[123] = 1
    instance = grid(10, 60)._replace(mass=mass, low=600, high=600)
    start = np.where(np.arange(600) % 60 < 30, 1, -1).astype(np.int8)
    assert instance.admits(repair(instance, start))
