"""`solve-exact heuristic`: the heuristic of Luz (2003) alone, plain and refined."""

from argparse import Namespace

import numpy as np
from threadpoolctl import threadpool_limits

from bnb.cli.display import Display
from bnb.cli.inputs import input_files, question_of, read_graph
from bnb.cli.output import Exit
from bnb.errors import InputError
from bnb.formats import write_partition
from bnb.model.graph import Graph
from bnb.model.numbers import plain
from bnb.model.options import Options, check_whole
from bnb.model.problem import Problem
from bnb.model.question import BalanceRequest, Question
from bnb.model.totals import cut_weight, total
from bnb.results.wording import aligned, described, listed
from bnb.runs.posing import pose
from bnb.runs.root_bounds import require_dense
from bnb.runs.solve import warm_up
from bounds.instance import Ints
from heuristics.parts import split

PARTS_SHOWN = 16


def run(arguments: Namespace) -> Exit:
    options = Options(seed=arguments.seed, output=arguments.output)
    options.check_files(input_files(arguments))
    display, graph = Display(arguments.json, arguments.quiet), read_graph(arguments)
    if arguments.best_l:
        require_dense(graph)
    problem = _pose(graph, arguments, display)
    if reason := problem.why_infeasible():
        return display.refute(reason)

    warm_up(display)
    with threadpool_limits(1):
        first, refined = split(
            problem.instance, arguments.parts, optimised=arguments.best_l, seed=options.seed
        )
    _show(graph, first, refined, arguments.parts, display)
    if options.output is not None:
        write_partition(options.output, refined)
    return Exit.RESULT


def _pose(graph: Graph, arguments: Namespace, display: Display) -> Problem:
    count, question = arguments.parts, question_of(arguments)
    check_whole("--parts", count, 2, max(len(graph.labels), 2))
    if count == 2:
        problem = pose(graph, question)
        display.on_problem(problem)
        return problem
    if question != Question():
        raise InputError("--k, --imbalance, --max-side and --fix apply to two parts only")
    balance = f"{count} parts of nearly equal weight"
    display.introduce([("read", described(graph)), ("balance", balance)])
    return pose(graph, Question(BalanceRequest(max_side=total(graph.node_weights))))


def _show(graph: Graph, first: Ints, refined: Ints, count: int, display: Display) -> None:
    plain_cut, cut = plain(cut_weight(graph, first)), plain(cut_weight(graph, refined))
    parts = [[graph.labels[v] for v in np.flatnonzero(refined == p).tolist()] for p in range(count)]
    rows = [("plain cut", str(plain_cut)), ("refined cut", str(cut))]
    rows += [(f"part {p}", listed(part)) for p, part in enumerate(parts[:PARTS_SHOWN])]
    rows += [("...", f"{count - PARTS_SHOWN} more parts")] * (count > PARTS_SHOWN)
    display.conclude(
        f"The heuristic's cut is {cut}. It is not proved to be the minimum.\n{aligned(rows)}",
        {"status": "feasible", "cut": cut, "plain_cut": plain_cut, "parts": parts},
    )
