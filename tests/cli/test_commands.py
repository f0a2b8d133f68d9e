import errno
import json
import os
import sys
from pathlib import Path

import pytest

import bnb
from bnb import __version__
from bnb.cli import main, output
from bnb.cli.display import Display
from bnb.cli.parser import SYNTAX, parser_for
from bnb.results.timeline import Moment
from tests.search.graphs import grid

ROOT = Path(__file__).parents[2]
GRID = ROOT / "instances" / "grid_8x8.txt"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run in a folder that holds the path a-b-c-d; return the exit status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    Path("path.csv").write_text("a,b,1.5\nb,c,1.25\nc,d,0.5\n")
    return lambda *arguments: (main([str(word) for word in arguments]), *capsys.readouterr())


def test_the_summary_says_what_was_read_and_proved(run):
    status, out, _ = run(GRID)
    assert status == 0
    for fact in "64 vertices, 112 edges", "most even split", "The minimum cut is 8.", "optimal":
        assert fact in out


def test_json_stands_alone_on_stdout(run):
    status, out, err = run("path.csv", "--json", "--k", "-2", "-o", "sides")
    expected = {"status": "optimal", "stopped_by": None, "cut": 0.5, "lower_bound": 0.5, "gap": 0}
    expected |= {"k": -2, "v1": ["d"], "v2": ["a", "b", "c"], "vertices": 4, "edges": 3}
    assert status == 0 and expected.items() <= json.loads(out).items()
    assert {"nodes", "seconds", "method"} <= json.loads(out).keys()
    assert "4 vertices" in err
    assert Path("sides").read_text() == "1\n1\n1\n0\n"
    assert run("path.csv", "--json", "-q")[2] == ""


def test_the_json_keys_are_those_of_a_result(run):
    Path("fix").write_text("a 1\n")
    keys = json.loads(run("path.csv", "--json", "--fix", "fix")[1]).keys()
    assert keys == bnb.solve("path.csv").to_dict().keys()


def test_side_files_and_the_pattern_are_used(run):
    Path("fix").write_text("a 1\nd 1\n")
    Path("weights").write_text("a 1\nb 5\nc 1\nd 3\n")
    _, out, _ = run("path.csv", "--json", "--fix", "fix", "--node-weights", "weights")
    assert (json.loads(out)["v2"], json.loads(out)["cut"]) == (["b"], 2.75)
    assert json.loads(run("path.csv", "--json", "--edge-weights", "pattern")[1])["cut"] == 1


@pytest.mark.parametrize("command", ["solve", "bound", "heuristic"])
def test_infeasible_is_status_1_with_the_reason(run, command):
    status, out, _ = run(command, "path.csv", "--k", "1")
    assert status == 1 and "k must be even" in out


@pytest.mark.parametrize("command", ["solve", "heuristic"])
def test_large_weights_that_do_not_add_up_are_infeasible(run, command):
    Path("weights").write_text("a 100000001\nb 200000003\nc 400000007\nd 600000001\n")
    status, out, _ = run(command, "path.csv", "--k", "0", "--node-weights", "weights")
    assert status == 1 and "no set of vertices does" in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "GRAPH"),
        ("missing.txt", "missing.txt"),
        ("path.csv --imbalance 3", "ambiguous"),
        ("path.csv --threads many", "--threads"),
        ("path.csv --imbalanse 3%", "--imbalanse"),
        ("certfy path.csv sides", "'certfy' was taken for the graph"),
        ("-q bound path.csv", "a command must be the first word"),
        ("path.csv -o path.csv", "also an input"),
        ("path.csv --report nowhere/page.html", "no folder"),
        ("path.csv -o -", "name a file"),
        ("path.csv --checkpoint a --proof a.leaves", "another output"),
        (f"path.csv --checkpoint {os.devnull}", "a file of its own"),
        ("certify - -", "only one input"),
        ("verify path.csv missing.proof", "missing.proof"),
        ("heuristic path.csv --parts 5", "from 2 to 4"),
        ("heuristic path.csv --parts 3 --k 0", "two parts only"),
        ("path.csv --parts 1", "from 2 to 4"),
        ("path.csv --connected --method paper", "method applies to two parts only"),
        ("path.csv --parts 3 --max-side 2,2", "lists 2 limits for 3 parts"),
        ("path.csv --together missing.txt", "missing.txt"),
        ("bound path.csv --shares 2,1,1", "bound is for two parts"),
    ],
)
def test_bad_input_is_one_line_and_status_2(run, arguments, cause):
    status, out, err = run(*arguments.split(), "--json")
    assert (status, out) == (2, "")
    assert err.splitlines()[-1].startswith("solve-exact: error: ") and cause in err.splitlines()[-1]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_failed_write_loses_neither_the_result_nor_the_other_files(run):
    status, out, err = run("path.csv", "-o", "/dev/full", "--report", "page.html")
    assert status == 2 and "The minimum cut is 1.25." in out and "/dev/full" in err
    assert Path("page.html").exists()


