"""What a time limit proves of graphs that are too large to finish.

The table is that of `benchmarks.suite`. A graph's ratio is our lower bound over the listed cut.
With --partitioners, pymetis's bisection is certified and the proof is checked, and KaHIP's strong
mode runs beside it. They need `pip install pymetis kahip`, and graphs without weights.
"""

import statistics
import tempfile
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import bnb
from benchmarks.checking import WrongAnswer, check_range, neighbours
from benchmarks.measuring import in_new_process, measure_solve, timed, warm_up
from benchmarks.tables import Row, read_table, write_table

OURS = ["file", "n", "m", "listed", "cut", "lower_bound", "ratio", "method", "seconds", "peak_mb"]
THEIRS = ["file", "listed", "kahip_cut", "kahip_seconds", "metis_cut", "lower_bound", "at_most"]
THEIRS += ["proof_bytes", "verify_seconds"]


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("table", type=Path)
    add("--tier", default="scale")
    add("--time-limit", type=float, default=30.0, metavar="S")
    add("--partitioners", action="store_true")
    add("--out", type=Path, metavar="FILE.tsv")
    arguments = parser.parse_args(argv)

    measure = _theirs if arguments.partitioners else _ours
    rows = (
        {"file": row["file"], "listed": row["cut"]}
        | in_new_process(measure, arguments.table.parent / row["file"], row, arguments.time_limit)
        for row in read_table(arguments.table)
        if row["tier"] == arguments.tier
    )
    written = write_table(rows, THEIRS if arguments.partitioners else OURS, arguments.out)
    if not arguments.partitioners:
        ratios = [row["ratio"] for row in written]
        excess = max(row["cut"] / float(row["listed"]) for row in written) - 1
        print(f"mean ratio {statistics.fmean(ratios):.3f}, least {min(ratios):.3f}")
        print(f"the worst cut is {excess:+.1%} from the listed one")


def _ours(path: Path, listed: Row, time_limit: float) -> Row:
    row = measure_solve(path, {"method": "auto", "threads": 1, "time_limit": time_limit}, 1, False)
    check_range(listed, row["lower_bound"], row["cut"])
    return row | {"ratio": round(row["lower_bound"] / float(listed["cut"]), 3)}


def _theirs(path: Path, listed: Row, time_limit: float) -> Row:
    import kahip
    import pymetis

    lists = neighbours(path)
    start, head = [0], [other for others in lists for other in others]
    for others in lists:
        start.append(start[-1] + len(others))
    graph = [1] * len(lists), start, [1] * len(head), head
    (kahip_cut, _), kahip_seconds = timed(
        partial(kahip.kaffpa, *graph, 2, 0.0, True, 0, kahip.STRONG)
    )

    warm_up("auto")
    sides = pymetis.part_graph(2, lists).vertex_part
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder) / "proof"
        result = bnb.certify(path, list(sides), threads=1, time_limit=time_limit, proof=proof)
        claim, verify_seconds = timed(partial(bnb.verify, path, proof))
        size = proof.stat().st_size
    if not result.lower_bound or not result.given_cut or claim.lower_bound != result.lower_bound:
        raise WrongAnswer(f"{path.name}: the proof does not claim a bound of {result.lower_bound}")
    return {
        "kahip_cut": kahip_cut,
        "kahip_seconds": kahip_seconds,
        "metis_cut": result.given_cut,
        "lower_bound": result.lower_bound,
        "at_most": f"{result.given_cut / result.lower_bound - 1:.0%}",
        "proof_bytes": size,
        "verify_seconds": verify_seconds,
    }


if __name__ == "__main__":
    main()
