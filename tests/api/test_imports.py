import os
import subprocess
import sys

import pytest

import bnb

GRID = "instances/grid_8x8.txt"


@pytest.fixture
def modules_after(request):
    def run(code):
        command = [sys.executable, "-c", f"{code}\nimport sys; print(*sys.modules)"]
        done = subprocess.run(command, capture_output=True, text=True, cwd=request.config.rootpath)
        assert done.returncode == 0, done.stderr
        return set(done.stdout.split())

    return run


def test_every_exported_name_exists():
    assert all(getattr(bnb, name).__name__ == name for name in bnb.__all__)
    assert not hasattr(bnb, "slove")


def test_the_parser_needs_no_numpy(modules_after):
    assert not {"numpy", "numba"} & modules_after("from bnb.cli import parse; parse(['graph'])")


def test_verifying_loads_none_of_the_solver(modules_after, request, tmp_path):
    proof = str(tmp_path / "proof")
    bnb.solve(request.config.rootpath / GRID, proof=proof)
    loaded = modules_after(
        f"import bnb.cli; assert bnb.verify({GRID!r}, {proof!r}).optimal\n"
        f"assert bnb.cli.main(['verify', '--json', {GRID!r}, {proof!r}]) == 0"
    )
    assert not {"numba", "bnb.search", "bounds", "heuristics"} & loaded


@pytest.mark.parametrize("order", [1, -1])
def test_highs_and_cp_sat_share_a_process_in_either_order(modules_after, order):
    uses = [
        "import highspy; h = highspy.Highs(); h.silent(); x = h.addVariable(2, 5); h.minimize(x)\n"
        "assert h.val(x) == 2",
        "from ortools.sat.python import cp_model as cp; m = cp.CpModel(); s = cp.CpSolver()\n"
        "m.maximize(y := m.new_int_var(0, 3, '')); s.solve(m); assert s.value(y) == 3",
    ]
    assert {"highspy", "ortools"} <= modules_after("\n".join(uses[::order]))


@pytest.mark.parametrize("own", ["heuristics.py", "bounds.py", "bounds/__init__.py"])
def test_a_users_module_that_hides_one_of_our_packages_is_named(own, request, tmp_path):
    (tmp_path / own).parent.mkdir(exist_ok=True)
    (tmp_path / own).touch()
    (tmp_path / "script.py").write_text("import bnb; bnb.solve([(1, 2)])")
    environment = os.environ | {"PYTHONPATH": str(request.config.rootpath)}
    for words, status in (["script.py"], 1), (["-m", "bnb", "graph"], 2):
        done = subprocess.run(
            [sys.executable, *words], capture_output=True, text=True, cwd=tmp_path, env=environment
        )
        last = done.stderr.splitlines()[-1]
        assert done.returncode == status and "rename it" in last
        assert f"{tmp_path / own.removesuffix('/__init__.py')} hides" in last
