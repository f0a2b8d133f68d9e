"""What is asked of a graph, as the user wrote it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bnb.model.numbers import Written


class BalanceRequest(NamedTuple):
    """The balance options as the user wrote them."""

    k: Written | None = None
    imbalance: Written | None = None
    max_side: Written | None = None


@dataclass(frozen=True)
class Question:
    """`fixed` and `partition` are files or objects, not yet read."""

    balance: BalanceRequest = field(default_factory=BalanceRequest)
    fixed: Any = None
    partition: Any = None
    parts: int | None = None
    """None for as many as the partition has, or else two."""
