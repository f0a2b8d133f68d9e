"""What the owner asks of a bound, and what passes between a bound and its jobs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from bnb.search.parameters import SearchParameters
from bounds.evidence import Decomposition
from bounds.instance import Ints, Stop, never
from bounds.problem import Problem


class Task(NamedTuple):
    """The terms on which a job runs. Work is in nominal seconds, which no clock measures."""

    number: int = 1
    """No other job of the search has it. So it is the bound's to use as a key of its chunks."""
    allowance: float = 0.0
    """The work that the job should take."""
    most_work: float = 0.0
    """What it may take instead, if a job is dear to begin."""
    most_nodes: int = 2**62
    """It only cuts a job short. Were it to change more, a larger limit could prove less."""
    proved: int = -(2**62)
    """Only a higher bound is of interest."""
    work_left: float = math.inf
    """What one worker can still do before the deadline."""
    workers: int = 1
    proving: bool = False
    seed: tuple[int, int] = (0, 0)


class Chunk(NamedTuple):
    """Encoded records of a proof, which hold for any claim that `bound` supports."""

    key: int
    data: bytes
    bound: float = math.inf


@dataclass
class Report:
    work: float = 0.0
    nodes: int = 0
    blocks: Ints | None = None
    """A partition that keeps the rules; from a job `of_bisection`, those of `problem.graph`."""
    rough: Ints | None = None
    """A light partition that may break them, for the heuristics to work on."""
    chunks: list[Chunk] = field(default_factory=list)
    found: Any = None
    """What the job has for its own bound."""


class Job(Protocol):
    """It can be pickled, and changes nothing outside its report. So a lost one is run again."""

    def __call__(self, problem: Problem, stop: Stop = never) -> Report: ...


class Forecast(NamedTuple):
    """What a bound expects of further work. A wrong one costs time, and nothing else."""

    heading: float
    """The value that it would reach with as much work again as the whole search has done."""
    remaining: float = math.inf
    """The work that it needs to reach the cutoff."""
    least_job: float = 0.0
    """The least work that is worth giving it."""
    least_share: float = 0.0
    """Of all bounds' work, what it should get however poor the rest of this looks."""
    heuristic_share: float = 0.2
    """While it is the favourite, the heuristics' work as a share of the bounds'."""
    stake: float = 0.0
    """The work that it is about to do, and that a better cut would undo."""
    is_pausing: bool = False
    """Will it have jobs again so soon that an idle worker had better wait than begin another?"""


class Citation(NamedTuple):
    """The evidence for a value, in the proof's order. It must not change once it is made."""

    sources: Sequence[int | bytes] = ()
    """A key stands for all chunks that have been reported under it so far. Bytes are a chunk."""
    decomposition: Decomposition | None = None


class Saved(NamedTuple):
    """A bound's part of a checkpoint."""

    values: dict[str, Any]
    """For JSON."""
    arrays: dict[str, Any]


class Bound(ABC):
    """A way to prove that no cut is light. Only the owner's thread calls it."""

    method: str
    """What a result calls it."""
    of_bisection = False
    """Does it bound `problem.graph`? Then its incumbent is the best bisection, whatever further
    rules that breaks, and parity rounds its value up."""

    def __init__(self, problem: Problem, parameters: SearchParameters) -> None:
        self.problem, self.parameters = problem, parameters
        self.floor = problem.graph.floor
        self.cutoff = problem.ceiling
        self.incumbent: Ints | None = None
        self.note: str | None = None
        """What the user should know of it, if it might have proved more."""

    def aim_at(self, cutoff: int, incumbent: Ints | None = None) -> None:
        """Hear of both before the first job, and of each change. Within a run, neither worsens."""
        self.cutoff, self.incumbent = cutoff, incumbent

    def hear_of(self, proved: int) -> None:  # noqa: B027
        """The best value of any bound, before the first job and whenever it rises."""

    @property
    @abstractmethod
    def value(self) -> int:
        """No cut is below this. It is read after each report, once `aim_at` has told of its cut."""

    @abstractmethod
    def cite(self) -> Citation:
        """Asked for at once when `value` is the highest so far."""

    @abstractmethod
    def forecast(self, work: float) -> Forecast:
        """`work` is that of all bounds so far. This is asked before each job, so keep it cheap."""

    @property
    @abstractmethod
    def is_ready(self) -> bool:
        """Has it a job to give now?"""

    @property
    def is_finished(self) -> bool:
        """Will it give no more jobs, short of the cutoff though it is?"""
        return False

    @property
    def has_stalled(self) -> bool:
        """Does more work gain next to nothing? If all have, a run without a time limit ends."""
        return False

    @abstractmethod
    def job(self, task: Task) -> Job: ...

    @abstractmethod
    def absorb(self, job: Any, report: Report | None) -> None:
        """Take in one of its jobs' reports, or None if that was lost. It may add to the report."""

    def saved(self) -> Saved | None:
        """What workers have counts as not yet done. With None, it begins again on resuming."""
        return None

    def restore(self, saved: Saved) -> None:
        """Called on a new bound, before `aim_at`. The cutoff may then be higher than it was."""
        raise NotImplementedError
