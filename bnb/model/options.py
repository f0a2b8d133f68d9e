"""How to solve a problem, and where the results go."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from bnb.errors import InputError
from bnb.model.numbers import Written, byte_count, share
from bnb.system.files import FilePath, is_stream, leaves_path, lock_path

METHODS = ("auto", "paper", "spectral", "packing")
BRANCHINGS = ("theorem3", "undecided", "decided")
DEFAULT_MEMORY = "1G"
MAX_THREADS = 1024  # beyond any one machine, so a larger number is a slip
MAX_SEED = 2**32 - 1  # what every random generator in use accepts


@dataclass(frozen=True)
class Options:
    method: str = "auto"
    branching: str | None = None
    time_limit: float | None = None
    node_limit: int | None = None
    gap: Written = 0
    threads: int | None = None
    seed: int = 0
    memory: int | str = DEFAULT_MEMORY
    cluster: Any = None
    cross_check: bool = False
    checkpoint: FilePath | None = None
    proof: FilePath | None = None
    report: FilePath | None = None
    output: FilePath | None = None

    def __post_init__(self) -> None:
        _check_choice("method", self.method, METHODS)
        if self.branching is not None:
            _check_choice("branching", self.branching, BRANCHINGS)
            if self.method == "packing":
                raise InputError(
                    "the packing method has its own branching rule: "
                    "leave out branching, or choose the method spectral or paper"
                )
        limit = self.time_limit
        if limit is not None and not (isinstance(limit, Real) and limit >= 0):
            raise InputError(f"the time limit must be 0 or more seconds, not {limit!r}")
        if self.node_limit is not None:
            check_whole("the node limit", self.node_limit, 0, 2**63 - 1)
        if self.threads is not None:
            check_whole("threads", self.threads, 1, MAX_THREADS)
        check_whole("the seed", self.seed, 0, MAX_SEED)
        share(self.gap, "gap")
        byte_count(self.memory)

    def check_files(self, inputs: Iterable[object]) -> None:
        """Refuse now an output that would fail, or destroy an input, after a long solve."""
        taken = {
            os.path.realpath(source): "an input"
            for source in inputs
            if isinstance(source, str | os.PathLike) and os.path.isfile(source)
        }
        if self.checkpoint is not None:
            _claim(self.checkpoint, taken)
            if is_stream(self.checkpoint):
                raise InputError(f"a checkpoint must be a file of its own, not {self.checkpoint}")
            for beside in leaves_path, lock_path:
                _claim(beside(Path(self.checkpoint)), taken)
        for output in self.proof, self.report, self.output:
            if output is not None:
                _claim(output, taken)


def _claim(output: FilePath, taken: dict[str, str]) -> None:
    """Check an output, and enter it among the paths that are taken."""
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"an output must be the path of a file, not {output!r}")
    if output == "-":
        raise InputError("an output cannot be -, because stdout holds the result: name a file")
    if os.path.isdir(output) or not os.path.basename(output):
        raise InputError(f"cannot write {str(output)!r}: name a file, not a folder")
    path = os.path.realpath(output)
    if path in taken:
        raise InputError(f"cannot write {output}: it is also {taken[path]}; name another file")
    if is_stream(output):
        return
    folder = Path(path).parent
    if not os.path.isdir(folder):
        raise InputError(f"cannot write {output}: there is no folder {folder}")
    if not all(os.access(place, os.W_OK) for place in (folder, path) if os.path.exists(place)):
        raise InputError(f"cannot write {output}: permission denied")
    taken[path] = "another output"


def check_whole(name: str, value: object, least: int, most: int) -> None:
    if not (isinstance(value, Integral) and least <= int(value) <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}")


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
