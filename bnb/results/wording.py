"""Problems and results in words, for the terminal, the notebook and the report alike."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from bnb.model.numbers import Number, plain
from bnb.model.words import counted, part_name, percent, range_in_words
from bnb.results.findings import Findings

if TYPE_CHECKING:
    from bnb.model.graph import Graph
    from bnb.model.posed import Posed

Row: TypeAlias = tuple[str, str]
Limits: TypeAlias = list[list[tuple[Number, Number]]]

LABELS_SHOWN = 12  # a side's first labels fit one line
PARTS_SHOWN = 16
STOPS = {
    "time_limit": "the time limit",
    "node_limit": "the node limit",
    "gap": "reaching the gap",
    "interrupt": "an interrupt",
    "stalled": "bounds that rise no further",
    "precision": "the precision of the edge weights",
}


def aligned(rows: Iterable[Row]) -> str:
    return "\n".join(f"{name:<13}{text}" for name, text in rows)


def described(graph: Graph) -> str:
    """What was read: the format, the size, which weights, and anything merged or dropped."""
    sizes = counted(len(graph.labels), "vertex", "vertices"), counted(len(graph.ends), "edge")
    facts = "; ".join([", ".join(sizes), *graph.notes])
    return f"{graph.format}: {facts}" if graph.format else facts


def problem_rows(posed: Posed) -> list[Row]:
    rows = [("read", described(posed.graph)), ("balance", str(posed.balance))]
    if rules := further_rules(posed):
        rows.append(("rules", rules))
    counts = Counter(posed.stated.fixed[posed.stated.fixed >= 0].tolist())
    if counts:
        parts = (0, 1) if posed.has_sides else sorted(counts)
        held = [f"{counts[part]} in {posed.part_name(part)}" for part in parts[:PARTS_SHOWN]]
        rows.append(("fixed", ", ".join(held + ["..."] * (len(parts) > PARTS_SHOWN))))
    return rows


def further_rules(posed: Posed) -> str:
    """Those beside the balance and the fixed vertices, or nothing."""
    rules = ["every part is connected"] * posed.stated.is_connected
    if posed.together is not None:
        groups = sum(size > 1 for size in Counter(posed.together.tolist()).values())
        rules.append(f"{counted(groups, 'group stays', 'groups stay')} together")
    return "; ".join(rules)


def name_of_rules(further: str) -> str:
    return "the rules" if further else "the balance rule"


def is_simple_bisection(limits: Limits, has_k: bool) -> bool:
    """Is the balance rule a k, or one cap on two sides? Then the difference tells their weights."""
    return has_k or limits == [[(0, limits[0][0][1])]] * 2


def result_rows(result: Findings) -> list[Row]:
    stop = f", stopped by {STOPS[result.stopped_by]}" if result.stopped_by else ""
    rows = [("status", result.status + stop)]
    if result.given_cut is not None:
        rows.append(("your cut", _cut_with(result.given_cut, result.given_k)))
    if result.cut is not None:
        name = "cut" if result.given_cut is None else "best cut"
        rows.append((name, _cut_with(result.cut, result.k)))
    if result.lower_bound is not None:
        rows.append(("lower bound", str(result.lower_bound)))
    if result.gap is not None:
        rows.append(("gap", percent(result.gap)))
    if result.parts and is_simple_bisection(result.limits, result.max_side is None):
        rows += [("V1", listed(result.v1)), ("V2", listed(result.v2))]
    else:
        rows += part_rows(result.parts, result.part_weights, result.limits)
    effort = f"{counted(result.nodes, 'node')} in {result.seconds:.2f} s, method {result.method}"
    return [*rows, ("search", effort), *(("note", note) for note in result.notes)]


def part_rows(
    parts: list[list[Hashable]], weights: list[list[Number]], limits: Limits | None = None
) -> list[Row]:
    rows = []
    for part, labels in enumerate(parts[:PARTS_SHOWN]):
        amounts = [
            f"{weight} ({range_in_words(*limits[part][column])})" if limits else str(weight)
            for column, weight in enumerate(weights[part])
        ]
        text = f"weighs {' and '.join(amounts)}; {listed(labels, LABELS_SHOWN // 2)}"
        rows.append((part_name(part, len(parts)), text))
    more = len(parts) - PARTS_SHOWN
    return rows + [("...", counted(more, "more part"))] * (more > 0)


def listed(labels: list[Hashable], most: int = LABELS_SHOWN) -> str:
    shown = [_printable(str(label)) for label in labels[:most]] + ["..."] * (len(labels) > most)
    count = counted(len(labels), "vertex", "vertices")
    return f"{count}: {', '.join(shown)}" if shown else count


def verdict(result: Findings) -> str:
    """The answer to the question that was asked, in a sentence or two."""
    if result.given_cut is None:
        return _on_the_optimum(result)
    if result.given_fault:
        return (
            f"Your partition {result.given_fault}, so its cut of {result.given_cut} "
            f"is not comparable. {_on_the_optimum(result)}"
        )
    given, cut, bound = result.given_cut, result.cut, result.lower_bound
    assert cut is not None and bound is not None, "a feasible partition is an incumbent"
    yours = f"Your cut of {given} is"
    if result.status != "optimal":
        guarantee = (
            f"{yours} at most {_excess(given, bound)} above the optimum, which is at least {bound}."
        )
        better = f" A cut of {cut} exists, so yours is at least {_excess(given, cut)} above."
        return guarantee + better * (cut != given)
    if given == cut:
        return f"{yours} optimal."
    return f"{yours} exactly {_excess(given, cut)} above the optimum of {cut}."


def _cut_with(cut: Number, k: Number | None) -> str:
    return str(cut) if k is None else f"{cut}, with w(V1) - w(V2) = {k}"


def _on_the_optimum(result: Findings) -> str:
    rules = name_of_rules(result.rules)
    return {
        "optimal": f"The minimum cut is {result.cut}.",
        "feasible": f"The minimum cut is between {result.lower_bound} and {result.cut}.",
        "infeasible": f"No partition meets {rules}: {result.reason}.",
        "unknown": f"No partition that meets {rules} was found, and none was ruled out.",
    }[result.status]


def _excess(value: Number, base: Number) -> str:
    excess = Fraction(str(value)) - Fraction(str(base))  # as printed: 0.3 - 0.1 is 0.2
    share = f" ({percent(float(excess / base))})" if excess and base > 0 else ""
    return f"{plain(excess)}{share}"


def _printable(label: str) -> str:
    """Keep a label's line breaks and escape codes from acting on a terminal."""
    return label if label.isprintable() else repr(label)
