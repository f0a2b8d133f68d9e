"""Whatever NetworkX, SciPy, NumPy or pandas writes is read rightly, or refused with its cause."""

import json
import pickle
import random
import re
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from bnb.errors import InputError
from bnb.formats import read
from tests.formats.samples import unordered

SEEDS = range(24)
NAMES = ["Ash", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Maple", "Oak", "Pine", "Yew"]
TWO_READINGS = "may be an adjacency matrix or a list of edges"
COUNTS = "may be the counts|may count the edges|METIS"
INDEX = "may hold row numbers|fields where"


def random_graph(seed):
    rng = random.Random(seed)
    n = rng.randint(3, len(NAMES))
    graph = nx.random_labeled_tree(n, seed=seed)
    graph.add_edges_from(rng.sample(list(nx.non_edges(graph)), rng.randint(1, n - 2)))
    for _, _, data in graph.edges(data=True) if seed % 4 else ():
        data["weight"] = rng.randint(1, 9) / 4 if seed % 4 == 1 else rng.randint(1, 9)
    labels = [range(n), range(1, n + 1), rng.sample(NAMES, n)][seed % 3]
    return nx.relabel_nodes(graph, dict(enumerate(labels)))


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def as_file(save, convert, **options):
    def write(graph, path):
        with path.open("wb") as stream:
            save(stream, convert(graph), **options)

    return write


def frame(convert, method, **options):
    return lambda graph, path: getattr(convert(graph), method)(path, **options)


def unnamed(graph):
    return pd.DataFrame([(u, v, *data.values()) for u, v, data in graph.edges(data=True)])


def sparse(format):
    return lambda graph: nx.to_scipy_sparse_array(graph, format=format)


edge_table, matrix_table, dense = nx.to_pandas_edgelist, nx.to_pandas_adjacency, nx.to_numpy_array

# The writer; what it keeps, of labels (or the number of its first vertex) and weights; and the
# doubts that some of its files may raise.
READ = {
    "adjlist": (nx.write_adjlist, "labels", False, None),
    "adjlist, commas": (lambda g, p: nx.write_adjlist(g, p, delimiter=","), "labels", False, None),
    "generate_adjlist": (
        lambda g, p: p.write_text("\n".join(nx.generate_adjlist(g))),
        "labels",
        False,
        None,
    ),
    "edgelist": (nx.write_edgelist, "labels", True, None),
    "edgelist, bare": (lambda g, p: nx.write_edgelist(g, p, data=False), "labels", False, COUNTS),
    "weighted_edgelist": (nx.write_weighted_edgelist, "labels", True, COUNTS),
    "gexf": (nx.write_gexf, "labels", True, None),
    "gml": (nx.write_gml, "labels", True, None),
    "graphml": (nx.write_graphml, "labels", True, None),
    "pajek": (nx.write_pajek, "labels", True, None),
    "graph6": (lambda g, p: p.write_bytes(nx.to_graph6_bytes(g, header=False)), 0, False, None),
    "sparse6": (
        lambda g, p: nx.write_sparse6(nx.convert_node_labels_to_integers(g), p),
        0,
        False,
        None,
    ),
    "node_link_data": (as_json(nx.node_link_data), "labels", True, None),
    "adjacency_data": (as_json(nx.adjacency_data), "labels", True, None),
    "save": (as_file(np.save, dense), 0, True, None),
    "savez": (as_file(np.savez_compressed, dense), 0, True, None),
    "savetxt": (as_file(np.savetxt, dense), 0, True, TWO_READINGS),
    "savetxt, commas": (as_file(np.savetxt, dense, fmt="%g", delimiter=","), 0, True, TWO_READINGS),
    **{
        f"save_npz, {format}": (as_file(scipy.sparse.save_npz, sparse(format)), 0, True, None)
        for format in ("csr", "csc", "coo", "dia", "bsr")
    },
    "mmwrite": (as_file(scipy.io.mmwrite, sparse("coo")), 1, True, None),
    "mmwrite, dense": (as_file(scipy.io.mmwrite, dense), 1, True, None),
    "hb_write": (lambda g, p: scipy.io.hb_write(p, sparse("csc")(g).astype(float)), 1, True, None),
    "edges to_csv": (frame(edge_table, "to_csv"), "labels", True, None),
    "edges to_csv, no index": (frame(edge_table, "to_csv", index=False), "labels", True, None),
    "edges to_csv, zip": (frame(edge_table, "to_csv", compression="zip"), "labels", True, None),
    "edges to_csv, tar": (frame(edge_table, "to_csv", compression="tar"), "labels", True, None),
    "edges to_csv, no header": (frame(edge_table, "to_csv", header=False), "labels", True, INDEX),
    "edges to_string": (frame(edge_table, "to_string"), "labels", True, INDEX),
    "edges to_string, no index": (
        frame(edge_table, "to_string", index=False),
        "labels",
        True,
        None,
    ),
    "unnamed to_csv": (frame(unnamed, "to_csv"), "labels", True, TWO_READINGS),
    "unnamed to_string": (frame(unnamed, "to_string"), "labels", True, INDEX),
    "matrix to_csv": (frame(matrix_table, "to_csv"), "labels", True, TWO_READINGS),
    "matrix to_csv, tabs": (frame(matrix_table, "to_csv", sep="\t"), "labels", True, TWO_READINGS),
    "matrix, no index": (frame(matrix_table, "to_csv", index=False), "labels", True, TWO_READINGS),
    "matrix, no header": (frame(matrix_table, "to_csv", header=False), "labels", True, None),
    "matrix to_string": (frame(matrix_table, "to_string"), "labels", True, TWO_READINGS),
}
REFUSED = {
    "multiline_adjlist": (nx.write_multiline_adjlist, "multiline adjacency list"),
    "network_text": (nx.write_network_text, "a drawing in text"),
    "latex": (lambda g, p: nx.write_latex(g, p, pos=nx.circular_layout(g)), "LaTeX"),
    "cytoscape_data": (as_json(nx.cytoscape_data), "JSON is not node-link"),
    "pickle": (lambda g, p: p.write_bytes(pickle.dumps(g)), "pickle"),
    "savemat": (as_file(scipy.io.savemat, lambda g: {"A": dense(g)}), "MATLAB"),
    "to_json": (frame(edge_table, "to_json"), "JSON is not node-link"),
    "to_json, records": (frame(edge_table, "to_json", orient="records"), "JSON is not node-link"),
    "to_json, lines": (frame(edge_table, "to_json", orient="records", lines=True), "JSON"),
    "to_html": (frame(edge_table, "to_html"), "HTML"),
    "to_xml": (frame(edge_table, "to_xml", parser="etree"), "XML has no <graph>"),
    "to_pickle": (frame(edge_table, "to_pickle"), "pickle"),
    "to_stata": (frame(edge_table, "to_stata"), "Stata"),
}


@pytest.mark.parametrize("writer", READ)
def test_a_written_graph_comes_back(tmp_path, writer):
    write, first, has_weights, doubts = READ[writer]
    for seed in SEEDS:
        graph, path = random_graph(seed), tmp_path / str(seed)
        write(graph, path)
        if first != "labels":
            graph = nx.convert_node_labels_to_integers(graph, first)
        expected = {
            frozenset((str(u), str(v))): Fraction(weight) if has_weights else 1
            for u, v, weight in graph.edges(data="weight", default=1)
        }
        try:
            found = read(path)
        except InputError as error:
            assert doubts and re.search(doubts, str(error)), error
        else:
            assert (len(found.labels), unordered(found)) == (len(graph), expected), seed


@pytest.mark.parametrize("writer", REFUSED)
def test_another_format_is_refused_by_name(tmp_path, writer):
    write, cause = REFUSED[writer]
    for seed in SEEDS[:4]:
        write(random_graph(seed), tmp_path / "out")
        with pytest.raises(InputError, match=cause):
            read(tmp_path / "out")
