"""A digest of all the source that a module's kernels may be built from."""

import hashlib
import re
from functools import cache
from pathlib import Path

import llvmlite
import numba
import numpy as np

ROOT = Path(__file__).parents[2]
_WITH_KERNELS = r"bounds|heuristics|bnb\.proof\.checker"
_IMPORT = re.compile(rf"^ *from ((?:{_WITH_KERNELS})[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


@cache
def source_digest(module: str) -> str:
    """Of all that the module's kernels may be built from, and of the tools that build them."""
    tools = [tool.__version__ for tool in (numba, llvmlite, np)]
    return short_hash(repr([tools, *map(_source, sorted(imported_by(module)))]))


def imported_by(module: str) -> set[str]:
    """The module, and those of ours that it imports, however indirectly."""
    found, waiting = {module}, [module]
    while waiting:
        new = _imports(waiting.pop()) - found
        found |= new
        waiting += new
    return found


@cache
def _imports(module: str) -> set[str]:
    names = set()
    for origin, listed in _IMPORT.findall(_source(module)):
        names.add(origin)
        if _file(origin).name == "__init__.py":
            names |= {f"{origin}.{name}" for name in re.findall(r"\w+", listed)}
    return {name for name in names if _file(name).exists()}


@cache
def _source(module: str) -> str:
    return _file(module).read_text("utf-8")


@cache
def _file(module: str) -> Path:
    path = ROOT.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]
