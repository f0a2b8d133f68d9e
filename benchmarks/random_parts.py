"""Random graphs in equal parts, on one thread, beside CP-SAT. Times are CPU seconds."""

import itertools
import time
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

import networkx as nx
from ortools.sat.python import cp_model

import bnb
from benchmarks.checking import WrongAnswer
from benchmarks.measuring import WARM_UP
from benchmarks.tables import Row, write_table

COLUMNS = ["density", "seed", "m", "status", "cut", "seconds"]
COLUMNS += ["cp_sat_bound", "cp_sat_cut", "cp_sat_seconds"]


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--vertices", type=int, default=40, metavar="N")
    add("--parts", type=int, default=4, metavar="P")
    add("--densities", type=float, nargs="+", default=[0.1, 0.2, 0.3, 0.5], metavar="D")
    add("--seeds", type=int, default=3, metavar="COUNT")
    add("--time-limit", type=float, default=10.0, metavar="S")
    add("--out", type=Path, metavar="FILE.tsv")
    arguments = parser.parse_args(argv)

    bnb.solve(WARM_UP, parts=3, imbalance=0.1, threads=1, time_limit=0.1)
    rows = (
        {"density": density, "seed": seed}
        | _measure(
            nx.gnp_random_graph(arguments.vertices, density, seed),
            arguments.parts,
            arguments.time_limit,
        )
        for density, seed in itertools.product(arguments.densities, range(arguments.seeds))
    )
    write_table(rows, COLUMNS, arguments.out)


def _measure(graph: nx.Graph, parts: int, time_limit: float) -> Row:
    began = time.process_time()
    result = bnb.solve(graph, parts=parts, threads=1, time_limit=time_limit)
    between = time.process_time()
    bound, cut = _by_cp_sat(graph, parts, time_limit)
    ended = time.process_time()
    assert result.cut is not None and result.lower_bound is not None
    if bound > result.cut or (cut is not None and cut < result.lower_bound):
        raise WrongAnswer(f"CP-SAT has {bound}..{cut}, and we {result.lower_bound}..{result.cut}")
    return {
        "m": result.edges,
        "status": result.status,
        "cut": result.cut,
        "seconds": round(between - began, 2),
        "cp_sat_bound": bound,
        "cp_sat_cut": cut,
        "cp_sat_seconds": round(ended - between, 2),
    }


def _by_cp_sat(graph: nx.Graph, parts: int, time_limit: float) -> tuple[int, int | None]:
    """A Boolean for each vertex and part, and for each edge. CP-SAT finds the symmetry itself."""
    model, n = cp_model.CpModel(), len(graph)
    is_in = {v: [model.new_bool_var("") for _ in range(parts)] for v in graph}
    for choices in is_in.values():
        model.add_exactly_one(choices)
    for members in zip(*is_in.values(), strict=True):
        model.add_linear_constraint(sum(members), n // parts, -(-n // parts))
    is_cut = {edge: model.new_bool_var("") for edge in graph.edges}
    for (u, v), edge in is_cut.items():
        for one, other in zip(is_in[u], is_in[v], strict=True):
            model.add(edge >= one - other)
            model.add(edge >= other - one)
    model.minimize(sum(is_cut.values()))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = time_limit, 1
    has_cut = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.best_objective_bound), round(solver.objective_value) if has_cut else None


if __name__ == "__main__":
    main()
