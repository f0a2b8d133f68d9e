"""Column generation at a node whose vertices cannot be covered."""

import numpy as np
import pytest

from bnb.search.priced.decisions import Decisions, NodeProblem
from bnb.search.priced.generation import Estimate, Generation
from bounds.instance import never
from bounds.pricing.scale import Scale
from bounds.problem import Problem
from tests.problems import bisection


@pytest.mark.parametrize("shift", [-12, 0, 40])
def test_the_price_of_a_vertex_that_fits_no_part_rises_at_any_scale(shift):
    problem = Problem.of(bisection([(0, 1)], 2), np.ones((2, 1)), [[0]] * 3, [[1]] * 3)
    node = NodeProblem(problem, Scale(1, shift), Decisions.none(2).joining(0, 1))
    begun = Estimate.none(np.zeros(1, np.int64), 0)
    generation = Generation(node, begun, np.random.default_rng(0))
    generation.add(np.zeros((1, 1), np.bool_), 0)
    assert generation.run(2**44, 0.0, 0.2, never).total >= 2**44
