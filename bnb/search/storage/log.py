"""The log of a proof: its chunks, kept on disk until the claim is known."""

import os
import struct
import tempfile
import zlib
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from bnb.errors import InputError
from bnb.search.bound import Chunk
from bnb.system.files import leaves_path
from bounds.pruning import closes

_HEADER = struct.Struct("<qdq")
"""A chunk's key, bound and length."""


class ProofLog:
    """An append-only file. What a full disk refuses waits in memory."""

    def __init__(self, file: BinaryIO, length: int = 0, checksum: int = 0) -> None:
        self._file, self.length, self.checksum = file, length, checksum
        self._waiting: deque[bytes] = deque()

    @classmethod
    def new(cls, checkpoint: Path | None) -> "ProofLog":
        try:
            if checkpoint:
                return cls(leaves_path(checkpoint).open("w+b", buffering=0))
            return cls(tempfile.TemporaryFile(buffering=0))
        except OSError as error:
            raise InputError(f"cannot keep the proof's leaves on disk: {error}") from None

    @property
    def end(self) -> int:
        """The length, with what waits."""
        return self.length + sum(map(len, self._waiting))

    def add(self, chunks: list[Chunk]) -> None:
        self._waiting += [_HEADER.pack(key, bound, len(data)) + data for key, data, bound in chunks]
        with suppress(OSError):
            self._flush()

    def sync(self) -> None:
        """Raise OSError unless all that was added is on the disk."""
        self._flush()
        os.fsync(self._file.fileno())

    def close(self) -> None:
        self._file.close()

    def is_intact(self) -> bool:
        self._file.seek(0)
        checksum, left = 0, self.length
        while left and (block := self._file.read(min(left, 2**20))):
            checksum, left = zlib.crc32(block, checksum), left - len(block)
        return left == 0 and checksum == self.checksum

    def chunks(self, sources: Sequence[int | bytes], end: int, claim: int) -> Iterator[bytes]:
        """Those that are cited, lie before `end` and hold for this claim. Then the file closes.

        They cover a tree: a node that is still open lies below a leaf that gave it its bound.
        """
        with self._file:
            unwritten, places, place = b"".join(self._waiting), defaultdict(list), 0
            while place < end:
                key, bound, size = _HEADER.unpack(self._read(place, _HEADER.size, unwritten))
                if closes(bound, claim):
                    places[key].append((place + _HEADER.size, size))
                place += _HEADER.size + size
            for source in sources:
                if isinstance(source, bytes):
                    yield source
                else:
                    yield from (self._read(*where, unwritten) for where in places[source])

    def _read(self, place: int, size: int, unwritten: bytes) -> bytes:
        if place >= self.length:
            return unwritten[place - self.length : place - self.length + size]
        self._file.seek(place)
        return self._file.read(size)

    def _flush(self) -> None:
        while self._waiting:
            record, written = self._waiting[0], 0
            self._file.seek(self.length)
            while written < len(record):
                written += self._file.write(record[written:])
            self.length += len(record)
            self.checksum = zlib.crc32(self._waiting.popleft(), self.checksum)
