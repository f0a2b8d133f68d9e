"""Whole-process times: --help, a first run that must compile, and the runs after it."""

import os
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks.measuring import timed
from benchmarks.tables import Row, write_table


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("graph")
    parser.add_argument("--repeats", type=int, default=9, help="report the median of this many")
    parser.add_argument("--out", type=Path, metavar="FILE.tsv")
    arguments = parser.parse_args(argv)
    write_table(_measure(arguments.graph, arguments.repeats), ["run", "seconds"], arguments.out)


def _measure(graph: str, repeats: int) -> Iterator[Row]:
    runs = ("--help", "--help", repeats), ("first run", graph, 1), ("later runs", graph, repeats)
    with tempfile.TemporaryDirectory() as empty_cache:
        run = partial(
            subprocess.run,
            env=os.environ | {"NUMBA_CACHE_DIR": empty_cache},
            capture_output=True,
            check=True,
        )
        for name, argument, count in runs:
            _, seconds = timed(partial(run, [sys.executable, "-m", "bnb", argument]), count)
            yield {"run": name, "seconds": seconds}


if __name__ == "__main__":
    main()
