"""What the user says of a source: where it keeps its ends and its weights."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from bnb.errors import InputError
from bnb.formats.names import EDGE_WEIGHTS
from bnb.model.words import quoted

_MOST_NAMES = 40  # a district's graph has hundreds of attributes


class Choices(NamedTuple):
    """What `--edge-weights`, `--weight`, `--ends` and `--balance-by` ask for."""

    edge_weights: str | None = None
    weight: Hashable | None = None
    ends: tuple[str, ...] = ()
    balance_by: tuple[Hashable, ...] = ()

    @classmethod
    def checked(
        cls, edge_weights: Any = None, weight: Any = None, ends: Any = None, balance_by: Any = None
    ) -> "Choices":
        check_known("edge_weights", edge_weights, EDGE_WEIGHTS)
        if weight is not None and not isinstance(weight, str | int):
            raise InputError(
                f"weight must name an edge attribute or a column, not {quoted(weight)}"
            )
        if weight is not None and edge_weights == "pattern":
            raise InputError("--weight and --edge-weights pattern contradict each other; give one")
        columns = tuple(map(str, _names("ends", ends)))
        if ends is not None and len(columns) != 2:
            raise InputError(f"ends must name two columns, as in --ends A,B, not {quoted(ends)}")
        return cls(edge_weights, weight, columns, _names("balance_by", balance_by))

    @property
    def is_pattern(self) -> bool:
        return self.edge_weights == "pattern"

    @property
    def is_raw(self) -> bool:
        return self.edge_weights == "raw"

    @property
    def wants_values(self) -> bool:
        return self.edge_weights in ("values", "raw") or self.weight is not None


def check_known(option: str, value: object, known: Sequence[str]) -> None:
    if value is not None and value not in known:
        raise InputError(f"{option} {quoted(value)} is unknown; choose from {', '.join(known)}")


def not_among(name: Hashable, names: Iterable[Hashable], what: str) -> InputError:
    known = list(map(quoted, names))
    if more := known[_MOST_NAMES:]:
        known[_MOST_NAMES:] = [f"and {len(more):,} more"]
    remedy = f"choose from {', '.join(known)}" if known else "leave the option out"
    return InputError(f"no {what} is called {quoted(name)}; {remedy}")


def unused_notes(names: Iterable[Hashable]) -> list[str]:
    listed = ", ".join(map(quoted, names))
    return [f"edge attributes not used: {listed} (--weight or weight= picks one)"] * bool(listed)


def _names(option: str, given: Any) -> tuple[Hashable, ...]:
    if given is None:
        return ()
    names = [name.strip() for name in given.split(",")] if isinstance(given, str) else given
    names = list(names) if isinstance(names, Iterable) else [names]
    if not names or not all(isinstance(name, str | int) and name != "" for name in names):
        raise InputError(f"{option} must be names, as in 'a,b' or ['a', 'b'], not {quoted(given)}")
    if len(set(names)) < len(names):
        raise InputError(f"{option} has one name twice in {quoted(given)}; give each once")
    return tuple(names)
