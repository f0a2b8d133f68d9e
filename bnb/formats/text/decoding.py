"""From bytes to lines: encodings and line ends."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from itertools import chain

from bnb.errors import InputError
from bnb.formats import limits
from bnb.formats.deadline import watched, watching
from bnb.formats.places import at, inside
from bnb.formats.text.unpacking import TAR, ZIP, File, unpacked
from bnb.system.files import FilePath

_NOT_TEXT = {
    ZIP: "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    TAR: "a tar archive inside another archive; unpack it and name the file inside",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip, bzip2 or xz",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or RAR archive; unpack it and name the file inside",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never loaded; save the graph as text",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file; save the matrix as Matrix Market",
    rb"PAR1\x15|ARROW1\x00": "a Parquet or Arrow table; save it as CSV",
    rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\x00": "a Stata table; save it as CSV",
    rb"\x89HDF|SQLite format 3\x00": "an HDF5 or SQLite database; save the edges as CSV",
}
_COMMENT = re.compile(rb"(?:^|(?<=[\r\n]))((?:\xef\xbb\xbf)?(?:[\d. \t]*[ \t])?)([%#][^\r\n]*)")
_BYTE_ORDER_MARKS = {  # UTF-32's begin with UTF-16's, so they come first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROLS = [chr(code) for code in (*range(0x09), *range(0x0E, 0x20))]
_BLOCK_CHARACTERS = 2**18  # whose arrays stay in the processor's cache


@dataclass(frozen=True)
class Text:
    content: str
    """Its lines end in a line feed, but for the last."""
    extension: str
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
    with naming(path):
        yield text_of(unpacked(os.fsdecode(path)))


def naming(path: FilePath) -> AbstractContextManager[None]:
    name = os.fsdecode(path)
    return inside("standard input" if name == "-" else name)


def text_of(file: File) -> Text:
    content, notes = _decode(file.data)
    return Text(_cleaned(content), file.extension, file.notes + notes)


def _decode(data: bytes) -> tuple[str, tuple[str, ...]]:
    for magic, what in _NOT_TEXT.items():
        if re.match(magic, data):
            raise InputError(f"this is {what}")
    encoding = _marked_encoding(data)
    if encoding in (None, "utf-8"):
        with suppress(UnicodeError):
            return data.decode("utf-8"), ()
        with suppress(UnicodeError):  # the code page of a comment does not matter
            return _COMMENT.sub(watching(_in_ascii), data).decode("utf-8"), ()
    if encoding:
        try:
            return data.decode(encoding), ()
        except (UnicodeError, LookupError):
            raise InputError(
                f"the file is marked as {encoding} but does not read so; save it as UTF-8"
            ) from None
    _check_not_mixed(data)
    # Reading with the wrong code page misspells labels, but keeps different ones different.
    note = "not UTF-8: read as {}; if labels look wrong, save the file as UTF-8"
    with suppress(UnicodeError):
        return data.decode("cp1252"), (note.format("Windows-1252"),)
    return data.decode("latin-1"), (note.format("Latin-1"),)


def _in_ascii(comment: re.Match[bytes]) -> bytes:
    return comment[1] + re.sub(rb"[^\t -~]", b"?", comment[2])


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
