"""One process at a time. The operating system holds the lock, so it ends with the process."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_TAKEN = errno.EAGAIN, errno.EACCES


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold the file `path`, which is there only for this, or raise `BlockingIOError`."""
    while True:
        with path.open("ab") as file:
            _lock(file.fileno())
            if not _is_at(file.fileno(), path):
                continue  # its last holder removed it after we had opened it
            try:
                yield
            finally:
                if sys.platform == "win32":  # which removes no file that anyone has open
                    file.close()
                with suppress(OSError):
                    path.unlink()
            return


def _lock(descriptor: int) -> None:
    """On a file system that has no locks, as some network ones, this does nothing."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in _TAKEN:
            raise BlockingIOError from None


def _is_at(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False
