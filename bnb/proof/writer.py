"""Turning the search's evidence into a proof file."""

import os
from collections.abc import Iterator, Sequence

import numpy as np

from bnb.model.graph import Graph
from bnb.proof import records
from bnb.system.files import atomic_write
from bounds.evidence import (
    AllPairsRoot,
    Certificate,
    EnumeratedLeaf,
    Evidence,
    ManySourceRoot,
    OrbitLeaves,
    PackingLeaves,
    PricedRoot,
    Routing,
    SparseRoot,
    SpectralLeaf,
    Split,
    TableRoot,
)
from bounds.instance import Sides

BEYOND_ANY_TOTAL = 2**62
"""A cap or a limit on mass acts the same from here on, and this much fits 64 bits."""
_OF_ARRAYS = {OrbitLeaves: records.ORBIT, TableRoot: records.TABLE, AllPairsRoot: records.ALL_PAIRS}


def encode(leaves: Sequence[Evidence], group: int = 0) -> bytes:
    """One self-contained chunk of a proof. Only routings and splits have a place in the order."""
    return records.compress(b"".join(record for leaf in leaves for record in _records(leaf, group)))


def write_proof(
    path: str | os.PathLike[str],
    graph: Graph,
    *,
    low: int,
    high: int,
    fixed: Sides,
    sides: Sides | None,
    bound: int | None,
    certificate: Certificate,
) -> None:
    """Claim that no cut with low <= mass(V1) <= high is below `bound`, or with None, exists.

    All numbers are in the graph's integer units. `sides` is the best partition known, if any.
    """
    groups, value = certificate.decomposition or ((), 0)
    header = records.pack(
        records.HEADER,
        (records.digest(graph), _clamp(low), _clamp(high), certificate.mirrored, value),
        (
            fixed,
            [] if sides is None else sides,
            [] if bound is None else [bound],
            [len(group) for group in groups],
            np.concatenate([np.ravel(group) for group in groups]) if groups else [],
        ),
    )
    with atomic_write(path) as stream:
        stream.write(records.FIRST_LINE + records.compress(header))
        stream.writelines(certificate.chunks)
        stream.write(records.compress(records.pack(records.END)))


def _records(leaf: Evidence, group: int) -> Iterator[bytes]:
    if isinstance(leaf, PackingLeaves):
        lengths = np.diff(leaf.start)
        step = records.MAX_ARRAY // int(lengths.max(initial=1))
        for first in range(0, len(lengths), step):
            last = min(first + step, len(lengths))
            paths = leaf.literals[leaf.start[first] : leaf.start[last]]
            arrays = (lengths[first:last], paths, leaf.price[first:last])
            yield records.pack(records.PACKING, (group,), arrays)
    elif isinstance(leaf, SpectralLeaf):
        diagonal, cliques, gamma, rho, cap = leaf.multipliers
        scalars = (group, rho, _clamp(cap), cliques.shape[-1])
        yield records.pack(records.SPECTRAL, scalars, (leaf.path, diagonal, cliques, gamma))
    elif isinstance(leaf, Routing):
        yield records.pack(records.ROUTING, leaf[:3], (leaf.rounds.view(np.uint8),))
    elif isinstance(leaf, ManySourceRoot):
        yield records.pack(records.MANY_SOURCE, leaf)
    elif isinstance(leaf, PricedRoot):
        yield records.pack(records.PRICES, leaf[:3], (leaf.prices,))
    elif isinstance(leaf, Split):
        yield records.pack(records.SPLIT, leaf)
    elif isinstance(leaf, SparseRoot):
        yield records.pack(records.SPARSE, (leaf.rho, _clamp(leaf.memory)), (leaf.y,))
    elif isinstance(leaf, OrbitLeaves | TableRoot | AllPairsRoot):
        yield records.pack(_OF_ARRAYS[type(leaf)], (), leaf)
    else:
        tag = records.ENUMERATED if isinstance(leaf, EnumeratedLeaf) else records.UNBALANCED
        yield records.pack(tag, (group,), (leaf.path,))


def _clamp(number: int) -> int:
    return max(-BEYOND_ANY_TOTAL, min(int(number), BEYOND_ANY_TOTAL))
