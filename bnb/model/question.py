"""What is asked of a graph, as the user wrote it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bnb.model.numbers import Written, exact


class BalanceRequest(NamedTuple):
    """The balance options as the user wrote them."""

    k: Written | None = None
    imbalance: Written | None = None
    max_side: Written | None = None

    def notes_on_k(self, n: int) -> list[str]:
        """In METIS and KaHIP, k is the number of parts."""
        k = 0 if self.k is None else exact(self.k, "k")
        note = f"k is w(V1) - w(V2), not the number of parts: for {k} parts, pass --parts {k}"
        return [note] if k % 1 == 0 and 2 <= k <= n else []


@dataclass(frozen=True)
class Question:
    """`fixed` and `partition` are files or objects, not yet read."""

    balance: BalanceRequest = field(default_factory=BalanceRequest)
    fixed: Any = None
    partition: Any = None
    parts: int | None = None
    """None for as many as the partition has, or else two."""
