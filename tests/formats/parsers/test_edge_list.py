from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from bnb.formats import as_blocks, read
from tests.formats.samples import edges, refused, values

SAMPLES = Path(__file__).parents[2] / "samples"
PATH = {("Ana", "Bo"): Fraction(5, 2), ("Bo", "Cy"): 1200, ("Cy", "Di"): 3}


def test_version_1_of_the_stored_formats_still_reads():
    graph = read(SAMPLES / "instance-v1.txt")
    assert edges(graph) == {(1, 2): 5, (2, 3): 1, (3, 4): Fraction(5, 2)}
    assert (values(graph.node_weights), graph.k) == ([3, 1, 1, 1], 2)
    assert as_blocks(graph, SAMPLES / "partition-v1.txt").of.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    "content",
    [
        "Ana Bo 2.5\nBo Cy 1200 # far\nCy Di 3\n",
        "Ana Bo 2,5\nBo Cy 1200,0\nCy Di 3,0\n",
        "Ana\tBo\t2,5\t\nBo\tCy\t1200\nCy\tDi\t3\n",
        "Ana, Bo, 2.5\nBo, Cy, 1.2e3\nCy, Di, 3\n",
        '"Ana" ,"Bo","2.5"\n"Bo","Cy","1,200"\n"Cy","Di","3"\n',
        "Roads, 2024;;\n;;\nVon;Nach;Länge\nAna;Bo;2,5\nBo;Cy;1.200\nCy;Di;3\n;;\n",
        "sep=;\nAna;Bo;2,5\nBo;Cy;1 200\nCy;Di;3\n",
        "Roads from here to there\nAna Bo 2.5\nBo Cy 1200\nCy Di 3\n",
        'Id,Weight,Source,Target,Note\n7,2.5,Ana,Bo,"two\nlines"\n8,1200,Bo,Cy\n9,3,Cy,Di,x;y\n',
        "id,w,v,u\n7,2.5,Bo,Ana\n8,1200,Cy,Bo\n9,3,Di,Cy\n",
        ",0,1,2\n0,Ana,Bo,2.5\n1,Bo,Cy,1200\n2,Cy,Di,3\n",
        "from,to,km,year\nAna,Bo,2.5,1999\nfrom,to,km,year\nBo,Cy,1200,2001\nCy,Di,3,2002\n",
        "Ana Bo {'weight': np.float64(2.5)}\nBo Cy {'a': 1, 'weight': 1200}\nCy Di {'weight': 3}",
    ],
)
def test_dialects_give_one_graph(load, content):
    assert edges(load(content)) == PATH


@pytest.mark.parametrize(
    "content",
    [
        "4 2\n1 2\n2 3\nv 1 1\n",
        "My graph\n4 2\n1 2\n2 3\n",
        "i j weight\n4 2\n1 2 1\n2 3 1\n",
        "4,2,\n1,2,1\n2,3,1\n",
        "4 2\n1\t2\n2\t3\nV\t1\t1\n",
        "\t4\t2\n\t1\t\t2\n\t2\t\t3\n",
    ],
)
def test_a_count_line_keeps_isolated_vertices(load, content):
    graph = load(content)
    assert (list(graph.labels), edges(graph)) == ([1, 2, 3, 4], {(1, 2): 1, (2, 3): 1})


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("3 2\n0 1\n1 2\n", [0, 1, 2]),
        ("0 1\n1 2\n2 0\n", [0, 1, 2]),
        ("10 9\n9 20\n20 -1\n", [-1, 9, 10, 20]),
        ("10 007 1\n7 10 1\n", ["007", "7", "10"]),
        ("2.0 1.0\n1.0 10.0\n", ["1.0", "2.0", "10.0"]),
        ("u v\nv k\nk a\n", ["u", "v", "k", "a"]),
        ("a b\nc d\nd e\ne c\n", list("abcde")),
        ("u,v\nAna,Bo\n", ["Ana", "Bo"]),
        ("u,v\n1,2\n2,3\n3,1\n", [1, 2, 3]),
        ("node1,node2\nx,y\n", ["x", "y"]),
        ("node1,node2\nnode3,node4\n", ["node1", "node2", "node3", "node4"]),
        ("New York\tSan José\nSan José\tLee, MA\n", ["New York", "San José", "Lee, MA"]),
        (f"{2**70} 1 1\n{2**70 + 1} 1 1\n", [1, 2**70, 2**70 + 1]),
    ],
)
def test_labels_come_back_as_written_in_vertex_order(load, content, labels):
    assert list(load(content).labels) == labels


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_what_networkx_writes_is_read(tmp_path, delimiter):
    network = nx.les_miserables_graph()
    nx.write_edgelist(network, tmp_path / "out", delimiter=delimiter)
    expected = {frozenset((u, v)): weight for u, v, weight in network.edges(data="weight")}
    assert {frozenset(e): w for e, w in edges(read(tmp_path / "out")).items()} == expected


