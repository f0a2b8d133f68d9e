"""Sample the resident memory of one run: `python -m benchmarks.memory --out FILE.tsv -- ARGS`."""

import subprocess
import sys
import time
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path

import psutil

from benchmarks.tables import Row, write_table


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=float, default=2.0, metavar="S")
    parser.add_argument("--out", type=Path, metavar="FILE.tsv")
    parser.add_argument("args", nargs="+", help="the arguments of solve-exact")
    arguments = parser.parse_args(argv)
    command = [sys.executable, "-m", "bnb", *arguments.args]
    with subprocess.Popen(command, stdout=sys.stderr) as run:
        write_table(_samples(run, arguments.every), ["seconds", "resident_mb"], arguments.out)
    if run.returncode:
        parser.exit(run.returncode)


def _samples(run: subprocess.Popen[bytes], pause: float) -> Iterator[Row]:
    process, began = psutil.Process(run.pid), time.monotonic()
    while run.poll() is None:
        if resident := process.memory_info().rss:  # 0 once it has ended
            seconds = round(time.monotonic() - began, 1)
            yield {"seconds": seconds, "resident_mb": round(resident / 2**20, 1)}
        time.sleep(pause)


if __name__ == "__main__":
    main()
