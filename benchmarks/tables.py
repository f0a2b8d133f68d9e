"""Tab-separated tables, written a row at a time so that a stopped benchmark keeps its rows."""

import csv
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any, TypeAlias

Row: TypeAlias = dict[str, Any]


def read_table(path: Path) -> list[Row]:
    with path.open(newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t", restval=""))


def write_table(rows: Iterable[Row], columns: Sequence[str], path: Path | None) -> list[Row]:
    """Print the rows as they come, copy them to `path` if there is one, and return them."""
    with path.open("w") if path else nullcontext() as copy:

        def emit(cells: Iterable[object]) -> None:
            line = "\t".join("" if cell is None else str(cell) for cell in cells)
            print(line, flush=True)
            if copy:
                print(line, file=copy, flush=True)

        emit(columns)
        written = []
        for row in rows:
            emit(row.get(column) for column in columns)
            written.append(row)
    return written
