"""Whatever happens to a file, reading it ends in a sound result or in a one-line input error."""

import gzip
import random
import re

import numpy as np
import pytest

from bnb.errors import InputError
from bnb.formats import as_blocks, as_fixed_parts, as_graph, read, with_node_weights
from bnb.model.graph import MAX_TOTAL_UNITS
from tests.formats.samples import FILES

ROUNDS = 200
SCRAPS = [
    *b"0 1 -1 7 100 99999999999 1e400 1e-320 1.5 2,5 nan v k e p source weight".split(),
    *(bytes([byte]) for byte in b" \t\n\r,;\"'#%(){}[]<>\0\xff"),
    "\u00b2".encode(),
    b"9" * 5000,
    b"",
]
GRAPH_FILES = [
    *FILES.items(),
    ("instance", "4 3\n1 2 5\n2 3\n3 4 2.5\nv 1 3\nk 2\n"),
    ("edgelist", 'Title;;\nid;w;u;v\n1;2,5;"a;b";c\n2;3;c;d\n3;1.200;d;e\n4;1;e;c\n'),
    ("edgelist", "(0, 0) b {'weight': 2}\nb c {}\nc d {}\nd b {}\n"),
    ("metis", "4 2 111\n1 4 2 7\n2 5 1 7 3 8\n3 6 2 8\n4 0\n"),
    ("edgelist", "FID,a,its name,b,name,km\n1,1,p,2,q,5\n2,1,p,3,r,6\n3,2,q,3,r,7\n4,3,r,4,s,1\n"),
    ("node-link", '{"nodes": [{"id": 1, "x": 0, "y": 1}, 2], "adjacency": [[{"id": 2}], []]}'),
    ("node-link", '{"xadj": [0, 1, 2], "adjncy": [1, 0], "adjwgt": [3, 3], "vwgt": [1, 2]}'),
    ("metis", "2 1 110 2\n1 4 7\n1 2\n2 5 1 1\n"),
    ("metis", "4 4 100\n2 2\n1 1 3\n2 3\n\n"),
    ("matrix-market", "%%MatrixMarket matrix array real symmetric\n2 2\n0\n3\n0\n"),
    ("dimacs", "p edge 3 2\ne 1 2\ne 2 3\nn 1 2\n"),
    ("dimacs", "p sp 3 2\na 1 2 4\na 2 3 5\n"),
    ("adjacency-list", "a: b c\nb: a\nc: a, d\nd:\n"),
    ("adjacency-list", "0 1 2 3\n1 2\n2 3\n3\n"),
    ("matrix", "0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n"),
    ("konect", "% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 2\n"),
    ("scotch", "0\n3 4\n1 111\n7 2 1 5 8\n8 1 2 5 7 6 9\n9 3 1 6 8\n"),
    ("pajek", '*Vertices 2\n1 "a b"\n2 c\n*Arcslist\n1 2\n*Matrix\n0 1\n1 0\n'),
    ("sparse6", ">>sparse6<<:Fa@x^\n"),
]
VERTEX_FILES = [
    "0\n1\n1\n",
    "3\na x\nb y\nc x\n",
    "FoamFile { }\n3\n(0 2 1)\n",
    "a 1 2\nb 3 4\n",
    "name,side\na,1\nb,2\nc,1\n",
    '{"v1": ["a"], "v2": ["b", "c"]}',
]


def mutated(text, rng):
    pieces = re.findall(rb"[\w.]+|.", text.encode(), re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(pieces) + 1)
        end = start + rng.choice([0, 1, 1, 1, 4, len(pieces)])
        pieces[start:end] = [rng.choice(rng.choice([SCRAPS, pieces or SCRAPS]))]
    data = b"".join(pieces)
    return gzip.compress(data)[: rng.randrange(200)] if rng.random() < 0.03 else data


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except InputError as error:
        assert len(str(error).splitlines()) == 1
        assert len(str(error)) < 600
        return None


def assert_sound(graph):
    n, pairs = len(graph.labels), list(map(tuple, graph.ends.tolist()))
    assert len(set(graph.labels)) == n == len(graph.node_weights.units)
    assert pairs == sorted(set(pairs))
    assert all(0 <= u < v < n for u, v in pairs)
    assert len(graph.edge_weights.units) == len(pairs)
    assert graph.node_weights.units.min() >= 0
    for weights in graph.edge_weights, graph.node_weights:
        assert weights.units.dtype == np.int64
        assert sum(map(abs, weights.units.tolist())) <= MAX_TOTAL_UNITS


@pytest.mark.parametrize("seed", range(len(GRAPH_FILES)))
def test_mutated_graph_files(saved, seed):
    rng, (format, text) = random.Random(seed), GRAPH_FILES[seed]
    refusals = 0
    for _ in range(ROUNDS):
        path = saved(mutated(text, rng), rng.choice(["a", "a.txt", "a.graph"]))
        option = rng.choice([None, None, "values", "pattern"])
        if graph := outcome(read, path, format=rng.choice([None, format]), edge_weights=option):
            assert_sound(graph)
        refusals += graph is None
    assert 0 < refusals < ROUNDS


@pytest.mark.parametrize("text", VERTEX_FILES)
def test_mutated_vertex_files(saved, text):
    rng, graph = random.Random(text), as_graph([("a", "b"), ("b", "c")])
    for _ in range(ROUNDS):
        path = saved(mutated(text, rng))
        if (blocks := outcome(as_blocks, graph, path)) is not None:
            assert len(blocks.of) == 3 and set(blocks.of.tolist()) <= set(range(blocks.parts))
        if (fixed := outcome(as_fixed_parts, graph, path, 2)) is not None:
            assert len(fixed) == 3
        if weighted := outcome(with_node_weights, graph, path):
            assert_sound(weighted)
