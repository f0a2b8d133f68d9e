"""Timing one graph, in a process of its own so that the peak memory is that graph's."""

import statistics
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

import bnb
from benchmarks.checking import WrongAnswer, check_partition
from benchmarks.tables import Row
from bnb.system.memory import peak_memory

Value = TypeVar("Value")

WARM_UP = Path(__file__).parents[1] / "instances" / "weighted_16.txt"
REPEAT_BELOW = 20.0  # seconds; a longer run is measured once


def in_new_process(function: Callable[..., Value], *arguments: Any) -> Value:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def warm_up(method: str) -> None:
    """Load the kernels and the modules that are imported on first use."""
    bnb.solve(WARM_UP, method=method, threads=1)
    bnb.solve([(v, (v + 1) % 400) for v in range(400)], threads=1)


def peak_megabytes() -> int:
    return round(peak_memory() / 2**20)


def timed(call: Callable[[], Value], repeats: int = 1) -> tuple[Value, float]:
    """The first call's value, and the median wall time."""
    values, seconds = [], []
    for _ in range(repeats):
        began = time.perf_counter()
        values.append(call())
        seconds.append(time.perf_counter() - began)
        if seconds[0] >= REPEAT_BELOW:
            break
    return values[0], round(statistics.median(seconds), 4)


def measure_solve(path: Path, options: dict[str, Any], repeats: int, with_proof: bool) -> Row:
    warm_up(options["method"])
    solve = partial(bnb.solve, path, **options)
    result, seconds = timed(solve, repeats)
    if result.cut is not None:
        check_partition(path, result)
    row = {
        "n": result.vertices,
        "m": result.edges,
        "status": result.status,
        "cut": result.cut,
        "lower_bound": result.lower_bound,
        "nodes": result.nodes,
        "method": result.method,
        "seconds": seconds,
        "peak_mb": peak_megabytes(),
    }
    return row | _measure_proof(path, solve, repeats) if with_proof else row


def _measure_proof(path: Path, solve: Callable[..., bnb.Result], repeats: int) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder) / "proof"
        bnb.solve(WARM_UP, threads=1, proof=proof)
        bnb.verify(WARM_UP, proof)
        result, proving_seconds = timed(partial(solve, proof=proof), repeats)
        claim, verify_seconds = timed(partial(bnb.verify, path, proof))
        if result.status == "optimal" and not (claim.optimal and claim.cut == result.cut):
            raise WrongAnswer(f"{path.name}: the proof does not claim that {result.cut} is optimal")
        return {
            "proof_status": result.status,
            "proving_seconds": proving_seconds,
            "proof_bytes": proof.stat().st_size,
            "verify_seconds": verify_seconds,
        }


def measure_cp_sat(path: Path, time_limit: float, threads: int) -> Row:
    from bnb.model.question import Question
    from bnb.runs.cross_check import solve_by_cp_sat
    from bnb.runs.posing import pose
    from bounds.problem import Problem

    posed = pose(bnb.read(path), Question())
    instance = posed.problem.graph
    if posed.balance.k == posed.graph.node_weights.unit:
        # Admit the mirror image, k = -1, which lets CP-SAT fix one vertex as the peers did.
        instance = instance._replace(low=instance.low - 1)
    problem = Problem.of_bisection(instance)
    found, seconds = timed(partial(solve_by_cp_sat, problem, time_limit, threads))
    unit = posed.graph.edge_weights.unit
    return {
        "cp_sat_status": "optimal" if found.bound == found.cut else "stopped",
        "cp_sat_bound": float(found.bound * unit),
        "cp_sat_cut": float(found.cut * unit),
        "cp_sat_seconds": seconds,
    }


def eigh_milliseconds() -> float:
    """The yardstick of a machine's speed: `eigh` of order 100, with one BLAS thread."""
    matrix = np.random.default_rng(0).normal(size=(100, 100))
    matrix += matrix.T
    seconds = []
    with threadpool_limits(1):
        for _ in range(301):
            began = time.perf_counter()
            np.linalg.eigh(matrix)
            seconds.append(time.perf_counter() - began)
    return 1000 * statistics.median(seconds)
