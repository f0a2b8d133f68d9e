"""What a time limit proves of large graphs in many parts, on one thread, beside pymetis.

pymetis (`pip install pymetis`) gets the same imbalance, and its best of ten seeds counts if it
meets the same cap. The graphs must have no weights.
"""

import statistics
import time
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import bnb
from benchmarks.checking import WrongAnswer
from benchmarks.measuring import WARM_UP, in_new_process
from benchmarks.tables import Row, write_table

COLUMNS = ["file", "n", "parts", "metis_cut", "cut", "lower_bound", "ratio", "cpu_seconds"]
PER_MILLE, METIS_SEEDS = 30, 10


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("graphs", type=Path, nargs="+")
    add("--parts", type=int, nargs="+", default=[8, 64], metavar="P")
    add("--time-limit", type=float, default=30.0, metavar="S")
    add("--out", type=Path, metavar="FILE.tsv")
    arguments = parser.parse_args(argv)

    rows = (
        in_new_process(_measure, path, parts, arguments.time_limit)
        for path in arguments.graphs
        for parts in arguments.parts
    )
    ratios = [row["ratio"] for row in write_table(rows, COLUMNS, arguments.out)]
    print(f"mean ratio {statistics.fmean(ratios):.3f}, least {min(ratios):.3f}")


def _measure(path: Path, parts: int, time_limit: float) -> Row:
    bnb.solve(WARM_UP, parts=3, imbalance=0.1, threads=1, time_limit=0.1)
    began, imbalance = time.process_time(), PER_MILLE / 1000
    result = bnb.solve(path, parts=parts, imbalance=imbalance, threads=1, time_limit=time_limit)
    seconds = time.process_time() - began
    assert result.cut and result.lower_bound is not None and result.max_side is not None

    graph = bnb.read(path)
    lists: list[list[int]] = [[] for _ in graph.labels]
    for u, v in graph.ends.tolist():
        lists[u].append(v)
        lists[v].append(u)
    block_of = {label: block for block, part in enumerate(result.parts) for label in part}
    ours = [block_of[label] for label in graph.labels]
    if _cut(lists, ours, result.max_side) != result.cut:
        raise WrongAnswer(f"{path.name}: the parts break the cap, or do not cut {result.cut}")
    return {
        "file": path.name,
        "n": result.vertices,
        "parts": parts,
        "metis_cut": _metis_cut(lists, parts, result.max_side),
        "cut": result.cut,
        "lower_bound": result.lower_bound,
        "ratio": round(result.lower_bound / result.cut, 3),
        "cpu_seconds": round(seconds, 1),
    }


def _metis_cut(lists: list[list[int]], parts: int, cap: float) -> int | None:
    import pymetis

    cuts = []
    for seed in range(METIS_SEEDS):
        options = pymetis.Options(ufactor=PER_MILLE, seed=seed)
        found = pymetis.part_graph(parts, lists, recursive=False, options=options)
        cuts.append(_cut(lists, list(found.vertex_part), cap))
    return min((cut for cut in cuts if cut is not None), default=None)


def _cut(lists: list[list[int]], blocks: list[int], cap: float) -> int | None:
    """None if a part is over the cap."""
    if max(Counter(blocks).values()) > cap:
        return None
    return sum(blocks[v] < blocks[u] for v, others in enumerate(lists) for u in others)


if __name__ == "__main__":
    main()
