"""The bytes of a proof: one line of text, then records in a series of gzip members."""

import gzip
import hashlib
import re
import struct
import zlib
from collections.abc import Iterator, Sequence
from io import BufferedIOBase
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from bnb.errors import ProofError
from bnb.model.graph import Graph

VERSION = 3
"""Each version only adds records to the one before."""
_FIRST_LINES = [b"solve-exact proof %d\n" % version for version in range(1, VERSION + 1)]
FIRST_LINE = _FIRST_LINES[-1]

HEADER, SPECTRAL, PACKING, ENUMERATED, UNBALANCED, END = b"H", b"S", b"P", b"E", b"U", b"."
ROUTING, MANY_SOURCE, SPARSE = b"R", b"M", b"L"
ORBIT, TABLE, ALL_PAIRS, SPLIT = b"O", b"T", b"A", b"D"
PARTS_HEADER, RULES_HEADER, BALLS, PRICES = b"K", b"G", b"B", b"C"
OVERLAYS, PRIOR = b"W", b"F"
FLOWS = ROUTING, OVERLAYS, BALLS, PRIOR
"""The recipes of the many-source flow."""
PRICED_TREE, PAIR, PAIR_ORBIT, DECIDED, PRICED_LEAF = b"N", b"Y", b"X", b"Z", b"Q"
PRICINGS = PRICING, SPECTRUM, DOLLS, TILING = b"V", b"s", b"J", b"I"
PRICED = PRICED_TREE, PAIR, PAIR_ORBIT, DECIDED, PRICED_LEAF, *PRICINGS
NOT_IN_A_BISECTION = HEADER, PARTS_HEADER, RULES_HEADER, BALLS, PRICES, *PRICED
"""After its header."""

# A record is its tag, some scalars (a `struct` format), and arrays that each follow their length.
LAYOUTS = {
    # digest, low, high, mirrored, value; fixed, sides, bound, group sizes, group edges
    HEADER: ("<32sqq?q", ("<i1", "<i1", "<i8", "<i4", "<i4")),
    # group, rho, cap, clique width; path, diagonal, cliques, gamma
    SPECTRAL: ("<IdqB", ("<i4", "<f8", "<i2", "<f4")),
    # group; path lengths, paths, prices
    PACKING: ("<I", ("<i4", "<i4", "<f8")),
    # group; path
    ENUMERATED: ("<I", ("<i4",)),
    UNBALANCED: ("<I", ("<i4",)),
    # seen, workers, even; rounds
    ROUTING: ("<IH?", ("u1",)),
    # seen, workers, even; rounds, overlays
    OVERLAYS: ("<IH?", ("u1", "u1")),
    # unit; congestion
    PRIOR: ("<d", ("<u2",)),
    # records
    MANY_SOURCE: ("<I", ()),
    # rho, memory; y
    SPARSE: ("<dq", ("<f8",)),
    # path, orbit, permutations
    ORBIT: ("", ("<i4", "<i4", "<i4")),
    # classes
    TABLE: ("", ("<i4",)),
    # permutations, orders
    ALL_PAIRS: ("", ("<i4", "<i4")),
    # group, donor
    SPLIT: ("<II", ()),
    # digest, parts, least, most; blocks, bound
    PARTS_HEADER: ("<32sIqq", ("<i4", "<i8")),
    # digest, parts, connected, mirrored, value;
    # least, most, fixed, together, blocks, bound, group sizes, group edges
    RULES_HEADER: ("<32sI??q", ("<i8", "<i8", "<i4", "<i4", "<i4", "<i8", "<i4", "<i4")),
    # seen, workers; steps, shifts, sources in each round, sources
    BALLS: ("<IH", ("<f8", "<f8", "<i4", "<i4")),
    # cap, shift, least; prices
    PRICES: ("<qbq", ("<i8",)),
    # cap, shift
    PRICED_TREE: ("<qb", ()),
    # u, v
    PAIR: ("<II", ()),
    # pairs, permutations
    PAIR_ORBIT: ("", ("<i4", "<i4")),
    DECIDED: ("", ()),
    # offsets, prices
    PRICED_LEAF: ("", ("<i8", "<i8")),
    # kind; path, steps, multipliers
    PRICING: ("<I", ("<i4", "<i4", "<i8")),
    # kind, penalty, rho, cap, clique width; path, diagonal, cliques, gamma
    SPECTRUM: ("<IqdqB", ("<i4", "<f8", "<i2", "<f4")),
    # kind, penalty, unit, share; order, dolls
    DOLLS: ("<IqqB", ("<i4", "<i8")),
    # kind, least, limit, penalty, unit, share; order, dolls, dealing
    TILING: ("<IqqqqB", ("<i4", "<i8", "<i4")),
    END: ("", ()),
}

