"""Files that could pass for edge lists, and edge lists that could pass for something else."""

import pytest

from tests.formats.samples import pairs, refused, unordered

KITE = pairs("a-b a-c b-c c-d")
RING = "0 1 4\n1 0 2\n2 1 3\n3 2 4\n4 3 0\n"
TIMES = "1 2 1611111111\n2 3 1611111190\n1 2 1611112000\n"


@pytest.mark.parametrize(
    "content",
    [
        "a: b c\nb: a c\nc: a b d\nd: c\n",
        "a : b, c\nb : c\nc : d\n",
        "a:b,c\nb:c\nc:d\nd:\n",
        "a: ['b', 'c']\nb: ['c']\nc: ['d']\nd: []\n",
        "a b c\nb a c\nc a b d\nd c\n",
        "a -> b c\nb -> c\nc -> d\nd\n",
        'node,neighbours\na,"b,c"\nb,"a,c"\nc,"a,b,d"\nd,c\n',
        "a -- b\na -- c\nb -- c\nc -- d\n",
        "0,1\na,b\na,c\nb,c\nc,d\n",
        "0,1,2\na,b,1\na,c,1\nb,c,1\nc,d,1\n",
        "Kite;;;;\nname;d;c;b;a\na;;1;1\nb;;1;;1\nc;1;;1;1\nd;;1\n",
        '"a" "b" "c" "d"\n"a" 0 1 1 0\n"b" 0 0 1 0\n"c" 0 0 0 1\n"d" 0 0 0 0\n',
        "a,b,c,d\nFALSE,TRUE,TRUE,FALSE\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
    ],
)
def test_other_shapes_of_table_are_read_for_what_they_are(load, content):
    assert unordered(load(content)) == KITE


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 2 3\n2 3 4\n3 4 1\n4 1 2\n", "1-2:3 2-3:4 3-4:1 1-4:2"),
        ("0 1 2\n1 2 3\n2 3 1\n3 4 2\n", "0-1:2 1-2:3 2-3:1 3-4:2"),
        ("1 0 2\n2 0 1\n3 1 2\n4 1 3\n5 2 1\n", "0-1:2 0-2:1 1-3:2 1-4:3 2-5:1"),
        ("1 hub 2\n2 hub 3\n3 hub 1\n", "1-hub:2 2-hub:3 3-hub:1"),
        ("2,1\n2,0\n1,0\n", "1-2 0-1 0-2"),
        ("2 3\n1 3\n1 2\n", "1-2 1-3 2-3"),
        ("a b 1000000000\nb c 2000000000\n", "a-b:1000000000 b-c:2000000000"),
        ("a b 1000000001\nb c 1000000007\n", "a-b:1000000001 b-c:1000000007"),
        ("from to weight\na b 1611111111\n", "a-b:1611111111"),
        ("# a\na 1\na 2\n# b\nb 1\n", "a-1 a-2 b-1"),
        ("1 2\n2 3\n3 4\n#\n1 3\n", "1-2 2-3 3-4 1-3"),
        ("Ring\na,b\nb,c\nc,a\n", "a-b b-c a-c"),
        ("f(x) g(x)\ng(x) h\n", "f(x)-g(x) g(x)-h"),
    ],
)
def test_a_chance_likeness_leaves_an_edge_list_as_it_is(load, content, expected):
    assert unordered(load(content, "a.txt")) == pairs(expected)


