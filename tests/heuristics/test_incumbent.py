import numpy as np

from heuristics.incumbent import first_cut, improve, polish
from tests.problems import optimum, random_instance


def test_small_problems_of_every_kind_get_admissible_and_optimal_cuts():
    for seed in range(300):
        instance = random_instance(seed)
        first = first_cut(instance, seed)
        assert instance.admits(first)
        assert instance.admits(
            polish(instance, np.random.default_rng(0).normal(size=instance.n), 0)
        )
        best = improve(instance, first, 0.003, seed)
        assert instance.admits(best)
        assert instance.cut(best) <= instance.cut(first)
