"""From a path to lines: standard input, compression, encodings and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import PurePath
from typing import IO

from bnb.errors import InputError
from bnb.formats import limits
from bnb.formats.deadline import watched
from bnb.formats.places import at, inside
from bnb.system.files import FilePath

_COMPRESSIONS: dict[bytes, Callable[..., IO[bytes] | gzip.GzipFile]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_NOT_TEXT = {
    rb"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip, bzip2 or xz",
    rb"(?s).{257}ustar[ \x00]": "a tar archive; unpack it and name the file inside",
}
_BYTE_ORDER_MARKS = {  # UTF-32's begin with UTF-16's, so they come first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROLS = [chr(code) for code in (*range(0x09), *range(0x0E, 0x20))]
_CHUNK_BYTES = 2**20
_BLOCK_CHARACTERS = 2**18  # whose arrays stay in the processor's cache


@dataclass(frozen=True)
class Text:
    content: str
    """Its lines end in a line feed, but for the last."""
    extension: str
    """In lower case, with its dot, and without that of the compression."""
    notes: tuple[str, ...]

    def blocks(self, first_line: int = 1) -> Iterator[str]:
        """Runs of whole lines, so that a large text is never held in pieces all at once."""

        def each(start: int) -> Iterator[str]:
            while (end := self.content.find("\n", start + _BLOCK_CHARACTERS)) >= 0:
                yield self.content[start:end]
                start = end + 1
            yield self.content[start:]

        start = 0
        for _ in range(first_line - 1):
            start = self.content.find("\n", start) + 1 or len(self.content)
        return watched(each(start), 1)

    def lines(self) -> Iterator[str]:
        return chain.from_iterable(block.split("\n") for block in self.blocks())

    def numbered(self, comments: tuple[str, ...] = ("%", "#")) -> Iterator[tuple[int, str]]:
        """Yield the number and the stripped text of each line that is not blank or a comment."""
        for number, line in enumerate(map(str.strip, self.lines()), 1):
            if line and not line.startswith(comments):
                yield number, line


@contextmanager
def opened(path: FilePath) -> Iterator[Text]:
    """Yield the text at `path`. Input errors raised in the block get the file's name."""
    name = os.fsdecode(path)
    with inside("standard input" if name == "-" else name):
        content, notes = _decode(_decompress(_load(name)))
        plain_name = re.sub(r"\.(gz|bz2|xz)$", "", name.lower())
        text = Text(_cleaned(content), PurePath(plain_name).suffix, notes)
        del content
        yield text


def _load(name: str) -> bytes:
    if "\0" in name:
        raise InputError("this is not a file name")
    try:
        with nullcontext(sys.stdin.buffer) if name == "-" else open(name, "rb") as stream:
            return _drain(stream)
    except OSError as error:
        raise InputError(f"cannot be read: {(error.strerror or str(error)).lower()}") from None


def _drain(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    data = io.BytesIO()
    for chunk in watched(iter(partial(stream.read, _CHUNK_BYTES), b""), 1):
        if data.tell() + len(chunk) > limits.MAX_BYTES:
            raise InputError(
                f"the text is past the limit of {limits.MAX_BYTES:,} bytes; "
                "keep only the edges and their weights"
            )
        data.write(chunk)
    return data.getvalue()


def _decompress(data: bytes) -> bytes:
    for magic, open_compressed in _COMPRESSIONS.items():
        if re.match(magic, data):
            try:
                with open_compressed(io.BytesIO(data)) as stream:
                    return _drain(stream)
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise InputError(
                    "the compressed data are damaged or cut off; copy the file again"
                ) from None
    return data


def _decode(data: bytes) -> tuple[str, tuple[str, ...]]:
    for magic, what in _NOT_TEXT.items():
        if re.match(magic, data):
            raise InputError(f"this is {what}")
    if encoding := _marked_encoding(data):
        try:
            return data.decode(encoding), ()
        except (UnicodeError, LookupError):
            raise InputError(
                f"the file is marked as {encoding} but does not read so; save it as UTF-8"
            ) from None
    with suppress(UnicodeError):
        return data.decode("utf-8"), ()
    _check_not_mixed(data)
    # Reading with the wrong code page misspells labels, but keeps different ones different.
    note = "not UTF-8: read as {}; if labels look wrong, save the file as UTF-8"
    with suppress(UnicodeError):
        return data.decode("cp1252"), (note.format("Windows-1252"),)
    return data.decode("latin-1"), (note.format("Latin-1"),)


def _check_not_mixed(data: bytes) -> None:
    """UTF-8 beside a code page would spell one label in two ways, and so split its vertex."""
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", "ignore")) - faults
    if valid and 2 * valid >= faults:  # Asian code pages give a few valid sequences by chance
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise at(line, "this is not UTF-8, but other text is; save the whole file as UTF-8")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if 8 * abs(even - odd) > len(data[:4096]):  # UTF-16 puts a zero beside each ASCII character
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"""<\?xml[^>]*encoding=["'](?!(?i:utf))([\w-]{1,30})""", data)
    return declared[1].decode() if declared else None


def _cleaned(content: str) -> str:
    # Joining files leaves byte-order marks inside, and DOS ends a file with Ctrl-Z.
    content = content.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a")
    if "\n" in content:
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n")
    content = content.replace("\r", "\n")
    if places := [place for place in map(content.find, _CONTROLS) if place >= 0]:
        line, control = content.count("\n", 0, min(places)) + 1, content[min(places)]
        raise at(line, f"the character {control!r} is not text; save the file as plain UTF-8")
    if content.count("\n") > limits.MAX_LINES:
        raise InputError(
            f"the text is past the limit of {limits.MAX_LINES:,} lines; keep only the edges"
        )
    return content
