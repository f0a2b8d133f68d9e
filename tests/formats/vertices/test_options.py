"""Several node weights, fixed parts and groups."""

import numpy as np
import pandas as pd
import pytest

from bnb.formats import as_fixed_parts, as_graph, as_groups, with_node_weights
from tests.formats.samples import refused, values

GRAPH = as_graph([("a", "New York"), ("New York", "Lee, MA"), ("Lee, MA", "d")])
ROWS = [[2, 0.5], [3, 0], [1, 1], [1, 1]]


@pytest.fixture
def given(saved):
    return lambda source: saved(source) if isinstance(source, str) else source


@pytest.mark.parametrize(
    "source",
    [
        'a 2 0.5\n"New York" 3 0\n',
        "people;area;node\n2;0,5;a\n3;0;New York\n",
        {"a": (2, 0.5), "New York": [3, 0]},
        ROWS,
        np.array(ROWS),
        pd.DataFrame(ROWS, index=GRAPH.labels)[::-1],
    ],
)
@pytest.mark.filterwarnings("ignore::bnb.errors.OrderWarning")
def test_a_vertex_may_have_several_weights(given, source):
    graph = with_node_weights(GRAPH, given(source))
    weights = graph.node_weights, *graph.further_weights
    assert list(map(values, weights)) == np.transpose(ROWS).tolist()
    assert with_node_weights(graph, {"a": 2}).further_weights == ()


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("a 2 1\nd 3\n", "line 2: expected 'VERTEX WEIGHT WEIGHT'"),
        ("New York 3\n", "quote a label that has spaces"),
        ({"a": (2, 1), "d": 3}, "'d' has 1 weight; give each vertex 2"),
        ({"a": (2, -1)}, "negative"),
    ],
)
def test_bad_weights_are_refused_with_the_cause(given, source, cause):
    with refused(cause):
        with_node_weights(GRAPH, given(source))


def test_fixed_parts_count_from_1(given):
    for source in "vertex,part\nd,3\na,1\n", {"a": 1, "d": "3"}:
        assert as_fixed_parts(GRAPH, given(source), 3).tolist() == [0, -1, -1, 2]
    assert as_fixed_parts(GRAPH, None, 3).tolist() == [-1] * 4
    for source, cause in ({"a": 4}, "write 1 to 3"), ("a 1\na 3\n", "line 2: .* in two parts"):
        with refused(cause):
            as_fixed_parts(GRAPH, given(source), 3)


@pytest.mark.parametrize(
    "source",
    [
        'd a\n"New York" "Lee, MA" d # east\n',
        '# groups\na,d,,\n\nNew York, "Lee, MA", d\n',
        [["a", "d", "a"], {"d", "New York", "Lee, MA"}],
    ],
)
def test_groups_are_read(given, source):
    assert [group.tolist() for group in as_groups(GRAPH, given(source))] == [[0, 3], [1, 2, 3]]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("a d\na e\n", "line 2: the graph has no vertex 'e'"),
        ("a\nd\n", "each group on one line"),
        (["a", "d"], "group 0 is 'a'"),
        ([["a", 5]], "together: group 0: the graph has no vertex 5"),
        (5, "expected a path"),
    ],
)
def test_bad_groups_are_refused_with_the_cause(given, source, cause):
    with refused(cause):
        as_groups(GRAPH, given(source))
