"""What the owner asks of a root bound."""

from typing import NamedTuple, Protocol

from bnb.search.jobs import Job, Report


class RootTask(NamedTuple):
    """The terms on which a root bound's next job runs."""

    allowance: float
    proved: int
    """Only a higher bound is of interest."""
    work_left: float
    memory: int
    proving: bool
    seed: tuple[int, int]
    cutoff: int = 2**61


class RootBound(Protocol):
    serial: int
    """Under which its evidence is spooled. No tree has a negative one."""
    method: str
    bound: int
    note: str | None
    """What the user should know of it."""

    @property
    def promise(self) -> float:
        """The bound that it seems headed for."""

    @property
    def least_job(self) -> float: ...

    @property
    def work(self) -> float: ...

    @property
    def has_stalled(self) -> bool: ...

    @property
    def is_finished(self) -> bool: ...

    @property
    def is_ready(self) -> bool:
        """Has it a job to give?"""

    def job(self, task: RootTask) -> Job: ...

    def absorb(self, report: Report | None) -> None:
        """Take in a job's report, or None if it was lost. It may add evidence to the report."""
