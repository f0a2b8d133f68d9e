"""`--weight` and `weight=`."""

import json

import networkx as nx
import pytest

import bnb
from bnb.cli import main
from bnb.formats import as_graph
from tests.formats.samples import FILES, pairs, refused, unordered

NETWORK = nx.Graph([("a", "b", {"capacity": 4, "km": 1}), ("b", "c", {"capacity": 6, "km": 2})])
CAPACITIES = pairs("a-b:4 b-c:6")


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph)))


@pytest.mark.parametrize(
    "write", [nx.write_edgelist, nx.write_gml, nx.write_graphml, nx.write_gexf, write_json, None]
)
def test_an_attribute_is_used_if_chosen_and_named_if_not(tmp_path, write):
    source = tmp_path / "out" if write else NETWORK
    if write:
        write(NETWORK, source)
    assert unordered(as_graph(source, "capacity")) == CAPACITIES
    assert "not used: 'capacity', 'km'" in "; ".join(as_graph(source).notes)
    with refused("is called 'cap'; choose from .*'capacity'"):
        as_graph(source, "cap")


@pytest.mark.parametrize(
    ("content", "name"),
    [("from,to,weight,Cap\na,b,1,4\nb,c,2,6\n", "cap"), ("a b 1 4 x\nb c 2 6 y\n", "4")],
)
def test_a_column_goes_by_its_name_or_else_its_number(load, content, name):
    assert unordered(load(content, weight=name)) == CAPACITIES


def test_a_name_that_can_choose_nothing_is_refused(load):
    for source in FILES["metis"], "a b\nb c\n":
        with refused("is called 'km'; leave the option out"):
            load(source, weight="km")
    with refused("contradict"):
        load(FILES["gml"], weight="km", edge_weights="pattern")
    with refused("pass weight= to bnb.read"):
        as_graph(as_graph(NETWORK), "km")


def test_every_entrance_takes_the_name(tmp_path, capsys):
    proof, path = tmp_path / "proof", tmp_path / "a.gml"
    assert bnb.solve(NETWORK, weight="capacity", proof=proof).cut == 4
    assert bnb.verify(NETWORK, proof, weight="capacity").cut == 4
    assert bnb.certify(NETWORK, [0, 0, 1], weight="capacity").given_cut == 6
    assert bnb.luz_bound(NETWORK, weight="capacity") > bnb.luz_bound(NETWORK)
    nx.write_gml(NETWORK, path)
    assert main([str(path), "--weight", "capacity", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cut"] == 4
