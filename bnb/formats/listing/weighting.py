"""Which of a source's values are the edge weights."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from bnb.errors import InputError
from bnb.model.words import quoted


class Weighting(NamedTuple):
    """What `--edge-weights`, `--weight`, `--ends` and `--balance-by` ask for."""

    mode: str | None = None
    name: Hashable | None = None
    ends: tuple[str, ...] = ()
    balance_by: tuple[str, ...] = ()

    @property
    def is_pattern(self) -> bool:
        return self.mode == "pattern"

    @property
    def wants_values(self) -> bool:
        return self.mode in ("values", "raw") or self.name is not None

    def not_among(self, names: Iterable[Hashable], what: str) -> InputError:
        known = ", ".join(map(quoted, list(names)[:8]))
        remedy = f"choose from {known}" if known else "leave the option out"
        return InputError(f"no {what} is called {quoted(self.name)}; {remedy}")


def unused_notes(names: Iterable[Hashable]) -> list[str]:
    listed = ", ".join(map(quoted, names))
    return [f"edge attributes not used: {listed} (--weight or weight= picks one)"] * bool(listed)
