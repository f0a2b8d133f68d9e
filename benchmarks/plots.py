"""Draw a table of `benchmarks.suite` (solved against time) or of `benchmarks.memory` as SVG."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from benchmarks.tables import Row, read_table


def solved(axes: Axes, tables: dict[str, list[Row]]) -> None:
    rows = [row for table in tables.values() for row in table]
    series = {
        "solve-exact": [row["seconds"] for row in rows if row["status"] == "optimal"],
        "best recorded peer on each graph": [row["peer_seconds"] for row in rows],
        "CP-SAT": [row["cp_sat_seconds"] for row in rows if row.get("cp_sat_status") == "optimal"],
    }
    times = {name: sorted(map(float, filter(None, cells))) for name, cells in series.items()}
    end = 1.5 * max(seconds for run in times.values() for seconds in run)
    for (name, run), style in zip(times.items(), ("-", "--", ":"), strict=True):
        if run:
            counts = [*range(len(run) + 1), len(run)]
            axes.step([run[0], *run, end], counts, style, where="post", label=name)
    axes.set(xscale="log", xlabel="seconds for one graph", ylabel=f"graphs proved, of {len(rows)}")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    _legend_above(axes)


def memory(axes: Axes, tables: dict[str, list[Row]]) -> None:
    for name, rows in tables.items():
        seconds, sizes = ([float(row[key]) for row in rows] for key in ("seconds", "resident_mb"))
        axes.plot(seconds, sizes, label=name)
    axes.set(xlabel="seconds", ylabel="resident memory, MB", ylim=(0, 1.15 * axes.get_ylim()[1]))
    if len(tables) > 1:
        _legend_above(axes)


def _legend_above(axes: Axes) -> None:
    axes.legend(frameon=False, loc="lower left", bbox_to_anchor=(0, 1), ncols=3)


def main(argv: Sequence[str] | None = None) -> None:
    plots = {"solved": solved, "memory": memory}
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("plot", choices=plots)
    parser.add_argument("tables", type=Path, nargs="+", metavar="FILE.tsv")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.svg")
    arguments = parser.parse_args(argv)

    figure = Figure(figsize=(6.4, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    plots[arguments.plot](axes, {path.stem: read_table(path) for path in arguments.tables})
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "fixed"}):
        figure.savefig(arguments.out, metadata={"Date": None})  # so that a rerun changes no byte


if __name__ == "__main__":
    main()
