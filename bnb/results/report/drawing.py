"""The graph with its parts and its cut, as SVG."""

from collections.abc import Hashable
from html import escape

import numpy as np
from numpy.typing import NDArray

from bnb.model.graph import Graph
from bnb.model.totals import crossing
from bnb.model.words import counted, part_name
from bnb.results.report.layout import Points, layout
from bounds.instance import Ints

SIZE = 1000  # of the longer side, in SVG units
BORDER = 45
MAX_VERTICES, MAX_EDGES = 20_000, 200_000  # beyond these a browser is slow and the picture a blot
LABELLED_UP_TO = 80  # vertices; in a larger graph a label shows under the pointer
LABEL_LENGTH = 16
KEYED_UP_TO = 16  # parts; more colours cannot be told apart in a legend
HUE_FROM, HUE_SPAN = 30, 280  # degrees; red is left to the cut
HUE_STEP = 0.618  # the golden section, which keeps any number of hues apart


def drawing(graph: Graph, blocks: Ints, parts: int, moved: NDArray[np.bool_]) -> str:
    n = len(graph.labels)
    if n > MAX_VERTICES or len(graph.ends) > MAX_EDGES:
        return f"<p>Not drawn: over {MAX_VERTICES:,} vertices or {MAX_EDGES:,} edges.</p>"
    is_cut = crossing(graph, blocks)
    points = _points(graph, is_cut)
    radius = float(np.clip(150 / np.sqrt(n), 1.2, 12))
    stroke = float(np.clip(50 / np.sqrt(len(graph.ends) + 1), 0.3, 2))

    shapes = [
        _lines("edges", points, graph.ends[~is_cut], stroke),
        _lines("cut", points, graph.ends[is_cut], float(np.clip(200 / (is_cut.sum() + 1), 0.3, 3))),
    ]
    for block in range(parts):
        members = np.flatnonzero(blocks == block).tolist()
        marks = (_mark(points[v], radius, block, graph.labels[v]) for v in members)
        shapes.append(f"<g {paint(block, parts)}>{''.join(marks)}</g>")
    rings = (_circle(point, radius + 5) + "/>" for point in points[moved])
    shapes.append(f'<g class="moved" stroke-width="2.5">{"".join(rings)}</g>')
    if n <= LABELLED_UP_TO:
        above = points - 1j * (radius + 9)
        shapes.append(f'<g class="labels">{"".join(map(_label, above, graph.labels))}</g>')

    legend = [key(block, parts) for block in range(parts if parts <= KEYED_UP_TO else 0)]
    legend.append(f'<span class="cut">&#9472; {counted(int(is_cut.sum()), "cut edge")}</span>')
    if moved.any():
        count = counted(int(moved.sum()), "vertex", "vertices")
        legend.append(f'<span class="moved">&#9711; {count} to move, drawn in the new part</span>')
    width, height = points.real.max() + 2 * BORDER, points.imag.max() + 2 * BORDER
    return (
        f'<figure><svg viewBox="{-BORDER} {-BORDER} {width:.0f} {height:.0f}" role="img" '
        f'aria-label="The graph, its parts and its cut">{"".join(shapes)}</svg>'
        f"<figcaption>{' '.join(legend)}</figcaption></figure>"
    )


def _points(graph: Graph, is_cut: NDArray[np.bool_]) -> Points:
    """The input's coordinates with y upwards, or else a layout; in a box of the given size."""
    if graph.coordinates is None or (graph.coordinates == graph.coordinates[0]).all():
        points = layout(len(graph.labels), graph.ends, is_cut)
    else:
        points = (graph.coordinates / np.abs(graph.coordinates).max()) @ np.array([1, -1j])
    points -= complex(points.real.min(), points.imag.min())
    return points * (SIZE / (max(points.real.max(), points.imag.max()) or 1))


def paint(block: int, parts: int) -> str:
    """The attribute that colours a part."""
    if parts == 2:
        return f'class="v{block + 1}"'
    hue = HUE_FROM + HUE_SPAN * ((block + 1) * HUE_STEP % 1)
    colour = f"hsl({hue:.0f} 65% {(44, 38, 54)[block % 3]}%)"
    return f'style="fill: {colour}; color: {colour}"'


def key(block: int, parts: int) -> str:
    shape = "&#9632;" if block % 2 else "&#9679;"
    return f"<span {paint(block, parts)}>{shape} {part_name(block, parts)}</span>"


def _lines(name: str, points: Points, ends: Ints, width: float) -> str:
    """One path for all: an element for each edge would slow a browser down."""
    steps = "".join(
        f"M{a.real:.1f} {a.imag:.1f}L{b.real:.1f} {b.imag:.1f}" for a, b in points[ends].tolist()
    )
    return f'<path class="{name}" stroke-width="{width:.2f}" d="{steps}"/>'


def _circle(point: complex, radius: float) -> str:
    return f'<circle cx="{point.real:.1f}" cy="{point.imag:.1f}" r="{radius:.1f}"'


def _mark(point: complex, radius: float, block: int, label: Hashable) -> str:
    """Every other part is square, for those who cannot tell the colours apart."""
    title = f"<title>{escape(str(label))}</title>"
    if block % 2 == 0:
        return f"{_circle(point, radius)}>{title}</circle>"
    half = 0.9 * radius
    corner = f'x="{point.real - half:.1f}" y="{point.imag - half:.1f}"'
    return f'<rect {corner} width="{2 * half:.1f}" height="{2 * half:.1f}">{title}</rect>'


def _label(point: complex, label: Hashable) -> str:
    text = str(label)
    if len(text) > LABEL_LENGTH:
        text = text[: LABEL_LENGTH - 1] + "\N{HORIZONTAL ELLIPSIS}"
    return f'<text x="{point.real:.1f}" y="{point.imag:.1f}">{escape(text)}</text>'
