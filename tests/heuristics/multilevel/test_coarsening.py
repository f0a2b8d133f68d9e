import numpy as np

from heuristics.multilevel.coarsening import cluster, contract
from heuristics.multilevel.propagation import propagate
from tests.heuristics.graphs import effort, random_sides
from tests.problems import random_instance


def test_contraction_keeps_cuts_masses_and_fixed_vertices():
    for seed in range(200):
        instance = random_instance(seed, n=30)
        heaviest = 2 * int(instance.mass.max())
        cluster_of = cluster(instance, instance.fixed.astype(np.int64), heaviest, effort(seed))
        coarse = contract(instance, cluster_of, effort(seed))
        sides = random_sides(coarse, seed)
        assert coarse.n < instance.n and coarse.mass.max() <= heaviest
        assert coarse.cut(sides) == instance.cut(sides[cluster_of])
        assert coarse.mass @ sides == instance.mass @ sides[cluster_of]
        assert np.array_equal(coarse.fixed[cluster_of], instance.fixed)


def test_propagation_keeps_colours_apart_and_clusters_light():
    for seed in range(100):
        instance = random_instance(seed, n=40)
        heaviest, colour = 3 * int(instance.mass.max()), random_sides(instance, seed).astype(int)
        cluster_of = propagate(instance, colour, heaviest, effort(seed))
        coarse = contract(instance._replace(fixed=colour.astype(np.int8)), cluster_of, effort(seed))
        assert len(set(cluster_of)) == coarse.n < instance.n
        assert coarse.mass.max() <= heaviest
        assert np.array_equal(coarse.fixed[cluster_of], colour)
