"""What is asked of a graph, as the user wrote it."""

import re
from collections.abc import Collection, Mapping, Sequence, Set
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

from bnb.errors import InputError
from bnb.model.numbers import Written, exact
from bnb.model.words import counted

WrittenLimits: TypeAlias = Written | Sequence[Written | Sequence[Written]]
"""One entry for all parts, or one for each. An entry is one number, or one for each weight."""
ByPart: TypeAlias = list[list[Fraction]]
"""A number for each part and each node weight."""

_COMPATIBLE = [
    {"imbalance", "min_side"},
    {"max_side", "min_side"},
    {"imbalance", "shares"},
    {"deviation", "shares"},
]
_THOUSANDS = re.compile(r"\d,0\d\d")


class BalanceRequest(NamedTuple):
    """The balance options as the user wrote them."""

    k: Written | None = None
    imbalance: Written | None = None
    max_side: WrittenLimits | None = None
    min_side: WrittenLimits | None = None
    deviation: Written | None = None
    shares: Any = None

    @property
    def given(self) -> list[str]:
        return [name for name, value in self._asdict().items() if value is not None]

    @property
    def parts(self) -> int | None:
        """As many as a list of limits has entries."""
        lists = (_split(limits, ",") for limits in (self.max_side, self.min_side))
        return next((len(entries) for entries in lists if entries is not None), None)

    def check(self) -> None:
        """Refuse two options that would set the same limit."""
        for pair in combinations(self.given, 2):
            is_a_floor = pair == ("min_side", "shares") and self.imbalance is not None
            if set(pair) not in _COMPATIBLE and not is_a_floor:
                one, other = (name.replace("_", "-") for name in pair)
                raise InputError(
                    f"{one} and {other} are two ways to set the balance: give one"
                    + " (the number of parts is --parts)" * (one == "k")
                )

    def notes_on_k(self, n: int) -> list[str]:
        """In METIS and KaHIP, k is the number of parts."""
        k = 0 if self.k is None else exact(self.k, "k")
        note = f"k is w(V1) - w(V2), not the number of parts: for {k} parts, pass --parts {k}"
        return [note] if k % 1 == 0 and 2 <= k <= n else []


@dataclass(frozen=True)
class Question:
    """`fixed`, `partition` and `together` are files or objects, not yet read."""

    balance: BalanceRequest = field(default_factory=BalanceRequest)
    fixed: Any = None
    partition: Any = None
    parts: int | None = None
    """None for as many as the shares, the limits or the partition have, or else two."""
    connected: bool = False
    together: Any = None

    def __post_init__(self) -> None:
        self.balance.check()
        if self.connected not in (True, False):
            raise InputError(f"connected must be True or False, not {self.connected!r}")

    @property
    def has_rule(self) -> bool:
        """Beyond the number of parts?"""
        is_free = self.fixed is None and self.together is None and not self.connected
        return bool(self.balance.given) or not is_free

    @property
    def sources(self) -> list[Any]:
        """All that may be the path of an input."""
        return [self.fixed, self.partition, self.together, self.balance.shares]


def limits_by_part(limits: WrittenLimits, name: str, parts: int, weights: int) -> ByPart:
    """In text, commas stand between the parts and colons between the weights."""
    if isinstance(limits, str) and _THOUSANDS.search(limits):
        raise InputError(f"{name} {limits}: a comma begins the next part's limit, so leave it out")
    if (entries := _split(limits, ",")) is None:
        return [_by_weight(limits, name, weights)] * parts
    if len(entries) != parts:
        raise InputError(
            f"{name} lists {counted(len(entries), 'limit')} for {parts:,} parts: "
            "give one for each part, or a single number"
        )
    return [_by_weight(entry, name, weights) for entry in entries]


def _by_weight(entry: Any, name: str, weights: int) -> list[Fraction]:
    values = _split(entry, ":")
    if values is not None and len(values) != weights:
        raise InputError(
            f"{name} gives a part {counted(len(values), 'limit')}, "
            f"but a vertex has {counted(weights, 'weight')}"
        )
    numbers = [exact(value, name) for value in values or [entry] * weights]
    if min(numbers) < 0:
        raise InputError(f"{name} must not be negative, but is {entry}")
    return numbers


def _split(value: Any, separator: str) -> list[Any] | None:
    """The items of a list, or of its text. None for a single value."""
    if isinstance(value, str):
        return list(value.split(separator)) if separator in value else None
    is_list = isinstance(value, Collection) and not isinstance(value, Mapping | Set | bytes)
    return list(value) if is_list and getattr(value, "ndim", None) != 0 else None
