"""Partitions as other tools give them, and the doubts that they raise."""

import io
import json
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import bnb
from bnb.cli import main
from bnb.formats import as_blocks, as_graph
from tests.formats.samples import Tensor, refused

NUMBERED = as_graph(nx.path_graph(range(1, 7)))
NAMED = as_graph(nx.path_graph("uvwxyz"))
BLOCKS = [0, 2, 1, 1, 0, 2]
NAMES = [["East", "New Town", "West"][block] for block in BLOCKS]
GROUPS = {"east": ["u", "y"], "north": {"w", "x"}, "west": ("v", "z")}
FRAME = pd.DataFrame({"ward": list("uvwxyz"), "zone": BLOCKS})[::-1]
FOAM = "/* made\n by hand */\nFoamFile\n{\n class labelList;\n}\n// * * //\n"


def lines(*columns):
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("graph", "partition"),
    [
        (NUMBERED, "6\n" + lines(range(1, 7), BLOCKS).replace(",", "\t")),
        (NUMBERED, "*Vertices 6\n" + lines(np.add(BLOCKS, 1))),
        (NUMBERED, f"{FOAM}6\n(\n{lines(BLOCKS)})\n// end\n"),
        (NUMBERED, f"{FOAM}6(0 2 1 1 0 2)\n"),
        (NUMBERED, npy(np.array(BLOCKS))),
        (NUMBERED, npy(np.array(BLOCKS)[:, None])),
        (NUMBERED, np.column_stack([range(1, 7), BLOCKS])),
        (NUMBERED, "cell,zone\n" + lines(range(1, 7), NAMES)),
        (NUMBERED, pd.Series(BLOCKS)),
        (NUMBERED, Tensor(np.array(BLOCKS))),
        (NAMED, lines("uvwxyz", NAMES)),
        (NAMED, "zone,ward\n" + lines(NAMES, "uvwxyz")),
        (NAMED, lines(NAMES)),
        (NAMED, "zone\n" + lines(NAMES)),
        (NAMED, FRAME.to_csv()),
        (NAMED, FRAME.assign(people=5).rename(columns={"zone": "District"}).to_csv(index=False)),
        (NAMED, json.dumps({name: list(group) for name, group in GROUPS.items()})),
        (NAMED, NAMES),
        (NAMED, GROUPS),
        (NAMED, list(GROUPS.values())),
        (NAMED, list(zip("uvwxyz", BLOCKS, strict=True))),
        (NAMED, dict(zip("uvwxyz", NAMES, strict=True)).items()),
        (NAMED, set(zip("uvwxyz", BLOCKS, strict=True))),
        (NAMED, FRAME),
        (NAMED, FRAME[["zone", "ward"]]),
        (NAMED, FRAME.set_index("ward")),
        (NAMED, FRAME.set_index("ward")["zone"].astype("category")),
        (NAMED, FRAME.groupby("zone")["ward"].apply(list)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_every_form_gives_the_blocks(saved, graph, partition):
    source, notes = saved(partition) if isinstance(partition, str | bytes) else partition, []
    blocks, parts = as_blocks(graph, source, None, notes)
    assert (blocks.tolist(), parts, notes) == (BLOCKS, 3, [])


def test_igraphs_clustering_goes_by_names_if_it_has_any():
    igraph = pytest.importorskip("igraph")
    named = igraph.Graph(6, vertex_attrs={"name": list("zyxwvu")})
    assert as_blocks(NAMED, igraph.VertexClustering(named, BLOCKS[::-1])).of.tolist() == BLOCKS
    assert as_blocks(NAMED, igraph.VertexClustering(igraph.Graph(6), BLOCKS)).of.tolist() == BLOCKS


@pytest.mark.parametrize(
    ("partition", "cause"),
    [
        (f"{FOAM}6(0 2 1)", "3 items, not 6"),
        (f"{FOAM}6{{0}}", "no plain labelList"),
        (lines("uvwxyz", [*NAMES[:5], "NA"]), "line 6: 'NA' is not a block"),
        ([*NAMES[:5], None], "item 5: None is not a block"),
        (lines(NAMES[:5]), "5 sides for 6 vertices"),
        (FRAME.assign(people=5), "which column of 'zone', 'people'"),
        (FRAME[1:].reset_index(drop=True), "vertex 'z' has no block"),
        (list(zip("uvwxy", BLOCKS, strict=False)), "vertex 'z' has no block"),
    ],
    ids=range(8),
)
def test_a_bad_partition_is_refused_with_the_cause(saved, partition, cause):
    with refused(cause):
        as_blocks(NAMED, saved(partition) if isinstance(partition, str) else partition)


@pytest.mark.parametrize(
    ("name", "blocks", "words"),
    [
        ("a.graph.part.4", BLOCKS, "the file's name says 4.* --parts 4"),
        ("tmppartition3", [1, 1, 1, 2, 2, 2], "the file's name says 3.* --parts 3"),
        ("a.part.2", BLOCKS, "the file's name says 2 blocks, but --parts"),
        ("a", [0, 0, 0, 2, 2, 2], "up to 2.* --parts 3"),
        ("a.part.2", [0] * 6, "1 block, which holds every vertex.* --parts"),
    ],
)
def test_a_doubt_on_the_count_of_blocks_names_the_option(saved, name, blocks, words):
    path, notes = saved(lines(blocks), name), []
    as_blocks(NUMBERED, path, None, notes)
    assert len(notes) == 1 and re.search(words, notes[0])
    assert as_blocks(NUMBERED, path, 4, notes).parts == 4 and len(notes) == 1


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        ("c a\na d\nd b\n", "1 in that order, and 3 in sorted order"),
        ("from,to\n30,10\n10,40\n40,20\n", "3 in sorted order, and 1 in the graph's"),
        ("a: c\nb: d\nc: a d\nd: b c\n", "1 in that order, and 2 in the graph's"),
        ("v2 v10\nv10 v1\nv1 v3\n", "3 in sorted order with 2 before 10"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_the_command_line_gives_the_cut_under_each_order(saved, capsys, graph, words):
    assert main(["certify", str(saved(graph)), str(saved("0\n0\n1\n1\n", "sides")), "--json"]) == 0
    assert words in json.loads(capsys.readouterr().out)["notes"][0]


def test_a_k_that_may_be_meant_as_parts_gets_a_note():
    assert "--parts 4" in bnb.solve(NUMBERED, k=4).notes[0]
    assert bnb.solve(NUMBERED, k=0).notes == ()
