"""The page's own figures as inline SVG.

Plotly cannot draw without a browser, and its script would add megabytes to every briefing. This reads the part of its
format that the pages use, and fails on a kind of trace that it does not know.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from components.briefing import marks, surfaces
from components.briefing.axes import Axis
from components.briefing.markup import FINER, FONT_SIZE, Spec, haloed, lines_of, path, stroke, tag, text, unpacked
from components.elements import palette
from components.elements.blocks import Chart, Drawing
from components.elements.figures import to_figure

LEFT, RIGHT, TOP, BOTTOM = 66, 16, 18, 36
BARE = 4  # the margin where an axis is hidden
LETTER_WIDTH, TITLE_ROOM = 5.9, 16
Y_TICKS = 5
PAINTERS = {"scatter": marks.line, "bar": marks.bars, "heatmap": surfaces.heat_map, "contour": surfaces.contour}


def to_svg(block: Chart | Drawing, *, wide: bool) -> str:
    width, height = (700, 270) if wide else (350, 220)
    if isinstance(block, Drawing):
        height = round(FINER * block.height)
    figure = to_figure(block)
    traces = list(map(unpacked, figure["data"]))
    layout, shapes = figure["layout"], figure["layout"].get("shapes", ())
    x, y = _place(*_fit(traces, layout), traces, layout, width, height)
    under = [_period(shape, x, y) for shape in shapes if shape["type"] == "rect"]
    for below, trace in zip([{}, *traces], traces, strict=False):
        under += [*marks.fill(trace, below, x, y), *PAINTERS[trace["type"]](trace, x, y)]
    over = [part for shape in shapes if shape["type"] == "line" for part in _guide(shape, x, y)]
    for trace in traces:
        if trace["type"] == "scatter":
            over += [*marks.markers(trace, x, y), *marks.labels(trace, x, y)]
        elif trace["type"] == "heatmap":
            over += surfaces.colour_bar(trace, x, y)
    over += [part for note in layout.get("annotations", ()) for part in _annotation(note, x, y)]
    content = "".join([*_y_axis(x, y), *_x_axis(x, y, 7 if wide else 4), _clipped("".join(under), x, y), *over])
    style = {"font_size": FONT_SIZE, "fill": palette.INK, "stroke_linejoin": "round"}
    return tag("svg", content, viewBox=f"0 0 {width} {height}", role="img", aria_label=block.title, **style)


def _fit(traces: Sequence[Spec], layout: Spec) -> tuple[Axis, Axis]:
    across = [value for trace in traces for value in trace["x"]]
    up = [value for trace in traces for value in trace["y"]]
    up += [shape["y0"] for shape in layout.get("shapes", ()) if shape.get("xref") == "paper"]
    for trace in traces:
        if bars := trace.get("error_y"):
            ends = zip(trace["y"], bars["arrayminus"], bars["array"], strict=True)
            up += [end for value, less, more in ends if value is not None for end in (value - less, value + more)]
    is_scattered = layout["xaxis"].get("type") != "date" and any(trace.get("mode") != "lines" for trace in traces)
    return Axis.fitted(layout["xaxis"], across, 0.06 if is_scattered else 0), Axis.fitted(layout["yaxis"], up, 0.05)


def _place(x: Axis, y: Axis, traces: Sequence[Spec], layout: Spec, width: int, height: int) -> tuple[Axis, Axis]:
    letters = max((len(line) for _, label in y.ticks(Y_TICKS) for line in lines_of(label)), default=0)
    needed = LETTER_WIDTH * letters + _standoff(y) + TITLE_ROOM * bool(y.title)
    left = max(LEFT, round(needed)) if y.is_visible else BARE
    has_bar = any(trace["type"] == "heatmap" for trace in traces)
    right = width - (surfaces.BAR_ROOM if has_bar else max(layout["margin"]["r"] - BARE, BARE))
    top, bottom = (TOP, height - BOTTOM) if x.is_visible else (BARE, height - BARE)
    spare_x = spare_y = 0.0
    if "scaleanchor" in y.spec:  # A unit is as long on both axes, as on a map.
        unit = min((right - left) / (x.high - x.low), (bottom - top) / (y.high - y.low))
        spare_x, spare_y = (right - left - unit * (x.high - x.low)) / 2, (bottom - top - unit * (y.high - y.low)) / 2
    return replace(x, start=left + spare_x, end=right - spare_x), replace(y, start=bottom - spare_y, end=top + spare_y)


def _standoff(y: Axis) -> float:
    return float(y.spec.get("ticklabelstandoff", 0) * 1.4 or 6)


def _clipped(content: str, x: Axis, y: Axis) -> str:
    """A nested viewport clips without the document-wide id that a clip path would need."""
    area = {"x": x.start, "y": y.end - 2, "width": x.end - x.start, "height": y.start - y.end + 4}
    return tag("svg", content, viewBox=" ".join(f"{value:.5g}" for value in area.values()), **area)


def _y_axis(x: Axis, y: Axis) -> Iterator[str]:
    for number, label in y.ticks(Y_TICKS):
        if y.spec.get("showgrid", True):
            yield tag("path", d=f"M{x.start} {y.pixel(number)}H{x.end}", stroke=palette.GRID)
        yield text(x.start - _standoff(y), y.pixel(number), label, "end")
    yield text(-(y.start + y.end) / 2, TITLE_ROOM / 2, y.title, transform="rotate(-90)")


def _x_axis(x: Axis, y: Axis, most: int) -> Iterator[str]:
    ticks = x.ticks(most)
    needed = LETTER_WIDTH * sum(len(label) + 1 for _, label in ticks)
    for number, label in ticks[:: math.ceil(needed / (x.end - x.start)) or 1]:
        at = x.pixel(number)
        yield tag("path", d=f"M{at} {y.start}v4", stroke=palette.INK)
        yield text(at, y.start + 13, label, "end" if at > x.end - 10 and len(label) > 4 else "middle")
    yield text((x.start + x.end) / 2, y.start + 28, x.title)


def _period(shape: Spec, x: Axis, y: Axis) -> str:
    return tag("path", d=f"M{x(shape['x0'])} {y.start}V{y.end}H{x(shape['x1'])}V{y.start}", fill=shape["fillcolor"])


def _guide(shape: Spec, x: Axis, y: Axis) -> Iterator[str]:
    """A labelled line across the whole plot, unless it lies outside."""
    label = shape["label"]["text"]
    if shape.get("xref") == "paper":
        if y.holds(y.number(shape["y0"])):
            yield stroke(f"M{x.start} {y(shape['y0'])}H{x.end}", shape["line"])
            place = shape["label"].get("textposition", "end")
            across = {"start": x.start + 2, "middle": (x.start + x.end) / 2, "end": x.end}[place]
            yield haloed(across, y(shape["y0"]) - 8, label, place)
    elif x.holds(x.number(shape["x0"])):
        yield stroke(f"M{x(shape['x0'])} {y.start}V{y.end}", shape["line"])
        yield text(x(shape["x0"]), y.end - 9, label)


def _annotation(note: Spec, x: Axis, y: Axis) -> Iterator[str]:
    def pixel(axis: Axis, value: Any) -> float:
        return axis(value) if isinstance(value, str) else axis.pixel(value)  # Numbers here are already logarithms.

    across = pixel(x, note["x"]) + FINER * note.get("xshift", 0)
    down = pixel(y, note["y"]) - FINER * note.get("yshift", 0) - 0.7 * FONT_SIZE * (note.get("yanchor") == "bottom")
    if note.get("showarrow", True):
        reach = FINER * note["ax"], FINER * note["ay"]
        shares = note.get("standoff", 0) / math.hypot(note["ax"], note["ay"]), 0.75
        ends = [(round(across + share * reach[0], 1), round(down + share * reach[1], 1)) for share in shares]
        yield stroke(path(ends), {"color": note["arrowcolor"], "width": note["arrowwidth"]})
        across, down = across + reach[0], down + reach[1]
    yield haloed(across, down, note["text"], {"left": "start", "right": "end"}.get(note.get("xanchor", ""), "middle"))
