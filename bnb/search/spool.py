"""A proof's leaves, kept on disk until the claim is known."""

import os
import struct
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO

from bnb.search.jobs import Chunk
from bounds.pruning import closes

_HEADER = struct.Struct("<qdq")
"""The tree's serial number, the chunk's bound, and its length."""


class Spool:
    """An append-only file. What a full disk refuses waits in memory."""

    def __init__(self, file: BinaryIO, length: int = 0, checksum: int = 0) -> None:
        self.file, self.length, self.checksum = file, length, checksum
        self._waiting: deque[bytes] = deque()

    def add(self, tree: int, chunks: list[Chunk]) -> None:
        self._waiting += [_HEADER.pack(tree, bound, len(data)) + data for bound, data in chunks]
        with suppress(OSError):
            self._flush()

    def sync(self) -> None:
        """Raise OSError unless all that was added is on the disk."""
        self._flush()
        os.fsync(self.file.fileno())

    def _flush(self) -> None:
        while self._waiting:
            record, written = self._waiting[0], 0
            self.file.seek(self.length)
            while written < len(record):
                written += self.file.write(record[written:])
            self.length += len(record)
            self.checksum = zlib.crc32(self._waiting.popleft(), self.checksum)

    def is_intact(self) -> bool:
        self.file.seek(0)
        checksum, left = 0, self.length
        while left and (block := self.file.read(min(left, 2**20))):
            checksum, left = zlib.crc32(block, checksum), left - len(block)
        return left == 0 and checksum == self.checksum

    def chunks(self, tree: int, claim: int) -> Iterator[bytes]:
        """Those of this tree that hold for this claim. Reading them to the end closes the file.

        They cover the tree: a node that is still open lies below a leaf that gave it its bound.
        """
        with self.file:
            for record in self._records():
                serial, bound, _ = _HEADER.unpack_from(record)
                if serial == tree and closes(bound, claim):
                    yield record[_HEADER.size :]

    def _records(self) -> Iterator[bytes]:
        self.file.seek(0)
        while self.file.tell() < self.length:
            header = self.file.read(_HEADER.size)
            yield header + self.file.read(_HEADER.unpack(header)[2])
        yield from self._waiting
