"""What the owner asks of its workers."""

from collections.abc import Callable
from typing import Protocol

from bnb.search.bound import Job, Report

Deliver = Callable[[Report | BaseException | None], None]
"""Called once for a job, from any thread: with its report, its error, or None if it was lost."""


class Workers(Protocol):
    longest_job: float
    """Nominal seconds. Longer jobs cost the owner less, but hear of better cuts later."""

    @property
    def slots(self) -> int:
        """How many jobs to keep out at once."""

    def submit(self, job: Job, deliver: Deliver) -> None: ...

    def recall(self) -> None:
        """Have the jobs that are out deliver soon, and take no more."""
