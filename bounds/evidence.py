"""Why a node has its bound: what a proof records of each leaf. See docs/proof-format.md."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bounds.instance import Floats, Ints, Path


class Multipliers(NamedTuple):
    """A dual solution at a node, whose variables are z = (1, the free vertices in rising order).

    With z'Cz the cut under edge weights lowered to at most `cap`, and |u'z| <= d the balance rule,

        cut >= z'Sz + sum(diagonal) + sum(gamma) - rho d^2,
        S = C - diag(diagonal) - sum of gamma_t b_t b_t' + rho uu',

    because (b'z)^2 >= 1 when b has an odd sum. A row of `cliques` lists b as +-(index in z + 1),
    padded with zeros; an index may repeat.
    """

    diagonal: Floats
    cliques: NDArray[np.int16]
    gamma: NDArray[np.float32]
    rho: float
    cap: int


class SpectralLeaf(NamedTuple):
    path: Path
    multipliers: Multipliers


class EnumeratedLeaf(NamedTuple):
    """All balanced completions were listed."""

    path: Path


class UnbalancedLeaf(NamedTuple):
    """No completion meets the balance rule."""

    path: Path


class PackingLeaves(NamedTuple):
    """The leaves of one dive. Leaf i has the path literals[start[i]:start[i + 1]].

    Its bound is the least, over all completions whether balanced or not, of
    cut - price * (mass(V1) - (low if price > 0 else high)). A price of NaN says instead that one
    side is already too heavy.
    """

    literals: Path
    start: Ints
    price: Floats


class OrbitLeaves(NamedTuple):
    """Below `path`, a cut that has any literal of `orbit` has an equal image that has the first."""

    path: Path
    orbit: Path
    permutations: Ints
    """One a row."""


class Split(NamedTuple):
    """Two more groups stand for this one: it with either half of the donor's edges."""

    group: int
    donor: int


ROUND = np.dtype(
    [
        ("step", "<f8"),
        ("shift", "<f8"),
        ("noise", "<u2"),
        ("salt", "<u4"),
        ("sweeps", "u1"),
        ("sources", "<i4", 32),
        ("radii", "<u2", 32),
    ]
)
"""The recipe for one round of the many-source flow."""
OVERLAY = np.dtype(
    [("step", "<f8"), ("shift", "<f8"), ("salt", "<u4"), ("spacing", "<u2"), ("rounds", "u1")]
)
"""The recipe for an overlay, in which so many of the rounds run."""
Rounds: TypeAlias = NDArray[np.void]


class Routing(NamedTuple):
    """A run of rounds. Its lengths followed the loads of the first `seen` runs, and its own."""

    seen: int
    workers: int
    """How many times its own loads counted."""
    even: bool
    """Were its sources spread like the mass?"""
    rounds: Rounds
    overlays: NDArray[np.void] = np.zeros(0, OVERLAY)
    """Without any, the rounds ran in the graph itself."""


class BallRouting(NamedTuple):
    """A run of rounds in balls. Its lengths followed the same loads as those of a `Routing`."""

    seen: int
    workers: int
    steps: list[float]
    shifts: list[float]
    sources: list[Ints]
    """Of each round."""


class Prior(NamedTuple):
    """It begins a stage of routings. Their lengths also follow loads that prove nothing."""

    unit: float
    congestion: NDArray[np.uint16]
    """Each edge's load / capacity, in that unit."""


class ManySourceRoot(NamedTuple):
    """The flows of the first so many routings and priors bound every cut."""

    records: int


class SparseRoot(NamedTuple):
    """C - diag(y) + rho uu' has a Cholesky factor, which was found within `memory` bytes."""

    y: Floats
    rho: float
    memory: int


class TableRoot(NamedTuple):
    """Tables over masses give the least cut."""

    classes: Ints
    """Each free vertex's class of twins, numbered in the order of their elimination."""


class AllPairsRoot(NamedTuple):
    """The flow between all pairs, averaged over these automorphisms, bounds every cut."""

    permutations: Ints
    orders: Ints
    """From one vertex of each orbit: all vertices, each sending to its earliest neighbour."""


class PricedTree(NamedTuple):
    """Opens a branch-and-price tree under the weights floor(min(weight, cap) 2**shift).

    Its nodes follow in preorder. Each is a branching, a `DecidedLeaf` or a `PricedLeaf`.
    """

    cap: int
    shift: int


class PairBranching(NamedTuple):
    """In the first child two vertices of the node are one. In the second they share no part."""

    u: int
    v: int


class PairOrbit(NamedTuple):
    """Like a `PairBranching` on the first of the `pairs`, but the second child keeps all apart."""

    pairs: Ints
    """Rows (u, v) with u < v. Each later one is the image of an earlier one."""
    permutations: Ints
    """Symmetries of the node, one a row."""


class DecidedLeaf(NamedTuple):
    """The node's own decisions bound its cut."""


class PricedLeaf(NamedTuple):
    """No part's value is far enough below its kind's offset. `PricingEvidence` follows."""

    offsets: Ints
    prices: Ints


class PricingTree(NamedTuple):
    """A dive below `path`. Its steps, in preorder, are v + 1 for a branching on vertex v, 0 for a
    leaf, which has a row of multipliers, and -1 for a node that is another tree's path."""

    kind: int
    path: Path
    steps: Path
    multipliers: Ints


class PricingSpectrum(NamedTuple):
    """Multipliers that close `path` in a pricing problem, once that is posed as a bisection."""

    kind: int
    penalty: int
    """What a part pays for holding two vertices that are apart, halved."""
    path: Path
    multipliers: Multipliers


class PricingDolls(NamedTuple):
    """All that it takes to repeat a doll search without trial and error."""

    kind: int
    penalty: int
    unit: int
    """Of mass: a vertex's size is the number of whole units that it weighs."""
    share: int
    """A vertex's usual links are so many 256ths of its positive edges to decided vertices."""
    order: Ints
    dolls: Ints
    """A row for each level but the first, and a column for each size."""


class PricingTiling(NamedTuple):
    """No value is below `least`. The parts below `limit` and one more make no light partition.

    The next five fields are those of the dolls that list them.
    """

    kind: int
    least: int
    limit: int
    penalty: int
    unit: int
    share: int
    order: Ints
    dolls: Ints
    dealing: Ints
    """The places in the order, as they are dealt out if all parts are listed."""


PricingEvidence: TypeAlias = PricingTree | PricingSpectrum | PricingDolls | PricingTiling
Priced: TypeAlias = (
    PricedTree | PairBranching | PairOrbit | DecidedLeaf | PricedLeaf | PricingEvidence
)
Leaf: TypeAlias = SpectralLeaf | EnumeratedLeaf | UnbalancedLeaf | PackingLeaves | OrbitLeaves
Root: TypeAlias = ManySourceRoot | SparseRoot | TableRoot | AllPairsRoot
Evidence: TypeAlias = Leaf | Root | Prior | Routing | BallRouting | Split | Priced


class Decomposition(NamedTuple):
    """Groups of edges, each as rows (u, v), where an edge of weight c is in at most c / value.

    A cut that meets every group weighs at least value * len(groups). Any other cut survives the
    contraction of some group.
    """

    groups: tuple[Ints, ...]
    value: int


class Certificate(NamedTuple):
    """The body of a proof: encoded leaves that cover the root, or every group's root."""

    mirrored: bool
    decomposition: Decomposition | None
    chunks: Iterable[bytes]
