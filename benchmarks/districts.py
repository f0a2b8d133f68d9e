"""Districting problems on one thread, each beside CP-SAT and any recorded time of Gurobi's.

The table has the columns file, parts, connected, lower and cut, which give the known range. The
rule is in min_side and max_side, or in deviation and shares. Files are in METIS's format.
"""

import math
import tempfile
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

import bnb
from benchmarks.checking import WrongAnswer
from benchmarks.measuring import in_new_process, peak_megabytes, timed
from benchmarks.tables import Row, read_table, write_table

COLUMNS = ["file", "parts", "connected", "status", "lower_bound", "cut", "nodes", "seconds"]
COLUMNS += ["peak_mb", "gurobi_seconds"]
PROOF_COLUMNS = ["proving_seconds", "proof_bytes", "verify_seconds"]
CP_SAT_COLUMNS = ["cp_sat_bound", "cp_sat_cut", "cp_sat_seconds"]
SHIFT = 0.05


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("table", type=Path)
    add("--tier", nargs="+", help="only the rows that have one of these in the column tier")
    add("--time-limit", type=float, default=120.0, metavar="S")
    add("--cp-sat", type=float, metavar="S", help="run CP-SAT too, with this limit")
    add("--proof", action="store_true", help="solve again with a proof, and check that")
    add("--out", type=Path, metavar="FILE.tsv")
    arguments = parser.parse_args(argv)

    listed = read_table(arguments.table)
    listed = [row for row in listed if not arguments.tier or row.get("tier") in arguments.tier]
    columns = COLUMNS + PROOF_COLUMNS * arguments.proof + CP_SAT_COLUMNS * bool(arguments.cp_sat)
    rows = (in_new_process(_measure, row, arguments) for row in listed)
    _summarise(write_table(rows, columns, arguments.out))


def rule_of(row: Row) -> dict[str, Any]:
    rule = {
        name: row[name] for name in ("min_side", "max_side", "deviation", "shares") if row.get(name)
    }
    return rule | {"parts": int(row["parts"]), "connected": row["connected"] == "yes"}


def _measure(row: Row, arguments: Namespace) -> Row:
    path, rule = arguments.table.parent / row["file"], rule_of(row)
    solve = partial(bnb.solve, path, threads=1, time_limit=arguments.time_limit, **rule)
    solve(node_limit=5)  # loads the kernels
    result, seconds = timed(solve)
    _check(path, row, result)
    found = {name: getattr(result, name) for name in ("status", "lower_bound", "cut", "nodes")}
    row = row | found | {"seconds": seconds, "peak_mb": peak_megabytes()}
    if arguments.proof:
        row |= _measure_proof(path, solve)
    return row | _measure_cp_sat(path, rule, arguments.cp_sat) if arguments.cp_sat else row


def _measure_proof(path: Path, solve: partial[bnb.Result]) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder) / "proof"
        result, proving_seconds = timed(partial(solve, proof=proof))
        claim, verify_seconds = timed(partial(bnb.verify, path, proof))
        if (claim.lower_bound, claim.cut) != (result.lower_bound, result.cut):
            raise WrongAnswer(f"{path.name}: the proof does not claim what the run did")
        return dict(
            zip(PROOF_COLUMNS, (proving_seconds, proof.stat().st_size, verify_seconds), strict=True)
        )


def _measure_cp_sat(path: Path, rule: dict[str, Any], time_limit: float) -> Row:
    from bnb.model.question import BalanceRequest, Question
    from bnb.runs.cross_check import solve_by_cp_sat
    from bnb.runs.posing import pose

    request = BalanceRequest(**{name: rule[name] for name in rule.keys() & BalanceRequest._fields})
    question = Question(request, parts=rule["parts"], connected=rule["connected"])
    problem = pose(bnb.read(path), question).problem
    found, seconds = timed(partial(solve_by_cp_sat, problem, time_limit, 1))
    return dict(zip(CP_SAT_COLUMNS, (*found, seconds), strict=True))


def _check(path: Path, row: Row, result: bnb.Result) -> None:
    """Count the cut and every rule again, with none of the solver's code."""
    if result.lower_bound is None or result.lower_bound > int(row["cut"]):
        raise WrongAnswer(f"{path.name}: the bound {result.lower_bound} rules out the listed cut")
    if result.cut is None:
        return
    graph, weights = _read(path)
    parts = [[int(label) for label in map(str, part)] for part in result.parts]
    cut = graph.size() - sum(graph.subgraph(part).size() for part in parts)
    if not nx.community.is_partition(graph, parts) or not int(row["lower"]) <= cut == result.cut:
        raise WrongAnswer(f"{path.name}: the parts are no partition with the cut {result.cut}")
    for number, part in enumerate(parts):
        if row["connected"] == "yes" and not nx.is_connected(graph.subgraph(part)):
            raise WrongAnswer(f"{path.name}: part {number + 1} is not connected")
        for weight in weights:
            least, most = _limits(row, number, sum(weight.values()))
            if not least <= sum(weight[v] for v in part) <= most:
                raise WrongAnswer(f"{path.name}: part {number + 1} breaks its range")


def _read(path: Path) -> tuple[nx.Graph, list[dict[int, int]]]:
    lines = (line.split() for line in path.read_text().splitlines() if not line.startswith("%"))
    header, *rows = ([int(token) for token in line] for line in lines)
    count = header[3] if len(header) > 3 else 1
    graph = nx.Graph({v: row[count:] for v, row in enumerate(rows, 1)})
    return graph, [{v: row[k] for v, row in enumerate(rows, 1)} for k in range(count)]


def _limits(row: Row, part: int, total: int) -> tuple[Fraction, Fraction]:
    if not row.get("deviation"):
        return Fraction(row["min_side"]), Fraction(row["max_side"])
    shares = [Fraction(s) for s in row["shares"].split(",") if s] or [Fraction(1)] * int(
        row["parts"]
    )
    target, deviation = total * shares[part] / sum(shares), Fraction(row["deviation"][:-1]) / 100
    return (1 - deviation) * target, (1 + deviation) * target


def _summarise(rows: list[Row]) -> None:
    for connected in "no", "yes":
        timed_rows = [
            row
            for row in rows
            if row["connected"] == connected and row.get("gurobi_seconds") and row["parts"] != "2"
        ]
        if timed_rows:
            ours, theirs = (
                _mean(float(row[name]) for row in timed_rows)
                for name in ("seconds", "gurobi_seconds")
            )
            print(
                f"three or more parts, connected = {connected}: a mean of {ours:.2f} s against "
                f"Gurobi's {theirs:.1f} s, recorded on another machine: {theirs / ours:.0f} times"
            )


def _mean(seconds: Iterable[float]) -> float:
    logs = [math.log(each + SHIFT) for each in seconds]
    return math.exp(sum(logs) / len(logs)) - SHIFT


if __name__ == "__main__":
    main()