Record: TypeAlias = tuple[bytes, list[Any]]

MAX_ARRAY = 2**25
"""Entries in one array, so that a damaged length cannot exhaust the memory."""


def digest(graph: Graph) -> bytes:
    """Identify the graph's edges and weights. Labels play no part."""
    columns = graph.edge_weights, graph.node_weights, *graph.further_weights
    numbers = [len(graph.node_weights.units), len(graph.ends)]
    numbers += [number for weights in columns for number in weights.unit.as_integer_ratio()]
    sha = hashlib.sha256(" ".join(f"{number:x}" for number in numbers).encode() + b"\n")
    for array in graph.ends, *(weights.units for weights in columns):
        sha.update(np.asarray(array, "<i8").tobytes())
    return sha.digest()


def pack(tag: bytes, scalars: Sequence[Any] = (), arrays: Sequence[ArrayLike] = ()) -> bytes:
    """One record, not yet compressed."""
    layout, dtypes = LAYOUTS[tag]
    parts = [tag, struct.pack(layout, *scalars)]
    for values, dtype in zip(arrays, dtypes, strict=True):
        array = np.asarray(values, dtype)
        parts += [struct.pack("<I", array.size), array.tobytes()]
    return b"".join(parts)


def compress(records: bytes) -> bytes:
    return gzip.compress(records, compresslevel=1, mtime=0)


def read(file: BufferedIOBase) -> Iterator[Record]:
    """Yield the tag and fields of each record before the end mark."""
    line = file.readline(40)
    if line not in _FIRST_LINES:
        if other := re.fullmatch(rb"solve-exact proof (\d+)\n", line):
            raise ProofError(
                f"the proof has format version {int(other[1])}, and this release reads up to "
                f"{VERSION}: upgrade solve-exact"
            )
        raise ProofError("this is not a proof file: make one with --proof")
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as stream:
            while (tag := _take(stream, 1)) != END:
                yield tag, _fields(stream, tag)
            if stream.read(1):
                raise ProofError("the proof is damaged: data follows its end mark")
    except EOFError:
        raise ProofError("the proof is cut off") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise ProofError(f"the proof is damaged: {error}") from None


def _fields(stream: BufferedIOBase, tag: bytes) -> list[Any]:
    if tag not in LAYOUTS:
        raise ProofError(f"the proof is damaged: no record has the tag 0x{tag.hex()}")
    layout, dtypes = LAYOUTS[tag]
    fields = list(struct.unpack(layout, _take(stream, struct.calcsize(layout))))
    for dtype in dtypes:
        size = int.from_bytes(_take(stream, 4), "little")
        if size > MAX_ARRAY:
            raise ProofError(f"the proof is damaged: an array of {size} entries is too long")
        fields.append(np.frombuffer(_take(stream, size * np.dtype(dtype).itemsize), dtype))
    return fields


def _take(stream: BufferedIOBase, size: int) -> bytes:
    data = stream.read(size)
    if len(data) < size:
        raise EOFError
    return data
