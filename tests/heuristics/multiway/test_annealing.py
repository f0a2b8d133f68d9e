import numpy as np
import pytest

from bounds.problem import FREE
from heuristics.multiway.annealing import anneal, stir
from heuristics.multiway.subproblems import prepared
from heuristics.multiway.walk import scored
from tests.heuristics.graphs import effort
from tests.problems import random_problem


def test_a_walk_keeps_an_exact_count_and_never_loses_an_admissible_start():
    for seed in range(100):
        problem, run = prepared(random_problem(seed, n=30)), effort(seed)
        start = run.rng.integers(problem.parts, size=problem.graph.n)
        start = np.where(problem.fixed == FREE, start, problem.fixed)
        stirred = stir(problem, start, 0.2, 50, run)
        cooled = anneal(problem, stirred.blocks, 0.2, 50, run)
        for found in stirred, cooled:
            assert found.cut == problem.cut(found.blocks), seed
            assert found.miss == pytest.approx(scored(problem, found.blocks).miss), seed
            assert (found.miss == 0) == problem.admits(found.blocks), seed
        assert stirred.miss or cooled.score <= stirred.score, seed
