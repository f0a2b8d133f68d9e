"""What a run knows of its problem: the incumbent and the proved bound. Any thread may add to it."""

import math
import threading
from collections.abc import Sequence
from fractions import Fraction

from bnb.errors import SoundnessError
from bounds.instance import Ints, Stop, never
from bounds.partitioning import Partitioning


class Standing:
    """`halted` says whether a time limit or Ctrl-C has ended the run.

    The gap is that of the `given` cut, until a better cut shows that to be out of reach.
    """

    def __init__(
        self,
        problem: Partitioning,
        halted: Stop = never,
        gap: float = 0.0,
        node_limit: int | None = None,
        given: int | None = None,
    ) -> None:
        self.problem = problem
        self.blocks: Ints | None = None
        self.cut: int | None = None
        self.bound = problem.graph.floor
        self.method = "flow"
        """That which proved the bound."""
        self.evidence: dict[str, tuple[int, Sequence[bytes]]] = {}
        """For each method, its highest bound that has evidence, and that as chunks of a proof."""
        self.is_refuted = False
        self.nodes = 0
        self._halted, self._gap, self._node_limit = halted, Fraction(gap), node_limit
        self._ceiling = int(problem.graph.weight.clip(0).sum()) // 2 + 1
        self._given = given
        self.cutoff = self._ceiling
        """Only cuts below this are of interest. It never rises, so what is pruned stays so."""
        self._lock = threading.Lock()

    @property
    def is_settled(self) -> bool:
        return self.is_refuted or self.bound >= self.cutoff

    @property
    def is_out_of_nodes(self) -> bool:
        return self._node_limit is not None and self.nodes >= self._node_limit

    def must_stop(self) -> bool:
        return self.is_settled or self.is_out_of_nodes or self._halted()

    def offer(self, blocks: Ints | None) -> bool:
        """Take a partition as the incumbent if it is better, by a count of our own in integers."""
        if blocks is None:
            return False
        if not self.problem.admits(blocks):
            raise SoundnessError("a partition was offered that breaks the balance rule")
        cut = self.problem.cut(blocks)
        with self._lock:
            if self.cut is not None and cut >= self.cut:
                return False
            self.blocks, self.cut = blocks.copy(), cut
            self.cutoff = min(self.cutoff, self._cutoff_at(cut))
            self._check()
        return True

    def raise_bound(self, bound: int, method: str, evidence: Sequence[bytes] | None = None) -> None:
        """No partition cuts less than `bound`. If that is above any cut, there is no partition."""
        with self._lock:
            is_its_best = method not in self.evidence or bound > self.evidence[method][0]
            if evidence is not None and is_its_best:
                self.evidence[method] = bound, evidence
            if bound > self.bound:
                self.bound, self.method = bound, method
                self.is_refuted |= bound >= self._ceiling
                self._check()

    def refute(self) -> None:
        """No partition meets the balance rule."""
        with self._lock:
            self.is_refuted = True
            self._check()

    def count(self, nodes: int) -> None:
        with self._lock:
            self.nodes += nodes

    def recorded(self) -> tuple[int | None, Sequence[bytes]]:
        """The highest bound that has evidence, or None if that refutes; and the evidence."""
        unargued = self.problem.graph.floor, ()
        bound, chunks = max([unargued, *self.evidence.values()], key=lambda each: each[0])
        return None if bound >= self._ceiling else bound, chunks

    def _cutoff_at(self, cut: int) -> int:
        if self._given is not None and (needed := self._less_gap(self._given)) <= cut:
            return needed
        return self._less_gap(cut)

    def _less_gap(self, cut: int) -> int:
        return cut - math.floor(self._gap * abs(cut))

    def _check(self) -> None:
        if self.cut is not None and (self.is_refuted or self.bound > self.cut):
            raise SoundnessError(f"the search ruled out the known cut {self.cut}")
