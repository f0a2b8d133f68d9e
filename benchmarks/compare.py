"""Compare tables of `benchmarks.suite`, or print one as Markdown."""

from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.suite import shifted_mean
from benchmarks.tables import Row, read_table


def against_the_best(first: list[Row], others: list[list[Row]]) -> Iterator[str]:
    """Each graph's time in the first table over its least time to a proof in the others."""
    pairs = []
    for row in first:
        rivals = [rival for table in others for rival in table if rival["file"] == row["file"]]
        if times := [float(rival["seconds"]) for rival in rivals if rival["status"] == "optimal"]:
            pairs.append((float(row["seconds"]), min(times)))
            yield f"{row['file']}\t{pairs[-1][0]}\t{min(times)}\t{pairs[-1][0] / min(times):.2f}"
    mean, best = (shifted_mean(column) for column in zip(*pairs, strict=True))
    yield f"shifted geometric mean of {len(pairs)}\t{mean:.4f}\t{best:.4f}\t{mean / best:.2f}"


def markdown(rows: list[Row]) -> Iterator[str]:
    yield "| Graph | n | m | Optimum | Seconds | Nodes | Bound | CP-SAT | Best peer, as recorded |"
    yield "| --- | ---: | ---: | ---: | ---: | ---: | --- | ---: | --- |"
    for row in rows:
        proved = row["status"] == "optimal"
        optimum = row["cut"] if proved else f"{row['lower_bound']} to {row['cut']}"
        cp_sat = row.get("cp_sat_seconds") and _seconds(row["cp_sat_seconds"])
        if row.get("cp_sat_status") == "stopped":
            cp_sat = f"over {float(row['cp_sat_seconds']):.0f}"
        peer = row["peer_seconds"] and f"{_seconds(row['peer_seconds'])} {row['best_peer']}"
        graph = row["file"].removesuffix(".txt"), row["n"], row["m"]
        cells = *graph, optimum, _seconds(row["seconds"]), row["nodes"], row["method"], cp_sat, peer
        yield "| " + " | ".join(cell or "" for cell in cells) + " |"


def _seconds(cell: str) -> str:
    seconds = float(cell)
    return f"{seconds:.{3 if seconds < 0.1 else 2 if seconds < 10 else 1}f}"


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, metavar="FILE.tsv")
    parser.add_argument("others", type=Path, nargs="*", help="if none, print the first as Markdown")
    arguments = parser.parse_args(argv)
    first, others = read_table(arguments.table), [read_table(path) for path in arguments.others]
    print(*(against_the_best(first, others) if others else markdown(first)), sep="\n")


if __name__ == "__main__":
    main()
