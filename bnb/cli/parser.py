"""The commands and their options. Values are checked where the library checks them."""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn

from bnb.errors import InputError
from bnb.formats.names import EDGE_WEIGHTS, FORMATS
from bnb.model.options import BRANCHINGS, DEFAULT_MEMORY, METHODS
from bnb.version import __version__

OVERVIEW = """\
Find a minimum bisection of a graph, or its least cut into --parts P, and prove it.

other commands, each with its own --help:
  solve-exact certify GRAPH PARTITION   how far is this partition from optimal?
  solve-exact verify GRAPH PROOF        check a proof in exact arithmetic
  solve-exact bound GRAPH               lower bounds, without a search
  solve-exact heuristic GRAPH           a quick partition, without a proof
"""
EXIT_STATUS = """\
exit status: 0 a result, proved or not; 1 infeasible, or a proof rejected;
2 bad input; 3 an internal check failed; 130 interrupted
"""


class Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def parse(argv: Sequence[str]) -> Namespace:
    named = bool(argv) and argv[0] in SYNTAX
    command = argv[0] if named else "solve"
    parser = parser_for(command)
    arguments, surplus = parser.parse_known_args(argv[named:])
    if surplus:
        cause = f"unrecognized arguments: {' '.join(surplus)}"
        if not named and not surplus[0].startswith("-"):
            cause += (
                f", as {arguments.graph!r} was taken for the graph; "
                f"a command must be the first word, and one of {', '.join(SYNTAX)}"
            )
        parser.error(cause)
    return arguments


def parser_for(command: str) -> Parser:
    syntax = SYNTAX[command]
    parser = Parser(
        prog="solve-exact" if command == "solve" else f"solve-exact {command}",
        usage=f"%(prog)s {' '.join(name.upper() for name in syntax.files)} [options]",
        description=syntax.description,
        epilog=EXIT_STATUS,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(module=syntax.module)
    for name in syntax.files:
        parser.add_argument(name, metavar=name.upper(), help=FILES[name])
    add = parser.add_argument
    add("--version", action="version", version=f"solve-exact {__version__}")
    add("--json", action="store_true", help="print the result as JSON, and nothing else on stdout")
    add("-q", "--quiet", action="store_true", help="show no progress")
    for add_group in syntax.groups:
        add_group(parser)
    return parser


def _input(parser: Parser) -> None:
    add = parser.add_argument_group("input").add_argument
    add("--format", choices=FORMATS, metavar="NAME", help=f"{', '.join(FORMATS)} (default: detect)")
    add("--edge-weights", choices=EDGE_WEIGHTS, help="pattern: all 1; raw: even a Laplacian's")
    add("--weight", metavar="NAME", help="the edge attribute or column that holds the weights")
    add("--ends", metavar="A,B", help="the two columns that hold the ends of the edges")
    add("--node-weights", metavar="FILE", help="lines VERTEX WEIGHT, or with several weights")
    add("--balance-by", metavar="NAME", help="the node attribute to weigh by; or several, as A,B")


def _parts(parser: Parser) -> None:
    last = "the partition's" if parser.prog.endswith("certify") else "2"
    default = f"as many as the shares or limits listed, else {last}"
    parser.add_argument("--parts", type=int, metavar="P", help=f"how many (default: {default})")


def _rules(parser: Parser) -> None:
    add = parser.add_argument_group("balance").add_argument
    add("--k", metavar="K", help="w(V1) - w(V2) = K (default: the file's k, else the least K >= 0)")
    add("--imbalance", metavar="E", help="each part at most E above its share, as in 3%% or 0.03")
    add("--deviation", metavar="E", help="each part at most E above or below its share")
    add("--shares", metavar="A,B,...", help="unequal shares, or a METIS file of target weights")
    add("--min-side", metavar="N", help="each part weighs at least N; or N1,N2,... for each part")
    add("--max-side", metavar="N", help="each part weighs at most N; or N1,N2,... for each part")

    add = parser.add_argument_group("further rules").add_argument
    add("--connected", action="store_true", help="every part is connected")
    add("--fix", metavar="FILE", help="lines VERTEX PART, where PART is 1 (V1), 2, and so on")
    add("--together", metavar="FILE", help="on each line, vertices that must share a part")


def _search(parser: Parser) -> None:
    add = parser.add_argument_group("limits (the best cut and a valid bound remain)").add_argument
    add("--time-limit", type=float, metavar="S", help="stop after S seconds")
    add("--node-limit", type=int, metavar="N", help="stop after N nodes")
    add("--gap", default="0", metavar="G", help="stop once within G of optimal, as in 5%% or 0.05")

    add = parser.add_argument_group("search").add_argument
    add("--method", choices=METHODS, default="auto", help="the bound to use (default: auto)")
    add("--branching", choices=BRANCHINGS, help="the rule, for the methods paper and spectral")
    add("--threads", type=int, metavar="N", help="default: all usable cores")
    add("--seed", type=int, default=0, metavar="N", help="with one thread, a run repeats exactly")
    memory = f"for open nodes, and for a factorisation (default: {DEFAULT_MEMORY})"
    add("--memory", default=DEFAULT_MEMORY, metavar="SIZE", help=memory)
    add("--checkpoint", metavar="FILE", help="save the search there, and resume from it")
    add("--cluster", metavar="ADDRESS", help="run on the workers of this Dask scheduler")

    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="FILE", help="write each vertex's part: 0 (V1), 1, and so on")
    add("--proof", metavar="FILE", help="write a proof that `solve-exact verify` checks")
    add("--report", metavar="FILE.html", help="write a page that draws the result")
    add("--cross-check", action="store_true", help="solve again by CP-SAT, and fail on a conflict")


