"""Saving and resuming a search. docs/long-runs.md describes the format."""

import hashlib
import json
import zipfile
import zlib
from base64 import b64decode, b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from bnb.errors import InputError
from bnb.search.bound import Bound, Citation, Saved
from bnb.search.state import Proved, State
from bnb.search.storage.arrays import Arrays, as_decomposition, of_decomposition, prefixed, within
from bnb.search.storage.legacy import migrated
from bnb.search.storage.log import ProofLog
from bnb.system.files import atomic_write, leaves_path
from bounds.instance import Ints
from bounds.problem import Problem

FORMAT, VERSION = "solve-exact checkpoint", 3
_COUNTERS = "nodes", "jobs", "work", "heuristic_work"
_DAMAGE = OSError, EOFError, ValueError, LookupError, TypeError, RuntimeError
_ZIP_DAMAGE = zipfile.BadZipFile, zlib.error


class Outdated(Exception):
    """The checkpoint is of this problem, but with weights that may have been rounded up."""

    def __init__(self, blocks: Ints | None) -> None:
        self.blocks = blocks


def save(path: Path, state: State, bounds: Mapping[str, Bound], log: ProofLog | None) -> None:
    if log:
        log.sync()
    arrays, entries = prefixed("proved", of_decomposition(state.proved.citation.decomposition)), {}
    if state.incumbent.blocks is not None:
        arrays["blocks"] = state.incumbent.blocks.astype(np.int32)
    if state.relaxed is not state.incumbent and state.relaxed.blocks is not None:
        arrays["relaxed"] = state.relaxed.blocks.astype(np.int32)
    for name, bound in bounds.items():
        if saved := bound.saved():
            entries[name] = {"work": state.work_of[name], "values": saved.values}
            arrays |= prefixed(name, saved.arrays)
    header = {
        "format": FORMAT,
        "version": VERSION,
        "problem": _digest(state.problem),
        "parts": state.problem.parts,
        "methods": state.methods,
        "log": log and [log.length, log.checksum],
        "proved": _proved_values(state.proved),
        "bounds": entries,
        "arrays": sorted(arrays),
        **{name: getattr(state, name) for name in _COUNTERS},
    }
    arrays["header"] = np.frombuffer(json.dumps(header).encode(), np.uint8)
    with atomic_write(path) as stream:
        np.savez(stream, **arrays)


def load(
    path: Path, state: State, bounds: Mapping[str, Bound], proving: bool, former: Problem | None
) -> ProofLog | None:
    """Read a checkpoint into a new state and new bounds, or refuse it without changing it."""
    try:
        header, arrays = _read(path)
        if header["parts"] == state.problem.parts and not set(header["methods"]) <= set(
            state.methods
        ):
            cause = f"it is a search by {' and '.join(header['methods'])}"
            raise _refusal(path, cause, "use that method")
        if header["problem"] != _digest(state.problem):
            if former is not None and header["problem"] == _digest(former):
                raise Outdated(arrays.get("blocks"))
            raise _refusal(path, "it is the checkpoint of another graph or balance rule")
        if proving and not header["log"]:
            remedy = "resume without one, or start afresh"
            raise _refusal(path, "it was begun without a proof", remedy)
        _restore(state, bounds, header, arrays)
    except InputError:
        raise
    except (*_DAMAGE, *_ZIP_DAMAGE) as error:
        raise _refusal(path, f"not a checkpoint, or a damaged one ({error})") from None
    return _reopen_log(path, *header["log"]) if header["log"] else None


def _refusal(path: Path, cause: str, remedy: str = "name another file, or delete it") -> InputError:
    return InputError(f"{path}: {cause}; {remedy}")


def _read(path: Path) -> tuple[dict[str, Any], Arrays]:
    with path.open("rb") as stream, np.lib.npyio.NpzFile(stream, allow_pickle=False) as archive:
        header = json.loads(archive["header"].tobytes())
        if header["format"] != FORMAT or header["version"] not in range(1, VERSION + 1):
            cause = f"its format is version {header['version']}"
            raise _refusal(path, cause, "upgrade solve-exact")
        arrays = {name: archive[name] for name in header["arrays"]}
    return (header, arrays) if header["version"] == VERSION else migrated(header, arrays)


def _restore(
    state: State, bounds: Mapping[str, Bound], header: dict[str, Any], arrays: Arrays
) -> None:
    """A bound that no longer serves is dropped. What it proved stands."""
    for name in _COUNTERS:
        setattr(state, name, header[name])
    for name, of_bisection in ("blocks", False), ("relaxed", True):
        if name in arrays:
            state.offer(arrays[name].astype(np.int64), of_bisection)
    state.raise_bound(_proved(header["proved"], within("proved", arrays)))
    for name, entry in header["bounds"].items():
        if name in bounds:
            bounds[name].restore(Saved(entry["values"], within(name, arrays)))
            state.work_of[name] = entry["work"]


def _reopen_log(path: Path, length: int, checksum: int) -> ProofLog:
    leaves = leaves_path(path)
    try:
        log = ProofLog(leaves.open("r+b", buffering=0), length, checksum)
    except OSError as error:
        raise _refusal(path, f"cannot open {leaves.name} beside it ({error.strerror})") from None
    if not log.is_intact():
        log.close()
        raise _refusal(path, f"{leaves.name} beside it is damaged")
    return log


def _proved_values(proved: Proved) -> dict[str, Any]:
    values = proved._asdict()
    sources = values.pop("citation").sources
    texts = [b64encode(each).decode() if isinstance(each, bytes) else int(each) for each in sources]
    return values | {"sources": texts}


def _proved(values: dict[str, Any], arrays: Arrays) -> Proved:
    sources = [b64decode(each) if isinstance(each, str) else each for each in values.pop("sources")]
    return Proved(**values, citation=Citation(sources, as_decomposition(arrays)))


def _digest(problem: Problem) -> str:
    graph = problem.graph
    arrays: list[Any] = [graph.start, graph.head, graph.weight, graph.mass, graph.fixed]
    text = f"{graph.n} {graph.low} {graph.high}"
    if not problem.is_bisection:
        arrays += [problem.masses, problem.least, problem.most, problem.fixed, *problem.links]
        text += f" {[array.shape for array in arrays]}"
    digest = hashlib.sha256(text.encode())
    for array in arrays:
        digest.update(array.astype("<i8").tobytes())
    return digest.hexdigest()
