"""Compiled kernels on disk, under names that hold a digest of all their source.

Numba's own cache looks at a kernel's file alone, though helpers and constants of other files are
built into it. As pip leaves the cache behind, an upgrade would then run a mix of two releases.
Nor does Numba read a folder that it cannot write.

This rests on Numba's internals. Each use of them is guarded, imports too, so whatever goes wrong
here costs a compilation and nothing else.
"""

import hashlib
import os
import pickle
import secrets
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from bounds.compiled.digest import short_hash, source_digest

CHECKSUM_BYTES = hashlib.sha256().digest_size


def attach_cache(dispatcher: Any, function: Callable[..., Any]) -> None:
    with suppress(Exception):
        dispatcher._cache = _KernelCache(function, dispatcher._cache)


class _KernelCache:
    """One checksummed file for each signature and processor. There is no index to fall behind."""

    def __init__(self, function: Callable[..., Any], null_cache: Any) -> None:
        self._null_cache = null_cache
        self._package = Path(function.__code__.co_filename).parent
        self._kernel = f"{function.__module__}.{function.__name__}"
        self._prefix = f"{self._kernel}-{source_digest(function.__module__)}-"

    def __getattr__(self, name: str) -> Any:
        """All else that Numba asks of a cache is left to the one that does nothing."""
        return getattr(self._null_cache, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        for folder in _folders(self._package):
            with suppress(Exception):
                from numba.core.compiler import CompileResult

                context.refresh()
                stored = (folder / self._name(signature, context.codegen())).read_bytes()
                checksum, body = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
                if hashlib.sha256(body).digest() == checksum:
                    return CompileResult._rebuild(context, *pickle.loads(body))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            from numba.core.serialize import dumps

            if compiled.library.has_dynamic_globals:  # addresses that only this process has
                return
            folder = next(filter(_is_writable, _folders(self._package)))
            for other in folder.glob(f"{self._kernel}-*.kernel"):
                if not other.name.startswith(self._prefix):
                    other.unlink(missing_ok=True)
            _write(folder / self._name(signature, compiled.codegen), dumps(compiled._reduce()))

    def _name(self, signature: Any, codegen: Any) -> str:
        key = signature, codegen.magic_tuple(), sys.implementation.cache_tag
        return f"{self._prefix}{short_hash(repr(key))}.kernel"


def _write(path: Path, body: bytes) -> None:
    draft = path.with_name(f"{secrets.token_hex(8)}.tmp")
    try:
        draft.write_bytes(hashlib.sha256(body).digest() + body)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@cache
def _folders(package: Path) -> list[Path]:
    """Where a package's kernels are looked for. They are saved in the first that is writable."""
    beside, own = package / "__pycache__", f"{package.name}-{short_hash(str(package))}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        first = Path(chosen, own)
        if _is_writable(first):  # it replaces our folder, unless that came with the installation
            return [first] if _is_writable(beside) else [first, beside]
    home = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    users = Path(home or os.path.expanduser("~/.cache"), "solve-exact", own)
    return [beside, users] if users.is_absolute() else [beside]


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
