"""Table 1 of Luz (2003) beside our cuts and what one thread proves, as a Markdown table."""

import time
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import bnb
from benchmarks.measuring import WARM_UP
from bounds.instance import Instance
from heuristics.paper import cut_between, split

PUBLISHED = {  # parts, the paper's cut, Chaco's cut
    "donath_hoffman_20": [(2, 14, 18), (3, 23, 28), (4, 31, 30), (10, 42, 42)],
    "bcsstk04": [(2, 304, 304), (3, 628, 628), (4, 896, 853), (15, 1403, 1351)],
    "bcsstk05": [(2, 92, 98), (3, 144, 144), (4, 261, 260), (5, 347, 359), (10, 638, 611)],
}
COLUMNS = ["Graph", "Parts", "Luz", "Chaco", "Plain", "Plain, best `l`", "Refined"]
COLUMNS += ["Optimum", "CPU seconds"]


def rows(path: Path, time_limit: float) -> Iterator[list[object]]:
    graph = bnb.read(path)
    n = len(graph.labels)
    ones, half = np.ones(len(graph.ends), np.int64), (n + 1) // 2
    instance = Instance.from_edges(
        graph.ends, ones, np.ones(n, np.int64), np.zeros(n, np.int8), half, half
    )
    for parts, luz, chaco in PUBLISHED[path.stem]:
        plain, refined = split(instance, parts)
        optimised, _ = split(instance, parts, optimised=True)
        cuts = [cut_between(instance, blocks) for blocks in (plain, optimised, refined)]
        yield [path.stem, parts, luz, chaco, *cuts, *optimum(path, parts, time_limit)]


def optimum(path: Path, parts: int, time_limit: float) -> tuple[str, str]:
    """The proved value or range, and the time that it took."""
    began = time.process_time()
    result = bnb.solve(path, parts=parts, threads=1, time_limit=time_limit)
    proved = f"{result.cut}" if result.status == "optimal" else f"{result.lower_bound}-{result.cut}"
    return proved, f"{time.process_time() - began:.1f}"


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds " + ".txt, ".join(PUBLISHED) + ".txt")
    parser.add_argument("--time-limit", type=float, default=600.0, metavar="S", help="for a row")
    arguments = parser.parse_args(argv)
    bnb.solve(WARM_UP, parts=3, imbalance=0.1, threads=1, time_limit=0.1)
    print("|", " | ".join(COLUMNS), "|")
    print("| --- |" + " ---: |" * (len(COLUMNS) - 1))
    for name in PUBLISHED:
        for row in rows(arguments.folder / f"{name}.txt", arguments.time_limit):
            print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main()
