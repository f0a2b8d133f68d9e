"""One small weighted graph in every format, and plain views of a `Graph`."""

from fractions import Fraction

import pytest

from bnb.errors import InputError

EDGES = {(1, 2): 5, (1, 3): 1, (2, 3): Fraction(5, 2), (3, 4): -2, (4, 5): 7, (2, 5): 3}
_ROWS = [(u, v, f"{float(weight):g}") for (u, v), weight in EDGES.items()]


def _rows(template):
    return "".join(template.format(*row) for row in _ROWS)


FILES = {
    "instance": "5 6\n" + _rows("{} {} {}\n"),
    "edgelist": "source,target,weight\n" + _rows("{},{},{}\n"),
    "metis": "5 6 1\n2 5 3 1\n1 5 3 2.5 5 3\n1 1 2 2.5 4 -2\n3 -2 5 7\n4 7 2 3\n",
    "matrix-market": "%%MatrixMarket matrix coordinate real symmetric\n5 5 6\n"
    + _rows("{1} {0} {2}\n"),
    "harwell-boeing": (
        "A title\n"
        "             4             1             1             2\n"
        "RSA                        5             5             6             0\n"
        "(6I1)           (6I2)           (1P,3D9.2)\n"
        "135677\n"
        " 2 3 3 5 4 5\n"
        " 5.00D+00 1.00D+00 2.50D+00\n"
        " 3.00D+00-2.00D+00 0.70+001\n"
    ),
    "dimacs": "c a comment\np edge 5 6\n" + _rows("e {} {} {}\n"),
    "gml": "graph [\n"
    + "".join(f"node [ id {v} ]\n" for v in range(1, 6))
    + _rows("edge [ source {} target {} weight {} ]\n")
    + "]\n",
    "graphml": '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<key id="w" for="edge" attr.name="weight" attr.type="double"/>\n'
    '<graph edgedefault="undirected">\n'
    + "".join(f'<node id="{v}"/>\n' for v in range(1, 6))
    + _rows('<edge source="{}" target="{}"><data key="w">{}</data></edge>\n')
    + "</graph></graphml>\n",
    "matrix": ",1,2,3,4,5\n1,0,5,1,0,0\n2,5,0,2.5,0,3\n3,1,2.5,0,-2,0\n4,0,0,-2,0,7\n5,0,3,0,7,0\n",
    "konect": "% sym signed\n% 6 5 5\n" + _rows("{} {} {} 1300000000\n"),
    "pajek": "*Vertices 5\n*Edges\n" + _rows("{} {} {}\n"),
    "gexf": "<gexf><graph><edges>\n"
    + _rows('<edge source="{}" target="{}" weight="{}"/>\n')
    + "</edges></graph></gexf>\n",
    "node-link": '{"nodes": [1, 2, 3, 4, 5],\n"links": [\n'
    + _rows('{{"source": {}, "target": {}, "value": {}}},\n')[:-2]
    + "]}\n",
}


class Tensor:
    """Another library's array, which only converts to NumPy's."""

    def __init__(self, array):
        self.array, self.ndim = array, array.ndim

    def __array__(self, dtype=None, copy=None):
        return self.array


def values(weights):
    return [units * weights.unit for units in weights.units.tolist()]


def edges(graph):
    pairs = [(graph.labels[u], graph.labels[v]) for u, v in graph.ends.tolist()]
    return dict(zip(pairs, values(graph.edge_weights), strict=True))


def unordered(graph):
    """The edges by the spellings of their ends."""
    return {frozenset(map(str, pair)): weight for pair, weight in edges(graph).items()}


def pairs(text):
    """What `unordered` gives for "a-b b-c:5"."""
    entries = [each.partition(":") for each in text.split()]
    return {frozenset(pair.split("-")): Fraction(weight or 1) for pair, _, weight in entries}


def refused(cause):
    return pytest.raises(InputError, match=cause)
