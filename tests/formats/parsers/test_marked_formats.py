import io

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from tests.formats.samples import pairs, refused, unordered, values


def graphml(keys, body):
    return f'<graphml>{keys}<graph edgedefault="undirected">{body}</graph></graphml>'


def saved_by(save, *arguments):
    stream = io.BytesIO()
    save(stream, *arguments)
    return stream.getvalue()


PATH = '<edge source="a" target="b"><data key="w">2</data></edge><edge source="b" target="c"/>'
WEIGHT = 'attr.name="weight" attr.type="int"><default>7</default></key>'


@pytest.mark.parametrize(
    ("content", "n", "expected"),
    [
        ("% bip unweighted\n% 3 3 2\n1 1\n1 2\n2 2\n", 5, "1-4 1-5 2-5"),
        ("% bip posweighted\n1 1 4\n2 1 5\n", 3, "1-3:4 2-3:5"),
        ("% asym unweighted\n1 2 1 900\n2 1 1 901\n2 3 1 902\n", 3, "1-2 2-3"),
        ("% sym positive\n1 2 1 900\n1 2 1 901\n", 2, "1-2:2"),
        ("p tw 4 2\nc a remark\n1 2\n2 3\n", 4, "1-2 2-3"),
        ("p sp 3 6\na 1 2 4\na 2 1 4\na 1 2 1\na 2 1 1\na 2 3 6\na 3 2 6\n", 3, "1-2:5 2-3:6"),
        ("0\n3 2\n1 000\n1 2\n1 1\n0\n", 3, "1-2"),
        ("0\n3 4\n0 110\n7 1 5 8 8 2\n5 7 6 9\n9 1 6 8\n", 3, "7-8:5 8-9:6"),
        ('*Vertices 4\n1 "a"\n*Arcs\n1 2 3 c Blue\n*Edgeslist\n3 1 2\n', 4, "1-2:3 1-3 2-3"),
        ("*Network x\n*vertices 3 1\n3 c\n1 a\n2 b\n*Matrix\n2 5\n", 3, "a-b:2 a-c:5"),
        (":Fa@x^", 7, "0-1 0-2 1-2 5-6"),
        ('{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0}]}', 2, "a-b"),
        ('{"nodes":[1,2],"edges":[{"source":1,"target":2,"data":{"weight":"3"}}]}', 2, "1-2:3"),
        (graphml(f'<key id="w" for="all" {WEIGHT}', PATH), 3, "a-b:2 b-c:7"),
        (graphml(f'<key id="w" {WEIGHT}', PATH), 3, "a-b:2 b-c:7"),
        (graphml('<key id="weight"/>', PATH.replace('"w"', '"weight"')), 3, "a-b:2 b-c"),
        (graphml("", '<edge source="a" target="b" directed="true"/>'), 2, "a-b"),
        ("%%MatrixMarket matrix coordinate unsigned-integer general\n2 2 1\n1 2 3\n", 2, "1-2:3"),
    ],
)
def test_a_format_is_read_as_its_writers_mean_it(load, content, n, expected):
    graph = load(content)
    assert (len(graph.labels), unordered(graph)) == (n, pairs(expected))


def test_scotch_has_node_weights(load):
    assert values(load("0\n2 2\n0 001\n4 1 1\n6 1 0\n").node_weights) == [4, 6]


@pytest.mark.parametrize("n", [1, 2, 3, 4, 8, 16, 17, 64, 70])
@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_six_bit_formats_are_read_at_each_width_and_padding(load, encode, n):
    for seed in range(6):
        graph = nx.gnm_random_graph(n, seed * n // 4, seed=seed)
        found = load(encode(graph))
        assert found.ends.tolist() == sorted(map(sorted, graph.edges)) and len(found.labels) == n


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("% sym unweighted\n% 3 3 3\n1 2\n", "line 2: .* cut off"),
        ("0\n2 2\n0 000\n1 1\n", "do not fit the counts"),
        ("0\n3 2\n0 000\n1 1\n1 2\n0\n", "missing or different at one end"),
        ("0\n2 2\n0 000\n1 2\n1 1\n", "a neighbour is no vertex"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: vertex 3 is outside"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", "save one network"),
        ("C|\nC~\n", "line 2: .* keep just one"),
        (">>graph6<<I???", "does not fit 10 vertices"),
        (":~~~~~~~~", "past the limit"),
        ('{"nodes":[1],"links":[{"source":1,"target":2}]}', "no node's id"),
        (graphml("", "<hyperedge/>"), "hypergraph"),
        (saved_by(np.save, np.array([[{}]])), "pickled"),
        (saved_by(np.save, np.eye(9))[:-8], "damaged or cut off"),
        (saved_by(np.save, np.eye(9)).replace(b"(9, 9), }      ", b"(9, 9999999), }"), "damaged"),
        (saved_by(np.save, np.ones((5, 2))), "if its rows are edges"),
        (saved_by(scipy.sparse.save_npz, scipy.sparse.coo_array((10**9, 10**9))), "past the limit"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "array",
)
def test_a_damaged_file_is_refused_with_the_cause(load, content, cause):
    with refused(cause):
        load(content)
