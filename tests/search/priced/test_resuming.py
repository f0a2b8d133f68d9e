"""A checkpoint of branch and price, resumed with a higher aim."""

import numpy as np

from bnb.search.parameters import SearchParameters
from bounds.problem import Problem
from tests.problems import bisection
from tests.search.harness import checked_claim, run


def test_a_tree_that_proved_more_than_was_asked_needs_no_further_job(tmp_path):
    graph, looks = bisection([(0, 1), (1, 2)], 3, [5, 5]), iter(range(100))
    problem = Problem.of(graph, np.ones((3, 1)), [[1]] * 3, [[1]] * 3, np.arange(3))
    terms = {"checkpoint": tmp_path / "checkpoint", "proving": True}
    run(problem, SearchParameters(gap=0.5, **terms))
    outcome = run(problem, SearchParameters(**terms), interrupted=lambda: next(looks, None) is None)
    assert outcome.stopped_by is None
    assert checked_claim(problem, outcome, tmp_path / "proof").lower_bound == 10
