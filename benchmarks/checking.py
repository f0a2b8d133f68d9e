"""Check a result against its `instance.txt` and its table row, with none of the solver's code."""

import gzip
from fractions import Fraction
from pathlib import Path

from benchmarks.tables import Row
from bnb import Result

UNPROVED = "upper", "found", "recalled"


class WrongAnswer(Exception):
    pass


def _text(path: Path) -> str:
    data = path.read_bytes()
    return (gzip.decompress(data) if path.suffix == ".gz" else data).decode()


def neighbours(path: Path) -> list[list[int]]:
    """Of a METIS file without weights, counting from 0."""
    header, *rows = (line.split() for line in _text(path).split("\n") if not line.startswith("%"))
    return [[int(other) - 1 for other in row] for row in rows[: int(header[0])]]


def _as_instance(path: Path) -> list[list[str]]:
    if ".graph" not in path.suffixes:
        return [line.split("#")[0].split() for line in _text(path).splitlines()]
    lists = neighbours(path)
    edges = [[f"{u + 1}", f"{v + 1}"] for u, others in enumerate(lists) for v in others if u < v]
    return [[f"{len(lists)}", f"{len(edges)}"], *edges]


def check_partition(path: Path, result: Result) -> None:
    (count, _), *body = filter(None, _as_instance(path))
    n, v1 = int(count), set(result.v1)
    if sorted(map(str, [*result.v1, *result.v2])) != sorted(map(str, range(1, n + 1))):
        raise WrongAnswer(f"{path.name}: the sides are no partition of the vertices")

    weights = dict.fromkeys(range(1, n + 1), Fraction(1))
    cut, k = Fraction(), Fraction(n % 2)
    for first, *rest in body:
        if first == "v":
            weights[int(rest[0])] = Fraction(rest[1])
        elif first == "k":
            k = Fraction(rest[0])
        elif (int(first) in v1) != (int(rest[0]) in v1):
            cut += Fraction(rest[1]) if rest[1:] else 1
    difference = sum(weight if v in v1 else -weight for v, weight in weights.items())
    if difference != k:
        raise WrongAnswer(f"{path.name}: the sides differ by {difference}, not by {k}")
    if cut != Fraction(str(result.cut)):
        raise WrongAnswer(f"{path.name}: the sides cut {cut}, not {result.cut}")


def check_range(listed: Row, bound: float | None, cut: float | None) -> None:
    """No bound is above the listed cut, and no cut below it unless it is only an upper bound."""
    known = float(listed["cut"])
    if bound is None or bound > known:
        raise WrongAnswer(f"{listed['file']}: the bound {bound} rules out the listed {known:g}")
    if cut is not None and cut < known and listed.get("known_by") not in UNPROVED:
        raise WrongAnswer(f"{listed['file']}: the cut {cut} is below the listed optimum {known:g}")
