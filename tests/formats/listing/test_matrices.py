"""Laplacians, stored zeros, and matrices that come as other arrays."""

import io
import json
from collections import namedtuple
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from bnb.formats import as_graph
from tests.formats.samples import Tensor, edges, pairs, refused, unordered, values

NETWORK = nx.Graph()
NETWORK.add_weighted_edges_from([(0, 1, 2), (0, 2, 3), (1, 2, 0.1), (2, 3, 5), (3, 4, 1)])
KITE = pairs("0-1:2 0-2:3 1-2:0.1 2-3:5 3-4:1")
LAPLACIAN = nx.laplacian_matrix(NETWORK)
GENERAL = "%%MatrixMarket matrix coordinate integer general\n"
XADJ, ADJNCY = [0, 1, 3, 4, 4], [1, 0, 2, 1]


def written(save, matrix):
    save(stream := io.BytesIO(), matrix)
    return stream.getvalue()


@pytest.mark.parametrize(
    "source",
    [
        LAPLACIAN,
        LAPLACIAN.toarray().astype(np.float32),
        scipy.sparse.triu(LAPLACIAN),
        pd.DataFrame(LAPLACIAN.toarray()),
        dict(LAPLACIAN.todok()),
        {"indptr": LAPLACIAN.indptr, "indices": LAPLACIAN.indices, "data": LAPLACIAN.data},
        written(scipy.sparse.save_npz, LAPLACIAN),
        written(np.savetxt, LAPLACIAN.toarray()),
    ],
    ids=range(8),
)
def test_a_laplacian_is_read_as_its_graph(saved, source):
    graph = as_graph(saved(source) if isinstance(source, bytes) else source)
    assert {pair: round(w, 9) for pair, w in unordered(graph).items()} == KITE
    assert "Laplacian" in graph.notes[0]


@pytest.mark.parametrize(("option", "weight"), [(None, 1), ("values", 2), ("raw", -2)])
def test_what_a_stored_laplacian_gives(load, option, weight):
    graph = load(written(scipy.io.mmwrite, LAPLACIAN), edge_weights=option)
    assert edges(graph)[1, 2] == weight
    assert ("Laplacian" in str(graph.notes)) == (option != "raw")


def test_a_laplacian_may_have_negative_weights():
    weights = np.array([[0, 4, -1], [4, 0, 3], [-1, 3, 0]])
    laplacian = np.diag(weights.sum(axis=1)) - weights
    assert edges(as_graph(laplacian)) == {(0, 1): 4, (0, 2): -1, (1, 2): 3}


def test_negative_weights_stand_without_a_diagonal():
    assert edges(as_graph(-nx.to_numpy_array(NETWORK)))[0, 1] == -2


def test_a_laplacian_that_has_lost_its_sums_is_refused():
    directed = np.array([[3, -1, -2], [0, 4, -4], [0, 0, 0]])
    for matrix in nx.normalized_laplacian_matrix(NETWORK), LAPLACIAN + np.eye(5), directed:
        with refused("signs of a Laplacian.* --edge-weights raw"):
            as_graph(matrix)


@pytest.mark.parametrize("title", ["", "Mat Object: 2 MPI processes\n  type: mpiaij\n"])
def test_petscs_text_is_refused_by_name(load, title):
    with refused("PETSc"):
        load(title + "row 0: (0, 1.)  (1, -1.)\nrow 1: (0, -1.)  (1, 1.)\n")


@pytest.mark.parametrize(
    "entries",
    ["1 2 4/1 3 0", "1 2 1/1 2 3", "1 2 4/2 2 0", "1 2 4/1 1 5/1 1 -5", "1 2 4/3 1 2/3 1 -2"],
)
def test_repeats_add_up_and_zeros_go_before_a_matrix_is_judged(load, entries):
    lines = [*entries.split("/"), "2 1 4", "2 3 6", "3 2 6"]
    assert edges(load(f"{GENERAL}3 3 {len(lines)}\n" + "\n".join(lines))) == {(1, 2): 4, (2, 3): 6}


@pytest.mark.parametrize(
    "source",
    [
        {"xadj": XADJ, "adjncy": ADJNCY},
        {"indices": np.array(ADJNCY), "indptr": np.array(XADJ)},
        {"IA": XADJ, "JA": ADJNCY},
        {"row_offsets": XADJ, "column_indices": ADJNCY},
        namedtuple("Rows", "xadj adjncy")(XADJ, ADJNCY),
        SimpleNamespace(adj_starts=XADJ, adjacent=ADJNCY),
        json.dumps({"xadj": XADJ, "adjncy": ADJNCY}),
    ],
)
def test_compressed_rows_are_read(saved, source):
    graph = as_graph(saved(source) if isinstance(source, str) else source)
    assert (list(graph.labels), unordered(graph)) == ([0, 1, 2, 3], pairs("0-1 1-2"))


def test_compressed_rows_may_count_from_1_and_have_weights():
    arrays = {"xadj": [1, 2, 4, 5], "adjncy": [2, 1, 3, 2], "adjwgt": [7, 7, 8, 8]}
    graph = as_graph(arrays | {"vwgt": [1, 4, 2, 5, 3, 6]})
    assert unordered(graph) == pairs("1-2:7 2-3:8")
    assert list(map(values, (graph.node_weights, *graph.further_weights))) == [[1, 2, 3], [4, 5, 6]]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({"xadj": [0, 1, 3], "adjncy": ADJNCY}, "must rise from 0 to 4"),
        ({"xadj": XADJ, "adjncy": [1, 0, 4, 1]}, "vertex 4, outside 0..3"),
        ({"xadj": XADJ, "adjncy": ADJNCY, "adjwgt": [1]}, "1 weights, not 4"),
        ({"starts": XADJ, "others": ADJNCY}, "may be an array and no vertex"),
        (np.array([[0, 1, 5], [1, 2, 7]]), "rows are edges.* edge_index"),
    ],
)
def test_bad_arrays_are_refused_with_the_cause(source, cause):
    with refused(cause):
        as_graph(source)


def test_an_edge_index_is_read(load):
    index = np.array([[0, 1, 1, 3], [1, 0, 3, 1]])
    forms = index, Tensor(index), index.tolist(), tuple(index)
    for graph in *map(as_graph, forms), load(written(np.save, index)):
        assert (list(graph.labels), unordered(graph)) == ([0, 1, 2, 3], pairs("0-1 1-3"))
    assert as_graph(index + 1).labels == (1, 2, 4)


def test_a_dict_of_columns_is_told_from_a_bipartite_one():
    columns = {"a": [0, 1, 2], "b": [1, 2, 3]}
    named = dict(zip(("row", "col"), columns.values(), strict=True))
    for graph in as_graph(named), as_graph(columns, ends="a,b"):
        assert unordered(graph) == pairs("0-1 1-2 2-3")
    assert unordered(as_graph(columns)) == pairs("a-0 a-1 a-2 b-1 b-2 b-3")
