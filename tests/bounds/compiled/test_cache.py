"""The cache of compiled kernels, as upgrades, damage and full disks treat it."""

import ast
import os
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

from bounds.compiled import digest

ROOT = Path(__file__).parents[3]
PACKAGES = "bounds", "heuristics"
KERNEL = """
from bounds.compiled import kernel
from bounds.middle import scaled

@kernel
def answer(x):
    return scaled(x)
"""
MIDDLE = """
from bounds.compiled import helper
from bounds.factor import FACTOR

@helper
def scaled(x):
    return FACTOR * x
"""
ASK = "from bounds.sample import answer as f; print(f(1), len(f.stats.cache_hits))"


@pytest.fixture
def source(tmp_path):
    """The project, with one more kernel that takes a constant from two files away."""
    tree = tmp_path / "source"
    for package in ("bnb", *PACKAGES):
        shutil.copytree(ROOT / package, tree / package, ignore=shutil.ignore_patterns("__pyc*"))
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, tree)
    for name, text in ("sample", KERNEL), ("middle", MIDDLE), ("factor", "FACTOR = 2"):
        (tree / "bounds" / f"{name}.py").write_text(text)
    return tree


def ask(folder, python=sys.executable, before=""):
    """The kernel's answer, and whether it came from the cache."""
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [python, "-c", before + ASK]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return tuple(map(int, done.stdout.split()))


@pytest.mark.skipif(os.name != "posix", reason="uses a POSIX environment's layout")
def test_an_upgrade_by_pip_never_runs_the_old_kernels(source, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "env"], check=True)
    python, site = tmp_path / "env/bin/python", next(tmp_path.glob("env/lib/*/site-packages"))
    (site / "libraries.pth").write_text("\n".join(p for p in sys.path if "site-packages" in p))
    install = [python, "-m", "pip", "install", "-q", "--no-deps", "--no-index"]
    install += ["--no-build-isolation", "--force-reinstall", source]

    subprocess.run(install, check=True, capture_output=True)
    assert [ask(tmp_path, python), ask(tmp_path, python)] == [(2, 0), (2, 1)]
    (source / "bounds/factor.py").write_text("FACTOR = 3")
    subprocess.run(install, check=True, capture_output=True)
    (old,) = site.glob("bounds/__pycache__/*.kernel")
    assert ask(tmp_path, python) == (3, 0)
    assert not old.exists()


def test_a_damaged_file_costs_one_compilation(source):
    ask(source)
    (stored,) = source.glob("bounds/__pycache__/*.kernel")
    data = bytearray(stored.read_bytes())
    data[len(data) // 3] ^= 1
    for damaged in data, data[:100]:
        stored.write_bytes(damaged)
        assert ask(source) == (2, 0)
    assert ask(source) == (2, 1)


@pytest.mark.skipif(os.name != "posix", reason="limits the size of files")
def test_a_full_disk_costs_only_the_compilation(source):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))\n"
    assert ask(source, before="import sys; sys.dont_write_bytecode = True\n" + full) == (2, 0)
    assert not [*source.rglob("*.kernel"), *source.rglob("*.tmp")]


READ_ONLY = """
import os, sys
def refuse_writing(event, arguments):  # as permissions do not bind every user
    if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        if str(arguments[0]).startswith(os.getcwd()):
            raise OSError("read-only file system")
sys.addaudithook(refuse_writing)
os.environ.update({environment!r})
"""


def test_a_read_only_installation_is_read_and_never_written(source, tmp_path):
    def as_user(**environment):
        return ask(source, before=READ_ONLY.format(environment=environment))

    home = dict.fromkeys(["XDG_CACHE_HOME", "LOCALAPPDATA"], str(tmp_path / "home"))
    nowhere = dict.fromkeys(home, str(source))
    assert ask(source) == (2, 0)
    assert as_user(**nowhere) == as_user(NUMBA_CACHE_DIR=str(tmp_path / "chosen")) == (2, 1)
    (source / "bounds/factor.py").write_text("FACTOR = 30")
    assert [as_user(**home), as_user(**home), as_user(**nowhere)] == [(30, 0), (30, 1), (30, 0)]


MOVED = """
import builtins
def without_internals(name, scope=None, *rest, plain=builtins.__import__, **more):
    is_ours = (scope or {}).get("__name__", "").startswith(("bnb", "bounds", "heuristics"))
    if is_ours and name.startswith("numba.") and name != "numba.extending":
        raise ImportError(name)
    return plain(name, scope, *rest, **more)
builtins.__import__ = without_internals
import bnb.search.warm_up
bnb.search.warm_up._exercise_all([lambda: __import__("bounds.sample")], None, print)
"""


def test_a_move_of_numbas_internals_costs_a_compilation(source):
    assert [ask(source), ask(source, before=MOVED)] == [(2, 0), (2, 0)]


def test_every_library_that_kernels_import_is_declared():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    imported = {
        name.partition(".")[0]
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for name in ([node.module] if hasattr(node, "module") else [a.name for a in node.names])
    }
    providers = packages_distributions()
    libraries = {providers[name][0] for name in imported - {*PACKAGES, *sys.stdlib_module_names}}
    assert "llvmlite" in libraries and libraries <= {line.partition(">=")[0] for line in declared}


def test_a_digest_covers_every_module_that_is_imported():
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        named = set()
        for statement in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(statement, ast.Import):
                named |= {alias.name for alias in statement.names}
            elif isinstance(statement, ast.ImportFrom):
                assert not statement.level, module
                named |= {
                    statement.module,
                    *(f"{statement.module}.{a.name}" for a in statement.names),
                }
        ours = {name for name in named if name.startswith(PACKAGES) and digest._file(name).exists()}
        assert ours <= digest.imported_by(module), module
