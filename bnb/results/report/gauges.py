"""Each part's weights against its limits."""

from bnb.model.numbers import Number
from bnb.model.words import counted
from bnb.results.findings import Findings
from bnb.results.report.drawing import key, paint

PARTS_GAUGED = 64  # more rows are for a program to read, from the JSON


def gauges(result: Findings) -> str:
    """A table with a row for each part and weight. A row's bar runs from one limit to the other."""
    count, rows = len(result.parts), []
    for part, weights in enumerate(result.part_weights[:PARTS_GAUGED]):
        for column, weight in enumerate(weights):
            least, most = result.limits[part][column]
            name = "" if column else key(part, count)
            number = f"<td>weight {column + 1}</td>" * (len(weights) > 1)
            gauge = _gauge(weight, least, most, paint(part, count))
            rows.append(f"<tr><th>{name}</th>{number}{gauge}</tr>")
    rest = f" Not shown: {counted(count - PARTS_GAUGED, 'more part')}." * (count > PARTS_GAUGED)
    caption = f"<caption>Each part's weight between its limits.{rest}</caption>"
    return f'<table class="gauges">{caption}{"".join(rows)}</table>' if rows else ""


def _gauge(weight: Number, least: Number, most: Number, colour: str) -> str:
    place = min(max((weight - least) / (most - least), 0), 1) if most > least else 0.5
    return (
        f'<td><strong>{_shown(weight)}</strong></td><td class="limit">{_shown(least)}</td>'
        '<td class="bar"><svg height="14" aria-hidden="true">'
        '<line class="edges" x2="100%" y1="7" y2="7" stroke-width="5"/>'
        f'<circle {colour} cx="{place:.1%}" cy="7" r="6"/></svg></td>'
        f'<td class="limit">{_shown(most)}</td>'
    )


def _shown(number: Number) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:,.8g}"
