from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from bnb.formats import as_graph, read
from tests.formats.samples import EDGES, FILES, edges, refused, values

BANNER = "%%MatrixMarket matrix coordinate "
PATH = {(1, 2): 1, (2, 3): 1}


@pytest.mark.parametrize(
    ("content", "expected", "node_weights"),
    [
        ("% a\n4 1\n\n% b\n4\n\n2\n", {(2, 4): 1}, [1, 1, 1, 1]),
        ("4 1\n2\n1", {(1, 2): 1}, [1, 1, 1, 1]),
        ("3 2 10\n4 2\n0 1 3\n6 2\n", PATH, [4, 0, 6]),
        ("3 2 011 1\n4 2 7\n5 1 7 3 8\n6 2 8\n", {(1, 2): 7, (2, 3): 8}, [4, 5, 6]),
        ("3 2 100\n9 2\n9 1 3\n9 2\n", PATH, [1, 1, 1]),
        ("3 2 110\n1 4 2\n2 5 1 3\n3 6 2\n", PATH, [4, 5, 6]),
        ("3 2 111\n1 4 2 1\n2 5 1 1\n% on\n2 3 1\n3 6\n3 2 1\n", PATH, [4, 5, 6]),
        ("3 4 100\n2 2\n1 1 3\n2 3\n", {(1, 2): 2, (2, 3): 1}, [1, 1, 1]),
        ("p col 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\nn 2 5\n", PATH, [1, 5, 1]),
    ],
)
def test_metis_and_dimacs_options(load, content, expected, node_weights):
    graph = load(content, "a.graph")
    assert (edges(graph), values(graph.node_weights)) == (expected, node_weights)


def test_a_file_that_is_valid_twice_goes_by_its_extension(load):
    both = "4 4\n2 4\n1 3\n2 4\n1 3\n"
    assert len(load(both, "a.graph.gz").ends) == 4
    assert len(load(both, "a.TXT").ends) == 2
    with refused("--format metis or --format instance"):
        load(both)


