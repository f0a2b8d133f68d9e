import numpy as np

from heuristics.local_search.band import band_around
from tests.heuristics.graphs import effort, miss, random_sides
from tests.problems import random_instance


def test_a_band_has_the_cuts_and_the_balance_of_the_whole_graph():
    for seed in range(200):
        instance = random_instance(seed, n=30)
        start = random_sides(instance, seed)
        band = band_around(instance, start, seed % 11 / 10, 20, effort(seed))
        sides = random_sides(band.instance, seed)
        whole = sides[band.place]
        assert band.instance.n <= 22 and np.array_equal(band.sides[band.place], start)
        assert band.instance.cut(sides) == instance.cut(whole)
        assert miss(band.instance, sides) == miss(instance, whole)
        assert (whole * instance.fixed >= 0).all()
