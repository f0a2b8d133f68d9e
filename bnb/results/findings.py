"""What a run found and proved, in the user's units and labels."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal

from bnb.errors import SoundnessError
from bnb.model.numbers import Number


@dataclass(frozen=True, kw_only=True, repr=False)
class Findings:
    """The fields of a `Result`, which cannot contradict each other."""

    read: str
    balance: str
    rules: str = ""
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    stopped_by: str | None = None
    cut: Number | None = None
    lower_bound: Number | None = None
    gap: float | None = None
    tolerance: float = 0.0
    k: Number | None = None
    max_side: Number | None = None
    v1: list[Hashable] = field(default_factory=list)
    v2: list[Hashable] = field(default_factory=list)
    parts: list[list[Hashable]] = field(default_factory=list)
    part_weights: list[list[Number]] = field(default_factory=list)
    limits: list[list[tuple[Number, Number]]] = field(default_factory=list)
    vertices: int
    edges: int
    nodes: int = 0
    seconds: float
    method: str
    reason: str | None = None
    notes: tuple[str, ...] = ()
    given_cut: Number | None = None
    given_k: Number | None = None
    given_fault: str | None = None

    def __post_init__(self) -> None:
        solved = self.status in ("optimal", "feasible")
        placed = sum(map(len, self.parts or (self.v1, self.v2)))
        if (self.cut is not None, placed) != (solved, self.vertices if solved else 0):
            raise SoundnessError(f"the status {self.status} does not fit the partition")
        if self.cut is None:
            return
        if self.lower_bound is None or self.lower_bound > self.cut:
            raise SoundnessError(f"the bound {self.lower_bound} is above the cut {self.cut}")
        if self.status == "optimal" and (self.gap is None or self.gap > self.tolerance):
            raise SoundnessError(f"the bound {self.lower_bound} does not prove the cut {self.cut}")
