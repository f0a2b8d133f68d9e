"""Solve the graphs of a suite table, check every answer, and print the speed-up over the peers.

The table is tab-separated, with the columns `file` (instance.txt or METIS, beside it), `tier`,
`cut`, `known_by` (`upper` if the cut may be beaten) and `peer_seconds` (blank if none finished).
"""

import math
import statistics
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from benchmarks.checking import check_range
from benchmarks.measuring import eigh_milliseconds, in_new_process, measure_cp_sat, measure_solve
from benchmarks.tables import Row, read_table, write_table
from bnb.errors import InputError
from bnb.model.options import METHODS

SHIFT = 0.05  # seconds; keeps the easiest graphs from ruling a geometric mean
PEERS_EIGH_MILLISECONDS = 0.71  # on the machine where the peers were timed
PEER_NOTICEABLE = 0.1  # seconds; on a quicker graph, being slower is not reported

COLUMNS = ["file", "tier", "n", "m", "status", "cut", "lower_bound", "nodes", "method", "seconds"]
COLUMNS += ["peak_mb", "best_peer", "peer_seconds", "eigh_ms"]
CP_SAT_COLUMNS = ["cp_sat_status", "cp_sat_seconds"]
PROOF_COLUMNS = ["proof_status", "proving_seconds", "proof_bytes", "verify_seconds"]


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("table", type=Path)
    add("--tier", nargs="+", help="default: all")
    add("--only", nargs="+", metavar="NAME", help="these graphs, with or without .txt")
    add("--method", choices=METHODS, default="auto")
    add("--threads", type=int, default=1)
    add("--time-limit", type=float, default=60.0, metavar="S")
    add("--repeats", type=int, default=1, help="report the median time of this many runs")
    add("--cp-sat", action="store_true", help="also time CP-SAT, with the same limit and threads")
    add("--proof", action="store_true", help="also time writing a proof, and checking it")
    add("--out", type=Path, metavar="FILE.tsv")
    arguments = parser.parse_args(argv)

    chosen = [row for row in read_table(arguments.table) if _is_chosen(row, arguments)]
    if not chosen:
        parser.error("no row of the table matches --tier and --only")
    columns = COLUMNS + CP_SAT_COLUMNS * arguments.cp_sat + PROOF_COLUMNS * arguments.proof
    eigh_ms = round(eigh_milliseconds(), 3)
    measured = (_measure(listed, arguments) | {"eigh_ms": eigh_ms} for listed in chosen)
    rows = write_table(measured, columns, arguments.out)
    for tier in dict.fromkeys(row["tier"] for row in rows):
        print(f"\n{tier}", *summary([row for row in rows if row["tier"] == tier]), sep="\n  ")


def _is_chosen(row: Row, arguments: Namespace) -> bool:
    names = {
        name.removesuffix(".txt") for group in arguments.only or [] for name in group.split(",")
    }
    in_tier = not arguments.tier or row["tier"] in arguments.tier
    return in_tier and (not names or row["file"].removesuffix(".txt") in names)


def _measure(listed: Row, arguments: Namespace) -> Row:
    path = arguments.table.parent / listed["file"]
    options = {name: getattr(arguments, name) for name in ("method", "threads", "time_limit")}
    try:
        row = in_new_process(measure_solve, path, options, arguments.repeats, arguments.proof)
    except InputError:  # this method cannot take this graph
        return listed | {"status": "refused", "seconds": arguments.time_limit, "peak_mb": 0}
    check_range(listed, row["lower_bound"], row["cut"])
    if arguments.cp_sat:
        row |= in_new_process(measure_cp_sat, path, arguments.time_limit, arguments.threads)
        check_range(listed, row["cp_sat_bound"], row["cp_sat_cut"])
    return listed | row


def shifted_mean(seconds: Iterable[float]) -> float:
    return math.exp(statistics.fmean(math.log(time + SHIFT) for time in seconds)) - SHIFT


def summary(rows: list[Row]) -> Iterator[str]:
    def mean(column: str, among: list[Row] = rows) -> float:
        return shifted_mean(float(row[column]) for row in among)

    def proved(column: str) -> str:
        count = sum(row[column] == "optimal" for row in rows)
        caveat = "" if count == len(rows) else " (the rest count at the time limit)"
        return f"{count} of {len(rows)} proved{caveat}"

    peak = max(row["peak_mb"] for row in rows)
    yield f"{proved('status')}; shifted geometric mean {mean('seconds'):.4f} s; peak {peak} MB"
    if timed := [row for row in rows if row.get("peer_seconds")]:
        scale = rows[0]["eigh_ms"] / PEERS_EIGH_MILLISECONDS
        peers, ours = mean("peer_seconds", timed), mean("seconds", timed)
        yield (
            f"speed-up over the best peer on {len(timed)} graphs: {peers / ours:.2f} "
            f"({peers:.4f} s / {ours:.4f} s); {scale * peers / ours:.2f} once scaled to this "
            f"machine (eigh takes {rows[0]['eigh_ms']} ms, not {PEERS_EIGH_MILLISECONDS} ms)"
        )
        for name, factor in ("as recorded", 1), ("once scaled", scale):
            slower = [
                row["file"]
                for row in timed
                if float(row["peer_seconds"]) > PEER_NOTICEABLE
                and row["seconds"] > factor * float(row["peer_seconds"])
            ]
            yield f"slower than the best peer, {name}: {', '.join(slower) or 'none'}"
    if "cp_sat_seconds" in rows[0]:
        theirs = mean("cp_sat_seconds")
        ratio = theirs / mean("seconds")
        yield f"CP-SAT: {proved('cp_sat_status')}; mean {theirs:.4f} s; our speed-up {ratio:.2f}"
    if "proving_seconds" in rows[0]:
        yield (
            f"with proofs: {proved('proof_status')}; "
            f"{mean('proving_seconds') / mean('seconds') - 1:+.0%} time; "
            f"largest {max(row['proof_bytes'] for row in rows):,} bytes; "
            f"checked in a mean of {mean('verify_seconds'):.4f} s"
        )


if __name__ == "__main__":
    main()
