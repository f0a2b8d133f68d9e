"""A proof's trees: one for each group of a decomposition, or without one, a single tree."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from bnb.errors import ProofError
from bnb.proof import records
from bnb.proof.checker.bisection import roots, symmetry
from bnb.proof.checker.bisection.coverage import ClosedPaths, Lineage
from bnb.proof.checker.bisection.leaves import LeafCheck, leaves_of, require
from bnb.proof.checker.statement import Ints, Statement
from bnb.system.cores import in_order, usable_cores

HINTED_VERTICES = 300
"""On a smaller graph, SciPy finds the flows sooner than compiled code loads."""
IN_GROUPS = records.PACKING, records.SPLIT


class _Batch(NamedTuple):
    tag: bytes
    group: int
    first: int
    """The number of its first leaf."""
    leaves: list[tuple[Ints, Any]]


class Forest:
    def __init__(
        self,
        problem: Statement,
        groups: list[Ints],
        mirrored: bool,
        target: int,
        leaf_check: type[LeafCheck] = LeafCheck,
    ) -> None:
        self.leaves, self._mirrored = 0, mirrored
        self._problem, self._groups = problem, groups
        self._target, self._leaf_check = target, leaf_check
        self._trees: dict[int, ClosedPaths] = defaultdict(lambda: ClosedPaths(mirrored))
        self._splits = Lineage(groups)
        self._images: list[tuple[Ints, list[Ints]]] = []
        self._is_large = len(problem.mass) > HINTED_VERTICES

    def grow(self, stream: Iterable[records.Record], tick: Callable[[float], None]) -> None:
        """Check the leaves and close their paths. `tick` hears what share is closed."""
        threads, closed = usable_cores() if self._is_large else 0, 0.0
        for group, paths in in_order(self._check, self._batches(stream, tick), threads):
            for path in paths:
                self._trees[group].close(path)
                closed += 2.0 ** (self._mirrored - len(path)) / (len(self._groups) or 1)
            tick(min(closed, 1.0))
        # A premise may rest on images below it, so the deepest go first.
        for premise, paths in sorted(self._images, key=lambda entry: -len(entry[0])):
            if self._trees[0].covers(premise):
                for path in paths:
                    self._trees[0].close(path)

    def check_coverage(self, value: int) -> None:
        """A cut below the target would miss one of any groups whose values reach the target."""
        if not self._groups and not self._trees[0].is_closed:
            raise ProofError("the leaves do not cover every assignment")
        unclosed = self._splits.unclosed(
            [
                self._trees[group].is_closed or self._in_group(group) is None
                for group in range(self._splits.count)
            ]
        )
        if unclosed and value * (len(self._groups) - len(unclosed)) < self._target:
            raise ProofError(f"the leaves of group {unclosed[0]} do not cover every assignment")

    def _batches(
        self, stream: Iterable[records.Record], tick: Callable[[float], None]
    ) -> Iterator[_Batch]:
        """The records of leaves. Those that bound the root are checked on the way."""
        recipes = []
        for tag, fields in stream:
            if tag in records.NOT_IN_A_BISECTION or (self._groups and tag not in IN_GROUPS):
                raise ProofError(f"the proof is damaged: a record {tag.decode()} is out of place")
            if tag in records.FLOWS:
                recipes.append((tag, fields))
            elif tag == records.SPLIT:
                self._splits.add(*fields)
            elif tag == records.ORBIT:
                self._add_images(fields)
            elif tag in roots.TAGS:
                self._close_root(tag, fields, recipes, tick)
            elif fields[0] >= (self._splits.count or 1):
                raise ProofError(f"a leaf is in group {fields[0]}, which the proof does not have")
            else:
                batch = _Batch(tag, fields[0], self.leaves + 1, leaves_of(tag, fields[1:]))
                self.leaves += len(batch.leaves)
                yield batch

    def _add_images(self, fields: list[Any]) -> None:
        self.leaves += 1
        try:
            self._images.append(symmetry.images(self._problem, *fields))
        except ProofError as error:
            raise ProofError(f"leaf {self.leaves}: {error}") from None

    def _close_root(
        self, tag: bytes, fields: list[Any], recipes: list[Any], tick: Callable[[float], None]
    ) -> None:
        if not self._trees[0].is_closed:
            self.leaves += 1
            try:
                bound = roots.bound(self._problem, tag, fields, recipes, self._target, tick)
                require(bound, self._target)
            except ProofError as error:
                raise ProofError(f"the root: {error}") from None
            self._trees[0].close(np.zeros(0, np.int64))

    def _check(self, batch: _Batch) -> tuple[int, list[Ints]]:
        if (problem := self._in_group(batch.group)) is None:
            return batch.group, []
        hint, paths = None, []
        if self._is_large and batch.tag == records.PACKING:
            hint = self._packings.in_group(
                self._splits.edges(batch.group) if self._groups else None
            )
        check = self._leaf_check(problem, self._target, hint)
        for number, (literals, reason) in enumerate(batch.leaves, batch.first):
            try:
                paths.append(check.closed_path(batch.tag, literals, reason))
            except ProofError as error:
                raise ProofError(f"leaf {number}: {error}") from None
        return batch.group, paths

    def _in_group(self, group: int) -> Statement | None:
        return (
            self._problem.contracted(self._splits.edges(group)) if self._groups else self._problem
        )

    @cached_property
    def _packings(self) -> Any:
        from bnb.proof.hints import Packings

        return Packings(self._problem, self._target)
