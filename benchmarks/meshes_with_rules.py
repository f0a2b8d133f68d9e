"""Generated meshes under each rule, on one thread, beside METIS's `gpmetis` under the same rule.

Both get the same imbalance. METIS runs with ten seeds. Its cut is the best of those that keep the
rules, and `metis_breaks` counts the runs that break each rule.
"""

import subprocess
import tempfile
import time
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

import bnb
from benchmarks.checking import WrongAnswer
from benchmarks.maps import tracts
from benchmarks.measuring import WARM_UP, in_new_process
from benchmarks.tables import Row, write_table
from bounds.graphs.components import components
from bounds.instance import Ints

COLUMNS = ["rules", "n", "metis_cut", "metis_breaks", "cut", "lower_bound", "cpu_seconds"]
PER_MILLE, METIS_SEEDS = 30, 10


class Rules(NamedTuple):
    shares: tuple[int, ...] = (1,) * 8
    connected: bool = False
    weights: int = 1
    """The population, and then the area."""


CASES = {
    "connected": Rules(connected=True),
    "shares": Rules(shares=(8, 5, 3, 3, 2, 1, 1, 1)),
    "two weights": Rules(weights=2),
    "two weights, connected": Rules(connected=True, weights=2),
}


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--vertices", type=int, default=20_000, metavar="N")
    add("--time-limit", type=float, default=10.0, metavar="S")
    add("--out", type=Path, metavar="FILE.tsv")
    arguments = parser.parse_args(argv)
    terms = arguments.vertices, arguments.time_limit
    write_table((in_new_process(_measure, case, *terms) for case in CASES), COLUMNS, arguments.out)


def _measure(case: str, n: int, time_limit: float) -> Row:
    rules, mesh = CASES[case], tracts(n, 0)
    ends, masses = mesh.ends, np.column_stack([mesh.population, mesh.area])[:, : rules.weights]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "mesh.graph"
        path.write_text(_metis_text(ends, masses))
        rivals = list(_metis(path, rules))
        bnb.solve(WARM_UP, parts=3, imbalance=0.1, threads=1, time_limit=0.1)
        began = time.process_time()
        result = bnb.solve(
            path,
            shares=rules.shares,
            connected=rules.connected,
            imbalance=PER_MILLE / 1000,
            threads=1,
            time_limit=time_limit,
        )
        seconds = time.process_time() - began
    if result.cut is not None:
        blocks = np.full(n, -1)
        for block, part in enumerate(result.parts):
            blocks[np.array(part, np.int64) - 1] = block
        if _broken(ends, masses, rules, blocks) or _cut(ends, blocks) != result.cut:
            raise WrongAnswer(f"{case}: the parts break a rule, or do not cut {result.cut}")
    verdicts = [(_cut(ends, each), _broken(ends, masses, rules, each)) for each in rivals]
    breaks = Counter(rule for _, broken in verdicts for rule in broken)
    return {
        "rules": case,
        "n": n,
        "metis_cut": min((cut for cut, broken in verdicts if not broken), default=None),
        "metis_breaks": ", ".join(f"{rule} {count}" for rule, count in breaks.items()),
        "cut": result.cut,
        "lower_bound": result.lower_bound,
        "cpu_seconds": round(seconds, 1),
    }


def _metis_text(ends: Ints, masses: Ints) -> str:
    rows = masses.tolist()
    for u, v in ends.tolist():
        rows[u].append(v + 1)
        rows[v].append(u + 1)
    header = [len(masses), len(ends), "010", masses.shape[1]]
    return "".join(" ".join(map(str, row)) + "\n" for row in [header, *rows])


def _metis(path: Path, rules: Rules) -> Iterator[Ints]:
    parts, total = len(rules.shares), sum(rules.shares)
    options = [f"-ufactor={PER_MILLE}", *["-contig"] * rules.connected]
    if len(set(rules.shares)) > 1:
        targets = path.with_suffix(".targets")
        targets.write_text("".join(f"{i} = {s / total}\n" for i, s in enumerate(rules.shares)))
        options.append(f"-tpwgts={targets}")
    for seed in range(METIS_SEEDS):
        command = ["gpmetis", *options, f"-seed={seed}", str(path), str(parts)]
        subprocess.run(command, check=True, capture_output=True)
        yield np.loadtxt(f"{path}.part.{parts}", np.int64)


def _cut(ends: Ints, blocks: Ints) -> int:
    return int((blocks[ends[:, 0]] != blocks[ends[:, 1]]).sum())


def _broken(ends: Ints, masses: Ints, rules: Rules, blocks: Ints) -> list[str]:
    loads = np.array([masses[blocks == part].sum(0) for part in range(len(rules.shares))])
    targets = -(-np.outer(rules.shares, masses.sum(0)) // sum(rules.shares))
    pieces = components(len(blocks), ends[blocks[ends[:, 0]] == blocks[ends[:, 1]]]).max() + 1
    breaks = {
        "cap": (1000 * loads > (1000 + PER_MILLE) * targets).any(),
        "connected": rules.connected and pieces > len(np.unique(blocks)),
    }
    return [rule for rule, is_broken in breaks.items() if is_broken]


if __name__ == "__main__":
    main()
