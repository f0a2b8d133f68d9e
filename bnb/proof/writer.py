"""Turning the search's evidence into a proof file."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from bnb.model.graph import Graph
from bnb.proof import records
from bnb.system.files import atomic_write
from bounds.evidence import (
    AllPairsRoot,
    BallRouting,
    Certificate,
    DecidedLeaf,
    EnumeratedLeaf,
    Evidence,
    ManySourceRoot,
    OrbitLeaves,
    PackingLeaves,
    PairBranching,
    PairOrbit,
    PricedLeaf,
    PricedTree,
    PricingDolls,
    PricingSpectrum,
    PricingTiling,
    PricingTree,
    Prior,
    Routing,
    SparseRoot,
    SpectralLeaf,
    Split,
    TableRoot,
    UnbalancedLeaf,
)
from bounds.instance import Ints
from bounds.problem import Problem, sides_of

BEYOND_ANY_TOTAL = 2**62
"""A cap or a limit on mass acts the same from here on, and this much fits 64 bits."""
_AS_THEY_ARE: dict[type, bytes] = {
    AllPairsRoot: records.ALL_PAIRS,
    DecidedLeaf: records.DECIDED,
    ManySourceRoot: records.MANY_SOURCE,
    OrbitLeaves: records.ORBIT,
    PairBranching: records.PAIR,
    PairOrbit: records.PAIR_ORBIT,
    PricedLeaf: records.PRICED_LEAF,
    PricedTree: records.PRICED_TREE,
    PricingDolls: records.DOLLS,
    PricingTiling: records.TILING,
    PricingTree: records.PRICING,
    Split: records.SPLIT,
    TableRoot: records.TABLE,
}
"""Evidence whose fields are those of its record: the scalars, and then the arrays."""
_NOTHING = np.zeros(0, np.int64)


def encode(leaves: Sequence[Evidence], group: int = 0) -> bytes:
    """One self-contained chunk of a proof. Only routings and splits have a place in the order."""
    return records.compress(b"".join(record for leaf in leaves for record in _records(leaf, group)))


def write_proof(
    path: str | os.PathLike[str],
    graph: Graph,
    problem: Problem,
    blocks: Ints | None,
    bound: int | None,
    certificate: Certificate,
    together: Ints | None = None,
) -> None:
    """Claim that no partition cuts less than `bound`, or with None, that there is none.

    `problem` has the graph's own vertices and integer units, and `blocks` is the best partition
    known. If vertices share a part by their labels in `together`, the certificate speaks of the
    problem in which they are contracted.
    """
    groups, value = certificate.decomposition or ((), 0)
    edges = np.concatenate([_NOTHING, *map(np.ravel, groups)])
    digest, trees = records.digest(graph), (certificate.mirrored, value)
    reason = [] if bound is None else [bound], [len(group) for group in groups], edges
    if problem.is_bisection and together is None:
        instance, sides = problem.graph, _NOTHING if blocks is None else sides_of(blocks)
        scalars = digest, _clamp(instance.low), _clamp(instance.high), *trees
        header = records.pack(records.HEADER, scalars, (instance.fixed, sides, *reason))
    else:
        optional = (_NOTHING if values is None else values for values in (together, blocks))
        header = records.pack(
            records.RULES_HEADER,
            (digest, problem.parts, problem.is_connected, *trees),
            (problem.least, problem.most, problem.fixed, *optional, *reason),
        )
    with atomic_write(path) as stream:
        stream.write(records.FIRST_LINE + records.compress(header))
        stream.writelines(certificate.chunks)
        stream.write(records.compress(records.pack(records.END)))


def _records(leaf: Evidence, group: int) -> Iterator[bytes]:
    if tag := _AS_THEY_ARE.get(type(leaf)):
        fields: list[Any] = list(leaf)
        count = len(fields) - len(records.LAYOUTS[tag][1])
        yield records.pack(tag, fields[:count], fields[count:])
    elif isinstance(leaf, PackingLeaves):
        lengths = np.diff(leaf.start)
        step = records.MAX_ARRAY // int(lengths.max(initial=1))
        for first in range(0, len(lengths), step):
            last = min(first + step, len(lengths))
            paths = leaf.literals[leaf.start[first] : leaf.start[last]]
            arrays = (lengths[first:last], paths, leaf.price[first:last])
            yield records.pack(records.PACKING, (group,), arrays)
    elif isinstance(leaf, SpectralLeaf | PricingSpectrum):
        diagonal, cliques, gamma, rho, cap = leaf.multipliers
        scalars, vectors = (rho, _clamp(cap), cliques.shape[-1]), (diagonal, cliques, gamma)
        if isinstance(leaf, SpectralLeaf):
            yield records.pack(records.SPECTRAL, (group, *scalars), (leaf.path, *vectors))
        else:
            yield records.pack(records.SPECTRUM, (*leaf[:2], *scalars), (leaf.path, *vectors))
    elif isinstance(leaf, Prior):
        yield records.pack(records.PRIOR, (leaf.unit,), (leaf.congestion,))
    elif isinstance(leaf, Routing) and len(leaf.overlays):
        packed = leaf.rounds.view(np.uint8), leaf.overlays.view(np.uint8)
        yield records.pack(records.OVERLAYS, leaf[:3], packed)
    elif isinstance(leaf, Routing):
        yield records.pack(records.ROUTING, leaf[:3], (leaf.rounds.view(np.uint8),))
    elif isinstance(leaf, BallRouting):
        sources = [len(some) for some in leaf.sources], np.concatenate([[], *leaf.sources])
        yield records.pack(records.BALLS, leaf[:2], (leaf.steps, leaf.shifts, *sources))
    elif isinstance(leaf, SparseRoot):
        yield records.pack(records.SPARSE, (leaf.rho, _clamp(leaf.memory)), (leaf.y,))
    elif isinstance(leaf, EnumeratedLeaf | UnbalancedLeaf):
        tag = records.ENUMERATED if isinstance(leaf, EnumeratedLeaf) else records.UNBALANCED
        yield records.pack(tag, (group,), (leaf.path,))
    else:
        raise TypeError(f"no record holds a {type(leaf).__name__}")


def _clamp(number: int) -> int:
    return max(-BEYOND_ANY_TOTAL, min(int(number), BEYOND_ANY_TOTAL))
