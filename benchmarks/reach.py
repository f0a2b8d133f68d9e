"""Time to a proof over several seeds, beside that of another version of the solver.

The tables are those of `benchmarks.suite`. Runs have no time limit, which could change their
course, and are interrupted instead. The first seed writes a proof, which is then checked. A graph
that it does not finish in a minute gets no more seeds.
"""

import json
import statistics
import subprocess
import sys
import tempfile
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.checking import WrongAnswer, check_range
from benchmarks.suite import shifted_mean
from benchmarks.tables import Row, read_table, write_table

ROOT = Path(__file__).parents[1]
COLUMNS = ["file", "n", "m", "lower_bound", "cut", "proved", "seconds", "least", "most", "nodes"]
COLUMNS += ["peak_mb", "proof_bytes", "proving_seconds", "verify_seconds", "baseline_seconds"]
REPEAT_BELOW = 60.0

# It uses the public interface alone, so any version can run it from its own folder.
RUN = """
import json, resource, signal, sys, threading, time, bnb
path, seed, seconds, proof = json.loads(sys.argv[1])
ring = [(v, (v + 1) % 400) for v in range(400)]
bnb.solve(ring, threads=1, proof=proof)
timer = threading.Timer(seconds, signal.raise_signal, [signal.SIGINT])
timer.start()
row = bnb.solve(path, threads=1, seed=seed, proof=proof).to_dict()
timer.cancel()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
row["peak_mb"] = peak >> (20 if sys.platform == "darwin" else 10)
if proof:
    began = time.perf_counter()
    row["verified"] = bnb.verify(path, proof).lower_bound
    row["verify_seconds"] = round(time.perf_counter() - began, 2)
print(json.dumps(row))
"""


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("tables", type=Path, nargs="+")
    add("--tier", nargs="+", default=["large", "reach"])
    add("--seeds", type=int, default=5)
    add("--interrupt", type=float, default=120.0, metavar="S")
    add("--baseline", type=Path, metavar="FOLDER", help="a checkout of another version")
    add("--jobs", type=int, default=1, help="graphs measured at a time")
    add("--out", type=Path, metavar="FILE.tsv")
    arguments = parser.parse_args(argv)

    chosen = [
        row | {"path": str((table.parent / row["file"]).resolve())}
        for table in arguments.tables
        for row in read_table(table)
        if row["tier"] in arguments.tier
    ]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        rows = write_table(pool.map(partial(_measure, arguments), chosen), COLUMNS, arguments.out)
    mean = shifted_mean(row["seconds"] for row in rows)
    print(f"shifted geometric mean of the medians: {mean:.2f} s")
    if arguments.baseline:
        theirs = shifted_mean(row["baseline_seconds"] for row in rows)
        print(f"baseline: {theirs:.2f} s, which is {theirs / mean:.2f} times as long")


def _measure(arguments: Namespace, listed: Row) -> Row:
    def run(folder: Path, seed: int, proof: str | None = None) -> dict[str, Any]:
        task = json.dumps([listed["path"], seed, arguments.interrupt, proof])
        command = [sys.executable, "-c", RUN, task]
        row = json.loads(
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout
        )
        check_range(listed, row["lower_bound"], row["cut"])
        if row.get("verified", row["lower_bound"]) != row["lower_bound"]:
            raise WrongAnswer(f"{listed['file']}: the proof does not claim {row['lower_bound']}")
        seconds = row["seconds"] if row["status"] == "optimal" else arguments.interrupt
        return row | {"seconds": round(seconds, 2)}

    with tempfile.TemporaryDirectory() as folder:
        first = run(ROOT, 0, proof := f"{folder}/proof")
        size = Path(proof).stat().st_size
    seeds = range(1, arguments.seeds if first["seconds"] < REPEAT_BELOW else 1)
    runs = [first, *(run(ROOT, seed) for seed in seeds)]
    seconds = [row["seconds"] for row in runs]
    return first | {
        "file": listed["file"],
        "n": first["vertices"],
        "m": first["edges"],
        "lower_bound": max(row["lower_bound"] for row in runs),
        "cut": min(row["cut"] for row in runs),
        "proved": f"{sum(row['status'] == 'optimal' for row in runs)}/{len(runs)}",
        "seconds": statistics.median_high(seconds),
        "least": min(seconds),
        "most": max(seconds),
        "peak_mb": max(row["peak_mb"] for row in runs),
        "proof_bytes": size,
        "proving_seconds": first["seconds"],
        "baseline_seconds": arguments.baseline and run(arguments.baseline, 0)["seconds"],
    }


if __name__ == "__main__":
    main()