@pytest.mark.parametrize("name", ["a", "a.txt", "a.graph"])
@pytest.mark.parametrize("n", [1, 5])
def test_a_graph_may_have_no_edges(load, name, n):
    graph = load(f"{n} 0\n", name)
    assert (len(graph.labels), graph.ends.shape) == (n, (0, 2))


def test_tuple_labels_stay_whole(load):
    assert load("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n").labels == ("(0, 0)", "(0, 1)", "(1, 1)")


@pytest.mark.parametrize(
    ("content", "weights", "note"),
    [
        ("a b\nb a\na b\nb c\n", [1, 1], "2 repeats of an edge counted once"),
        ("a b 2\nb a 2.0\nb c 3\nc b 3\nc c 9\n", [2, 3], "once in each direction"),
        ("a b 2\nb a 2\nb c 3\n", [4, 3], "1 repeat of an edge added"),
        ("a b 2\nb a 1\nb c 3\nc b 3\n", [3, 6], "2 repeats of an edge added"),
        ("a b 2\na b 2\nb c 3\nb c 3\n", [4, 6], "2 repeats of an edge added"),
        ("a b 0\nb b 5\nb c 3\n", [0, 3], "1 loop dropped"),
        ("a b 2\nb c\n", [2, 1], "weight 1 for 1 edge"),
        ("Ana b\nb ANA\n", [1, 1], "'Ana' and 'ANA' are different"),
    ],
)
def test_what_is_merged_or_dropped_is_noted(load, content, weights, note):
    graph = load(content)
    assert values(graph.edge_weights) == weights
    assert note in "; ".join(graph.notes)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("4 4\n1 2\n2 3\n", "line 1: .* 2 edge lines, not 4; or it may be an edge"),
        ("0 0\n", "line 1: the graph has no vertices"),
        ("0 2\n1 2\n2 3\n", "line 1: .* there are no vertices; or it may be an edge"),
        ("3 2\n1 2\n2 9\n", "'9' on line 3 is outside 1..3"),
        ("3 2\n0 1\n2 3\n", "'3' on line 3 is outside 0..2"),
        ("5 9\n1 2 1\n2 3 1\n3 77 1\n", "may be the counts"),
        ("3 2\n1 2 4\n2 3 NaN\n", "line 3: 'NaN' is not a finite number"),
        ("a b nan\nc d 1\nd e 1\n", "line 1: 'nan'"),
        ("3 1\n1 2\nv 1 -1\n", "line 3: the weight is negative"),
        ("3 1\n1 2\nv 1 2\nv 1 3\n", "another weight"),
        ("3 1\n1 2\nv 4 2\n", "outside 1..3"),
        ("3 1\n1 2\nk 1\nk 3\n", "line 4: k takes one value"),
        ("3 3 2\n2 1 1\n3 2 1\n", "without its banner"),
        ("a b 1,234\nb c 2\n", "may mean 1234 or 1.234"),
        ("a;b;1.234\nb;c;2\n", "may mean 1.234 or 1234"),
        ("a;b;1,5\nb;c;2.5\n", "use one mark"),
        ("a,b,2,5\nb,c,3,5\n", "4 fields"),
        ("0\t1\t5\n\t2\t7\n2\t3\t1\n", "line 2: a vertex is missing"),
        ('a,"b\nc,d\n', "quote"),
        ("a b\nb c\nc, d\n", "line 3: .* separator"),
        ("from,to,km,hours\na,b,1,2\n", "'km' or 'hours'"),
        ("weight,cost,left\n5,1,2\n6,2,3\n", "call them source and target"),
        ("Person,Friend\nAna,Bo\nBo,Cy\nCy,Ana\n", "line 1: .* may be a heading"),
        ("start end\nstart hub\n", "a header or an edge"),
        ("0 1\n1 2\n2 3\nTotal 3\n", "line 4: .* a total"),
        ("from,to,km\na,b,1\nb,c,2\nTotal,all,3\n", "line 4: .* a total"),
        ("a b 1\nb c 2\nSum 3\n", "line 3: .* a total"),
        ("0,1\nNA,2\n2,3\n", "line 2: 'NA' marks a missing vertex"),
        ("0,2\n#N/A,2\n2,3\n", "line 2: #N/A"),
        ("0,1.0\n1,2.0\n", "look like one vertex"),
        ("a,Zo\u00eb\nZoe\u0308,b\n", "look like one vertex"),
        ("a,#b\n#b,c\nc,a\n", "line 2: this may be a comment or an edge"),
    ],
)
def test_a_doubtful_list_is_refused_with_the_cause(load, content, cause):
    with refused(cause):
        load(content, "graph.txt")


def test_the_format_option_settles_a_doubt(load):
    assert edges(load("1 2\n2 3\n3 1\n", format="edgelist")) == {(1, 2): 1, (1, 3): 1, (2, 3): 1}


def test_no_file_that_lacks_its_last_lines_is_read(load):
    lines = ["9 8", *(f"{v} {v + 1} 2" for v in range(1, 9))]
    for end in range(1, len(lines)):
        with refused("cut off"):
            load("\n".join(lines[:end]), "graph.txt")
