"""Records that bound every cut at once. Some are checked against what the hints suggest."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from bnb.errors import ProofError
from bnb.proof import records
from bnb.proof.checker.bisection import symmetry, table
from bnb.proof.checker.statement import Statement

TAGS = records.MANY_SOURCE, records.SPARSE, records.TABLE, records.ALL_PAIRS


def bound(
    problem: Statement,
    tag: bytes,
    fields: list[Any],
    recipes: list[records.Record],
    target: int,
    tick: Callable[[float], None],
) -> Fraction | int:
    """`recipes` are the records of flows so far."""
    if tag == records.TABLE:
        return table.bound(problem, fields[0], target)
    if tag == records.ALL_PAIRS:
        return symmetry.all_pairs_bound(problem, *fields)
    if tag == records.SPARSE:
        from bnb.proof import hints  # it loads compiled code, which most proofs do not need
        from bnb.proof.checker.bisection import sparse  # SciPy is slow to import

        rho, memory, y = fields
        return sparse.bound(problem, y, rho, hints.factor(problem, y, rho, memory))
    from bnb.proof.checker.flow import flows  # and so does this

    if fields[0] > len(recipes):
        raise ProofError("some of its routing records are missing")
    return flows.bound(problem, recipes[: fields[0]], tick)