def _bound(parser: Parser) -> None:
    add = parser.add_argument
    add("--time-limit", type=float, metavar="S", help="stop improving the bounds after S seconds")
    add("--seed", type=int, default=0, metavar="N", help="for the random choices")
    memory = f"for a factorisation (default: {DEFAULT_MEMORY})"
    add("--memory", default=DEFAULT_MEMORY, metavar="SIZE", help=memory)


def _heuristic(parser: Parser) -> None:
    add = parser.add_argument
    add("--best-l", action="store_true", help="start from the optimised l, not from l = 0")
    add("--seed", type=int, default=0, metavar="N", help="for the refinement")
    add("-o", "--output", metavar="FILE", help="write each vertex's part, counting from 0")


class Syntax(NamedTuple):
    module: str
    description: str
    files: tuple[str, ...]
    groups: tuple[Callable[[Parser], None], ...]


FILES = {
    "graph": "a graph or matrix file, plain, compressed or archived, or - for stdin",
    "partition": "a METIS partition file, rows of label and side, or this tool's JSON",
    "proof": "a file that --proof wrote",
}
SYNTAX = {
    "solve": Syntax("bnb.cli.solve", OVERVIEW, ("graph",), (_parts, _rules, _search, _input)),
    "certify": Syntax(
        "bnb.cli.solve",
        "Prove how far a partition is from optimal. With no balance given, it is\n"
        "compared with all partitions that are at least as even.",
        ("graph", "partition"),
        (_parts, _rules, _search, _input),
    ),
    "verify": Syntax(
        "bnb.cli.verify",
        "Check a proof in exact arithmetic, and print what it proves.",
        ("graph", "proof"),
        (_input,),
    ),
    "bound": Syntax(
        "bnb.cli.bound",
        "Print the Luz bound and the many-source flow bound, beside a heuristic's cut.\n"
        "No search runs.",
        ("graph",),
        (_bound, _rules, _input),
    ),
    "heuristic": Syntax(
        "bnb.cli.heuristic",
        "Partition by the heuristic of Luz (2003), plain and refined. Nothing is proved.",
        ("graph",),
        (_parts, _heuristic, _rules, _input),
    ),
}