def test_colons_inside_labels_are_no_marks(load):
    assert load("GO:1 x\nGO:2 x\nGO:2 y\n").labels == ("GO:1", "x", "GO:2", "y")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("4 5\n1 2 3\n3 4\n4 5 1\n2 5\n", "hypergraph"),
        ("2 3 10\n1 2\n2 3\n5\n6\n7\n", "hypergraph|METIS"),
        ("// made by hand\n/* a\nb */\ndigraph G\n{\na -> b\n}\n", "DOT"),
        ("# a\nb 2\nc 3\n# b\nc 1\n", "LGL"),
        ("# a\nb\nc\n# b\nc\n", "LGL"),
        ("1 Ana\n2 Bo\n3 Cy\n#\n1 2\n2 3\n", "TGF"),
        ("1 pp 2\n2 pd 3\n3 pp 4\n", "SIF"),
        ("a binds b\nb blocks c\nc binds d\n", "SIF"),
        ("1 knows 2\n1 knows 3\n2 knows 3\n", "marker"),
        ("33D32945 STP File\nSECTION Graph\nNodes 2\nE 1 2 3\n", "SteinLib"),
        ('<?xml version="1.0"?>\n<Workbook></Workbook>', "spreadsheet"),
        ("| a | b |\n|---|---|\n| 1 | 2 |\n", "Markdown"),
        ("5 4 1\n2 1 2\n3 2 3\n7 3 4\n1 4 1\n2 1 3\n", "hypergraph"),
        ("a pp b c\nb pp c\nd\n", "SIF"),
        ("4 3\n1 -- 2\n2 -- 3\n3 -- 4\n", "marker"),
        ("1 2 1.5000001e9\n2 3 1.5000004e9\n", "Unix times"),
        ("0,1,2\n0,1,0.5\n1,2,0.7\n2,3,0.1\n", "pandas' header"),
        ("0,1\n501,502\n502,503\n503,501\n", "pandas' header"),
        ("(1, 2)\n(2, 3)\n", "bracket"),
        ("[1, 2]\n[2, 3]\n", "bracket"),
        ("(1, 2) 5\n(2, 3) 7\n", "an edge beside its weight"),
        ("a: b 5 c 2\nb: a 5\nc: a 2\n", "seem to have weights"),
        ("a: (b, 5) (c, 2)\nb: (a, 5)\n", "seem to have weights"),
        ("a b 20240105\nb c 20240229\n", "dates or weights"),
        ("a b 1998\nb c 2004\nc d 2004\nd a 2011\n", "years or weights"),
        ("who,whom,at\na,b,1611111111123\nb,c,1611111119456\n", "Unix times"),
        ("1611111111 1 2\n1611111131 2 3\n1611111151 1 2\n", "column 1 may hold .*times"),
        ("0.5 1 2\n1.5 2 3\n2 1 3\n", "column 1 may hold .*weights"),
        ("a 1 2\na 1 3\na 2 3\n", "column 1 may hold .*a marker"),
        ("0,0,1\n1,0,2\n2,1,2\n3,2,3\n", "may hold row numbers"),
        ("4\n3\n1 2\n2 3\n3 4\n", "on a line of its own"),
        ("4 5 2\n1 2\n2 3\n3 4\n4 1\n1 3\n", "may hold counts"),
        ("0 1 2 3\n1 0 1 1\n2 1 0 0\n3 1 0 0\n", "blank the corner"),
        ("4 5 1\n1 2 9\n2 3 9\n3 4 9\n4 1 9\n1 3 9\n", "may hold counts"),
        ("nodes 4\nedges 3\n1 2\n2 3\n3 4\n", "may hold counts"),
        ("1,2\nAna,Bo\nBo,Cy\nCy,Di\n", "numbers above names"),
        ("1 4\n0 2\n1 3\n2 4\n0 3\n", "each vertex's neighbours or a list of edges"),
        ("1 2 3\n2 4\n3 4 5\n4 5\n", "adjacency list or a list of edges"),
        (",a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\n", "do not match"),
        (",a,b,c,d\n,-,-,-,-\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n", "do not match"),
    ],
)
def test_what_only_passes_for_an_edge_list_is_refused_with_the_cause(load, content, cause):
    with refused(cause):
        load(content)


@pytest.mark.parametrize("extension", ["hgr", "lgl", "tgf", "sif", "gal", "gwt"])
def test_an_extension_may_name_a_format_that_is_not_read(load, extension):
    with refused(f"this is .*{extension.upper().replace('HGR', 'a hypergraph')}"):
        load("2 3\n1 2\n2 3\n", f"a.{extension}")


@pytest.mark.parametrize(
    ("content", "option", "value", "expected"),
    [
        (RING, "format", "adjacency-list", "0-1 1-2 2-3 3-4 0-4"),
        ("0 2 3\n2 0 4\n3 4 0\n", "format", "matrix", "0-1:2 0-2:3 1-2:4"),
        (TIMES, "edge_weights", "pattern", "1-2 2-3"),
        (TIMES, "edge_weights", "values", "1-2:3222223111 2-3:1611111190"),
    ],
)
def test_following_the_advice_of_an_option_gives_the_graph(load, content, option, value, expected):
    with refused(f"--{option.replace('_', '-')} {value}"):
        load(content)
    assert unordered(load(content, **{option: value})) == pairs(expected)


@pytest.mark.parametrize(
    ("content", "advice", "mended", "expected"),
    [
        (
            "5 4\n1 2\n2 3\n3 4\n1 4\n1 3\n",
            "write '4 5', and if it is an edge, make it the last line$",
            "4 5\n1 2\n2 3\n3 4\n1 4\n1 3\n",
            "1-2 2-3 3-4 1-4 1-3",
        ),
        (
            RING,
            "source and target in a header",
            f"source target w\n{RING}",
            "0-1:6 1-2:3 2-3:4 3-4:0",
        ),
        ("0 0 1\n1 0 2\n2 1 2\n", "name all three", "id source target\n0 0 1\n1 0 2\n", "0-1 0-2"),
    ],
)
def test_following_the_advice_of_an_edit_gives_the_graph(load, content, advice, mended, expected):
    with refused(advice):
        load(content)
    assert unordered(load(mended)) == pairs(expected)
