"""Charts as Plotly figures. These are plain dicts: building a `go.Figure` takes thirty times as long."""

import base64
import html
import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from components.elements import palette
from components.elements.blocks import Action, Chart, Drawing, Guide, Line, Values

DASHES = {"solid": "solid", "dashed": "6px,4px", "dotted": "2px,3px"}
LABEL_ROOM = 1.12  # above a guide at the very top

CROWDED = 0.08  # Guides nearer than this share of the axis would have their labels collide.
DATE_AXIS = {
    "type": "date",
    "tickformatstops": [
        {"dtickrange": ["M1", None], "value": "%b<br>%Y"},
        {"dtickrange": [None, "M1"], "value": "%-d %b"},
    ],
    "hoverformat": "%-d %B %Y",
    "tickangle": 0,
}

_AXIS = {
    "gridcolor": palette.GRID,
    "linecolor": palette.GRID,
    "zeroline": False,
    "fixedrange": True,  # or a finger on a chart could not scroll the page
    "automargin": True,
}
_LAYOUT = {
    "font": {"family": "Inter, system-ui, sans-serif", "size": 12, "color": palette.INK},
    "paper_bgcolor": "rgba(0,0,0,0)",
    "plot_bgcolor": "rgba(0,0,0,0)",
    "margin": {"l": 52, "r": 14, "t": 20, "b": 30},
    "showlegend": False,  # drawn in HTML, where it can wrap
    "dragmode": False,
    "hoverlabel": {"bgcolor": "#FFFFFF", "bordercolor": palette.GRID, "font": {"color": palette.INK}, "namelength": 40},
    "xaxis": _AXIS | {"showgrid": False, "showline": True},
    "yaxis": _AXIS,
}


def plain(text: str) -> str:
    """Text that Plotly will not read as markup."""
    return html.escape(text, quote=False)


def on_click(action: Action) -> str:
    """The `customdata` of a point, or the `data-change` of a button, that carries out the action."""
    return json.dumps({"scenario": action.scenario, "options": action.options}, separators=(",", ":"))


def to_figure(block: Chart | Drawing) -> dict[str, Any]:
    if isinstance(block, Drawing):
        return {"data": list(block.traces), "layout": _overlay(_LAYOUT, block.layout)}
    number = ".1%" if block.percent else ",.3~r"
    shared = _positions(block.x, are_dates=not block.x_title)
    shading, lines = [], []
    for line in block.lines:
        x = shared if line.x is None else _positions(line.x, are_dates=not block.x_title)
        shading += _range_traces(line, x) if line.style in DASHES else []
        lines.append(_line_trace(line, x, number))
    return {"data": shading + lines, "layout": _overlay(_LAYOUT, _chart_layout(block))}


