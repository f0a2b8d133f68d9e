"""Which of a cluster's workers may be given jobs: those that have the same source as we do."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from pkgutil import resolve_name
from typing import Any

from bnb.errors import InputError
from bnb.version import __version__

_VERSION, _SOLVER, _SOURCE = (
    "bnb:__version__",
    "bnb.search.start:__name__",
    "bnb.system.source:DIGEST",
)
"""What a worker is asked to look up. That takes only the standard library, so any can answer."""
ANSWER_SECONDS = 2.0
"""To fetch an answer that is ready. If its worker dies first, the wait would have no end."""
_REMEDY = f"install this copy of solve-exact {__version__} there, and restart it"


def check_scheduler(client: Any) -> None:
    """It unpacks every job, and so needs the package too."""
    if fault := _fault(lambda name: client.run_on_scheduler(resolve_name, name)):
        raise InputError(f"the Dask scheduler {fault}: {_REMEDY}")


class Roster:
    def __init__(self, client: Any, note: Callable[[str], None]) -> None:
        self.threads: dict[str, int] = {}
        """Of each accepted worker that is still there, by its address."""
        self._client, self._note = client, note
        self._asked: dict[str, dict[str, Any]] = {}
        self._refusals: dict[str, str] = {}
        self._had_workers = False

    @property
    def awaits_answers(self) -> bool:
        return bool(self._asked)

    def update(self) -> None:
        """Question newcomers and read their answers, without waiting for any."""
        present = self._client.nthreads()
        self.threads = {worker: present[worker] for worker in self.threads if worker in present}
        self._refusals = {w: refusal for w, refusal in self._refusals.items() if w in present}
        self._asked = {
            worker: self._asked.get(worker) or self._ask(worker)
            for worker in present.keys() - self.threads.keys() - self._refusals.keys()
        }
        for worker, answers in list(self._asked.items()):
            if all(answer.done() for answer in answers.values()):
                self._judge(worker, present[worker])
        if self._refusals and not (self._had_workers or self._asked):
            raise InputError(f"no worker can be used: {next(iter(self._refusals.values()))}")

    def _ask(self, worker: str) -> dict[str, Any]:
        return {
            name: self._client.submit(resolve_name, name, workers=[worker], pure=False)
            for name in (_VERSION, _SOLVER, _SOURCE)
        }

    def _judge(self, worker: str, threads: int) -> None:
        answers = self._asked.pop(worker)
        if any(answer.status not in ("finished", "error") for answer in answers.values()):
            return  # the worker or the scheduler has just gone
        if fault := _fault(lambda name: answers[name].result(ANSWER_SECONDS)):
            self._refusals[worker] = (
                f"the Dask worker {worker} was refused, as it {fault}: {_REMEDY}"
            )
            self._note(self._refusals[worker])
        else:
            self.threads[worker], self._had_workers = threads, True


def _fault(look_up: Callable[[str], str]) -> str | None:
    try:
        if (version := look_up(_VERSION)) != __version__:
            return f"has solve-exact {version}"
        look_up(_SOLVER)
        if not _has_our_source(look_up):
            return f"has solve-exact {version} with other source"
    except (TimeoutError, CancelledError):
        raise  # no answer is no fault
    except Exception as error:  # a broken installation can raise anything
        return f"cannot import solve-exact ({error})"
    return None


def _has_our_source(look_up: Callable[[str], str]) -> bool:
    try:
        return look_up(_SOURCE) == resolve_name(_SOURCE)
    except (ImportError, AttributeError):  # a copy that has no digest
        return False
