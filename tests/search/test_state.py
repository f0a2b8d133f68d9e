import numpy as np
import pytest

from bnb.errors import SoundnessError
from bnb.search.parameters import SearchParameters
from bnb.search.state import Proved, State
from bounds.problem import Links, Problem
from tests.problems import bisection

ENDS, MASSES = np.array([(0, 1), (1, 2), (2, 3)]), np.ones((4, 1))
GRAPH = bisection(ENDS, 4, [100, 40, 10])
PATH = Problem.of(GRAPH, MASSES, [[1]] * 3, [[2]] * 3)
CUTS = {140: np.array([0, 1, 2, 2]), 110: np.array([0, 1, 1, 2]), 50: np.array([0, 0, 1, 2])}


def cutoffs(gap, given=None):
    state = State(PATH, SearchParameters(gap=gap), ["flow"], given)
    return [state.offer(blocks) and state.cutoff for blocks in CUTS.values()]


def test_the_cutoff_follows_the_given_cut_while_that_can_be_certified():
    assert cutoffs(gap=0.25) == [105, 83, 38]
    assert cutoffs(gap=0.25, given=140) == [105, 105, 38]


def test_the_cutoff_never_rises():
    assert cutoffs(gap=2) == [-140] * 3


def test_a_bound_above_a_known_cut_and_a_broken_rule_are_errors():
    state = State(PATH, SearchParameters(), ["flow"])
    state.offer(CUTS[50])
    with pytest.raises(SoundnessError, match="breaks a rule"):
        state.offer(np.zeros(4, np.int64))
    with pytest.raises(SoundnessError, match="exceeds"):
        state.raise_bound(Proved(51, "flow", False))


def test_a_bisection_that_breaks_a_further_rule_limits_only_the_bisections_bounds():
    graph, halves = bisection(ENDS, 4, [1, 40, 2]), [[2], [2]]
    problem = Problem.of(graph, MASSES, halves, halves, links=Links.of(ENDS, np.arange(4)))
    state, in_pieces = State(problem, SearchParameters(), ["packing"]), np.array([0, 1, 1, 0])
    assert state.offer(in_pieces, of_bisection=True)
    assert state.incumbent.blocks is None and state.incumbent.rough is in_pieces
    assert (state.cutoff_of(True), state.cutoff_of(False)) == (3, problem.ceiling)
    state.raise_bound(Proved(3, "packing", True))
    assert state.is_open(False) and not state.is_open(True)
