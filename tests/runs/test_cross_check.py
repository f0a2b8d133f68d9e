import math

import pytest

from bnb.runs.cross_check import solve_by_cp_sat
from tests.problems import optimum, random_instance


@pytest.mark.parametrize("seed", range(40))
def test_the_cp_sat_model_agrees_with_enumeration(seed):
    instance = random_instance(seed)
    if seed % 4 == 0:
        instance = instance._replace(low=instance.high + 1, high=instance.high + 1)
    best = math.inf if optimum(instance) is None else optimum(instance)
    assert solve_by_cp_sat(instance, 60, 1) == (best, best)
