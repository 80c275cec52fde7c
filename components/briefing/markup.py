"""SVG elements as text, and the parts of a Plotly figure that need decoding."""

import base64
import html
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

Spec = Mapping[str, Any]  # part of a Plotly figure
Point = tuple[float, float]

FONT_SIZE = 10.5
LINE_HEIGHT = 1.15
FINER = 0.8  # Paper takes finer lines and smaller markers than a screen.


def tag(name: str, content: str = "", **attributes: Any) -> str:
    """`content` is markup. Attributes that are None are left out, and `_` in a name stands for `-`."""
    written = "".join(
        f' {key.replace("_", "-")}="{html.escape(f"{value:.5g}" if isinstance(value, float) else str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{written}>{content}</{name}>" if content else f"<{name}{written}/>"


def path(points: Iterable[Point]) -> str:
    return "M" + "L".join(f"{x:g} {y:g}" for x, y in points)


def stroke(outline: str, style: Spec) -> str:
    """A path drawn with a Plotly `line`."""
    dashes = " ".join(re.findall(r"[\d.]+", style.get("dash", ""))) or None
    paint = {"stroke": style["color"], "stroke_width": FINER * style.get("width", 2), "stroke_dasharray": dashes}
    return tag("path", d=outline, fill="none", **paint)


def lines_of(label: str) -> list[str]:
    """The plain text of a Plotly label, in which users' text is already escaped."""
    return [html.unescape(re.sub("</?b>", "", line)) for line in label.split("<br>")]


def text(x: float, y: float, label: str, anchor: str = "middle", **style: Any) -> str:
    """A Plotly label, centred on the height `y`."""
    lines, size = lines_of(label), style.get("font_size") or FONT_SIZE
    first = y + size * (0.35 - LINE_HEIGHT * (len(lines) - 1) / 2)
    style = ({"font_weight": 600} if "<b>" in label else {}) | style
    return "".join(
        tag("text", html.escape(line), x=x, y=first + row * size * LINE_HEIGHT, text_anchor=anchor, **style)
        for row, line in enumerate(lines)
        if line
    )


def haloed(x: float, y: float, label: str, anchor: str = "middle", **style: Any) -> str:
    """A label that can be read over lines and fills."""
    halo = {"stroke": "#fff", "stroke_width": 2.5, "stroke_opacity": 0.8, "stroke_linejoin": "round"}
    return text(x, y, label, anchor, paint_order="stroke", **halo, **style)


def unpacked(trace: Spec) -> Spec:
    """The trace with `x` and `y` as plain lists, and None for each gap."""
    y = _values(trace["y"])
    if "x0" not in trace:
        return {**trace, "x": _values(trace["x"]), "y": y}
    dates = np.datetime64(trace["x0"], "ms") + trace["dx"] * np.arange(len(y), dtype=np.int64)
    return {**trace, "x": np.datetime_as_string(dates, "D").tolist(), "y": y}


def _values(values: Any) -> list[Any]:
    if isinstance(values, Mapping):
        values = np.frombuffer(base64.b64decode(values["bdata"]), dtype="<" + values["dtype"]).tolist()
    return [None if isinstance(value, float) and not math.isfinite(value) else value for value in values]


def each(values: Any, count: int) -> list[Any]:
    """A property that is given either once, or for each of `count` points."""
    return list(values) if isinstance(values, list | tuple) else [values] * count
