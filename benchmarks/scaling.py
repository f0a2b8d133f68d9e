"""What is proved of ever larger meshes, and at what cost in time and memory.

Each mesh is written to a file, so reading it counts, and compiling does not. A run ends at the gap
or at the time limit. With --verify its proof is checked. With --metis, pymetis
(`pip install pymetis`) cuts the mesh under the same cap, if it can keep that.
"""

import itertools
import tempfile
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay

import bnb
from benchmarks.checking import WrongAnswer
from benchmarks.measuring import in_new_process, peak_megabytes, timed
from benchmarks.tables import Row, write_table
from bounds.instance import Ints

COLUMNS = ["family", "n", "m", "lower_bound", "cut", "ratio", "stopped_by", "seconds", "peak_mb"]
PROOF_COLUMNS = ["proof_bytes", "verify_seconds"]
WARM_UP_VERTICES = 240_000
"""Enough to need every kernel."""


def lattice(dimensions: int, n: int) -> Ints:
    """The edges of a square or a cube of about n vertices."""
    side = round(n ** (1 / dimensions))
    index = np.arange(side**dimensions).reshape([side] * dimensions)
    turned = (np.moveaxis(index, axis, 0) for axis in range(dimensions))
    return np.vstack([np.column_stack([each[:-1].ravel(), each[1:].ravel()]) for each in turned])


def triangulation(dimensions: int, n: int) -> Ints:
    """The Delaunay edges of n random points in a square or a cube."""
    points = np.random.default_rng(0).random((n, dimensions))
    corners = np.sort(Delaunay(points).simplices).astype(np.int64)
    pairs = itertools.combinations(corners.T, 2)
    return np.column_stack(np.divmod(np.unique([u * n + v for u, v in pairs]), n))


FAMILIES = {
    "grid": partial(lattice, 2),
    "delaunay": partial(triangulation, 2),
    "cube": partial(lattice, 3),
    "tetrahedra": partial(triangulation, 3),
}


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--family", choices=FAMILIES, nargs="+", default=["grid", "delaunay"])
    add("--sizes", type=int, nargs="+", default=[250**2, 500**2, 1000**2], metavar="N")
    add("--parts", type=int, default=2)
    add("--imbalance", metavar="SHARE")
    add("--gap", default="30%")
    add("--threads", type=int, default=2)
    add("--time-limit", type=float, default=600.0, metavar="S")
    add("--verify", action="store_true")
    add("--metis", action="store_true")
    add("--out", type=Path, metavar="FILE.tsv")
    arguments = parser.parse_args(argv)
    columns = COLUMNS + PROOF_COLUMNS * arguments.verify + ["metis_cut"] * arguments.metis
    rows = (_row(family, n, arguments) for n in arguments.sizes for family in arguments.family)
    write_table(rows, columns, arguments.out)


def _row(family: str, n: int, arguments: Namespace) -> Row:
    """A process inherits its parent's peak of memory, so this one never holds a mesh."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "mesh.edges"
        in_new_process(_write, family, n, path)
        row = in_new_process(_measure, path, arguments) | {"family": family}
        if arguments.metis:
            row["metis_cut"] = in_new_process(_metis_cut, path, arguments.parts, row["cap"])
    return row


def _write(family: str, n: int, path: Path) -> None:
    np.savetxt(path, FAMILIES[family](n), "%d")


def _measure(path: Path, arguments: Namespace) -> Row:
    names = "parts", "imbalance", "gap", "threads", "time_limit"
    options: dict[str, Any] = {name: getattr(arguments, name) for name in names}
    proof = options["proof"] = path.with_suffix(".proof") if arguments.verify else None
    small = lattice(2, WARM_UP_VERTICES)
    briefly: dict[str, Any] = options | {"time_limit": 5}
    bnb.solve(_matrix(small), **briefly)
    if proof:
        bnb.verify(_matrix(small), proof)

    result, seconds = timed(partial(bnb.solve, path, **options))
    assert result.cut and result.lower_bound is not None
    row = {
        "n": result.vertices,
        "m": result.edges,
        "lower_bound": result.lower_bound,
        "cut": result.cut,
        "ratio": round(result.lower_bound / result.cut, 3),
        "stopped_by": result.stopped_by,
        "seconds": round(seconds, 1),
        "peak_mb": peak_megabytes(),
        "cap": result.max_side or -(-result.vertices // arguments.parts),
    }
    if proof:
        claim, seconds = timed(partial(bnb.verify, path, proof))
        if claim.lower_bound != result.lower_bound:
            raise WrongAnswer(f"the proof does not claim a bound of {result.lower_bound}")
        row |= {"proof_bytes": proof.stat().st_size, "verify_seconds": round(seconds, 1)}
    return row


def _metis_cut(path: Path, parts: int, cap: float) -> str:
    """With a star if it breaks the cap, as it may when there is no room at all."""
    import pymetis

    ends = np.loadtxt(path, np.int64)
    matrix = _matrix(ends)
    room = max(int(1000 * (cap * parts / matrix.shape[0] - 1)), 1)
    graph, options = (
        pymetis.CSRAdjacency(matrix.indptr, matrix.indices),
        pymetis.Options(ufactor=room),
    )
    blocks = np.array(pymetis.part_graph(parts, graph, options=options).vertex_part)
    cut = np.count_nonzero(blocks[ends[:, 0]] != blocks[ends[:, 1]])
    return f"{cut}{'*' * bool(np.bincount(blocks).max() > cap)}"


def _matrix(ends: Ints) -> Any:
    upper = sparse.coo_array((np.ones(len(ends), np.int64), ends.T), shape=[ends.max() + 1] * 2)
    return (upper + upper.T).tocsr()


if __name__ == "__main__":
    main()
