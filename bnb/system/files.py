"""Writing a file so that a failure leaves the old one whole."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]


def leaves_path(checkpoint: Path) -> Path:
    return checkpoint.with_name(checkpoint.name + ".leaves")


def lock_path(checkpoint: Path) -> Path:
    return Path(f"{checkpoint.resolve()}.lock")


def is_stream(path: FilePath) -> bool:
    """Is this a pipe, a device or a file that we were handed open? Those are never replaced."""
    return _descriptor(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


@contextmanager
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """Yield a stream whose bytes replace `path` only if the block ends well."""
    if is_stream(path):
        with _open_stream(path) as stream:
            yield stream
        return
    target = Path(path).resolve()
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    _sync_folder(target.parent)


def _descriptor(path: FilePath) -> int | None:
    """The open file that `path` names: as /dev/fd/N, or by being where stdout or stderr goes."""
    folder, name = os.path.split(path)
    if name.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
        return int(name)
    for descriptor in 1, 2:
        with suppress(OSError):
            named = os.stat(path)  # Windows gives every device and pipe the inode 0
            if named.st_ino and os.path.samestat(named, os.fstat(descriptor)):
                return descriptor
    return None


def _open_stream(path: FilePath) -> BinaryIO:
    """Opening a descriptor's file anew would empty it, or write over what is printed later."""
    if (descriptor := _descriptor(path)) is None:
        return open(path, "wb")
    for printed in filter(None, (sys.stdout, sys.stderr)):
        printed.flush()
    return open(descriptor, "wb", closefd=False)


def _sync_folder(folder: Path) -> None:
    """So that a rename outlasts a power cut. Windows and some file systems cannot."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
