"""Which columns of a table are the ends."""

import networkx as nx
import pandas as pd
import pytest

from bnb.formats import as_graph
from tests.formats.samples import pairs, refused, unordered

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4), 1)
ROADS = [(u, v, 1 + u * v % 7) for u, v in GRID.edges]
BOTH_WAYS = sorted(ROADS + [(v, u, km) for u, v, km in ROADS])
PLAIN = pairs(" ".join(f"{u}-{v}" for u, v, _ in ROADS))
WEIGHTED = pairs(" ".join(f"{u}-{v}:{km}" for u, v, km in ROADS))
CORNERS = [4 * row + column for row in range(2) for column in range(3)]
TRIANGLES = [each for v in CORNERS for each in ((v, v + 1, v + 5), (v, v + 5, v + 4))]


@pytest.fixture(params=["file", "frame"])
def table(request, saved):
    def read(names, rows, **options):
        frame = pd.DataFrame(rows, columns=names.split(","))
        source = saved(frame.to_csv(index=False)) if request.param == "file" else frame
        return as_graph(source, **options)

    return read


@pytest.mark.parametrize(
    ("names", "rows", "expected"),
    [
        ("rec,town,next", [(i, u, v) for i, (u, v, _) in enumerate(ROADS, 1)], PLAIN),
        ("rec,town,next,km", [(i, *road) for i, road in enumerate(BOTH_WAYS)], WEIGHTED),
        ("FID,town,next", [(7 * i + 50, u, v) for i, (u, v, _) in enumerate(ROADS)], PLAIN),
        ("rec,town,next", [(5 * i % 17, u, v) for i, (u, v, _) in enumerate(ROADS)], PLAIN),
        ("rec,town,next", [(float(i), u, v) for i, (u, v, _) in enumerate(ROADS)], PLAIN),
        ("FID,source,target", [(i, u, v) for i, (u, v, _) in enumerate(ROADS)], PLAIN),
        ("OID,zone,a,b,weight", [(i, 0, *road) for i, road in enumerate(ROADS)], WEIGHTED),
        ("road,town,next", [(f"R{i}", u, v) for i, (u, v, _) in enumerate(ROADS)], PLAIN),
        ("toll,town,next", [(km, u, v) for u, v, km in BOTH_WAYS], WEIGHTED),
        ("n,town,next", [(i, u, v) for i, (u, v, _) in enumerate(ROADS, 1)], PLAIN),
        ("km,town,next", [(km, u, v) for u, v, km in BOTH_WAYS], WEIGHTED),
        ("weight,town,next", [(km, u, v) for u, v, km in ROADS], WEIGHTED),
        ("town,kind,next", [(u, "road", v) for u, v, _ in ROADS], PLAIN),
        ("town,name,next,its name", [(u, f"T{u}", v, f"T{v}") for u, v, _ in ROADS], PLAIN),
        ("name,code,next,its code", [(f"T{u % 9}", u, f"T{v % 9}", v) for u, v, _ in ROADS], PLAIN),
        ("from id,to name,to id", [(u, f"T{v}", v) for u, v, _ in ROADS], PLAIN),
    ],
)
def test_the_data_choose_the_ends(table, names, rows, expected):
    assert unordered(table(names, rows)) == expected


@pytest.mark.parametrize("label", ["T{}".format, "{}01.02".format, lambda v: 1234567001 + v])
def test_ends_beside_a_row_id_may_look_like_words_fractions_or_times(table, label):
    rows = [(f"R{i}x" if label(1) == "T1" else i, *map(label, r[:2])) for i, r in enumerate(ROADS)]
    expected = pairs(" ".join(f"{label(u)}-{label(v)}" for u, v, _ in ROADS))
    assert unordered(table("n,town,next", rows)) == expected


def test_names_decide_where_the_rows_are_too_few(table):
    expected = pairs("1-7:3 1-8:2 2-7:1 2-8:4")
    rows = [(1, 7, 3), (1, 8, 2), (2, 7, 1), (2, 8, 4)]
    assert unordered(table("length,man,job", [(w, u, v) for u, v, w in rows])) == expected
    numbered = [(i, *row) for i, row in enumerate(rows, 1)]
    assert unordered(table("OBJECTID,man,job,pay", numbered)) == expected
    matching = [(10, 20, 3), (30, 40, 5), (50, 60, 5)]
    assert unordered(table("node_id,parent_id,km", matching)) == pairs("10-20:3 30-40:5 50-60:5")


