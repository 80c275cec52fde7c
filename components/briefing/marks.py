"""Plotly's scatter traces and horizontal bars in SVG."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from components.briefing.axes import Axis
from components.briefing.markup import FINER, Point, Spec, each, haloed, path, stroke, tag, text

INVISIBLE = "rgba(0,0,0,0)"
# Outlines around the origin, at a radius of 1.
SYMBOLS = {
    "square": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "diamond": ((0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)),
    "triangle-up": ((0, -1), (1.15, 0.6), (-1.15, 0.6)),
    "triangle-down": ((0, 1), (1.15, -0.6), (-1.15, -0.6)),
    "line-ns": ((0, -1.4), (0, 1.4)),
}
ANCHORS = {"middle left": ("end", -4), "middle right": ("start", 4), "middle center": ("middle", 0)}


def fill(trace: Spec, below: Spec, x: Axis, y: Axis) -> Iterator[str]:
    """The shading of a scatter trace. `below` is the trace before it."""
    if "fill" not in trace:
        return
    outlines = _stretches(trace, x, y)
    if trace["fill"] == "tonexty":
        outlines = [upper + lower[::-1] for upper, lower in zip(outlines, _stretches(below, x, y), strict=True)]
    yield tag("path", d="".join(f"{path(points)}Z" for points in outlines), fill=trace["fillcolor"])


def line(trace: Spec, x: Axis, y: Axis) -> Iterator[str]:
    if "lines" in trace["mode"] and trace["line"].get("width") != 0:
        yield stroke("".join(map(path, _stretches(trace, x, y))), trace["line"])
    if bars := trace.get("error_y"):
        ends = zip(trace["x"], trace["y"], bars["arrayminus"], bars["array"], strict=True)
        outline = "".join(
            f"M{x(at)} {y(value - down)}V{y(value + up)}" for at, value, down, up in ends if value is not None
        )
        yield stroke(outline, {"color": bars["color"], "width": bars["thickness"]})


def markers(trace: Spec, x: Axis, y: Axis) -> Iterator[str]:
    if "markers" not in trace["mode"] or (style := trace["marker"])["color"] == INVISIBLE:
        return
    symbol = style.get("symbol", "circle")
    sizes = each(style.get("size", 6), len(trace["x"]))
    shapes = "".join(
        _symbol(symbol.removesuffix("-open"), x(across), y(up), FINER * size / 2, style.get("opacity"))
        for across, up, size in zip(trace["x"], trace["y"], sizes, strict=True)
        if size and up is not None and x.holds(x.number(across)) and y.holds(y.number(up))
    )
    if symbol.endswith("-open"):
        width = FINER * max(each(style.get("line", {}).get("width", 1.5), 1))
        yield tag("g", shapes, fill="none", stroke=style["color"], stroke_width=width)
    else:
        yield tag("g", shapes, fill=style["color"])


def labels(trace: Spec, x: Axis, y: Axis) -> Iterator[str]:
    if "text" not in trace["mode"]:
        return
    font, (anchor, shift) = trace.get("textfont", {}), ANCHORS[trace.get("textposition", "middle center")]
    style = {"fill": font.get("color"), "font_size": 0.9 * font.get("size", 12), "font_weight": font.get("weight")}
    for across, up, label in zip(trace["x"], trace["y"], trace["text"], strict=True):
        yield (haloed if "shadow" in font else text)(x(across) + shift, y(up), label, anchor, **style)


def bars(trace: Spec, x: Axis, y: Axis) -> Iterator[str]:
    count, half = len(trace["y"]), trace["width"] / 2
    bases, colours = each(trace.get("base", 0), count), each(trace["marker"]["color"], count)
    for name, length, base, colour in zip(trace["y"], trace["x"], bases, colours, strict=True):
        one, other = (y.pixel(y.number(name) + side) for side in (-half, half))
        yield tag("path", d=f"M{x(base)} {one}H{x(base + length)}V{other}H{x(base)}Z", fill=colour)


def _stretches(trace: Spec, x: Axis, y: Axis) -> list[list[Point]]:
    """The corners of the line, between its gaps."""
    runs = groupby(zip(trace["x"], trace["y"], strict=True), key=lambda point: None in point)
    stretches = [[(x(across), y(up)) for across, up in run] for is_gap, run in runs if not is_gap]
    if trace.get("line", {}).get("shape") != "hv":
        return stretches
    return [
        [points[0], *(corner for before, after in pairwise(points) for corner in ((after[0], before[1]), after))]
        for points in stretches
    ]


def _symbol(name: str, x: float, y: float, radius: float, opacity: float | None) -> str:
    """A shape that has no outline here is drawn as a circle, in its own colour."""
    if name not in SYMBOLS:
        return tag("circle", cx=x, cy=y, r=radius, opacity=opacity)
    corners = ((round(x + radius * across, 1), round(y + radius * down, 1)) for across, down in SYMBOLS[name])
    return tag("path", d=f"{path(corners)}Z", opacity=opacity)
