"""What only large files meet: the reading of whole arrays, and being stopped."""

import networkx as nx
import numpy as np
import pytest

import bnb
from bnb.formats.deadline import Unread, reading_until
from bnb.formats.detection import rivals
from bnb.formats.text import decoding, integers


def outcome(load, content, name):
    try:
        graph = load(content, name)
    except bnb.InputError as error:
        return str(error)
    weights = [
        (each.units.tolist(), each.unit) for each in (graph.edge_weights, graph.node_weights)
    ]
    return repr(list(graph.labels)), graph.ends.tolist(), weights, graph.notes, graph.format


def random_file(rng):
    """Rows of plain numbers, and in half of the files one flaw."""
    graph = nx.gnm_random_graph(9, 14, seed=int(rng.integers(100)))
    if rng.random() < 0.4:
        node_weights, edge_weights = rng.integers(0, 2, 2)
        rows = [[9, 14, 10 * node_weights + edge_weights]] + [
            [u] * node_weights + [x for v in graph[u] for x in [v + 1, u * v][: 1 + edge_weights]]
            for u in graph
        ]
        name, mark = "a.graph", " "
    else:
        scale, width = rng.choice([1, 1, 10**16]), rng.integers(2, 4)
        above = [[], [[9, 14]], [["to", "from", "weight"][:width]], [["# title"]]][rng.integers(4)]
        rows = above + [[v * scale, u * scale, u + v][:width] for u, v in graph.edges]
        name, mark = "a.txt", rng.choice([" ", "\t", ",", ";"])
    content = "".join(mark.join(map(str, row)) + "\n" for row in rows)
    place = rng.integers(len(content))
    flaw = rng.choice(["0", "\n", " ", mark, "-", ".", "#", "%", "9" * 18, "\n\n", "\t"])
    return content[:place] + flaw * int(rng.integers(2)) + content[place:], name


def test_whole_arrays_read_as_single_fields_do(load, monkeypatch):
    files = [random_file(np.random.default_rng(seed)) for seed in range(600)]
    with monkeypatch.context() as patch:
        patch.setattr(integers, "_integer_block", lambda *_: None)
        expected = [outcome(load, *file) for file in files]
    monkeypatch.setattr(decoding, "_BLOCK_CHARACTERS", 20)
    monkeypatch.setattr(integers, "_BLOCK_TOKENS", 4)
    assert [outcome(load, *file) for file in files] == expected
    assert 100 < sum(isinstance(each, str) for each in expected) < 300


def test_weighted_edges_under_their_counts_are_not_tried_as_neighbours(load, monkeypatch):
    monkeypatch.delattr(rivals, "are_closed")
    edges = "".join(f"{v} {v + 1} 3\n" for v in range(1, 500))
    graph = load("500 499\n" + edges, "a.txt")
    assert (graph.format, len(graph.labels), len(graph.ends)) == ("instance", 500, 499)


def test_a_long_adjacency_list_that_opens_like_an_instance_is_still_in_doubt(load):
    rows = [[v, v + 1] if v in (0, 300) else [v, (v + 1) % 500, (v + 2) % 500] for v in range(500)]
    with pytest.raises(bnb.InputError, match="may be an adjacency list or a list of edges"):
        load("".join(" ".join(map(str, row)) + "\n" for row in rows), "a.txt")


def test_plain_numbers_are_told_from_all_others():
    assert integers.plain_integers(["0", "10", "9" * 18]).tolist() == [0, 10, 10**18 - 1]
    for odd in "", "07", "-1", "1.0", "1 2", "1,2", "1\n2", "9" * 19, "\u0663":
        assert integers.plain_integers(["1", odd]) is None


N = 50_000
LARGE = {
    "a.txt": "".join(f"v{v} v{v + 1}\n" for v in range(N)),
    "a.csv": "".join(f"{v},{v + 1}\n" for v in range(N)),
    "a.graph": f"{2 * N} {N}\n" + "".join(f"{(v ^ 1) + 1}\n" for v in range(2 * N)),
    "a.col": f"p edge {N} {N}\n" + "e 1 2\n" * N,
    "a.mtx": f"%%MatrixMarket matrix coordinate pattern general\n2 2 {2 * N}\n" + "1 2\n" * 2 * N,
    "a.gml": "graph [\n" + "".join(f"node [ id {v} ]\n" for v in range(N)) + "]",
    "a.graphml": "<graphml><graph>" + '<node id="a"/>\n' * N + "</graph></graphml>",
    "a.gexf": "<gexf><graph><nodes>" + '<node id="a"/>' * N + "</nodes></graph></gexf>",
    "a.json": '{"links": [], "nodes": [' + "{}," * N + "{}]}",
    "a.net": "*Vertices 2\n*Edges\n" + "1 2\n" * 2 * N,
    "a.grf": f"0\n{N} 0\n0 000\n" + "0\n" * N,
    "a.adjlist": "".join(f"{v}: {v + 1}\n" for v in range(N)),
    "a.g6": "~?~~" + "?" * (4095 * 4094 // 12 + 1),
    "out.a": "% sym unweighted\n" + "1 2\n" * 2 * N,
    "a.dat": ("0 " * 500 + "\n") * 500,
}


@pytest.mark.parametrize("name", LARGE)
def test_every_parser_can_be_stopped(load, name):
    with reading_until(lambda: True), pytest.raises(Unread):
        load(LARGE[name], name)


def test_a_time_limit_that_ends_in_reading_gives_unknown(saved, tmp_path):
    for graph in saved(LARGE["a.csv"]), [(v, v + 1) for v in range(N)]:
        result = bnb.solve(graph, time_limit=0, proof=tmp_path / "proof")
        assert (result.status, result.stopped_by, result.cut) == ("unknown", "time_limit", None)
        assert "no file was written" in str(result) and not (tmp_path / "proof").exists()
    assert len(bnb.read(saved(LARGE["a.csv"])).labels) == N + 1
