"""`solve-exact heuristic`: the heuristic of Luz (2003) alone, plain and refined."""

from argparse import Namespace
from dataclasses import replace

from threadpoolctl import threadpool_limits

from bnb.cli.display import Display
from bnb.cli.inputs import input_files, question_of, read_graph
from bnb.cli.output import Exit
from bnb.formats import write_partition
from bnb.model.division import Division
from bnb.model.graph import Graph
from bnb.model.numbers import plain
from bnb.model.options import Options
from bnb.model.problem import Problem
from bnb.model.question import BalanceRequest, Question
from bnb.model.totals import cut_weight, total
from bnb.results.conclusion import labels_by_part
from bnb.results.wording import aligned, described, part_rows
from bnb.runs.posing import pose_any
from bnb.runs.root_bounds import require_dense
from bnb.runs.warming import warm_up
from bounds.instance import Ints
from heuristics.paper import split, split_within

NOT_FOUND = "The heuristic found no partition that meets the balance rule; allow more imbalance."


def run(arguments: Namespace) -> Exit:
    options = Options(seed=arguments.seed, output=arguments.output)
    options.check_files(input_files(arguments))
    display, graph = Display(arguments.json, arguments.quiet), read_graph(arguments)
    if arguments.best_l:
        require_dense(graph)
    question = question_of(arguments)
    count, has_rule = question.parts or 2, question.balance != BalanceRequest()
    problem = _pose(graph, question, count == 2 or has_rule, display)
    if reason := problem.why_infeasible() if isinstance(problem, Problem) else problem.obstacle:
        return display.refute(reason)

    _warm_up(display, count)
    with threadpool_limits(1):
        if isinstance(problem, Division) and has_rule:
            first, refined = split_within(
                problem.partitioning, optimised=arguments.best_l, seed=options.seed
            )
        else:
            first, refined = split(
                problem.instance, count, optimised=arguments.best_l, seed=options.seed
            )
    if refined is None:
        display.conclude(NOT_FOUND, {"status": "unknown", "reason": NOT_FOUND})
        return Exit.RESULT
    _show(problem, first, refined, count, display)
    if options.output is not None:
        write_partition(options.output, refined)
    return Exit.RESULT


def _pose(graph: Graph, question: Question, has_rule: bool, display: Display) -> Problem | Division:
    """With no rule, more parts are as even as recursion makes them, whatever the node weights."""
    if has_rule:
        problem = pose_any(graph, question)
        display.on_problem(problem)
        return problem
    anything = BalanceRequest(max_side=total(graph.node_weights))
    problem = pose_any(graph, replace(question, balance=anything))
    balance = f"{question.parts} parts of nearly equal weight"
    display.introduce([("read", described(graph)), ("balance", balance)])
    return problem


def _warm_up(display: Display, count: int) -> None:
    if count == 2:
        return warm_up(display)
    from bnb.parts.start import exercise

    return warm_up(display, False, exercise)


def _show(
    problem: Problem | Division, first: Ints, refined: Ints, count: int, display: Display
) -> None:
    graph = problem.graph
    plain_cut, cut = plain(cut_weight(graph, first)), plain(cut_weight(graph, refined))
    parts = labels_by_part(graph, refined, count)
    rows = [("plain cut", str(plain_cut)), ("refined cut", str(cut)), *part_rows(parts)]
    rows += [("note", note) for note in problem.cautions]
    display.conclude(
        f"The heuristic's cut is {cut}. It is not proved to be the minimum.\n{aligned(rows)}",
        {"status": "feasible", "cut": cut, "plain_cut": plain_cut, "parts": parts},
    )
