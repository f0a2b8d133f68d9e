import numpy as np
import pytest

from bnb.errors import SoundnessError
from bnb.parts.standing import Standing
from bounds.partitioning import Partitioning
from tests.problems import bisection

PATH = Partitioning(bisection([(0, 1), (1, 2), (2, 3)], 4, [100, 40, 10]), 3, 1, 2)
CUTS = {140: np.array([0, 1, 2, 2]), 110: np.array([0, 1, 1, 2]), 50: np.array([0, 0, 1, 2])}


def cutoffs(**terms):
    standing = Standing(PATH, **terms)
    return [standing.offer(blocks) and standing.cutoff for blocks in CUTS.values()]


def test_the_cutoff_follows_the_given_cut_while_that_can_be_certified():
    assert cutoffs(gap=0.25) == [105, 83, 38]
    assert cutoffs(gap=0.25, given=140) == [105, 105, 38]


def test_the_cutoff_never_rises():
    assert cutoffs(gap=2) == [-140] * 3


def test_a_bound_above_a_known_cut_is_an_error():
    standing = Standing(PATH)
    standing.offer(CUTS[50])
    with pytest.raises(SoundnessError):
        standing.raise_bound(51, "flow")
    with pytest.raises(SoundnessError):
        standing.offer(np.zeros(4, np.int64))
