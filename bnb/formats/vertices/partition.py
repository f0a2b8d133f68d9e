"""A partition's blocks: numbering them, and telling how many there are."""

import os
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bnb.errors import InputError
from bnb.formats.places import inside
from bnb.formats.text.decoding import naming
from bnb.formats.text.numerals import is_missing, is_number
from bnb.formats.text.unpacking import unpacked
from bnb.formats.vertices.entries import Given, given_in_file, given_in_object
from bnb.formats.vertices.order import partition_cautions
from bnb.formats.vertices.values import Entry, Vertices, assigned, side_number
from bnb.model.graph import Graph
from bnb.model.words import counted, quoted
from bnb.system.files import FilePath, atomic_write

_SIDE_NAMES = [0, 1], [1, 2], [1, -1]  # for V1 and V2; the first pair that fits is taken
_COUNT_IN_NAME = re.compile(r"(?:\.[en]?part\.?|^tmppartition)(\d{1,9})(?:\.|$)")  # METIS, KaHIP


class Blocks(NamedTuple):
    of: NDArray[np.int64]
    """Each vertex's block, from 0. Of two, V1 is the first."""
    parts: int


def as_blocks(
    graph: Graph, partition: Any, parts: int | None = None, notes: list[str] | None = None
) -> Blocks:
    """Read a partition into so many parts, or with None, into as many as it names.

    `partition` is a path, or one of the objects that docs/certifying.md lists. A doubt about its
    meaning is added to `notes`.
    """
    name = os.fsdecode(partition) if isinstance(partition, str | os.PathLike) else None
    with inside("partition") if name is None else naming(name):
        if name is None:
            given = given_in_object(partition, Vertices(graph))
        else:
            given = given_in_file(unpacked(name), Vertices(graph))
        numbers = _numbers(given.entries)
        blocks = _blocks(graph, given, numbers, parts)
    doubts = [] if parts else _doubts_on_count(blocks, set(numbers), name or "")
    if given.is_by_position:
        doubts += partition_cautions(graph, blocks.of, is_file=name is not None)
    if notes is not None:
        notes += doubts
    return blocks


def write_partition(path: FilePath, blocks: ArrayLike) -> None:
    """Write the block number of each vertex on a line of its own, as METIS does."""
    with atomic_write(path) as stream:
        stream.write("".join(f"{block:d}\n" for block in np.asarray(blocks).tolist()).encode())


def _numbers(entries: list[Entry]) -> list[int]:
    """The number of each entry's block. Blocks that all have names count up in sorted order."""
    are_named = all(_is_name(value) for *_, value in entries[:1])
    keys: list[Any] = []
    for place, _, value in entries:
        key = (str(value).strip() if _is_name(value) else None) if are_named else side_number(value)
        if key is None:
            raise InputError(
                f"{place}: {quoted(value)} is not a block; give all a whole number, or all a name"
            )
        keys.append(key)
    return np.unique(keys, return_inverse=True)[1].tolist() if are_named else keys


def _is_name(value: object) -> bool:
    text = value.strip() if isinstance(value, str) else ""
    return bool(text) and not is_number(text) and not is_missing(text)


def _blocks(graph: Graph, given: Given, numbers: list[int], parts: int | None) -> Blocks:
    used = set(numbers)
    found = given.listed or len(used)
    count = max(parts or found, 2)
    if parts and max(len(used), found * (parts > 2)) > parts:
        _refuse_surplus(given, numbers, found, parts)
    names = next((pair for pair in _SIDE_NAMES if count == 2 and used <= set(pair)), None)
    if names is None:
        for (place, _, value), number in zip(given.entries, numbers, strict=True):
            if number < 0:
                raise InputError(
                    f"{place}: {quoted(value)} is not a block; number them from 0 or 1"
                )
            if parts == 2 and 0 in used and number > 1:
                raise InputError(f"{place}: {quoted(value)} is not a side here; check --parts")
        runs = range(count), range(1, count + 1)
        names = next((list(run) for run in runs if used <= set(run)), sorted(used))
    block_of = {name: block for block, name in enumerate(names)}
    word, twice = ("side", "on both sides") if count == 2 else ("block", "in two blocks")
    blocks = assigned(graph, given.entries, [block_of[number] for number in numbers], twice)
    if len(missing := np.flatnonzero(blocks < 0)):
        others = f", nor have {len(missing) - 1:,} more" * (len(missing) > 1)
        label = quoted(graph.labels[missing[0]])
        raise InputError(f"vertex {label} has no {word}{others}; give one for every vertex")
    return Blocks(blocks, count)


def _refuse_surplus(given: Given, numbers: list[int], found: int, parts: int) -> None:
    if parts > 2:
        raise InputError(f"it has {found:,} blocks, but parts is {parts}; leave that out")
    place, _, value = given.entries[numbers.index(list(dict.fromkeys(numbers))[2])]
    raise InputError(f"{place}: {value} is a third block; a bisection has two")


def _doubts_on_count(blocks: Blocks, used: set[int], path: str) -> list[str]:
    """A partitioner may leave blocks empty, and then its file shows fewer than it was asked for."""
    in_name = _COUNT_IN_NAME.search(os.path.basename(path))
    highest = max(used) + (min(used) == 0)
    if in_name and (meant := int(in_name[1])) > blocks.parts:
        sign = f", but the file's name says {meant}"
    elif (meant := highest) > blocks.parts:
        sign = f", but numbers them up to {max(used)}"
    elif len(used) == 1:
        meant, sign = 0, ", which holds every vertex"
    elif in_name and int(in_name[1]) < blocks.parts:
        return [f"the file's name says {in_name[1]} blocks, but --parts is taken as {blocks.parts}"]
    else:
        return []
    return [
        f"your partition has {counted(len(used), 'block')}{sign}; it is judged as one into "
        f"{blocks.parts} parts: if empty blocks count, pass --parts {meant or 'P'}"
    ]
