"""What only a real process shows: signals, pipes and terminals."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import networkx as nx
import psutil
import pytest

from bnb.system.cores import usable_cores

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses signals and pseudo-terminals")


def start(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    streams["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # `&` ignores it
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


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/{descriptor}", "{log}"])
def test_an_output_that_is_already_open_is_added_to(name, tmp_path):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("a") as stream:
        output = name.format(descriptor=stream.fileno(), log=log)
        streams = {"stdin": subprocess.PIPE, "stdout": stream, "pass_fds": [stream.fileno()]}
        with start("-", "-o", output, **streams) as process:
            process.communicate("a b\nb c\nc d\n")
    text = log.read_text()
    assert process.returncode == 0 and text.startswith("earlier\nread ")
    assert "0\n0\n" in text and "The minimum cut is 1." in text


def run_script(code, *arguments):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=100)


POOL = """
import multiprocessing, os, sys, time, bnb
graph, saved = sys.argv[1:]
with multiprocessing.Pool(1) as pool:
    pool.apply_async(bnb.solve, [graph], {"checkpoint": saved, "threads": 1, "time_limit": 60})
    while not os.path.exists(saved):
        time.sleep(0.01)
    first, [worker] = os.stat(saved).st_mtime_ns, multiprocessing.active_children()
print(worker.exitcode, os.stat(saved).st_mtime_ns > first)
"""


def test_a_pools_worker_saves_and_dies_when_the_pool_is_left(hard_graph, tmp_path):
    assert run_script(POOL, hard_graph, tmp_path / "saved").stdout == f"{-signal.SIGTERM} True\n"


STUCK_JOB = """
import sys, threading, bnb.__main__, bnb.search.trees.explore, bnb.search.owner
bnb.search.owner.ALONE = 0, 0
bnb.search.trees.explore.Explore.__call__ = lambda *_: threading.Event().wait()
sys.exit(bnb.__main__.script())
"""


def test_a_job_that_cannot_be_stopped_does_not_hold_up_the_exit(hard_graph):
    done = run_script(STUCK_JOB, hard_graph, "--time-limit", 0.5, "--threads", 1)
    assert done.returncode == 0 and "stopped by the time limit" in done.stdout


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_in_the_first_compile_leaves_no_traceback_and_no_process(how, tmp_path):
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    with start("instances/grid_8x8.txt", env=cold) as process:
        assert "Compiling" in process.stderr.readline()
        time.sleep(0.3)
        assistants = psutil.Process(process.pid).children()
        process.send_signal(how)
        said = process.stderr.read()
    interrupted = (130, "solve-exact: interrupted\n")
    assert (process.returncode, said) == (interrupted if how == signal.SIGINT else (-how, ""))
    assert assistants or usable_cores() == 1
    for assistant in assistants:
        with suppress(psutil.NoSuchProcess):
            while assistant.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.01)
    assert not list(tmp_path.rglob("*.dive.*.kernel")), "an assistant went on to the end"
