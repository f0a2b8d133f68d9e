"""What only a real process shows: signals, pipes and terminals."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses signals and pseudo-terminals")


def start(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    command = [sys.executable, "-m", "bnb", *map(str, arguments)]
    return subprocess.Popen(command, cwd=ROOT, text=True, **streams)


@pytest.fixture
def hard_graph(tmp_path):
    nx.write_edgelist(nx.gnp_random_graph(150, 0.5, seed=1), tmp_path / "hard.edgelist", data=False)
    return tmp_path / "hard.edgelist"


def test_ctrl_c_prints_the_result_so_far(hard_graph):
    with start(hard_graph, "--json", "--threads", 1, "--time-limit", 120) as process:
        progress = next(line for line in process.stderr if " bound " in line)
        process.send_signal(signal.SIGINT)
        result = json.load(process.stdout)
    assert "\x1b" not in progress and "nodes" in progress
    assert (process.returncode, result["stopped_by"]) == (130, "interrupt")
    assert result["lower_bound"] < result["cut"]


def test_a_terminal_gets_one_live_line(hard_graph):
    screen, terminal = os.openpty()
    limits = "--threads", 1, "--time-limit", 120
    with start(hard_graph, *limits, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(terminal)
        shown = b""
        while b" bound " not in shown:
            shown += os.read(screen, 4096)
        process.terminate()
        assert "stopped by an interrupt" in process.stdout.read()
    os.close(screen)
    assert b"\x1b[" in shown


def test_a_closed_pipe_is_no_error_and_the_files_are_still_written(tmp_path):
    with start("-", "-q", "-o", tmp_path / "sides", stdin=subprocess.PIPE) as process:
        process.stdout.close()
        process.stdin.write("a b\nb c\nc d\n")
        process.stdin.close()
        assert process.stderr.read() == ""
    assert process.returncode == 0
    assert (tmp_path / "sides").read_text() in ("0\n0\n1\n1\n", "1\n1\n0\n0\n")
