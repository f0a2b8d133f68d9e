import errno
import json
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import bnb
from bnb.search import owner
from bnb.search.bound import Chunk
from bnb.search.storage.log import ProofLog
from bnb.system.files import leaves_path
from tests.search.graphs import grid, write_random_graph

SAMPLES = Path(__file__).parent.parent / "samples"
EAGER_SAVER = (
    "import sys, bnb.cli, bnb.search.owner as owner; "
    "owner.CHECKPOINT_CLOCK = 0.05; sys.exit(bnb.cli.main())"
)


@pytest.fixture
def graph(tmp_path):
    return write_random_graph(tmp_path / "graph.txt", 36, 0.5)


def saved_nodes(path):
    with np.load(path) as archive:
        return json.loads(archive["header"].tobytes())["nodes"]


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_a_killed_process_resumes_to_the_optimum_and_its_proof_verifies(how, tmp_path):
    graph = write_random_graph(tmp_path / "graph.txt", 30, 0.5)
    saved, proof = tmp_path / "saved", tmp_path / "proof"
    options = ["--method", "paper", "--checkpoint", saved, "--proof", proof, "--json", "-q"]
    command = [sys.executable, "-c", EAGER_SAVER, graph, *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        while not saved.exists() or saved_nodes(saved) < 20:
            assert process.poll() is None
            time.sleep(0.01)
        with pytest.raises(bnb.InputError, match="another run is using"):
            bnb.solve(graph, method="paper", checkpoint=saved, proof=proof)
        process.send_signal(how)
        printed = process.communicate()[0]
    if how != signal.SIGKILL:
        assert json.loads(printed)["nodes"] == saved_nodes(saved)
        assert bnb.verify(graph, proof).lower_bound == json.loads(printed)["lower_bound"]
    before = saved_nodes(saved)
    resumed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert (resumed["status"], resumed["cut"]) == ("optimal", bnb.solve(graph).cut)
    assert resumed["nodes"] > before
    assert bnb.verify(graph, proof).optimal


@pytest.mark.parametrize("method", ["packing", "spectral", "auto"])
def test_a_search_in_many_sittings_counts_its_nodes_on_and_proves_each_range(
    method, monkeypatch, tmp_path
):
    monkeypatch.setattr(owner, "OPENING_NODES", 0)
    graph = grid(14, 16) if method != "spectral" else write_random_graph(tmp_path / "g", 76, 0.5)
    files = {"checkpoint": tmp_path / "saved", "proof": tmp_path / "proof"}
    limit, counts = 2 if method == "spectral" else 40, [0]
    while True:
        result = bnb.solve(graph, method=method, node_limit=limit, threads=1, **files)
        assert 0 < result.nodes - counts[-1] <= limit
        assert bnb.verify(graph, files["proof"]).lower_bound == result.lower_bound
        counts.append(result.nodes)
        if result.status == "optimal":
            break
    assert len(counts) > 2
    assert result.cut == bnb.solve(graph).cut
    assert bnb.solve(graph, method=method, **files).nodes == result.nodes


def test_a_wide_gap_can_be_narrowed_later(graph, tmp_path):
    files = {"checkpoint": tmp_path / "saved", "proof": tmp_path / "proof"}
    assert bnb.solve(graph, method="packing", gap="30%", **files).stopped_by == "gap"
    assert bnb.solve(graph, **files).cut == bnb.solve(graph).cut
    assert bnb.verify(graph, files["proof"]).optimal


def cut_off(path):
    path.write_bytes(path.read_bytes()[:-40])


def flip_a_byte(path):
    data = bytearray(path.read_bytes())
    data[200] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize(
    ("damage", "options", "cause"),
    [
        (cut_off, {}, "damaged"),
        (flip_a_byte, {}, "damaged"),
        (lambda path: path.write_text("my notes"), {}, "not a checkpoint"),
        (lambda path: cut_off(leaves_path(path)), {}, "leaves beside it is damaged"),
        (lambda path: None, {"k": 4}, "another graph or balance rule"),
        (lambda path: None, {"method": "packing"}, "a search by paper"),
    ],
)
def test_a_damaged_or_foreign_checkpoint_is_refused_and_left_alone(
    damage, options, cause, graph, tmp_path
):
    saved = tmp_path / "saved"
    bnb.solve(graph, method="paper", node_limit=9, checkpoint=saved, proof=tmp_path / "proof")
    damage(saved)
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(bnb.InputError, match=cause):
        bnb.solve(graph, **{"method": "paper"} | options, checkpoint=saved)
    assert files == {path: path.read_bytes() for path in tmp_path.iterdir()}


def test_a_proof_cannot_be_begun_half_way(graph, tmp_path):
    bnb.solve(graph, node_limit=1, checkpoint=tmp_path / "saved")
    with pytest.raises(bnb.InputError, match="without a proof"):
        bnb.solve(graph, checkpoint=tmp_path / "saved", proof=tmp_path / "proof")


def test_a_full_disk_keeps_the_last_checkpoint_and_the_solve(graph, tmp_path, monkeypatch):
    saved = tmp_path / "saved"
    bnb.solve(graph, node_limit=1, checkpoint=saved)
    good = saved.read_bytes()

    def fill_the_disk(stream, **_):
        stream.write(b"PK")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(np, "savez", fill_the_disk)
    monkeypatch.setattr(owner, "CHECKPOINT_CLOCK", 0.0)
    result = bnb.solve(graph, checkpoint=saved)
    assert result.status == "optimal"
    assert "No space left" in result.notes[0] and "still stands" in result.notes[0]
    assert saved.read_bytes() == good
    assert "none has been saved" in bnb.solve(graph, checkpoint=tmp_path / "new").notes[0]


def test_leaves_that_a_full_disk_refuses_wait_in_memory(tmp_path):
    path = tmp_path / "leaves"
    path.touch()
    log = ProofLog(path.open("rb", buffering=0))
    log.add([Chunk(1, b"leaf")])
    with pytest.raises(OSError, match="writ"):
        log.sync()
    assert list(log.chunks([1], log.end, 5)) == [b"leaf"]


def test_a_proof_has_the_cited_chunks_in_order_up_to_the_moment_of_its_claim():
    log = ProofLog.new(None)
    log.add(
        [Chunk(1, b"a"), Chunk(2, b"b"), Chunk(3, b"c"), Chunk(1, b"weak", 3.5), Chunk(1, b"d")]
    )
    end = log.end
    log.add([Chunk(1, b"late")])
    assert list(log.chunks([2, b"own", 1], end, 5)) == [b"b", b"own", b"a", b"d"]


def test_a_killed_run_in_four_parts_resumes_with_no_worse_a_cut_or_bound(tmp_path):
    graph, edges = tmp_path / "graph.txt", grid(40, 50)
    graph.write_text(f"2000 {len(edges)}\n" + "".join(f"{u + 1} {v + 1}\n" for u, v in edges))
    files = {"checkpoint": tmp_path / "saved", "proof": tmp_path / "proof"}
    options = ["--parts", "4", "--checkpoint", files["checkpoint"], "--proof", files["proof"], "-q"]
    with subprocess.Popen([sys.executable, "-c", EAGER_SAVER, graph, *options]) as process:
        while not files["checkpoint"].exists() or saved_nodes(files["checkpoint"]) < 6:
            assert process.poll() is None
            time.sleep(0.01)
        process.kill()
    saved = bnb.solve(graph, parts=4, node_limit=0, **files)
    assert 0 < saved.lower_bound == bnb.verify(graph, files["proof"]).lower_bound
    later = bnb.solve(graph, parts=4, node_limit=6, memory="1M", **files)
    assert later.nodes > saved.nodes >= 6 and later.cut <= saved.cut
    assert saved.lower_bound <= later.lower_bound == bnb.verify(graph, files["proof"]).lower_bound
    with pytest.raises(bnb.InputError, match="another graph or balance rule"):
        bnb.solve(graph, parts=3, **files)


def test_a_checkpoint_of_format_1_resumes(tmp_path):
    for name in "grid-v1.checkpoint", "grid-v1.checkpoint.leaves":
        shutil.copy(SAMPLES / name, tmp_path)
    saved, proof = tmp_path / "grid-v1.checkpoint", tmp_path / "proof"
    before = saved_nodes(saved)
    result = bnb.solve(grid(20, 20), checkpoint=saved, proof=proof)
    assert result.cut == 20
    assert result.nodes > before > 0
    assert bnb.verify(grid(20, 20), proof).optimal


def test_a_checkpoint_of_format_3_resumes_its_priced_tree(tmp_path):
    for name in "priced-v3.checkpoint", "priced-v3.checkpoint.leaves":
        shutil.copy(SAMPLES / name, tmp_path)
    files = {"checkpoint": tmp_path / "priced-v3.checkpoint", "proof": tmp_path / "proof"}
    before = saved_nodes(files["checkpoint"])
    saved = bnb.solve(grid(7, 7), parts=4, connected=True, node_limit=0, **files)
    assert 0 < saved.lower_bound == bnb.verify(grid(7, 7), files["proof"]).lower_bound < saved.cut
    result = bnb.solve(grid(7, 7), parts=4, connected=True, **files)
    assert (result.cut, result.method) == (15, "columns") and result.nodes > before > 0
    assert bnb.verify(grid(7, 7), files["proof"]).optimal
