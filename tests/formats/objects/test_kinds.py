from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from bnb.formats import as_graph
from tests.formats.samples import edges, refused, values

MATRIX = np.array([[9, 0.1, 0], [0.1, 0, -2], [0, -2, 0]])
EDGES = {(0, 1): Fraction(1, 10), (1, 2): -2}


@pytest.mark.parametrize(
    "source",
    [
        MATRIX,
        MATRIX.astype(np.float32),
        np.triu(MATRIX),
        scipy.sparse.csr_matrix(MATRIX),
        scipy.sparse.coo_array(MATRIX),
        nx.from_numpy_array(MATRIX),
        nx.from_numpy_array(MATRIX, create_using=nx.DiGraph),
        nx.from_numpy_array(MATRIX).edges(data=True),
        [(2, 1, -2), (np.int64(0), 1, "0.1")],
    ],
)
def test_every_kind_of_object_gives_the_graph(source):
    graph = as_graph(source)
    assert edges(graph) == EDGES
    assert as_graph(graph) is graph


def test_networkx_keeps_its_labels_and_node_weights():
    network = nx.Graph([((1, 0), "b")])
    network.add_node(3, weight=0)
    graph = as_graph(network)
    assert (graph.labels, values(graph.node_weights)) == (((1, 0), "b", 3), [1, 1, 0])


def test_node_weights_follow_their_vertices_into_numeric_order():
    network = nx.Graph()
    network.add_nodes_from((v, {"weight": v}) for v in (30, 10, 20))
    graph = as_graph(network)
    assert list(graph.labels) == values(graph.node_weights) == [10, 20, 30]


def test_parallel_edges_of_a_multigraph_count_as_in_networkx():
    network = nx.MultiGraph([(0, 1), (1, 0), (1, 2)])
    assert edges(as_graph(network)) == {(0, 1): nx.cut_size(network, {0}), (1, 2): 1}


def test_a_sparse_matrix_is_not_tidied_in_place():
    matrix = scipy.sparse.csr_array(([2, 3, 0], [1, 1, 0], [0, 2, 3]), shape=(2, 2))
    assert edges(as_graph(matrix)) == {(0, 1): 5}
    assert matrix.data.tolist() == [2, 3, 0]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (7, "not a graph"),
        ({0: 1}, "not a graph"),
        ([], "no vertices"),
        (["ab"], "item 0"),
        ([(0, 1), (1, 2, 3, 4)], "item 1"),
        ([(0, float("nan"))], "item 0"),
        ([([0], 1)], "item 0"),
        ([(0, 1, None)], "None is not a number"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "rows of a matrix"),
        (np.ones((4, 2)), "square"),
        (np.array([[0, np.nan], [1, 0]]), r"entry \(0, 1\)"),
        (np.eye(2) * 1j, "real numbers"),
    ],
)
def test_a_bad_object_is_refused_with_the_cause(source, cause):
    with refused(cause):
        as_graph(source)
