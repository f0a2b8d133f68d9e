import numpy as np
import pytest

from bounds.problem import Problem, blocks_of, sides_of
from tests.problems import completions, partitions, random_instance, random_problem


@pytest.mark.parametrize("seed", range(40))
def test_it_admits_just_the_enumerated_partitions(seed):
    problem = random_problem(seed, n=5, parts=2 + seed % 2)
    n, parts = problem.graph.n, problem.parts
    every = np.arange(parts**n)[:, None] // parts ** np.arange(n) % parts
    rows, cuts = partitions(problem)
    assert [row.tolist() for row in every if problem.admits(row)] == rows.tolist()
    assert [problem.cut(row) for row in rows] == cuts.tolist()


@pytest.mark.parametrize("seed", range(40))
def test_contraction_keeps_the_partitions_that_hold_a_pair_together(seed):
    problem = random_problem(seed, n=7)
    rows, cuts = partitions(problem)
    kept = rows[:, 0] == rows[:, 1]
    label = (np.arange(problem.graph.n) - 1).clip(0)
    if (merged := problem.contracted(label)) is None:
        assert not kept.any()
    else:
        fewer, their_cuts = partitions(merged)
        assert fewer[:, label].tolist() == rows[kept].tolist()
        assert their_cuts.tolist() == cuts[kept].tolist()


@pytest.mark.parametrize("seed", range(20))
def test_the_graph_of_two_parts_is_their_bisection_or_relaxes_it(seed):
    problem = random_problem(seed, parts=2)
    sides = {row.tobytes() for row in completions(problem.graph)[0]}
    own = {sides_of(row).tobytes() for row in partitions(problem)[0]}
    assert own == sides if problem.is_bisection else own <= sides


@pytest.mark.parametrize("seed", range(20))
def test_a_bisection_is_a_problem_of_two_parts(seed):
    instance = random_instance(seed)
    rows = partitions(Problem.of_bisection(instance))[0]
    assert sorted(rows.tolist()) == sorted(blocks_of(completions(instance)[0]).tolist())
