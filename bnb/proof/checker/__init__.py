"""Verifying a proof, with no trust in the solver's code or in any rounded result."""

import os
from collections.abc import Callable

import numpy as np

from bnb.errors import InputError, ProofError
from bnb.model.graph import Graph
from bnb.proof import records
from bnb.proof.checker.claim import Claim, state
from bnb.proof.checker.header import ProofHeader, read_header
from bnb.proof.checker.reasons import Stream, Tick, check_reason
from bnb.proof.checker.statement import Ints


def verify(
    graph: Graph,
    path: str | os.PathLike[str],
    on_progress: Callable[[float], None] = lambda _: None,
) -> Claim:
    """Return what the proof at `path` establishes of `graph`, or raise ProofError.

    `on_progress` hears now and then what share of the check is done.
    """
    try:
        with open(path, "rb") as file:
            return _verify(graph, records.read(file), on_progress)
    except OSError as error:
        raise InputError(f"{path}: cannot read the proof: {error.strerror or error}") from None
    except MemoryError:
        raise ProofError("checking the proof needs more memory than there is") from None


def _verify(graph: Graph, stream: Stream, tick: Tick) -> Claim:
    header = read_header(graph, *next(stream, (records.END, [])))
    if header.blocks is not None:
        _check_partition(header, header.blocks)

    stated, together, leaves = header.stated, header.together, 0
    problem = stated if together is None else stated.contracted(together)
    if problem is not None and not problem.is_plainly_infeasible:
        target = problem.ceiling if header.bound is None else header.bound
        if target > problem.floor:
            leaves = check_reason(problem, target, header.trees, stream, tick)
    for _ in stream:  # a claim that needs no reason still needs a whole file
        pass
    return state(graph, header, leaves)


def _check_partition(header: ProofHeader, blocks: Ints) -> None:
    if fault := header.stated.fault(blocks):
        raise ProofError(f"the proof's partition {fault}")
    if header.together is not None:
        first_members = np.unique(header.together, return_index=True)[1]
        if (blocks[first_members][header.together] != blocks).any():
            raise ProofError("the proof's partition splits vertices that must share a part")
    if header.bound is None or header.stated.cut(blocks) < header.bound:
        raise ProofError("the proof's own partition refutes its claimed bound")
