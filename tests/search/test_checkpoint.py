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
from bnb.search.jobs import Chunk
from bnb.search.spool import Spool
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
def test_a_search_in_many_sittings_counts_its_nodes_on_and_proves_each_range(method, tmp_path):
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
    spool = Spool(path.open("rb", buffering=0))
    spool.add(1, [Chunk(np.inf, b"leaf")])
    with pytest.raises(OSError, match="writ"):
        spool.sync()
    assert list(spool.chunks(1, 5)) == [b"leaf"]


def test_a_checkpoint_of_format_1_resumes(tmp_path):
    for name in "grid-v1.checkpoint", "grid-v1.checkpoint.leaves":
        shutil.copy(SAMPLES / name, tmp_path)
    saved, proof = tmp_path / "grid-v1.checkpoint", tmp_path / "proof"
    before = saved_nodes(saved)
    result = bnb.solve(grid(20, 20), checkpoint=saved, proof=proof)
    assert result.cut == 20
    assert result.nodes > before > 0
    assert bnb.verify(grid(20, 20), proof).optimal
