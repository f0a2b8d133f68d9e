from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from bnb.formats import as_blocks, as_fixed_parts, as_graph, with_node_weights, write_partition
from tests.formats.samples import refused, values

GRAPH = as_graph([(10, 20), (30, 10), (20, 40)])
BLOCKS = [0, 1, 1, 0]


@pytest.mark.parametrize(
    "partition",
    [
        "0\n1\n1\n0\n",
        "side\n1\n2\n2\n1",
        "+1\n-1\n-1\n1.0\n",
        "0 1 1 0\n",
        "label,side\n40,1\n30,2\n20,2\n10,1\n",
        "note,side,vertex\nx,0,10\n,1,20\n,1,30\ny,0,40\n",
        "Side;Label\n0;10\n1;20\n1;30\n0;40\n",
        '{"cut": 3, "v1": [10, 40], "v2": ["20", "30"]}',
        ({10, 40}, {20, 30}),
        [0, 1, 1, 0],
        (3, [0, 1, 1, 0]),
        np.array([False, True, True, False]),
        np.array([1.0, -1.0, -1.0, 1.0]),
        {40: 1, 30: 2, 20: 2, 10: 1},
        SimpleNamespace(v1=[10, 40], v2=[20, 30]),
    ],
)
def test_every_form_of_partition_gives_the_blocks(saved, partition):
    blocks, parts = as_blocks(GRAPH, saved(partition) if isinstance(partition, str) else partition)
    assert (blocks.tolist(), parts) == (BLOCKS, 2)


@pytest.mark.parametrize(
    ("partition", "cause"),
    [
        ("0\n1\n1\n", "3 sides for 4 vertices"),
        ("0\n1\n2\n0\n", "line 3: 2 is a third block"),
        ("0\n2\n2\n0\n", "line 2: '2' is not a side"),
        ("10,0\n21,1\n", "line 2: the graph has no vertex '21'"),
        ("10,0\n20,1\n30,1\n", "vertex 40 has no side"),
        ('{"v1": null, "v2": null}', "give the vertices of both sides"),
        ('{"v1": [', "not valid JSON"),
        (({10, 20}, {20, 30, 40}), "20 is on both sides"),
        (({10}, {20}, {30, 40}), "2 is a third block"),
        ([0, 1, 0.5, 0], "item 2"),
        ({10, 20}, "pair of sets"),
    ],
)
def test_a_bad_partition_is_refused_with_the_cause(saved, partition, cause):
    with refused(cause):
        as_blocks(GRAPH, saved(partition) if isinstance(partition, str) else partition, 2)


@pytest.mark.parametrize(
    "partition",
    [
        "0\n2\n1\n0\n",
        "1\n3\n2\n1\n",
        "node,part\n40,0\n30,1\n20,2\n10,0\n",
        '{"v1": [], "v2": [], "parts": [[10, 40], [30], [20]]}',
        ({10, 40}, {30}, {20}),
        (3, [0, 2, 1, 0]),
        SimpleNamespace(v1=[], v2=[], parts=[[10, 40], [30], [20]]),
    ],
)
def test_more_blocks_are_counted(saved, partition):
    blocks, parts = as_blocks(GRAPH, saved(partition) if isinstance(partition, str) else partition)
    assert (blocks.tolist(), parts) == ([0, 2, 1, 0], 3)


def test_empty_blocks_count_only_if_they_are_stated():
    notes = []
    assert as_blocks(GRAPH, [0, 3, 1, 0], None, notes).parts == 3 and "up to 3" in notes[0]
    assert as_blocks(GRAPH, [0, 3, 1, 0], 4).of.tolist() == [0, 3, 1, 0]
    assert as_blocks(GRAPH, [[10, 40], [], [20, 30]]).parts == 3


@pytest.mark.parametrize(
    ("partition", "cause"),
    [
        ([0, 1, 2, 3], "4 blocks, but parts is 3"),
        ([0, 1, -1, 0], "item 2: -1 is not a block"),
        ([0, 1, 2, "x"], "item 3: 'x' is not a block"),
        ({10: 0, 20: 1, 30: 2}, "vertex 40 has no block"),
        (({10, 20}, {20, 30}, {40}), "20 is in two blocks"),
    ],
)
def test_bad_blocks_are_refused_with_the_cause(partition, cause):
    with refused(cause):
        as_blocks(GRAPH, partition, 3)


def test_a_written_partition_reads_back(tmp_path):
    write_partition(tmp_path / "out", np.array([0, 1, 1, 0]))
    assert (tmp_path / "out").read_text() == "0\n1\n1\n0\n"
    assert as_blocks(GRAPH, tmp_path / "out").of.tolist() == BLOCKS


def test_tuple_labels_survive_json(saved):
    graph = as_graph([((0, 0), (0, 1))])
    assert as_blocks(graph, saved('{"v1": [[0, 1]], "v2": ["(0, 0)"]}')).of.tolist() == [1, 0]


def test_a_label_is_found_however_its_accents_are_encoded():
    assert as_fixed_parts(as_graph([("Zo\u00eb", "b")]), {"Zoe\u0308": 2}, 2).tolist() == [1, -1]


def test_fixed_vertices(saved):
    for fixed in {20: 2, 10: 1}, saved("Pins\nvertex side\n10 1\n20 2 # why\n10 1\n"):
        assert as_fixed_parts(GRAPH, fixed, 2).tolist() == [0, 1, -1, -1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "fixes no vertex"),
        ("New York 1\n20 2\n", "line 1: expected 'VERTEX SIDE'"),
        ("10 0\n", "write 1 or 2"),
        ("10 1\n10 2\n", "line 2: vertex 10 is on both sides"),
        ("ten 1\n20 2\n", "line 1: the graph has no vertex 'ten'"),
        ("10 left\n20 2\n", "line 1: 'left' is not a side"),
        ("10\n20 2\n", "line 1: expected 'VERTEX SIDE'"),
    ],
)
def test_bad_fixed_vertices_are_refused_with_the_cause(saved, content, cause):
    with refused(cause):
        as_fixed_parts(GRAPH, saved(content), 2)


def test_node_weights_from_a_file_a_mapping_or_a_sequence(saved):
    for weights in saved("Name;Weight\n30;0\n10;2,5\n"), {10: 2.5, 30: 0}, [2.5, 1, 0, 1]:
        assert values(with_node_weights(GRAPH, weights).node_weights) == [Fraction(5, 2), 1, 0, 1]
    assert values(GRAPH.node_weights) == [1, 1, 1, 1]


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ("", "no weights"),
        ("10 2\n20 -1\n", "line 2: the weight is negative"),
        ("10 2\n10 3\n", "another weight"),
        ("10 inf\n20 1\n", "line 1: 'inf'"),
        ([1, 2], "2 weights for 4 vertices"),
        ([1, 1, -1, 1], "vertex 30 has a negative weight"),
        ({11: 1}, "no vertex 11"),
        (5, "expected a path"),
    ],
)
def test_bad_node_weights_are_refused_with_the_cause(saved, weights, cause):
    with refused(cause):
        with_node_weights(GRAPH, saved(weights) if isinstance(weights, str) else weights)
