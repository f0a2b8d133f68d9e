import gzip
import io
import tarfile
import zipfile

import pytest

from bnb.formats import limits
from tests.formats.samples import EDGES, FILES, edges, refused


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def tarred(files):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        for name, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize(
    "files",
    [
        {"m/m_coord.mtx": "1", "m/m.mtx": FILES["matrix-market"], "m/m_nodename.txt": "a"},
        {"k/README.k": "a b", "k/meta.k": "a: b", "k/ent.k.name": "a", "k/out.k": FILES["konect"]},
        {"g.txt": "About this graph", "g.gml": FILES["gml"], "__MACOSX/._g.gml": "\0"},
        {"../g.graph.gz": gzip.compress(FILES["metis"].encode()), "readme.html": "<html>"},
    ],
)
def test_the_one_graph_of_an_archive_is_read_in_memory(load, tmp_path, pack, files):
    graph = load(pack(files))
    assert edges(graph) == EDGES and "from the archive's" in graph.notes[-1]
    assert [path.name for path in tmp_path.iterdir()] == ["input"]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive_without_one_whole_graph_is_refused(load, pack, monkeypatch):
    with refused("several files .* 'a.txt' and 'a_2.txt'"):
        load(pack({"a.txt": "1 2", "a_2.txt": "1 2"}))
    with refused("holds no graph"):
        load(pack({"README": "1 2"}))
    with refused("damaged or cut off"):
        load(pack({"a.txt": "1 2"})[:-30])
    monkeypatch.setattr(limits, "MAX_BYTES", 20_000)
    with refused("limit of 20,000 bytes"):
        load(pack({"a.txt": "a b\n" * 6_000}))


@pytest.mark.parametrize("part", ["[Content_Types].xml", "META-INF/manifest.xml"])
def test_a_workbook_is_refused_by_name(load, part):
    with refused("spreadsheet's workbook .* save the sheet as CSV"):
        load(zipped({part: "<a/>"}))
