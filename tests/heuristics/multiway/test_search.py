import numpy as np

from heuristics.multiway.search import first_partition, improve, refine
from tests.problems import random_problem


def test_whatever_is_returned_keeps_the_rules():
    for seed in range(60):
        problem = random_problem(seed)
        rough = np.random.default_rng(seed).integers(problem.parts, size=problem.graph.n)
        first = first_partition(problem, seed)
        for found in first, improve(problem, first, 0.005, seed), refine(problem, rough, seed):
            assert found is None or problem.admits(found), seed