def test_certify_reads_what_solve_wrote_and_writes_a_better_partition(run):
    Path("result.json").write_text(run("path.csv", "--json")[1])
    assert "Your cut of 1.25 is optimal." in run("certify", "path.csv", "result.json")[1]

    Path("mine").write_text("0\n1\n1\n1\n")
    status, out, _ = run("certify", "path.csv", "mine", "--json", "-o", "better")
    assert status == 0
    assert {"given_cut": 1.5, "given_k": -2, "cut": 0.5}.items() <= json.loads(out).items()
    assert "Your cut of 0.5 is optimal." in run("certify", "path.csv", "better")[1]


@pytest.mark.parametrize(("k", "claim"), [(0, "the cut 8 is optimal"), (1, "no partition")])
def test_a_proof_verifies_for_its_own_graph_only(run, k, claim):
    run(GRID, "--k", k, "--proof", "proof")
    status, out, _ = run("verify", GRID, "proof")
    assert status == 0 and claim in out
    assert json.loads(run("verify", GRID, "proof", "--json")[1])["verified"] is True
    status, out, _ = run("verify", "path.csv", "proof")
    assert status == 1 and "Rejected" in out


def test_the_root_bounds_rise_and_stay_below_the_cut(run):
    bounds = json.loads(run("bound", GRID, "--json")[1])
    assert 0 < bounds["luz_bound"] < bounds["best_l_bound"] < bounds["triangle_bound"] <= 8
    assert bounds["cut"] >= 8
    assert "triangles" in run("bound", GRID)[1]


@pytest.mark.parametrize("options", [(), ("--best-l",)])
def test_the_heuristic_makes_even_parts_and_claims_no_proof(run, options):
    result = json.loads(run("heuristic", GRID, "--parts", 3, "--json", "-o", "parts", *options)[1])
    assert sorted(map(len, result["parts"])) == [21, 21, 22]
    part = dict(enumerate(Path("parts").read_text().split(), 1))
    edges = [line.split() for line in GRID.read_text().splitlines()[3:]]
    assert sum(part[int(u)] != part[int(v)] for u, v in edges) == result["cut"]
    assert result["cut"] <= result["plain_cut"]
    assert "not proved" in run("heuristic", GRID, *options)[1]


def test_more_parts_are_solved_written_certified_and_verified(run):
    files = "-o", "blocks", "--proof", "proof", "--report", "page.html"
    status, out, _ = run("path.csv", "--parts", 3, "--json", *files)
    result = json.loads(out)
    assert (status, result["status"], result["cut"], result["k"]) == (0, "optimal", 1.75, None)
    assert sorted(result["parts"]) == [["a", "b"], ["c"], ["d"]]
    blocks = map(int, Path("blocks").read_text().split())
    assert all(label in result["parts"][block] for label, block in zip("abcd", blocks, strict=True))
    assert "part 2</span>" in Path("page.html").read_text()
    assert "3 parts, each weighing 1 to 2" in run("verify", "path.csv", "proof")[1]
    Path("result.json").write_text(out)
    for partition in "blocks", "result.json":
        out = run("certify", "path.csv", partition)[1]
        assert "3 parts" in out and "Your cut of 1.75 is optimal." in out
    assert run("path.csv", "--parts", 3, "--max-side", 1)[0] == 1


