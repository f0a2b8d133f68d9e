"""The flows in balls that a recipe stands for. The checker believes none of them unchecked."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from bnb.errors import ProofError
from bounds.flows.balls.growing import Field, begin, serve
from bounds.flows.many_source.subgraph import Subgraph
from bounds.instance import Floats, Instance, Ints


class BallReplay:
    def __init__(self, problem: Any, records: Sequence[Sequence[Any]]) -> None:
        """For a `Statement` whose `high` is the cap on a part, and the fields of its records."""
        rule = problem.mass, problem.fixed, problem.low, problem.high
        instance = Instance.from_edges(problem.ends, problem.weight, *rule)
        self.subgraph, self._runs = Subgraph.of(instance, problem.high), records
        self.count = sum(len(sources) for *_, sources in records)
        for number, (seen, echo, steps, shifts, counts, sources) in enumerate(records):
            fits = len(steps) == len(shifts) == len(counts) and (counts >= 0).all()
            finite = (np.abs(steps) < 1e100).all() and (np.abs(shifts) < 1e100).all()
            named = ((sources >= 0) & (sources < self.subgraph.n)).all()
            if not (fits and finite and named and counts.sum() == len(sources)):
                raise ProofError("the recipe for its flows is damaged")
            if seen > number or not echo:
                raise ProofError("the recipe for its flows refers to loads that it does not have")

    def flows(self) -> Iterator[tuple[int, Ints, Ints]]:
        """Each source, the arcs of its tree, and the amount that goes against each."""
        wanted = Counter(seen for seen, *_ in self._runs)
        after = {0: np.zeros(len(self.subgraph.capacity), np.int64)}  # the loads after so many runs
        for number, (seen, echo, steps, shifts, counts, sources) in enumerate(self._runs):
            field = Field.of(self.subgraph, after[seen])
            rounds = np.split(sources.astype(np.int64), counts.cumsum())
            for step, shift, some in zip(steps, shifts, rounds, strict=False):
                begin(field, step, shift)
                yield from self._trees(field, some, echo, np.zeros(1))
            wanted[seen] -= 1
            latest = after[number] + (field.edges["felt"] - after[seen]) // echo
            after = {count: loads for count, loads in after.items() if wanted[count]}
            after[number + 1] = latest

    def _trees(
        self, field: Field, sources: Ints, echo: int, ratio: Floats
    ) -> Iterator[tuple[int, Ints, Ints]]:
        for i, source in enumerate(sources.tolist()):
            _, size = serve(self.subgraph, field, sources[i : i + 1], np.inf, echo, ratio)
            if size > 1 and ratio[0] < np.inf:
                yield source, field.ball["arc"][1:size].astype(np.int64), field.below[1:size].copy()
