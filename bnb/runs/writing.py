"""The files of a run: the hold on its checkpoint, and those that it writes at the end."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from bnb.errors import InputError
from bnb.formats import write_partition
from bnb.model.options import Options
from bnb.model.posed import Posed
from bnb.results.result import Result
from bnb.results.timeline import Timeline
from bnb.search.parameters import Outcome
from bnb.system.files import FilePath, lock_path
from bnb.system.locks import locked


class Answer(NamedTuple):
    result: Result
    failures: tuple[str, ...] = ()
    """Files that could not be written. The result stands all the same."""


@contextmanager
def reserved(checkpoint: FilePath | None) -> Iterator[None]:
    """Keep other runs off a checkpoint. Its leaves are needed until the proof is written."""
    with ExitStack() as stack:
        try:
            if checkpoint is not None:
                stack.enter_context(locked(lock_path(Path(checkpoint))))
        except BlockingIOError:
            raise InputError(
                f"{checkpoint}: another run is using this checkpoint; "
                "wait for it to end, or name another file"
            ) from None
        except OSError as error:
            raise InputError(f"{checkpoint}: cannot lock it: {error.strerror}") from None
        yield


def write_files(
    posed: Posed, outcome: Outcome, result: Result, options: Options, timeline: Timeline
) -> Answer:
    blocks = outcome.blocks
    writes: list[tuple[FilePath, Callable[[FilePath], None]]] = []
    if options.output is not None and blocks is not None:
        writes.append((options.output, partial(write_partition, blocks=blocks)))
    if options.proof is not None:
        writes.append((options.proof, partial(_write_proof, posed, outcome)))
    if options.report is not None:
        from bnb.results.report import write_report

        history = timeline.history(result)
        writes.append((options.report, partial(write_report, posed, blocks, result, history)))

    failures = []
    for path, write in writes:
        try:
            write(path)
        except OSError as error:
            failures.append(f"cannot write {path}: {error.strerror or error}")
        except KeyboardInterrupt:
            failures.append(f"cannot write {path}: interrupted")
            result = replace(result, stopped_by="interrupt")
    return Answer(result, tuple(failures))


def _write_proof(posed: Posed, outcome: Outcome, path: FilePath) -> None:
    from bnb.proof.writer import write_proof

    assert outcome.certificate is not None
    claim = posed.stated, outcome.blocks, outcome.bound
    write_proof(path, posed.graph, *claim, outcome.certificate, posed.together)