@pytest.mark.parametrize("command", ["solve", "heuristic"])
def test_every_rule_has_an_option(run, command):
    Path("weights").write_text("a 1 2\nb 1 2\nc 1 4\nd 1 4\n")
    Path("fix").write_text("d 1\n")
    Path("groups").write_text("a b\n")
    rules = "--min-side 1 --max-side 1:4,2:4,1:4 --connected --fix fix --together groups"
    status, out, _ = run(command, "path.csv", "--node-weights", "weights", *rules.split(), "--json")
    result = json.loads(out)
    assert (status, result["cut"], result["parts"]) == (0, 1.75, [["d"], ["a", "b"], ["c"]])
    assert result["part_weights"] == [[1, 4], [2, 4], [1, 4]]
    assert result["rules"] == "every part is connected; 1 group stays together"


def test_weights_stand_beside_their_limits(run):
    out = run("path.csv", "--shares", "3,1", "--deviation", "40%")[1]
    assert "V1           weighs 3 (2 to 4); 3 vertices: a, b, c" in out


def test_bound_keeps_the_groups_and_says_what_it_relaxes(run):
    Path("groups").write_text("b c\n")
    assert json.loads(run("bound", "path.csv", "--together", "groups", "--json")[1])["cut"] == 2
    assert "let a side fall into pieces" in run("bound", "path.csv", "--connected")[1]


def test_the_heuristic_takes_a_cap_for_more_parts(run):
    result = json.loads(run("heuristic", "path.csv", "--parts", 3, "--max-side", 3, "--json")[1])
    assert (result["cut"], sorted(map(len, result["parts"]))) == (0.5, [0, 1, 3])
    assert run("heuristic", "path.csv", "--parts", 3, "--max-side", 1)[0] == 1


def test_the_version_is_printed(run, capsys):
    with pytest.raises(SystemExit, match="0"):
        run("--version")
    assert capsys.readouterr().out == f"solve-exact {__version__}\n"


@pytest.mark.parametrize("command", SYNTAX)
def test_the_manual_has_every_option(command):
    manual = "".join((ROOT / "docs" / page).read_text() for page in ("command-line.md", "rules.md"))
    words = {word.rstrip(",;:") for word in parser_for(command).format_help().split()}
    assert [word for word in words if word.startswith("--") and f"`{word}" not in manual] == []


def test_einval_is_a_closed_pipe_on_windows_only(monkeypatch, tmp_path):
    def refuse(*_, **__):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(output, "print", refuse, raising=False)
    with (tmp_path / "stdout").open("w") as stdout, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stdout)
        patch.setattr(sys, "platform", "win32")
        output.say("unheard")
        patch.setattr(sys, "platform", "linux")
        with pytest.raises(OSError, match="cannot write the result"):
            output.say("unheard")


def test_a_run_with_no_end_in_sight_says_once_how_to_stop_it(capsys):
    for unlimited in True, False:
        display = Display(as_json=False, quiet=False, unlimited=unlimited)
        for seconds, in_sight in (1, False), (20, True), (21, False), (22, False):
            display.on_progress(Moment(seconds, 9, 5, 1, "flow", in_sight))
        assert capsys.readouterr().err.count("Ctrl-C") == unlimited


def test_bound_takes_a_graph_beyond_the_dense_limit(tmp_path, capsys):
    (tmp_path / "strip.txt").write_text("".join(f"v{u} v{v}\n" for u, v in grid(4, 600)))
    assert main(["bound", str(tmp_path / "strip.txt"), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["luz_bound"] is printed["triangle_bound"] is None
    assert 0 <= printed["best_l_bound"] < printed["flow_bound"] == 4 <= printed["cut"]
