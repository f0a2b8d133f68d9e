"""The result that the API returns: the findings, and the ways to show them."""

from dataclasses import dataclass, fields
from html import escape
from typing import Any

from bnb.results.findings import Findings
from bnb.results.wording import Row, aligned, result_rows, verdict


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Findings):
    """The best partition found, and a bound that no partition beats. See docs/api.md."""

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
        asked = [("read", self.read), ("balance", self.balance), ("rules", self.rules)]
        return [(name, text) for name, text in asked if text] + result_rows(self)