def _overlay(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_groups = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _overlay(base[key], value) if both_groups else value
    return merged


def _packed(values: Values) -> dict[str, str]:
    return {"dtype": "f4", "bdata": base64.b64encode(np.array(values, dtype="<f4").tobytes()).decode()}


def _positions(x: Sequence[Any], *, are_dates: bool) -> dict[str, Any]:
    """Evenly spaced dates go as a start and a step, which saves sending and parsing each for every trace."""
    steps = np.unique(np.diff(np.array(x if are_dates else [], dtype="datetime64[ms]")))
    return {"x0": x[0], "dx": int(steps[0].astype(int))} if len(steps) == 1 else {"x": x}


def _trace(x: dict[str, Any], y: Values) -> dict[str, Any]:
    return {"type": "scatter", "mode": "lines", **x, "y": _packed(y)}


def _range_traces(line: Line, x: dict[str, Any]) -> list[dict[str, Any]]:
    edge = {"line": {"width": 0, "shape": "hv" if line.stepped else "linear"}, "hoverinfo": "skip", "showlegend": False}
    fill = {"fill": "tonexty", "fillcolor": palette.translucent(line.colour, 0.2)}
    return [
        trace
        for shaded in line.ranges
        for trace in (_trace(x, shaded.low) | edge, _trace(x, shaded.high) | edge | fill)
    ]


def _line_trace(line: Line, x: dict[str, Any], number: str) -> dict[str, Any]:
    trace = _trace(x, line.y) | {"name": plain(line.name), "hovertemplate": f"%{{y:{number}}}"}
    if line.style not in DASHES:
        return trace | _points(line)
    stroke = {"color": line.colour, "width": 2.4 if line.style == "solid" else 1.7, "dash": DASHES[line.style]}
    return trace | {"line": stroke | {"shape": "hv" if line.stepped else "linear"}}


def _points(line: Line) -> dict[str, Any]:
    """Markers, with the first range as error bars. A lone point is drawn large."""
    symbol = "circle-open" if line.style == "rings" else "circle"
    marker = {"color": line.colour, "symbol": symbol, "size": 13 if len(line.y) == 1 else 4}
    points = {"mode": "markers", "marker": marker | ({"line": {"width": 3}} if line.style == "rings" else {})}
    if not line.ranges:
        return points
    y, low, high = (np.array(values, dtype=float) for values in (line.y, line.ranges[0].low, line.ranges[0].high))
    bars = {"array": (high - y).tolist(), "arrayminus": (y - low).tolist(), "color": line.colour, "thickness": 1.4}
    return points | {"error_y": bars}


def _chart_layout(chart: Chart) -> dict[str, Any]:
    yaxis: dict[str, Any] = {"tickformat": "~%" if chart.percent else ",~r", "nticks": 6, "ticklabelstandoff": 5}
    yaxis["rangemode"] = "tozero" if chart.from_zero else "normal"
    if chart.log:
        yaxis |= {"type": "log", "dtick": 1}
        if chart.y_min and chart.y_max:
            yaxis["range"] = [math.log10(chart.y_min), math.log10(chart.y_max)]
    elif chart.y_max:
        yaxis["range"] = [0, chart.y_max]
    elif chart.levels and chart.from_zero:
        yaxis["range"] = [0, LABEL_ROOM * chart.highest or 1]
    if chart.x_title:
        xaxis: dict[str, Any] = {"title": {"text": plain(chart.x_title), "standoff": 6}}
    else:
        xaxis = dict(DATE_AXIS)
    if chart.x_range:
        xaxis["range"] = list(chart.x_range)
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}, "layer": "below"}
    periods = [
        shade | {"x0": start, "x1": end, "fillcolor": palette.translucent(palette.BASELINE, 0.2)}
        for start, end in chart.periods
    ]
    return {
        "hovermode": "x unified",
        # Plotly's own margins would take a second pass of drawing.
        "xaxis": xaxis | {"automargin": False},
        "yaxis": yaxis | {"automargin": False},
        "margin": {"b": 42, "l": _label_width(chart), "r": 20},
        "shapes": [*periods, *_levels(chart), *map(_moment, chart.moments)],
    }


def _label_width(chart: Chart) -> int:
    """Pixels for the longest label of the y axis."""
    top = chart.y_max or chart.highest
    return 46 if chart.percent else 14 + 7 * max(len(f"{top:,.0f}"), len(f"{top / 10:.2g}") if top < 10 else 0, 4)


def _levels(chart: Chart) -> list[dict[str, Any]]:
    """Labels stand at the right, or at the left for lesser guides, and move along to keep clear of the guide below."""
    top, bottom = chart.y_max or chart.highest or 1, chart.y_min

    def height(guide: Guide) -> float:
        return math.log(max(guide.at, bottom) / bottom, top / bottom) if bottom else float(guide.at / top)

    taken, shapes = dict.fromkeys(("end", "start", "middle"), -1.0), []
    for guide in sorted(chart.levels, key=height):
        places = ("end", "start", "middle") if guide.colour == palette.LIMIT else ("start", "end", "middle")
        place = next((place for place in places if height(guide) - taken[place] >= CROWDED), None)
        shapes.append(_level(guide if place else Guide("", guide.at, guide.colour), place or "end"))
        taken |= {place: height(guide)} if place else {}
    return shapes


def _level(guide: Guide, place: str) -> dict[str, Any]:
    return {
        "type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": guide.at, "y1": guide.at,
        "line": {"color": guide.colour, "width": 1.3, "dash": "10px,3px"},
        "label": {"text": plain(guide.label), "textposition": place, "yanchor": "bottom", "font": {"size": 11}},
    }  # fmt: skip


def _moment(guide: Guide) -> dict[str, Any]:
    label = {
        "text": plain(guide.label),
        "textposition": "end",
        "textangle": 0,
        "xanchor": "center",
        "yanchor": "bottom",
    }
    return {
        "type": "line", "yref": "paper", "y0": 0, "y1": 1, "x0": guide.at, "x1": guide.at,
        "line": {"color": palette.BASELINE, "width": 1, "dash": "2px,3px"},
        "label": label | {"font": {"size": 11}},
    }  # fmt: skip
