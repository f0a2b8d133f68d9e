"""The graph with its two sides and its cut, as SVG."""

from collections.abc import Hashable
from html import escape

import numpy as np
from numpy.typing import NDArray

from bnb.model.graph import Graph
from bnb.model.totals import crossing
from bnb.model.words import counted
from bnb.results.report.layout import Points, layout
from bounds.instance import Ints, Sides

SIZE = 1000  # of the longer side, in SVG units
BORDER = 45
MAX_VERTICES, MAX_EDGES = 20_000, 200_000  # beyond these a browser is slow and the picture a blot
LABELLED_UP_TO = 80  # vertices; in a larger graph a label shows under the pointer
LABEL_LENGTH = 16


def drawing(graph: Graph, sides: Sides, moved: NDArray[np.bool_]) -> str:
    n = len(graph.labels)
    if n > MAX_VERTICES or len(graph.ends) > MAX_EDGES:
        return f"<p>Not drawn: over {MAX_VERTICES:,} vertices or {MAX_EDGES:,} edges.</p>"
    is_cut = crossing(graph, sides)
    points = layout(n, graph.ends, is_cut)
    points *= SIZE / max(points.real.max(), points.imag.max(), 1)
    radius = float(np.clip(150 / np.sqrt(n), 1.2, 12))
    stroke = float(np.clip(50 / np.sqrt(len(graph.ends) + 1), 0.3, 2))

    shapes = [
        _lines("edges", points, graph.ends[~is_cut], stroke),
        _lines("cut", points, graph.ends[is_cut], float(np.clip(200 / (is_cut.sum() + 1), 0.3, 3))),
    ]
    for side, name in (1, "v1"), (-1, "v2"):
        members = np.flatnonzero(sides == side).tolist()
        marks = (_mark(points[v], radius, side, graph.labels[v]) for v in members)
        shapes.append(f'<g class="{name}">{"".join(marks)}</g>')
    rings = (_circle(point, radius + 5) + "/>" for point in points[moved])
    shapes.append(f'<g class="moved" stroke-width="2.5">{"".join(rings)}</g>')
    if n <= LABELLED_UP_TO:
        above = points - 1j * (radius + 6)
        shapes.append(f'<g class="labels">{"".join(map(_label, above, graph.labels))}</g>')

    legend = [
        '<span class="v1">&#9679; V1</span>',
        '<span class="v2">&#9632; V2</span>',
        f'<span class="cut">&#9472; {counted(int(is_cut.sum()), "cut edge")}</span>',
    ]
    if moved.any():
        count = counted(int(moved.sum()), "vertex", "vertices")
        legend.append(f'<span class="moved">&#9711; {count} to move, drawn on the new side</span>')
    width, height = points.real.max() + 2 * BORDER, points.imag.max() + 2 * BORDER
    return (
        f'<figure><svg viewBox="{-BORDER} {-BORDER} {width:.0f} {height:.0f}" role="img" '
        f'aria-label="The graph, its two sides and its cut">{"".join(shapes)}</svg>'
        f"<figcaption>{' '.join(legend)}</figcaption></figure>"
    )


def _lines(name: str, points: Points, ends: Ints, width: float) -> str:
    """One path for all: an element for each edge would slow a browser down."""
    steps = "".join(
        f"M{a.real:.1f} {a.imag:.1f}L{b.real:.1f} {b.imag:.1f}" for a, b in points[ends].tolist()
    )
    return f'<path class="{name}" stroke-width="{width:.2f}" d="{steps}"/>'


def _circle(point: complex, radius: float) -> str:
    return f'<circle cx="{point.real:.1f}" cy="{point.imag:.1f}" r="{radius:.1f}"'


def _mark(point: complex, radius: float, side: int, label: Hashable) -> str:
    """The sides differ in shape too, for those who cannot tell the colours apart."""
    title = f"<title>{escape(str(label))}</title>"
    if side > 0:
        return f"{_circle(point, radius)}>{title}</circle>"
    half = 0.9 * radius
    corner = f'x="{point.real - half:.1f}" y="{point.imag - half:.1f}"'
    return f'<rect {corner} width="{2 * half:.1f}" height="{2 * half:.1f}">{title}</rect>'


def _label(point: complex, label: Hashable) -> str:
    text = str(label)
    if len(text) > LABEL_LENGTH:
        text = text[: LABEL_LENGTH - 1] + "\N{HORIZONTAL ELLIPSIS}"
    return f'<text x="{point.real:.1f}" y="{point.imag:.1f}">{escape(text)}</text>'
