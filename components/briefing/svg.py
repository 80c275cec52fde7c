"""Charts as inline SVG. Plotly cannot draw without a browser, and its script would add 5 MB to every briefing."""

import datetime
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from typing import Any

from components import palette
from components.blocks import Chart, Line, Values
from model import words

LEFT, RIGHT, TOP, BOTTOM = 66, 16, 18, 36
DASHES = {"dashed": "6 4", "dotted": "2 3"}


@dataclass(frozen=True)
class _Scale:
    """From values between `low` and `high` to pixels between `start` and `end`."""

    low: float
    high: float
    start: float
    end: float
    log: bool = False

    def __call__(self, value: float) -> float:
        if self.log:
            share = math.log(max(value, self.low) / self.low) / math.log(self.high / self.low)
        else:
            share = (value - self.low) / (self.high - self.low)
        return round(self.start + min(max(share, -5), 5) * (self.end - self.start), 1)


def to_svg(chart: Chart, *, wide: bool) -> str:
    width, height = (700, 270) if wide else (350, 220)
    x, y = _x_scale(chart, width), _y_scale(chart, height)
    area = f'x="{LEFT}" y="{TOP - 2}" width="{width - LEFT - RIGHT}" height="{height - TOP - BOTTOM + 4}"'
    # A nested viewport clips without the document-wide id that a clip path would need.
    clip = f'<svg {area} viewBox="{LEFT} {TOP - 2} {width - LEFT - RIGHT} {height - TOP - BOTTOM + 4}">'
    shapes = [*_periods(chart, x, y), *(shape for line in chart.lines for shape in _line(line, chart.x, x, y))]
    return (
        f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{escape(chart.title)}" font-size="10.5" '
        f'fill="{palette.INK}">{"".join(_axes(chart, x, y, 7 if wide else 4))}{clip}{"".join(shapes)}</svg>'
        f"{''.join(_guides(chart, x, y))}</svg>"
    )


def _number(position: Any) -> float:
    return datetime.date.fromisoformat(position).toordinal() if isinstance(position, str) else float(position)


def _x_scale(chart: Chart, width: int) -> _Scale:
    positions = chart.x_range or [at for line in chart.lines for at in (chart.x if line.x is None else line.x)]
    low, high = _number(min(positions)), _number(max(positions))
    margin = 0.08 * (high - low) if any(len(line.y) == 1 for line in chart.lines) else 0
    margin = margin if high > low else 1
    return _Scale(low - margin, high + margin, LEFT, width - RIGHT)


def _y_scale(chart: Chart, height: int) -> _Scale:
    series = [part for line in chart.lines for part in (line.y, *(e for it in line.ranges for e in (it.low, it.high)))]
    values = [value for part in series for value in part if value is not None] + [guide.at for guide in chart.levels]
    if chart.log:
        powers = [math.log10(value) for value in values if value > 0] or [0]
        top = math.floor(max(powers)) + 1
        return _Scale(10 ** max(math.floor(min(powers)), top - 8), 10**top, height - BOTTOM, TOP, log=True)
    low, high = min(values, default=0), max(values, default=1)
    margin = 0.05 * (high - low) or 0.05 * abs(high) or 1
    return _Scale(min(low, 0) if chart.from_zero else low - margin, chart.y_max or high + margin, height - BOTTOM, TOP)


def _round_ticks(scale: _Scale, most: int) -> list[float]:
    if scale.log:
        return [10.0**power for power in range(round(math.log10(scale.low)), round(math.log10(scale.high)) + 1)]
    power = 10 ** math.floor(math.log10((scale.high - scale.low) / most))
    step = next(power * size for size in (1, 2, 5, 10) if (scale.high - scale.low) / (power * size) <= most)
    return [step * index for index in range(math.ceil(scale.low / step), math.floor(scale.high / step) + 1)]


