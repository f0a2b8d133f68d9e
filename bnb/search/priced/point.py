"""What the master's point is good for: a pair to branch on, and a partition to try."""

from collections.abc import Iterator

import numpy as np

from bnb.search.priced.decisions import NodeProblem
from bounds.instance import Floats, Ints
from bounds.pricing.master import Columns
from bounds.pricing.network import Rule

DOUBTFUL = 0.05
"""A pair is split if the point has it together at least this much, and apart as well."""
MOST_RIVALS = 400
"""Further pairs are sought among this many of the most doubtful vertices."""


def pair_to_branch_on(node: NodeProblem, columns: Columns) -> tuple[int, int] | None:
    """Two vertices u < v, or None if all pairs are decided.

    An edge is best, as the part stays compact in one child and the cut rises in the other.
    """
    used, (ends, weight) = columns.only(columns.share > 0), node.problem.graph.edges()
    together = used.share @ (used.parts[:, ends[:, 0]] & used.parts[:, ends[:, 1]])
    sizes = _sizes(node)
    score = np.abs(weight) * _doubt(together) * sizes[ends].prod(1)
    for u, v in ends[np.argsort(-score)[: np.count_nonzero(score)]].tolist():
        if node.undecided(u)[v]:
            return u, v
    fallback = None
    for u in np.argsort(-sizes * (1 + _doubt(used.share) @ used.parts)).tolist():
        together = (used.share * used.parts[:, u]) @ used.parts
        score = node.undecided(u) * sizes * (_doubt(together) + DOUBTFUL**2 * (1 + together))
        if score[v := int(score.argmax())] > 0:
            if _doubt(together)[v]:
                return min(u, v), max(u, v)
            fallback = fallback or (min(u, v), max(u, v))
    return fallback


def rival_pairs(
    node: NodeProblem, columns: Columns, first: tuple[int, int]
) -> Iterator[tuple[int, int]]:
    """More pairs to try, edges or not. Each is doubtful, and unlike those before it."""
    used, sizes = columns.only(columns.share > 0), _sizes(node)
    among = np.sort(np.argsort(-sizes * (_doubt(used.share) @ used.parts))[:MOST_RIVALS])
    parts, (u, v) = used.parts[:, among], first
    score = _doubt((parts.T * used.share) @ parts) * np.outer(sizes[among], sizes[among])
    score *= np.triu([node.undecided(w)[among] for w in among])
    while True:
        likeness = np.outer(*((used.parts[:, [u, v]].T * used.share) @ parts)).clip(0, 1)
        score *= (1 - likeness) * (1 - likeness.T) * ~np.outer(among == u, among == v)
        if not score.max() > 0:
            return
        u, v = among[list(divmod(score.argmax(), len(among)))].tolist()
        yield u, v


def rounded(node: NodeProblem, columns: Columns) -> Ints | None:
    """Blocks of the problem's own vertices, which may break any rule.

    Parts are taken by their shares of what is still uncovered. Each other vertex joins the part
    with which the point most often has it.
    """
    if node.whole.parts == 2:  # then any part is a partition
        lightest = columns.parts[np.argsort(columns.boundary)[:1], :][:, node.decisions.label]
        return 1 - lightest[0] if len(lightest) else None
    used, kinds = columns.only(columns.share > 0), node.whole.kinds
    free = [np.flatnonzero(kinds == kind).tolist() for kind in node.kinds]
    pull, is_left = np.full((len(kinds), node.n), -1.0), np.ones(node.n)
    for _ in kinds:
        has_room = np.array([bool(parts) for parts in free])[used.kind]
        if not has_room.any():
            return None
        merit = used.share * ((used.parts @ is_left + 1) / (used.parts.sum(1) + 1)) ** 4
        taken = int(np.where(has_room, merit, -1).argmax())
        overlap = used.parts @ (is_left * used.parts[taken]) / (used.parts.sum(1) + 1)
        pull[free[used.kind[taken]].pop(0)] = (
            used.parts[taken] + (used.share * overlap) @ used.parts
        )
        is_left[used.parts[taken]] = 0
    return pull.argmax(0)[node.decisions.label]


def matched(node: NodeProblem) -> Ints | None:
    """For a node whose vertices are all apart: each in a part of its own whose rule it keeps."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    problem, none = node.problem, node.decisions.apart[:0]
    if node.n > problem.parts:
        return None
    alone = np.eye(problem.parts, node.n, dtype=np.bool_)  # the last rows are empty parts
    fits = [Rule.of(problem, part, none).admits(alone) for part in range(problem.parts)]
    return linear_sum_assignment(np.transpose(fits), maximize=True)[1][node.decisions.label]


def _doubt(shares: Floats) -> Floats:
    doubt = np.minimum(shares, 1 - shares)
    return doubt * (doubt >= DOUBTFUL)


def _sizes(node: NodeProblem) -> Floats:
    """A decision on a heavy vertex, or on one with many edges, binds more."""
    masses, degree = node.problem.masses, node.problem.graph.degree
    return np.sqrt((masses / masses.mean(0).clip(1e-9)).max(1) + degree / node.degree + 0.1)
