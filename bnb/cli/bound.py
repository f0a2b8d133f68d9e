"""`solve-exact bound`: the bounds at the root, beside a heuristic's cut."""

from argparse import Namespace
from decimal import ROUND_FLOOR, Context

from threadpoolctl import threadpool_limits

from bnb.cli.display import Display
from bnb.cli.inputs import question_of, read_graph
from bnb.cli.output import Exit
from bnb.errors import InputError
from bnb.formats.deadline import Unread, reading_until
from bnb.model.numbers import byte_count, plain
from bnb.model.obstacles import obstacle
from bnb.model.options import Options
from bnb.model.totals import cut_weight
from bnb.results.timeline import Timeline
from bnb.results.wording import aligned
from bnb.runs.posing import pose
from bnb.runs.root_bounds import root_bounds_of
from bnb.runs.warming import warm_up
from bnb.system.interrupts import catching_interrupts
from bounds.counting.subset_sum import Undecided
from bounds.instance import Ints, Stop, never
from bounds.problem import Problem, blocks_of
from heuristics.incumbent import first_cut
from heuristics.multiway.search import first_partition

NAMES = "Luz, l = 0", "Luz, best l", "triangles", "flow"
RELAXED = "these bounds use the first node weight only, and let a side fall into pieces"
ROUNDED_DOWN = Context(prec=6, rounding=ROUND_FLOOR)  # so that what is printed is still a bound


def run(arguments: Namespace) -> Exit:
    options = Options(time_limit=arguments.time_limit, seed=arguments.seed, memory=arguments.memory)
    display = Display(arguments.json, arguments.quiet)
    timeline = Timeline(display)
    stop = timeline.stop(options.time_limit, never)
    try:
        with reading_until(stop):
            graph = read_graph(arguments)
            posed = pose(graph, question_of(arguments), stop)
    except Unread:
        raise InputError("no time was left to read the input: give a longer --time-limit") from None
    except Undecided:
        raise InputError("no time was left to find the default k: give an --imbalance") from None
    if not posed.has_sides:
        raise InputError("bound is for two parts: for more, solve with a --time-limit")
    display.on_problem(posed)
    if reason := obstacle(posed):
        return display.refute(reason)

    with timeline.paused():
        warm_up(display, posed.problem, large=True)
    with catching_interrupts() as interrupted, threadpool_limits(1):
        stop = timeline.stop(options.time_limit, interrupted)
        blocks = _quick_partition(posed.problem, options.seed, stop)
        limits = options.time_limit, byte_count(options.memory)
        bounds, notes = root_bounds_of(posed, *limits, options.seed, stop)

    cut = None if blocks is None else plain(cut_weight(graph, posed.expanded(blocks)))
    rows = [
        (name, f"{float(ROUNDED_DOWN.create_decimal(bound)):g}")
        for name, bound in zip(NAMES, bounds, strict=True)
        if bound is not None
    ]
    rows.append(("heuristic", "no cut found" if cut is None else f"a cut of {cut}"))
    notes += [RELAXED] * (not posed.problem.is_bisection)
    rows += [("note", note) for note in (*posed.cautions, *notes)]
    title = "Bounds that no cut is below" + " (stopped early)" * stop()
    display.conclude(f"{title}:\n{aligned(rows)}", {**bounds._asdict(), "cut": cut})
    return Exit.INTERRUPTED if interrupted() else Exit.RESULT


def _quick_partition(problem: Problem, seed: int, stop: Stop) -> Ints | None:
    if not problem.is_bisection:
        return first_partition(problem, seed, stop)
    sides = first_cut(problem.graph, seed, stop)
    return None if sides is None else blocks_of(sides)
