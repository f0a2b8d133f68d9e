"""What a run found and proved, in the user's units and labels."""

from collections.abc import Hashable
from dataclasses import dataclass, fields
from html import escape
from typing import Any, Literal

from bnb.errors import SoundnessError
from bnb.quantities import Number
from bnb.summary import Row, aligned, result_rows, verdict


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The best partition found, and a bound that no partition beats. See docs/api.md."""

    read: str
    balance: str
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    stopped_by: str | None = None
    cut: Number | None = None
    lower_bound: Number | None = None
    gap: float | None = None
    tolerance: float = 0.0
    k: Number | None = None
    max_side: Number | None = None
    v1: list[Hashable]
    v2: list[Hashable]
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
        placed = len(self.v1) + len(self.v2)
        if (self.cut is not None, placed) != (solved, self.vertices if solved else 0):
            raise SoundnessError(f"the status {self.status} does not fit the partition")
        if self.cut is None:
            return
        if self.lower_bound is None or self.lower_bound > self.cut:
            raise SoundnessError(f"the bound {self.lower_bound} is above the cut {self.cut}")
        if self.status == "optimal" and (self.gap is None or self.gap > self.tolerance):
            raise SoundnessError(f"the bound {self.lower_bound} does not prove the cut {self.cut}")

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        names = [field.name for field in fields(self)]
        if self.given_cut is None:
            names = [name for name in names if not name.startswith("given_")]
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        return (
            f"Result(status={self.status!r}, cut={self.cut}, lower_bound={self.lower_bound}, "
            f"k={self.k}, nodes={self.nodes}, seconds={self.seconds:.3g})"
        )

    def __str__(self) -> str:
        return f"{verdict(self)}\n{aligned(self._rows())}"

    def _repr_html_(self) -> str:
        cell = 'style="text-align: left"'
        rows = "".join(
            f"<tr><th {cell}>{name}</th><td {cell}>{escape(text)}</td></tr>"
            for name, text in self._rows()
        )
        return f"<p><strong>{escape(verdict(self))}</strong></p><table>{rows}</table>"

    def _rows(self) -> list[Row]:
        return [("read", self.read), ("balance", self.balance), *result_rows(self)]
