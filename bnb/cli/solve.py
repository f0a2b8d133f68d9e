"""`solve-exact GRAPH`; and `certify`, which is the same with a partition among the arguments."""

from argparse import Namespace
from dataclasses import fields
from functools import partial

from bnb.cli.display import Display
from bnb.cli.inputs import input_files, question_of, read_graph
from bnb.cli.output import Exit, complain
from bnb.model.numbers import share
from bnb.model.options import Options
from bnb.results.timeline import Timeline
from bnb.results.wording import aligned, result_rows, verdict
from bnb.runs.solve import answer


def run(arguments: Namespace) -> Exit:
    options = Options(**{field.name: getattr(arguments, field.name) for field in fields(Options)})
    options.check_files(input_files(arguments))
    limited = options.time_limit is not None or options.node_limit is not None
    unlimited = not limited and not share(options.gap, "gap")
    with Display(arguments.json, arguments.quiet, unlimited) as display:
        load, question = partial(read_graph, arguments), question_of(arguments)
        result, failures = answer(load, question, options, Timeline(display))
    display.conclude(f"{verdict(result)}\n{aligned(result_rows(result))}", result.to_dict())
    for failure in failures:
        complain(f"error: {failure}")

    if failures:
        return Exit.BAD_INPUT
    if result.stopped_by == "interrupt":
        return Exit.INTERRUPTED
    return Exit.REFUTED if result.status == "infeasible" else Exit.RESULT