def _date_ticks(scale: _Scale, most: int) -> list[tuple[float, str]]:
    days = [datetime.date.fromordinal(day) for day in range(math.ceil(scale.low), math.floor(scale.high) + 1)]
    months = [day for day in days if day.day == 1]
    chosen = months if len(months) >= 3 else days
    return [
        (day.toordinal(), f"{day:%b %Y}" if chosen is months else f"{day.day} {day:%b}")
        for day in chosen[:: math.ceil(len(chosen) / most)]
    ]


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'


def _axes(chart: Chart, x: _Scale, y: _Scale, most_x: int) -> Iterator[str]:
    for value in _round_ticks(y, 6):
        yield f'<path d="M{x.start} {y(value)}H{x.end}" stroke="{palette.GRID}"/>'
        label = f"{words.about(100 * value, 4)}%" if chart.percent else words.about(value, 4)
        yield _text(x.start - 6, y(value) + 3.5, label, "end")
    ticks = (
        [(at, words.about(at, 4)) for at in _round_ticks(x, most_x + 1)] if chart.x_title else _date_ticks(x, most_x)
    )
    for at, label in ticks:
        yield f'<path d="M{x(at)} {y.start}v4" stroke="{palette.INK}"/>'
        yield _text(x(at), y.start + 16, label, "end" if x(at) > x.end - 10 else "middle")
    yield _text((x.start + x.end) / 2, y.start + 31, chart.x_title)


def _guides(chart: Chart, x: _Scale, y: _Scale) -> Iterator[str]:
    for level in chart.levels:
        if y.low <= level.at <= y.high:
            yield f'<path d="M{x.start} {y(level.at)}H{x.end}" stroke="{palette.LIMIT}"/>'
            yield _text(x.end, y(level.at) - 4, level.label, "end")
    for moment in chart.moments:
        at = x(_number(moment.at))
        yield f'<path d="M{at} {y.start}V{y.end}" stroke="{palette.BASELINE}" stroke-dasharray="2 3"/>'
        yield _text(at, y.end - 5, moment.label)


def _periods(chart: Chart, x: _Scale, y: _Scale) -> Iterator[str]:
    for start, end in chart.periods:
        outline = f"M{x(_number(start))} {y.start}V{y.end}H{x(_number(end))}V{y.start}"
        yield f'<path d="{outline}" fill="{palette.BASELINE}" opacity="0.2"/>'


def _line(line: Line, shared_x: Sequence[Any], x: _Scale, y: _Scale) -> Iterator[str]:
    across = [x(_number(at)) for at in (shared_x if line.x is None else line.x)]

    def stretches(values: Values) -> list[list[tuple[float, float]]]:
        """The points between gaps."""
        runs = groupby(zip(across, values, strict=True), key=lambda point: point[1] is None)
        return [[(at, y(value or 0)) for at, value in run] for is_gap, run in runs if not is_gap]

    def path(points: list[tuple[float, float]]) -> str:
        joint = "H{} V{}" if line.stepped else "L{} {}"
        return "M{} {}".format(*points[0]) + "".join(joint.format(*point) for point in points[1:])

    is_points = line.style in ("points", "rings")
    for shaded in line.ranges:
        for low, high in zip(stretches(shaded.low), stretches(shaded.high), strict=True):
            if is_points:
                bars = "".join(f"M{at} {bottom}V{top}" for (at, bottom), (_, top) in zip(low, high, strict=True))
                yield f'<path d="{bars}" stroke="{line.colour}"/>'
            else:
                yield f'<path d="{path(low + high[::-1])}Z" fill="{line.colour}" opacity="0.2"/>'
    for points in stretches(line.y):
        if is_points:
            paint = f'r="{5 if len(line.y) == 1 else 1.2}" stroke="{line.colour}" stroke-width="1.5"'
            fill = "#fff" if line.style == "rings" else line.colour
            yield "".join(f'<circle cx="{at}" cy="{value}" {paint} fill="{fill}"/>' for at, value in points)
        else:
            dash = (
                f'stroke-dasharray="{DASHES[line.style]}" stroke-width="1.3"'
                if line.style in DASHES
                else 'stroke-width="1.9"'
            )
            yield f'<path d="{path(points)}" fill="none" stroke="{line.colour}" {dash}/>'
