"""Writing the proof of a problem with more than two parts."""

import os
from collections.abc import Iterable

import numpy as np

from bnb.model.graph import Graph
from bnb.proof import records
from bnb.system.files import atomic_write
from bounds.evidence import BallRouting
from bounds.instance import Ints
from bounds.partitioning import Partitioning


def encode_balls(routing: BallRouting) -> bytes:
    seen, echo, steps, shifts, sources = routing
    arrays = steps, shifts, [len(some) for some in sources], np.concatenate([[], *sources])
    return records.compress(records.pack(records.BALLS, (seen, echo), arrays))


def write_parts_proof(
    graph: Graph,
    problem: Partitioning,
    blocks: Ints | None,
    bound: int | None,
    chunks: Iterable[bytes],
    path: str | os.PathLike[str],
) -> None:
    """Claim that no partition cuts less than `bound`, or with None, that there is none."""
    header = records.pack(
        records.PARTS_HEADER,
        (records.digest(graph), problem.parts, problem.least, problem.most),
        ([] if blocks is None else blocks, [] if bound is None else [bound]),
    )
    with atomic_write(path) as stream:
        stream.write(records.FIRST_LINE + records.compress(header))
        stream.writelines(chunks)
        stream.write(records.compress(records.pack(records.END)))
