"""The folders show the design: imports run down the layers, and never in a circle."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = [
    ["bnb", "bnb.__main__"],
    ["bnb.cli"],
    ["bnb.api"],
    ["bnb.runs"],
    ["bnb.results"],
    ["bnb.search"],
    ["bnb.formats", "bnb.proof"],
    ["bnb.model"],
    ["bnb.system"],
    ["bnb.errors", "bnb.version"],
    ["heuristics"],
    ["bounds.counting"],
    ["bounds.spectral", "bounds.flows", "bounds.pricing"],
    ["bounds.evidence", "bounds.derived", "bounds.problem"],
    ["bounds.graphs"],
    ["bounds.instance", "bounds.pruning", "bounds.compiled", "bounds"],
]
"""From the top. A module may import its own part, and the layers below."""
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
TREES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text("utf-8")
    )
    for package in ("bnb", "heuristics", "bounds")
    for path in (ROOT / package).rglob("*.py")
}


def imports(module):
    """Those inside functions and those for the type checker count too."""
    names = set()
    for statement in ast.walk(TREES[module]):
        if isinstance(statement, ast.Import):
            names |= {alias.name for alias in statement.names}
        elif isinstance(statement, ast.ImportFrom):
            inner = [f"{statement.module}.{alias.name}" for alias in statement.names]
            names |= {name if name in TREES else statement.module for name in inner}
    return names & TREES.keys()


def part(module):
    return "heuristics" if module.startswith("heuristics") else ".".join(module.split(".")[:2])


def test_imports_run_down_the_layers():
    for module in TREES:
        for other in imports(module):
            below = DEPTH[part(other)] > DEPTH[part(module)]
            assert below or part(other) == part(module), f"{module} imports {other}"


def test_imports_run_down_the_folders_of_the_formats():
    folders = ["reader", "detection", "objects", "vertices", "parsers", "listing", "text"]
    depth = {f"bnb.formats.{folder}": depth for depth, folder in enumerate(folders)}
    places = {module: depth.get(".".join(module.split(".")[:3])) for module in TREES}
    for module, place in places.items():
        below = [places[other] for other in imports(module) if places[other] is not None]
        assert place is None or min(below, default=place) >= place, module


def test_only_the_catalogue_knows_the_bounds():
    def folder(module):
        return (module.split(".") + [""] * 2)[2] if part(module) == "bnb.search" else None

    core = "bound", "owner", "schedule", "state", "improving", "start", "storage", "workers"
    for module in [module for module in TREES if folder(module) in core]:
        known = {folder(other) for other in imports(module)} - {None}
        assert known <= {*core, "parameters", "catalogue"}, module


def test_no_modules_import_each_other_in_a_circle():
    order = list(TopologicalSorter({module: imports(module) for module in TREES}).static_order())
    assert len(order) == len(TREES)


def test_the_checker_stands_apart_from_the_solver():
    allowed = "bnb.proof.checker", "bnb.proof.records", "bnb.errors", "bnb.model.graph"
    for module in [module for module in TREES if module.startswith(allowed)]:
        trusted = imports(module) - {"bnb.proof.hints", "bnb.proof.replay"}
        trusted -= {"bnb.system.cores", "bounds.compiled"}  # tools, which hold no mathematics
        assert all(other.startswith(allowed) for other in trusted), module


def test_no_two_public_classes_share_a_name():
    classes = [s.name for tree in TREES.values() for s in tree.body if isinstance(s, ast.ClassDef)]
    assert not [name for name, count in Counter(classes).items() if count > 1 and name[0] != "_"]


@pytest.mark.parametrize("package", ["bnb", "bounds"])
def test_few_files_lie_loose(package):
    assert sum(path.is_file() for path in (ROOT / package).iterdir()) <= 8
