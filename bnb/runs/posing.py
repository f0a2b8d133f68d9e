"""From what the user passed to the problem that it poses."""

from itertools import pairwise

import numpy as np

from bnb.errors import InputError
from bnb.formats import as_blocks, as_fixed_parts, as_groups, as_shares
from bnb.model import balance as rules
from bnb.model.balance import Balance
from bnb.model.graph import Graph
from bnb.model.options import check_whole
from bnb.model.posed import Posed
from bnb.model.question import BalanceRequest, ByPart, Question
from bnb.model.totals import all_node_weights
from bounds.graphs.components import components
from bounds.instance import Instance, Ints, Stop, never
from bounds.problem import FREE, NO_LINKS, Links, Problem


def pose(graph: Graph, question: Question, stop: Stop = never) -> Posed:
    """Raises `Undecided` if it is stopped while it looks for the default k."""
    request = question.balance
    cautions = [*graph.cautions, *request.notes_on_k(len(graph.labels))]
    shares, given = _parts(graph, question, cautions)
    fixed = as_fixed_parts(graph, question.fixed, len(shares))
    together = _together(graph, question)

    takes_k = len(shares) == 2 and request.shares is None and not graph.further_weights
    if graph.k is not None and not takes_k and abs(graph.k) > graph.node_weights.unit:
        cautions.append("the file's k is for a plain bisection, so it is not used")
    balance = rules.stated_balance(graph, request, shares)
    if balance is None and takes_k and graph.k is not None:
        balance = rules.exact_balance(graph.node_weights, graph.k, "the file's k")
    if balance is None and given is not None:
        balance = rules.as_even_as(graph, shares, given)
    if balance is None:
        if question.connected or not takes_k:
            _require_equal_weights(graph, question, len(shares))
        if takes_k:
            balance = rules.evenest_bisection(graph, fixed, together, stop)
        else:
            balance = rules.evenest_sizes(graph, shares)

    stated = _stated(graph, balance, fixed, question.connected)
    if given is not None and stated.parts == 2 and (balance.k is not None or balance.is_uniform):
        given = _turned(stated, given)
    return Posed(graph, balance, stated, together, given, tuple(cautions))


def former_instance(posed: Posed, request: BalanceRequest) -> Instance | None:
    """What release 1.0.0 made of the same question, if it rounded weights in its own way."""
    graph, balance = posed.graph, posed.balance
    is_rounded = graph.edge_weights.are_rounded or graph.node_weights.are_rounded
    if not (is_rounded and posed.stated.is_bisection and posed.together is None):
        return None
    from bnb.proof.checker.old_rounding import through_doubles

    old, halves = through_doubles(graph), rules.equal_shares(graph, 2)
    if old.node_weights.are_rounded and posed.given is not None:
        balance = rules.as_even_as(old, halves, posed.given)
    balance = rules.stated_balance(old, request, halves) or balance
    return _stated(old, balance, posed.stated.fixed, False).graph


def _parts(graph: Graph, question: Question, cautions: list[str]) -> tuple[ByPart, Ints | None]:
    """Each part's share, and the partition to certify. Either may tell the number of parts."""
    request, most, shares, given = question.balance, max(len(graph.labels), 2), None, None
    if (parts := question.parts) is not None:
        check_whole("parts", parts, 2, most)
    elif (parts := request.parts) is not None:
        check_whole("the number of limits in a list, one for each part,", parts, 2, most)
    if request.shares is not None:
        by_weight = as_shares(request.shares, parts, len(all_node_weights(graph)))
        shares = [list(part) for part in zip(*by_weight, strict=True)]
        check_whole("the number of shares, one for each part,", parts := len(shares), 2, most)
    if question.partition is not None:
        given, parts = as_blocks(graph, question.partition, parts, cautions)
        if parts > most:
            raise InputError(f"the partition has {parts:,} blocks, which is more than the vertices")
    return shares or rules.equal_shares(graph, int(parts or 2)), given


def _together(graph: Graph, question: Question) -> Ints | None:
    """Groups that overlap become one. None if no two vertices must share a part."""
    groups = as_groups(graph, question.together)
    pairs = [pair for group in groups for pair in pairwise(group.tolist()) if pair[0] != pair[1]]
    return components(len(graph.labels), np.array(pairs)) if pairs else None


def _require_equal_weights(graph: Graph, question: Question, parts: int) -> None:
    """Otherwise an exact balance is seldom met, and only by luck with a good cut."""
    if rules.has_equal_weights(graph):
        return
    cause, options = "connected parts", "deviation (--deviation 1%), imbalance or max-side"
    if question.balance.shares is not None:
        cause, options = "shares", "deviation (--deviation 1%) or imbalance"
    elif parts > 2 or graph.further_weights:
        cause = "more than two parts" if parts > 2 else "several weights"
    raise InputError(f"the node weights differ, so {cause} need a tolerance: give {options}")


def _stated(graph: Graph, balance: Balance, fixed: Ints, connected: bool) -> Problem:
    n = len(graph.labels)
    masses = np.column_stack([weights.units for weights in all_node_weights(graph)])
    free = np.zeros(n, np.int8)
    edges = Instance.from_edges(graph.ends, graph.edge_weights.units, masses[:, 0], free, 0, 0)
    links = Links.of(graph.ends, np.arange(n)) if connected else NO_LINKS
    return Problem.of(edges, masses, *balance.in_units(graph), fixed, links)


def _turned(stated: Problem, given: Ints) -> Ints:
    """Which of two blocks a partitioner calls the first is an accident: take the better way."""

    def misses(blocks: Ints) -> tuple[bool, int]:
        loads = stated.loads(blocks)
        is_unbalanced = bool(((loads < stated.least) | (loads > stated.most)).any())
        return is_unbalanced, int(((stated.fixed != FREE) & (stated.fixed != blocks)).sum())

    return min(given, 1 - given, key=misses)
