"""How the time and memory to a given gap grow with the size of a grid or a Delaunay mesh."""

import math
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import bnb
from benchmarks.growth import delaunay
from benchmarks.measuring import in_new_process, peak_megabytes, warm_up
from benchmarks.tables import Row, write_table

COLUMNS = ["family", "n", "m", "lower_bound", "cut", "ratio", "stopped_by", "seconds", "peak_mb"]


def grid(n: int, seed: int) -> Any:
    index = np.arange(n).reshape(math.isqrt(n), -1)
    pairs = (index[:-1], index[1:]), (index[:, :-1], index[:, 1:])
    return np.vstack([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])


FAMILIES = {"grid": grid, "delaunay": delaunay}


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--family", choices=FAMILIES, nargs="+", default=list(FAMILIES))
    add("--sizes", type=int, nargs="+", default=[10**4, 316**2, 10**6], metavar="N")
    add("--gap", default="30%")
    add("--threads", type=int, default=2)
    add("--time-limit", type=float, default=600.0, metavar="S")
    add("--out", type=Path, metavar="FILE.tsv")
    arguments = parser.parse_args(argv)
    options = {name: getattr(arguments, name) for name in ("gap", "threads", "time_limit")}
    cases = [(family, n) for n in arguments.sizes for family in arguments.family]
    write_table(
        (in_new_process(_measure, *case, options) for case in cases), COLUMNS, arguments.out
    )


def _measure(family: str, n: int, options: dict[str, Any]) -> Row:
    warm_up("auto")
    ends = np.array(FAMILIES[family](n, 0))
    upper = sparse.coo_array((np.ones(len(ends), np.int64), ends.T), shape=(n, n))
    result = bnb.solve(upper + upper.T, **options)
    assert result.cut and result.lower_bound is not None
    ratio, seconds = round(result.lower_bound / result.cut, 3), round(result.seconds, 1)
    measured = {"n": n, "m": len(ends), "ratio": ratio, "seconds": seconds}
    return result.to_dict() | measured | {"family": family, "peak_mb": peak_megabytes()}


if __name__ == "__main__":
    main()
