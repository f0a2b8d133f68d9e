"""Following a branch-and-price tree through its records, with the pricing on all cores."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from bnb.errors import ProofError
from bnb.proof import records
from bnb.proof.checker.bisection.leaves import require
from bnb.proof.checker.parts import PartsStatement
from bnb.proof.checker.pricing.claims import PricingClaim, ScaledStatement
from bnb.proof.checker.pricing.cover import Cover, gap_in
from bnb.proof.checker.pricing.dense.dolls import check_dolls
from bnb.proof.checker.pricing.dense.spectra import check_spectra
from bnb.proof.checker.pricing.dense.tiling import check_tilings
from bnb.proof.checker.pricing.dive import check_dives
from bnb.proof.checker.pricing.node import PairNode
from bnb.system.cores import in_order, usable_cores

Fields: TypeAlias = list[Any]
Check: TypeAlias = Callable[[PricingClaim, list[Fields]], list[Cover]]

NODES = records.PAIR, records.PAIR_ORBIT, records.DECIDED, records.PRICED_LEAF
EVIDENCE: dict[bytes, Check] = {
    records.PRICING: check_dives,
    records.SPECTRUM: check_spectra,
    records.DOLLS: check_dolls,
    records.TILING: check_tilings,
}
"""The records that may follow a priced leaf, whose first field is a kind. Each entry checks some
records of one claim, without that field, on any thread."""
BATCH = 2**13
"""Records are checked together until they hold this many numbers, as setting up takes time."""


@dataclass(eq=False)
class _Leaf:
    number: int
    share: float
    """Of the tree."""
    claims: dict[int, PricingClaim]
    """What is left to show, by kind."""


class _Batch(NamedTuple):
    leaf: _Leaf
    kind: int = 0
    tag: bytes = b""
    evidence: list[Fields] | None = None
    """None only announces the leaf, which may have no evidence at all."""


def check_tree(
    problem: PartsStatement,
    target: int,
    stream: Iterator[records.Record],
    tick: Callable[[float], None],
) -> int:
    """Raise `ProofError` unless no cut is below `target`. Return how many leaves that took."""
    _, scale = next(stream)
    batches = _Tree(problem, target, *scale).batches(stream)
    checked = in_order(_check, batches, usable_cores() if usable_cores() > 1 else 0)
    leaves, done = 0, 0.0
    for leaf, results in groupby(checked, lambda result: result[0].leaf):
        covers, shown = defaultdict[int, list[Cover]](list), 0.0
        for batch, found in results:
            covers[batch.kind] += found
            shown += sum(cover.share / len(leaf.claims) for cover in found)
            tick(done + leaf.share * min(max(shown, 0.0), 1.0))
        for kind in leaf.claims:
            if gap := gap_in(covers[kind]):
                raise ProofError(f"leaf {leaf.number}, part {kind + 1}: {gap}")
        leaves += sum(cover.leaves for own in covers.values() for cover in own) or 1
        done += leaf.share
    return leaves


class _Tree:
    def __init__(self, problem: PartsStatement, target: int, cap: int, shift: int) -> None:
        self._problem, self._target = problem, target
        self._scaled = ScaledStatement(problem, target, cap, shift)
        self._waiting, self._leaves = [PairNode.root(problem)], 0

    def batches(self, stream: Iterable[records.Record]) -> Iterator[_Batch]:
        leaf = None
        for tag, run in groupby(stream, itemgetter(0)):
            rows = (fields for _, fields in run)
            if leaf and tag in EVIDENCE:
                yield from _in_batches(leaf, tag, rows)
            else:
                for fields in rows:
                    if leaf := self._visit(tag, fields):
                        yield _Batch(leaf)
        if self._waiting:
            raise ProofError("the leaves do not cover every partition")

    def _visit(self, tag: bytes, fields: Fields) -> _Leaf | None:
        """Take the next node in preorder. None if it branches."""
        if not self._waiting or tag not in NODES:
            raise ProofError(f"the proof is damaged: a record {tag.decode()} is out of place")
        node = self._waiting.pop()
        if tag == records.PAIR:
            self._waiting += node.children(*fields)[::-1]
        elif tag == records.PAIR_ORBIT:
            self._waiting += node.orbital_children(self._problem, *fields)[::-1]
        else:
            return self._leaf(node, tag, fields)
        return None

    def _leaf(self, node: PairNode, tag: bytes, fields: Fields) -> _Leaf:
        self._leaves += 1
        try:
            if tag == records.DECIDED:
                require(node.decided_cut(self._problem), self._target)
            claims = {} if tag == records.DECIDED else self._scaled.claims(node, *fields)
        except ProofError as error:
            raise ProofError(f"leaf {self._leaves}: {error}") from None
        return _Leaf(self._leaves, 0.5**node.depth, claims)


def _in_batches(leaf: _Leaf, tag: bytes, rows: Iterable[Fields]) -> Iterator[_Batch]:
    for kind, own in groupby(rows, itemgetter(0)):
        if kind not in leaf.claims:
            raise ProofError(f"the proof is damaged: leaf {leaf.number} has no kind {kind}")
        evidence, size = list[Fields](), 0
        for _, *fields in own:
            if size >= BATCH:
                yield _Batch(leaf, kind, tag, evidence)
                evidence, size = [], 0
            evidence.append(fields)
            size += sum(map(np.size, fields)) + 1
        yield _Batch(leaf, kind, tag, evidence)


def _check(batch: _Batch) -> tuple[_Batch, list[Cover]]:
    leaf, kind, tag, evidence = batch
    try:
        return batch, EVIDENCE[tag](leaf.claims[kind], evidence) if evidence else []
    except ProofError as error:
        raise ProofError(f"leaf {leaf.number}, part {kind + 1}: {error}") from None
