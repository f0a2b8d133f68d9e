"""What a search is told, and what it tells."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from bounds.evidence import Certificate
from bounds.instance import Instance, Ints


@dataclass(frozen=True)
class SearchParameters:
    """Options that are known to be valid, in the instance's integer units."""

    method: str = "auto"
    branching: str | None = None
    deadline: float | None = None
    """On the clock `time.monotonic`."""
    node_limit: int | None = None
    gap: float = 0.0
    """End once cut - bound <= gap * |cut|. That is the cut of `start`, if one is given, until a
    better cut shows it to be out of reach."""
    cutoff: int = 2**62
    """End once no cut lies below this, even if the incumbent is far above it."""
    threads: int = 1
    seed: int = 0
    proving: bool = False
    checkpoint: Path | None = None
    former: Instance | None = None
    """The instance as release 1.0.0 rounded it, by which a checkpoint of that one is known."""
    memory: int = 2**30
    """Bytes that open nodes may take, and a factorisation too."""
    client: Any = None
    """A `distributed.Client` whose workers run the jobs."""
    on_note: Callable[[str], None] = lambda _: None
    """Hears at once of a cluster's troubles, which the outcome's notes repeat."""

    def time_left(self) -> float:
        return math.inf if self.deadline is None else self.deadline - time.monotonic()


class Progress(NamedTuple):
    cut: int | None
    bound: int
    nodes: int
    method: str
    proof_in_sight: bool


@dataclass(frozen=True)
class Outcome:
    blocks: Ints | None
    """Each vertex's part, from 0."""
    bound: int | None
    """None if no partition keeps the rules."""
    nodes: int
    method: str
    stopped_by: str | None
    """None, "time_limit", "node_limit", "gap", "interrupt" or "stalled"."""
    certificate: Certificate | None
    notes: tuple[str, ...] = ()
