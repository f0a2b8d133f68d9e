"""The best cut and the lower bound over time, as SVG."""

import math

import numpy as np

from bnb.model.numbers import Number
from bnb.results.timeline import Moment

LEFT, RIGHT, TOP, BOTTOM = 62, 460, 12, 210  # the plot's corners, in SVG units
TICKS = 4  # about this many steps make an axis


def chart(history: list[Moment]) -> str:
    series = {
        "bound": [(moment.seconds, moment.bound) for moment in history],
        "cut": [(moment.seconds, moment.cut) for moment in history if moment.cut is not None],
    }
    values = [float(value) for points in series.values() for _, value in points]
    times, levels = _ticks(0, history[-1].seconds), _ticks(min(values), max(values))

    def x(seconds: float) -> str:
        return f"{np.interp(seconds, (times[0], times[-1]), (LEFT, RIGHT)):.1f}"

    def y(value: Number) -> str:
        return f"{np.interp(float(value), (levels[0], levels[-1]), (BOTTOM, TOP)):.1f}"

    shapes = [
        f'<path class="edges" stroke-width=".5" d="M{LEFT} {y(level)}H{RIGHT}"/>'
        f'<text x="{LEFT - 6}" y="{y(level)}" dy="4" text-anchor="end">{level:g}</text>'
        for level in levels
    ]
    shapes += [
        f'<text x="{x(time)}" y="{BOTTOM + 20}" text-anchor="middle">{time:g} s</text>'
        for time in times
    ]
    for name, points in series.items():
        if points:
            (start, first), (end, last) = points[0], points[-1]
            steps = "".join(f"H{x(seconds)}V{y(value)}" for seconds, value in points)
            shapes.append(
                f'<g class="{name}" stroke-width="2"><path d="M{x(start)} {y(first)}{steps}"/>'
                f'<circle cx="{x(end)}" cy="{y(last)}" r="3"/></g>'
            )
    return (
        f'<figure><svg viewBox="0 0 {RIGHT + 30} {BOTTOM + 30}" role="img" '
        f'aria-label="The best cut and the lower bound over time">{"".join(shapes)}</svg>'
        '<figcaption><span class="cut">&#9472; best cut</span> '
        '<span class="bound">&#9472; lower bound</span></figcaption></figure>'
    )


def _ticks(low: float, high: float) -> list[float]:
    """Round numbers from at most `low` to at least `high`."""
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) / 10 or 1), high + (abs(high) / 10 or 1)
    power = 10.0 ** math.floor(math.log10((high - low) / TICKS))
    step = next(power * size for size in (1, 2, 5, 10, 20) if power * size * TICKS >= high - low)
    return [step * i for i in range(math.floor(low / step), math.ceil(high / step) + 1)]