def test_a_row_id_that_may_be_the_child_in_a_tree_is_named(table):
    with refused("could be .*'LINKNO' and 'downstream'"):
        table("LINKNO,downstream,rank", [(v, v // 2, 1 + v % 5 // 4) for v in range(1, 14)])


def test_two_columns_of_weights_do_not_win_by_chance(table):
    tolls = [(3, 1), (3, 1), (5, 1), (8, 9), (3, 4), (9, 4)]
    with refused("could be .*'who' and 'whom'"):
        table("who,whom,toll,fee", [(f"A{i}", f"B{i}", *two) for i, two in enumerate(tolls)])


def test_a_row_id_is_found_beside_a_numbered_weight(load):
    graph = load("".join(f"{i} {u} {v} {km}\n" for i, (u, v, km) in enumerate(ROADS)), weight=4)
    assert unordered(graph) == WEIGHTED
    assert "edges join column 2 to column 3" in graph.notes


def test_one_blank_end_does_not_move_the_ends(load):
    rows = "".join(f"{i},{u},{v}\n" for i, (u, v, _) in enumerate(BOTH_WAYS))
    with refused("line 36: a vertex is missing"):
        load(f"rec,town,next\n{rows}34,13,\n")


def test_codes_beside_names_are_no_weights(table):
    arcs = sorted([(u, v) for u, v, _ in BOTH_WAYS] + [(v, v) for v in GRID])
    graph = table(
        "area,code,next,its code", [(f"T{u}", 900 + u, f"T{v}", 900 + v) for u, v in arcs]
    )
    assert unordered(graph) == pairs(" ".join(f"T{u}-T{v}" for u, v, _ in ROADS))


@pytest.mark.parametrize(
    "rows",
    [
        [(v, v // 2, 1 + v * v % 5) for v in range(2, 14)],
        [(v, (v + 1) % 9, 1 + v * v % 7) for v in range(9)],
        [(0, v, 1 + v * v % 7) for v in range(1, 9)],
        [(u, 100 + v, 1 + u * v % 3) for u in range(1, 5) for v in range(3)],
    ],
    ids=["tree", "ring", "star", "bipartite"],
)
def test_the_first_two_columns_stand_unless_others_fit_better(table, rows):
    expected = pairs(" ".join(f"{u}-{v}:{km}" for u, v, km in rows))
    assert unordered(table("town,next,km", rows)) == expected


def test_two_pairs_that_fit_are_both_named_and_ends_settles_it(table):
    rows = [
        (i, u, v, 20 + a, 20 + b)
        for i, ((u, v, _), (a, b, _)) in enumerate(zip(ROADS, ROADS[::-1], strict=True))
    ]
    with refused("could be .*'left' and 'right'.* --ends") as error:
        table("rec,town,next,left,right", rows)
    assert "'town' and 'next'" in str(error.value)
    rows = [row[:3] for row in rows]
    for ends in "town,next", ("Next", "town"), (2, 3):
        assert unordered(table("rec,town,next", rows, ends=ends)) == PLAIN


def test_triangles_are_refused_as_such(table, load):
    quads = [(v, v + 1, v + 5, v + 4) for v in CORNERS]
    numbered = [(i, *each) for i, each in enumerate(TRIANGLES)]
    kinds = [(i, 77, *corners) for i, *corners in numbered]
    for names, rows in [
        ("v1,v2,v3", TRIANGLES),
        ("i,j,k", TRIANGLES[:4]),
        ("f,p,q,r", numbered),
        ("cell,material,n1,n2,n3", kinds),
        ("p,q,r,s", quads),
    ]:
        with refused("triangles"):
            table(names, rows)
    text = "".join(f"{u} {v} {w}\n" for u, v, w in TRIANGLES)
    for read, source in (load, text), (as_graph, TRIANGLES):
        with refused("triangles"):
            read(source)
        assert unordered(read(source, ends="1,2"))[frozenset("01")] == 5


def test_ends_go_by_number_where_there_is_no_header(load):
    rows = [(km, u, v) for u, v, km in ROADS]
    text = "".join(f"{km} {u} {v}\n" for km, u, v in rows)
    with refused("column 1 may hold .*weights.* --ends"):
        load(text)
    assert unordered(load(text, ends="2,3")) == unordered(as_graph(rows, ends=(2, 3))) == WEIGHTED


def test_ends_find_a_header_that_looks_like_an_edge(load):
    assert unordered(load("Map\nwho,whom\na,b\nb,c\n", ends="who,whom")) == pairs("a-b b-c")


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("p,q,r\n1,2,3\n", {"ends": "p,z"}, "no column is called 'z'; choose from 'p', 'q', 'r'"),
        ("p,q,r\n1,2,3\n", {"ends": "p"}, "two columns"),
        ("p,q,r\n1,2,3\n", {"ends": "p,p"}, "twice"),
        ("p,q,r\n1,2,3\n", {"ends": "p,q", "weight": "q"}, "a column each"),
        ("p edge 2 1\ne 1 2\n", {"ends": "1,2"}, "read as dimacs"),
        (GRID, {"ends": "p,q"}, "read as networkx"),
    ],
)
def test_bad_ends_are_refused_with_the_cause(saved, source, options, cause):
    with refused(cause):
        as_graph(saved(source) if isinstance(source, str) else source, **options)
