"""How time grows with n on dense random graphs, G(n, 0.5), and on sparse Delaunay meshes."""

import statistics
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial import Delaunay

import bnb
from benchmarks.measuring import timed, warm_up
from benchmarks.tables import Row, write_table

COLUMNS = ["family", "n", "m", "proved", "nodes", "seconds", "slowest_seconds"]


def dense(n: int, seed: int) -> list[list[int]]:
    return np.argwhere(np.triu(np.random.default_rng(seed).random((n, n)) < 0.5, 1)).tolist()


def delaunay(n: int, seed: int) -> list[list[int]]:
    """The triangulation of n random points in a square."""
    triangles = np.sort(Delaunay(np.random.default_rng(seed).random((n, 2))).simplices)
    return np.unique(triangles[:, [0, 1, 0, 2, 1, 2]].reshape(-1, 2), axis=0).tolist()


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--dense", type=int, nargs="*", default=range(40, 201, 20), metavar="N")
    add("--delaunay", type=int, nargs="*", default=[2**i for i in range(7, 15)], metavar="N")
    add("--seeds", type=int, default=3, help="report the median over this many graphs a size")
    add("--time-limit", type=float, default=60.0, help="a family ends once a graph needs more")
    add("--out", type=Path, metavar="FILE.tsv")
    arguments = parser.parse_args(argv)
    warm_up("auto")
    write_table(_measure(arguments), COLUMNS, arguments.out)


def _measure(arguments: Namespace) -> Iterator[Row]:
    solve = partial(bnb.solve, threads=1, time_limit=arguments.time_limit)
    for family in dense, delaunay:
        for n in getattr(arguments, family.__name__):
            runs = [timed(partial(solve, family(n, seed))) for seed in range(arguments.seeds)]
            results, seconds = zip(*runs, strict=True)
            proved = sum(result.status == "optimal" for result in results)
            yield {
                "family": family.__name__,
                "n": n,
                "m": statistics.median_high(result.edges for result in results),
                "proved": f"{proved}/{len(results)}",
                "nodes": statistics.median_high(result.nodes for result in results),
                "seconds": statistics.median_high(seconds),
                "slowest_seconds": max(seconds),
            }
            if proved < len(results):
                break


if __name__ == "__main__":
    main()
