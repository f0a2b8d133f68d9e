from fractions import Fraction

import numpy as np
import pytest

from bnb.formats import as_shares
from tests.formats.samples import refused


def tenths(*counts):
    return [Fraction(count, 10) for count in counts]


@pytest.mark.parametrize(
    "source", ["5,3,2", "50%, 30%, 20%", "1/2:3/10:1/5", [0.5, 0.3, 0.2], np.array([10, 6, 4])]
)
@pytest.mark.parametrize("parts", [3, None])
def test_a_list_holds_for_every_weight(source, parts):
    assert as_shares(source, parts, 2) == [tenths(5, 3, 2)] * 2


def test_each_weight_may_have_its_own_list():
    assert as_shares([[1, 1], [4, 1]], None, 2) == [tenths(5, 5), tenths(8, 2)]


@pytest.mark.parametrize(
    ("content", "parts", "expected"),
    [
        ("0 = .4\n", 4, [tenths(4, 2, 2, 2)] * 2),
        ("% METIS\n0-1=0.1\n2 - 3 = .4\n", None, [tenths(1, 1, 4, 4)] * 2),
        ("0-1:0 = .3\n2 : 1-1 = .8\n", 3, [tenths(3, 3, 4), tenths(1, 1, 8)]),
        ("0 = 3\n1 = 2\n", 2, [tenths(6, 4)] * 2),
    ],
)
def test_a_tpwgts_file(saved, content, parts, expected):
    assert as_shares(str(saved(content)), parts, 2) == expected


@pytest.mark.parametrize(
    ("source", "parts", "cause"),
    [
        ("5,3", 3, "2 shares for 3 parts"),
        ("5", None, "1 share for 2 parts"),
        ("5,0", 2, "'0' is not positive"),
        ("5,x", 2, "'x' is not a finite number"),
        ("50%,0.5", 2, "percentages"),
        ([[1, 1]] * 2, 2, "2 lists for 1 node weight"),
        (5, 2, "expected numbers"),
        ("absent.txt", 2, "cannot be read"),
        ("0 = -1\n", 2, "line 1: .* not positive"),
        ("0 = .5\n2 = .1\n", 2, "line 2: 2 is no part"),
        ("0:1 = .5\n", 2, "1 is no node weight"),
        ("0-1 = .5\n", 3, "leave none for part 2"),
        ("0-1 = .3\n", None, "give --parts"),
        ("0 .5\n", 2, "line 1: expected"),
    ],
)
def test_bad_shares_are_refused_with_the_cause(saved, source, parts, cause):
    with refused(cause):
        as_shares(saved(source) if "\n" in str(source) else source, parts, 1)
