"""Compiled kernels on disk, under names that hold a digest of all their source.

Numba's own cache looks at a kernel's file alone, though helpers and constants of other files are
built into it. As pip leaves the cache behind, an upgrade would then run a mix of two releases.
"""

import hashlib
import pickle
import re
import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

ROOT = Path(__file__).parents[2]
CHECKSUM_BYTES = hashlib.sha256().digest_size
_IMPORT = re.compile(r"^ *from ((?:bounds|heuristics)[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


class KernelCache(FunctionCache):
    """Whatever goes wrong here costs a compilation and nothing else."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        name = f"{function.__module__}.{function.__name__}"
        self._cache_file = _Files(Path(self.cache_path), name, source_digest(function.__module__))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):
            return super().load_overload(sig, target_context)
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


class _Files:
    """One checksummed file for each signature and processor. There is no index to fall behind."""

    def __init__(self, folder: Path, kernel: str, digest: str) -> None:
        self._folder, self._kernel, self._prefix = folder, kernel, f"{kernel}-{digest}-"

    def load(self, key: Any) -> Any:
        stored = self._path(key).read_bytes()
        checksum, body = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
        if hashlib.sha256(body).digest() != checksum:
            return None
        stored_key, data = pickle.loads(body)
        return data if stored_key == key else None

    def save(self, key: Any, data: Any) -> None:
        for other in self._folder.glob(f"{self._kernel}-*.kernel"):
            if not other.name.startswith(self._prefix):
                other.unlink(missing_ok=True)
        body, draft = dumps((key, data)), self._folder / f"{secrets.token_hex(8)}.tmp"
        try:
            draft.write_bytes(hashlib.sha256(body).digest() + body)
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        return self._folder / f"{self._prefix}{_digest(repr(key))}.kernel"


@cache
def source_digest(module: str) -> str:
    """Of all that the module's kernels may be built from, and of the tools that build them."""
    tools = [tool.__version__ for tool in (numba, llvmlite, np)]
    return _digest(repr([tools, *map(_source, sorted(imported_by(module)))]))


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


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]
