"""Records that bound every cut at once. Some are checked against what the hints suggest."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from bnb.errors import ProofError
from bnb.proof import records
from bnb.proof.checker import sparse, symmetry, table
from bnb.proof.checker.many_source import Ledger
from bnb.proof.checker.statement import Statement
from bnb.system.cores import in_order

TAGS = records.MANY_SOURCE, records.SPARSE, records.TABLE, records.ALL_PAIRS


def bound(
    problem: Statement,
    tag: bytes,
    fields: list[Any],
    routings: list[list[Any]],
    target: int,
    tick: Callable[[float], None],
) -> Fraction | int:
    """`routings` are the fields of the routing records so far."""
    if tag == records.TABLE:
        return table.bound(problem, fields[0], target)
    if tag == records.ALL_PAIRS:
        return symmetry.all_pairs_bound(problem, *fields)
    from bnb.proof import hints  # it loads compiled code, which most proofs do not need

    if tag == records.SPARSE:
        rho, memory, y = fields
        return sparse.bound(problem, y, rho, hints.factor(problem, y, rho, memory))
    if fields[0] > len(routings):
        raise ProofError("some of its routing records are missing")
    return flow_bound(problem, routings[: fields[0]], tick)


def flow_bound(
    problem: Statement, routings: list[list[Any]], tick: Callable[[float], None]
) -> Fraction:
    """It holds for any number of parts, if none weighs more than a side may."""
    from bnb.proof import hints

    replay = hints.Replay(problem, routings)
    ledger = Ledger(problem, replay.subgraph.vertex, replay.subgraph.start, replay.subgraph.head)
    # One more thread enters the flows, in order, while this one replays the next.
    for done, _ in enumerate(in_order(lambda flow: ledger.add(*flow), replay.flows(), 1)):
        tick(done / replay.count)
    if shift := replay.shift():
        ledger.spread(*shift)
    return ledger.bound()
