"""A result as one HTML page that needs no script and no other file."""

from html import escape
from importlib.resources import files
from string import Template

import numpy as np

from bnb.model.posed import Posed
from bnb.results.report.chart import chart
from bnb.results.report.drawing import drawing
from bnb.results.report.gauges import gauges
from bnb.results.result import Result
from bnb.results.timeline import Moment
from bnb.results.wording import listed, problem_rows, result_rows, verdict
from bnb.system.files import FilePath, atomic_write
from bnb.version import __version__
from bounds.instance import Ints

MOVES_LISTED = 200  # more are for a program to apply, from the partition file


def write_report(
    posed: Posed, blocks: Ints | None, result: Result, history: list[Moment], path: FilePath
) -> None:
    graph, rows = posed.graph, problem_rows(posed) + result_rows(result)
    moved = np.zeros(len(graph.labels), bool)
    if posed.given is not None and blocks is not None:
        moved = blocks != posed.given
        labels = [graph.labels[v] for v in np.flatnonzero(moved).tolist()]
        rows.append(("to move", listed(labels, MOVES_LISTED)))

    page = Template(files(__name__).joinpath("page.html").read_text("utf-8")).substitute(
        verdict=escape(verdict(result)),
        drawing="" if blocks is None else drawing(graph, blocks, len(result.parts), moved),
        rows="\n".join(f"<tr><th>{name}</th><td>{escape(text)}</td></tr>" for name, text in rows),
        gauges=gauges(result),
        chart=chart(history) if history else "",
        version=__version__,
    )
    with atomic_write(path) as stream:
        stream.write(page.encode("utf-8", "backslashreplace"))
