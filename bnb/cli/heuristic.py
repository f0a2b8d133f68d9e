"""`solve-exact heuristic`: the heuristic of Luz (2003) alone, plain and refined."""

from argparse import Namespace
from dataclasses import replace

from threadpoolctl import threadpool_limits

from bnb.cli.display import Display
from bnb.cli.inputs import input_files, question_of, read_graph
from bnb.cli.output import Exit
from bnb.formats import write_partition
from bnb.model.graph import Graph
from bnb.model.numbers import plain
from bnb.model.obstacles import last_reason, obstacle
from bnb.model.options import Options
from bnb.model.posed import Posed
from bnb.model.question import BalanceRequest, Question
from bnb.model.totals import cut_weight, total
from bnb.results.conclusion import labels_by_part, weights_by_part
from bnb.results.wording import aligned, described, further_rules, name_of_rules, part_rows
from bnb.runs.posing import pose
from bnb.runs.root_bounds import require_dense
from bnb.runs.warming import warm_up
from bounds.counting.subset_sum import find_subset
from bounds.instance import Ints
from heuristics.paper import split, split_within

NOT_FOUND = "The heuristic found no partition that meets {}; allow more imbalance."


def run(arguments: Namespace) -> Exit:
    options = Options(seed=arguments.seed, output=arguments.output)
    options.check_files(input_files(arguments))
    display, graph = Display(arguments.json, arguments.quiet), read_graph(arguments)
    if arguments.best_l:
        require_dense(graph)
    question = question_of(arguments)
    has_rule = question.has_rule or question.parts in (None, 2) or bool(graph.further_weights)
    posed = _pose(graph, question, has_rule, display)
    problem = posed.problem
    if reason := _why_infeasible(posed):
        return display.refute(reason)

    warm_up(display, problem)
    with threadpool_limits(1):
        if has_rule and not problem.is_bisection:
            first, refined = split_within(problem, optimised=arguments.best_l, seed=options.seed)
        else:
            first, refined = split(
                problem.graph, problem.parts, optimised=arguments.best_l, seed=options.seed
            )
    if refined is None:
        reason = NOT_FOUND.format(name_of_rules(further_rules(posed)))
        display.conclude(reason, {"status": "unknown", "reason": reason})
        return Exit.RESULT
    _show(posed, posed.expanded(first), posed.expanded(refined), display)
    if options.output is not None:
        write_partition(options.output, posed.expanded(refined))
    return Exit.RESULT


def _pose(graph: Graph, question: Question, has_rule: bool, display: Display) -> Posed:
    """With no rule, more parts are as even as recursion makes them, whatever the node weights."""
    if has_rule:
        posed = pose(graph, question)
        display.on_problem(posed)
        return posed
    anything = BalanceRequest(max_side=total(graph.node_weights))
    posed = pose(graph, replace(question, balance=anything))
    balance = f"{question.parts} parts of nearly equal weight"
    display.introduce([("read", described(graph)), ("balance", balance)])
    return posed


def _why_infeasible(posed: Posed) -> str | None:
    """For a bisection this decides the question, however long the subset sum takes."""
    if (reason := obstacle(posed)) or not posed.problem.is_bisection:
        return reason
    instance = posed.problem.graph
    free, low, high = instance.left_to_balance(instance.fixed)
    return last_reason(posed) if find_subset(instance.mass[free], low, high) is None else None


def _show(posed: Posed, first: Ints, refined: Ints, display: Display) -> None:
    graph, count = posed.graph, posed.stated.parts
    plain_cut, cut = plain(cut_weight(graph, first)), plain(cut_weight(graph, refined))
    parts, weights = labels_by_part(graph, refined, count), weights_by_part(graph, refined, count)
    rows = [("plain cut", str(plain_cut)), ("refined cut", str(cut)), *part_rows(parts, weights)]
    rows += [("note", note) for note in posed.cautions]
    document = {"cut": cut, "plain_cut": plain_cut, "parts": parts, "part_weights": weights}
    display.conclude(
        f"The heuristic's cut is {cut}. It is not proved to be the minimum.\n{aligned(rows)}",
        {"status": "feasible", **document},
    )
