"""Node attributes: `balance_by`, several weights and coordinates."""

import json

import networkx as nx
import pytest

import bnb
from bnb.cli import main
from bnb.formats import as_graph
from tests.formats.samples import FILES, pairs, refused, unordered, values

PLACES = [[0.5, 1], [2, -1], [3, 4], [7, 0]]


def network(**more):
    graph = nx.path_graph([2, 0, 1, 3])
    for name, column in ({"people": [1, 1, 3, 1], "area": [0.5, 2, 2, 0]} | more).items():
        nx.set_node_attributes(graph, dict(enumerate(column)), name)
    return graph


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


@pytest.fixture(
    params=[
        *(nx.write_gml, nx.write_graphml, nx.write_gexf),
        *(as_json(nx.node_link_data), as_json(nx.adjacency_data), None),
    ]
)
def stored(request, tmp_path):
    def store(graph):
        if request.param is None:
            return graph
        request.param(graph, tmp_path / "out")
        return tmp_path / "out"

    return store


def test_node_weights_come_from_the_chosen_attributes(stored):
    source = stored(network())
    for names in "people,area", ["people", "area"]:
        graph = as_graph(source, balance_by=names)
        weights = graph.node_weights, *graph.further_weights
        assert list(map(values, weights)) == [[1, 1, 3, 1], [0.5, 2, 2, 0]]
    with refused("no node attribute is called 'votes'; choose from .*'people'"):
        as_graph(source, balance_by="votes")


def test_igraph_has_node_attributes_too():
    graph = pytest.importorskip("igraph").Graph([(0, 1)], vertex_attrs={"people": [4, 5]})
    assert values(as_graph(graph, balance_by="people").node_weights) == [4, 5]


def test_a_choice_that_cannot_hold_is_refused(load):
    with refused("node 2 has no 'votes'"):
        as_graph(network(votes=[1, 2]), balance_by="votes")
    with refused("give one"):
        as_graph(network(), balance_by="people", node_weights={0: 1})
    with refused("read as metis"):
        load(FILES["metis"], balance_by="people")
    with refused("pass balance_by= to bnb.read"):
        as_graph(as_graph(network()), balance_by="people")


def test_every_entrance_takes_the_name(tmp_path, capsys):
    graph, proof, path = network(), tmp_path / "proof", tmp_path / "a.gml"
    assert [2] in bnb.solve(graph, balance_by="people", proof=proof).parts
    assert bnb.verify(graph, proof, balance_by="people").optimal
    assert bnb.certify(graph, [{2}, {0, 1, 3}], balance_by="people").given_k == 0
    nx.write_gml(graph, path)
    assert main([str(path), "--balance-by", "people", "--json"]) == 0
    assert [2] in json.loads(capsys.readouterr().out)["parts"]


def test_metis_gives_each_vertex_ncon_weights(load):
    graph = load("3 2 11 2\n4 7 2 9\n5 0 1 9 3 2\n6 1 2 2\n")
    assert unordered(graph) == pairs("1-2:9 2-3:2")
    assert list(map(values, (graph.node_weights, *graph.further_weights))) == [[4, 5, 6], [7, 0, 1]]


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph])
def test_adjacency_json_gives_what_the_graph_itself_does(kind):
    graph = kind([(0, 1, {"weight": 2}), (1, 0, {"weight": 3}), (1, 2), (2, 2)])
    assert unordered(as_graph(nx.adjacency_data(graph))) == unordered(as_graph(graph))


@pytest.mark.parametrize("names", ["x y", "lon lat", "INTPTLON10 INTPTLAT10", "C_X C_Y"])
def test_coordinates_follow_their_vertices(stored, names):
    xs, ys = ([f"{place[axis]:+}" for place in PLACES] for axis in (0, 1))
    graph = network(**dict(zip(names.split(), (xs, ys), strict=True)))
    assert as_graph(stored(graph)).coordinates.tolist() == PLACES


def test_coordinates_in_one_attribute(load, tmp_path):
    points = [{"x": x, "y": y, "z": 0} for x, y in PLACES]
    for more in {"pos": PLACES}, {"pos": [f"{x},{y}!" for x, y in PLACES]}, {"graphics": points}:
        assert as_graph(network(**more)).coordinates.tolist() == PLACES
    nx.write_gexf(network(viz=[{"position": point} for point in points]), tmp_path / "out")
    assert as_graph(tmp_path / "out").coordinates.tolist() == PLACES
    pajek = '*Vertices 2\n2 "b c" 2 -1 0.5\n1 a 0.5 1 ic Red\n*Edges\n1 2\n'
    assert load(pajek).coordinates.tolist() == PLACES[:2]


@pytest.mark.parametrize("last", [[], [None], ["far"], [(1,)], [(1, float("nan"))], [{"x": 1}]])
def test_a_bad_coordinate_is_no_error(last):
    assert as_graph(network(pos=PLACES[:3] + last)).coordinates is None
