from collections import namedtuple
from types import SimpleNamespace

import networkx as nx
import pandas as pd
import pytest

from bnb.formats import as_graph
from tests.formats.samples import pairs, refused, unordered

ROWS = [("a", "b", 2), ("a", "c", 3), ("b", "c", 4), ("c", "d", 0.5)]
KITE = pairs("a-b:2 a-c:3 b-c:4 c-d:0.5")
NETWORK = nx.Graph((u, v, {"weight": weight}) for u, v, weight in ROWS)
TABLE, MATRIX = nx.to_pandas_edgelist(NETWORK), nx.to_pandas_adjacency(NETWORK)
PETERSEN = [list(nx.petersen_graph()[v]) for v in range(10)]


@pytest.mark.parametrize(
    "source",
    [
        TABLE,
        TABLE[["weight", "target", "source"]].assign(year=2020),
        TABLE.set_index(["source", "target"]),
        TABLE.groupby(["source", "target"])["weight"].sum(),
        TABLE.to_dict("list"),
        list(TABLE.itertuples()),
        list(TABLE[["weight", "source", "target"]].itertuples(index=False)),
        [namedtuple("Road", "start end time")(*row) for row in ROWS],
        pd.DataFrame(ROWS),
        MATRIX,
        MATRIX[["d", "a", "c", "b"]],
        MATRIX.reset_index(),
        MATRIX.reset_index(drop=True),
        {(u, v): weight for u, v, weight in ROWS},
        {"a": {"b": 2, "c": 3}, "b": {"c": 4}, "c": {"d": 0.5}},
        {"a": [("b", 2), ("c", 3)], "b": [("c", 4)], "c": [("d", 0.5)]},
        nx.to_dict_of_dicts(NETWORK),
        nx.node_link_data(NETWORK),
        NETWORK.edges,
        nx.MultiGraph(NETWORK).edges,
    ],
)
def test_every_table_and_dict_gives_the_graph(source):
    assert unordered(as_graph(source)) == KITE


def test_neighbours_keep_isolated_vertices_and_tuple_labels():
    assert as_graph({2: {1}, 1: [2], 3: []}).labels == (1, 2, 3)
    assert list(as_graph([[1, 2, 3, 4], [0], [0], [0], [0], []]).labels) == list(range(6))
    for convert in nx.to_dict_of_lists, nx.to_dict_of_dicts:
        graph = as_graph(convert(nx.grid_2d_graph(2, 3)))
        assert (len(graph.labels), graph.edge_weights.units.tolist()) == (6, [1] * 7)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (PETERSEN, "each vertex's neighbours or edges"),
        ([(0, 1, 3), (1, 0, 2), (2, 1, 3), (3, 0, 2)], "each vertex's neighbours or edges"),
        ([((0, 1), 5), ((1, 2), 7)], "an edge and a number"),
        ([(0, 0, 1), (1, 0, 2), (2, 1, 2)], "may hold row numbers"),
        (list(nx.MultiGraph([(0, 1), (0, 1), (1, 2)]).edges), "keys or weights"),
        ([(0, 1, 1611111111), (1, 2, 1611111190)], "Unix times"),
        (TABLE[["source", "target"]].assign(at=1611111111), "Unix times"),
        (TABLE.rename(columns={"weight": "km"}).assign(hours=1), "'km' or 'hours'"),
        (MATRIX.iloc[:3], "different labels"),
        (pd.DataFrame([[0, 1, 1], [1, 0, 1], [1, 1, 0]]), "matrix or a table of edges"),
        ({0: [0, 1, 1], 1: [1, 0, 0], 2: [1, 0, 0]}, "rows of a matrix"),
        (nx.to_dict_of_dicts(nx.MultiGraph(NETWORK)), "multigraph"),
    ],
)
def test_an_object_with_two_readings_is_refused(source, cause):
    with refused(cause):
        as_graph(source)


def test_following_the_advice_on_neighbours_gives_the_graph():
    found = as_graph(dict(enumerate(PETERSEN)))
    assert unordered(found) == unordered(as_graph(nx.petersen_graph()))


class Item(SimpleNamespace):
    def attributes(self):
        return self.own


class LikeIgraph:
    get_edgelist = None
    vs = tuple(Item(own={"name": name}) for name in "abc")
    es = Item(source=0, target=1, own={"weight": 2}), Item(source=1, target=2, own={"weight": None})

    def is_directed(self):
        return False


def test_igraphs_interface_gives_names_and_weights():
    assert unordered(as_graph(LikeIgraph())) == pairs("a-b:2 b-c")


def test_igraph():
    igraph = pytest.importorskip("igraph")
    assert unordered(as_graph(igraph.Graph.TupleList(ROWS, weights=True))) == KITE
    assert unordered(as_graph(igraph.Graph([(0, 1), (1, 0), (1, 2)]))) == pairs("0-1:2 1-2")


def test_rustworkx():
    graph = pytest.importorskip("rustworkx").PyGraph()
    graph.add_nodes_from("abcd")
    graph.add_edges_from([(0, 2, 2.5), (2, 3, {"weight": 3}), (0, 3, None)])
    graph.remove_node(1)
    found = as_graph(graph)
    assert (found.labels, unordered(found)) == ((0, 2, 3), pairs("0-2:2.5 2-3:3 0-3"))
