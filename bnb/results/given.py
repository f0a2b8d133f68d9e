"""The partition that a user brought: which rules it breaks, and the best one numbered like it."""

from collections.abc import Iterator

import numpy as np

from bnb.model.numbers import plain
from bnb.model.posed import Posed
from bnb.model.totals import cut_weight, part_weights
from bnb.results.wording import is_simple_bisection
from bounds.instance import Ints
from bounds.problem import FREE


def fault(posed: Posed, given: Ints) -> str | None:
    """Each rule that it breaks, with one part or vertex that does."""
    rules = _balance, _fixed, _together, _connected
    return " and ".join(words for rule in rules for words in rule(posed, given)) or None


def nearest_to_given(posed: Posed, blocks: Ints | None) -> Ints | None:
    """Ask a user to move no vertex for nothing, nor for the numbers of interchangeable parts."""
    graph, given, start = posed.graph, posed.given, posed.start
    if blocks is None or given is None:
        return start if blocks is None else blocks
    if start is not None and cut_weight(graph, start) <= cut_weight(graph, blocks):
        return start
    return _best_numbers(blocks, given, posed.stated.kinds)[blocks]


def _best_numbers(blocks: Ints, given: Ints, kinds: Ints) -> Ints:
    """A new number of its own kind for each block, so that most vertices keep the given one."""
    from scipy.sparse import csgraph, csr_array  # slow to import

    count, alike = len(kinds), kinds[blocks] == kinds[given]
    pairs, overlap = np.unique((blocks * count + given)[alike], return_counts=True)
    ours, theirs = np.divmod(pairs, count)
    own = np.arange(count)  # a block that is left over takes a spare column
    ends = np.append(ours, own).astype(np.int32), np.append(theirs, count + own).astype(np.int32)
    gains = csr_array((np.append(overlap + 1.0, np.ones(count)), ends), (count, 2 * count))
    number = csgraph.min_weight_full_bipartite_matching(gains, maximize=True)[1].astype(np.int64)
    left, unused = own[number >= count], np.setdiff1d(own, number)
    number[left[np.argsort(kinds[left])]] = unused[np.argsort(kinds[unused])]
    return number


def _balance(posed: Posed, given: Ints) -> Iterator[str]:
    stated, balance = posed.stated, posed.balance
    loads = stated.loads(given)
    miss = np.maximum(loads - stated.most, stated.least - loads) / stated.masses.sum(0).clip(1)
    if miss.max() <= 0:
        return
    weights = part_weights(posed.graph, given, stated.parts)
    if is_simple_bisection(balance.plain_limits, balance.k is not None):
        detail = f"its sides weigh {plain(weights[0][0])} and {plain(weights[1][0])}"
    else:
        part, column = divmod(int(miss.argmax()), miss.shape[1])
        weight, (least, most) = weights[part][column], balance.limits[part][column]
        rule = f"may weigh at most {plain(most)}"
        if weight < least:
            rule = f"must weigh at least {plain(least)}"
        name, by = posed.part_name(part), posed.weight_name(column)
        detail = f"{name} weighs {plain(weight)}{by}, but {rule}"
    yield f"breaks the balance rule ({detail})"


def _fixed(posed: Posed, given: Ints) -> Iterator[str]:
    fixed, name = posed.stated.fixed, posed.part_name
    for v in np.flatnonzero((fixed != FREE) & (fixed != given))[:1].tolist():
        place = "on the wrong side" if posed.has_sides else "in the wrong part"
        detail = f"is fixed to {name(fixed[v])}, but lies in {name(given[v])}"
        yield f"has a fixed vertex {place} (vertex {posed.graph.labels[v]} {detail})"


def _together(posed: Posed, given: Ints) -> Iterator[str]:
    for v in posed.strays(given)[:1].tolist():
        pair = (posed.graph.labels[u] for u in (posed.expanded(posed.leaders)[v], v))
        yield f"splits a group (vertices {' and '.join(map(str, pair))} must share a part)"


def _connected(posed: Posed, given: Ints) -> Iterator[str]:
    stated = posed.stated
    if not stated.is_connected:
        return
    counts, piece = stated.links.pieces(given, stated.parts), stated.links.piece_of(given)
    for part in np.flatnonzero(counts > 1)[:1].tolist():
        members = np.flatnonzero(given == part)
        label = posed.graph.labels[members[np.bincount(piece)[piece[members]].argmin()]]
        detail = f"falls into {counts[part]:,} pieces, and vertex {label} lies in the smallest"
        yield f"has a part that is not connected ({posed.part_name(part)} {detail})"
