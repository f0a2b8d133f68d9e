"""From a path to bytes: standard input, compression and archives. Nothing goes to the disk."""

import bz2
import gzip
import io
import lzma
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import PurePosixPath
from typing import IO, NamedTuple

from bnb.errors import InputError
from bnb.formats import limits
from bnb.formats.deadline import watched
from bnb.model.words import counted, quoted

ZIP = rb"PK(\x03\x04|\x05\x06)"
TAR = rb"(?s).{257}ustar[ \x00]"
_COMPRESSIONS: dict[bytes, Callable[..., IO[bytes] | gzip.GzipFile]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_WORKBOOK_PART = re.compile(r"\[Content_Types\]\.xml|META-INF/manifest\.xml|Index/Document\.iwa")
_PAPERWORK = re.compile(
    r"(.*/)?(\.[^/]*|(readme|licen[cs]e|copying|citation)[^/]*|[^/]*\.(md|html?|pdf|png|jpg|bib))",
    re.I,
)
_CHUNK_BYTES = 2**20


class File(NamedTuple):
    data: bytes
    name: str
    notes: tuple[str, ...] = ()

    @property
    def extension(self) -> str:
        """In lower case, with its dot, and without that of the compression."""
        return PurePosixPath(re.sub(r"\.(gz|bz2|xz)$", "", self.name.lower())).suffix


def unpacked(name: str) -> File:
    """The file of this name, or the one that it holds if it is an archive."""
    file = File(_decompress(_load(name)), name)
    if re.match(ZIP, file.data):
        return _from_zip(file)
    return _from_tar(file) if re.match(TAR, file.data) else file


def drain(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    data = io.BytesIO()
    for chunk in watched(iter(partial(stream.read, _CHUNK_BYTES), b""), 1):
        limits.check_bytes(data.tell() + len(chunk))
        data.write(chunk)
    return data.getvalue()


@contextmanager
def expecting_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except RuntimeError:
        raise InputError(
            "the archive is encrypted, or packed by a rare method; unpack it and name the file"
        ) from None
    except (
        OSError,
        EOFError,
        ValueError,
        zlib.error,
        lzma.LZMAError,
        zipfile.BadZipFile,
        tarfile.TarError,
    ):
        raise InputError(
            "the compressed data are damaged or cut off; copy the file again"
        ) from None


def _load(name: str) -> bytes:
    if "\0" in name:
        raise InputError("this is not a file name")
    try:
        with nullcontext(sys.stdin.buffer) if name == "-" else open(name, "rb") as stream:
            return drain(stream)
    except OSError as error:
        raise InputError(f"cannot be read: {(error.strerror or str(error)).lower()}") from None


def _decompress(data: bytes) -> bytes:
    for magic, open_compressed in _COMPRESSIONS.items():
        if re.match(magic, data):
            with expecting_damage(), open_compressed(io.BytesIO(data)) as stream:
                return drain(stream)
    return data


def _from_zip(file: File) -> File:
    with expecting_damage(), zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/")]
        if any(map(_WORKBOOK_PART.fullmatch, names)):
            raise InputError(
                "this is a spreadsheet's workbook (Excel, OpenDocument or Numbers); "
                "save the sheet as CSV"
            )
        if "format.npy" in names:  # the arrays of one SciPy matrix belong together
            return file
        name = _graph_among(names)
        limits.check_bytes(archive.getinfo(name).file_size)
        with archive.open(name) as stream:
            return _member(stream, name, len(names))


def _from_tar(file: File) -> File:
    with expecting_damage(), tarfile.open(fileobj=io.BytesIO(file.data), mode="r:") as archive:
        names = [member.name for member in watched(archive) if member.isfile()]
        name = _graph_among(names)
        stream = archive.extractfile(name)
        assert stream is not None, "it is a plain file"
        return _member(stream, name, len(names))


def _member(stream: IO[bytes], name: str, count: int) -> File:
    others = f", and not its {counted(count - 1, 'other file')}" * (count > 1)
    note = f"from the archive's {quoted(PurePosixPath(name).name)}{others}"
    return File(_decompress(drain(stream)), name, (note,))


def _graph_among(names: list[str]) -> str:
    files = [name for name in names if not _PAPERWORK.fullmatch(name)]
    konect = [name for name in files if PurePosixPath(name).name.startswith("out.")]
    shortest = min(sorted(files), key=len, default="")
    graphs = konect or [name for name in files if not _accompanies(name, shortest)]
    if len(graphs) == 1:
        return graphs[0]
    if not graphs:
        raise InputError("the archive holds no graph; check that it is the right one")
    raise InputError(
        f"the archive holds several files that may be the graph, such as {quoted(graphs[0])} and "
        f"{quoted(graphs[1])}; unpack it and name one"
    )


def _accompanies(name: str, main: str) -> bool:
    """SuiteSparse ships x/x_coord.mtx beside x/x.mtx, and x.txt describes x.gml."""
    path = PurePosixPath(main)
    if path.suffix in (".mtx", ".rb") and path.stem == path.parent.name:
        return name.startswith(f"{main.removesuffix(path.suffix)}_")
    return path.suffix == ".gml" and name == f"{main.removesuffix(path.suffix)}.txt"