def test_content_outranks_the_extension(load):
    assert (
        edges(load(FILES["metis"], "a.txt")) == edges(load(FILES["instance"], "a.graph")) == EDGES
    )


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.graph", "4 3\n2\n1 3\n2 4\n\n", "line 4: vertex 3 lists 4, but 4 does not list 3"),
        ("a.graph", "2 1 1\n2 1.5\n1 2\n", "edge 1-2 weighs 1.5 here, but 2 on line 3"),
        ("a.graph", "2 1 0 2\n2\n1\n", "ncon = 2 .* fmt gives it none"),
        ("a.graph", "2 1 10 3\n1 2\n1 1\n", "line 2: a number is missing"),
        ("a.graph", f"2 1 10 {10**17}\n", "too short"),
        ("a.graph", "3 3\n2\n3\n1 3\n1 2\n", "go on over several lines, join these"),
        ("a.graph", "3 1\n2\n1 3\n2\n", "gives 1 edge, but the lines hold 2"),
        ("a.graph", "2 1\n2\n1\n1\n", "line 4: .* one more"),
        ("a.graph", "2 1\n0\n1\n", "vertex 0 is outside 1..2"),
        ("a.graph", "2 1 1\n2\n1 1\n", "a number is missing"),
        ("a.graph", "4 4\n2 4\n1 3\n2 4\n1 2\n", "does not list"),
        ("a", "4 6 0\n2 3 4\n1 3 4\n", "cut off"),
        ("a", "p edge 3 2\ne 1 2\n", "cut off"),
        ("a", "e 1 2\ne 2 3\ne 3 4\ne 4 1\n", "expected 'p edge"),
        ("a", "p max 2 1\na 1 2 3\n", "expected 'p edge"),
        ("a", BANNER + "real general\n2 3 1\n1 2 1\n", "only a square"),
        ("a", BANNER + "real general\n2 2 2\n1 2 1\n", "cut off"),
        ("a", BANNER + "pattern general\n2 2 1\n1 2 1\n", "3 fields"),
        ("a", BANNER + "real symmetric\n3 3 3\n1 2 1\n2 1 1\n3 1 1\n", "do not mirror"),
        ("a.mtx", "2 2 1\n1 2 1\n", "banner"),
        ("a", FILES["harwell-boeing"].replace("RSA", "RSE"), "finite elements"),
        ("a", FILES["harwell-boeing"].replace("135677", "153677"), "pointers"),
        ("a", FILES["harwell-boeing"][:-12], "expected 3 fields"),
        ("a", FILES["gml"][:-3], "not valid GML"),
        ("a", FILES["graphml"][:-12], "not valid GraphML"),
        ("a", FILES["graphml"].replace("</graph>", "</graph><graph ></graph>"), "several"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(load, name, content, cause):
    with refused(cause):
        load(content, name)


@pytest.mark.parametrize(
    ("content", "option", "weight"),
    [
        ("real symmetric\n2 2 1\n2 1 1.5D+02\n", None, 150),
        ("real symmetric\n2 2 2\n2 1 3\n1 2 3\n", None, 3),
        ("real general\n2 2 2\n2 1 3\n1 2 4\n", None, 7),
        ("real general\n2 2 2\n1 1 9\n1 2 0\n", None, 1),
        ("real general\n2 2 2\n1 1 9\n1 2 4\n", "values", 4),
        ("complex hermitian\n2 2 1\n2 1 3 4\n", None, 1),
        ("real skew-symmetric\n2 2 1\n2 1 3\n", None, 1),
    ],
)
def test_which_values_of_a_matrix_are_weights(load, content, option, weight):
    assert edges(load(BANNER + content, edge_weights=option)) == {(1, 2): weight}


@pytest.mark.parametrize("seed", range(5))
def test_matrices_that_scipy_writes_are_read(tmp_path, seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(-3, 4, (9, 9)) / 4, 1)
    for matrix in upper, upper + upper.T:
        expected = {(u + 1, v + 1): w for (u, v), w in edges(as_graph(upper)).items()}
        scipy.io.mmwrite(tmp_path / "dense.mtx", matrix)
        scipy.io.mmwrite(tmp_path / "sparse.mtx", scipy.sparse.coo_array(matrix))
        scipy.io.hb_write(tmp_path / "sparse.rua", scipy.sparse.csc_array(matrix))
        for path in tmp_path.iterdir():
            assert edges(read(path)) == expected


def test_a_right_hand_side_is_passed_over(load):
    content = FILES["harwell-boeing"].replace("   2\nRSA", "   2    1\nRSA")
    content = content.replace("9.2)\n", "9.2)  (5F4.1)\nF     1     0\n") + " 1.0 2.0 3.0 4.0 5.0\n"
    assert edges(load(content)) == EDGES


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml])
def test_markup_keeps_names_and_both_kinds_of_weight(tmp_path, write):
    network = nx.Graph([("Zoë", "a b", {"weight": 1e-5})])
    network.add_node("alone", weight=3)
    write(network, tmp_path / "out")
    graph = read(tmp_path / "out")
    assert edges(graph) == {("Zoë", "a b"): Fraction(1, 10**5)}
    assert values(graph.node_weights) == [1, 1, 3]


def test_gml_as_others_write_it(load):
    nodes = "graph [ node [ id 1 value 9 ] node [ id 2 ] "
    assert edges(load(nodes + "edge [ source 1 target 2 value 2e-1 ] ]")) == {
        (1, 2): Fraction(1, 5)
    }
    assert edges(load(nodes + "edge [ source 1 target 2 ] " * 2 + "]")) == {(1, 2): 1}


def test_a_graphml_default_weight_applies(load):
    content = FILES["graphml"].replace('double"/>', 'double"><default>7</default></key>')
    assert edges(load(content.replace('<data key="w">7</data>', ""))) == EDGES
