import os
import stat

import pytest

from bnb.system import locks
from bnb.system.files import atomic_write
from bnb.system.locks import locked

posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows cannot")


@posix_only
def test_the_folder_is_synced_once_the_file_has_its_name(tmp_path, monkeypatch):
    path, synced = tmp_path / "file", []
    monkeypatch.setattr(
        os,
        "fsync",
        lambda file: synced.append((stat.S_ISDIR(os.fstat(file).st_mode), path.exists())),
    )
    with atomic_write(path) as stream:
        stream.write(b"new")
    assert synced == [(False, False), (True, True)]


def test_a_lock_has_one_holder_and_leaves_no_file(tmp_path):
    with locked(tmp_path / "lock"):
        for _ in range(2):
            with pytest.raises(BlockingIOError), locked(tmp_path / "lock"):
                pass
    assert not list(tmp_path.iterdir())


@posix_only
def test_a_lock_on_a_file_that_was_just_removed_does_not_count(tmp_path, monkeypatch):
    path, lock = tmp_path / "lock", locks._lock

    def lock_too_late(descriptor):
        monkeypatch.undo()
        path.unlink()
        lock(descriptor)

    monkeypatch.setattr(locks, "_lock", lock_too_late)
    with locked(path), pytest.raises(BlockingIOError), locked(path):
        pass
