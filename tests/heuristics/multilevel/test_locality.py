import numpy as np

from heuristics.multilevel import locality
from heuristics.multilevel.locality import localise
from tests.heuristics.graphs import effort, grid, random_sides, shuffled
from tests.problems import bisection


def test_localising_brings_neighbours_together_and_keeps_the_problem(monkeypatch):
    monkeypatch.setattr(locality, "NEAR", 50)
    instance = shuffled(bisection(grid(20, 50).edges()[0], 1010))
    instance = instance._replace(mass=np.arange(1010), fixed=(np.arange(1010) < 9).astype(np.int8))
    local, place = localise(instance, effort(0))
    sides = random_sides(local, 0)
    assert np.abs(local.head - local.tail).max() < 100
    assert local.cut(sides) == instance.cut(sides[place])
    assert np.array_equal(local.mass[place], instance.mass)
    assert np.array_equal(local.fixed[place], instance.fixed)
