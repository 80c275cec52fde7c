"""England as 133 hexagons, drawn from plain lines so that no map is fetched."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from statistics import fmean, median
from typing import Any

from components.elements.blocks import Action, Chart, Drawing, Table
from components.elements.figures import on_click, plain, to_figure
from model.core.shipped import read_json
from model.regions.england import REGIONS_FILE, region_names
from model.regions.hexagons import NEIGHBOURS, Cell, centre, corners
from model.regions.parameters import AREAS

CREDIT = (
    "Map laid out from boundaries by the Office for National Statistics, under the Open Government Licence v3.0. "
    "Contains Ordnance Survey data © Crown copyright and database right."
)
# None is so dark that the labels and outlines vanish on it.
RISING = ("#F1EDFB", "#D9D0F5", "#BDAEEC", "#9F8AE2", "#7B61D9")
BELOW_ZERO, NEAR_ZERO, ABOVE_ZERO = ("#3F93CE", "#7DB8E0", "#BFDDF1"), "#EEF0F3", ("#F8D5B5", "#EDA669", "#DD7426")
HEIGHT = 480
LABEL_DROP = 0.2  # Hexagon widths.
OUTLINE, CHOSEN = "#2F3644", "#E6550D"
LABELS = {key: name.replace(" ", "<br>") for key, name in AREAS.items()} | {
    "UKE": "Yorkshire and<br>the Humber",
    "UKH": "East of<br>England",
    **{key: AREAS[key] for key in ("UKC", "UKJ", "UKK")},
}


@dataclass(frozen=True)
class Scale:
    """Classes of values: one more colour than there are `breaks` between them."""

    breaks: Sequence[float]
    colours: Sequence[str]
    suffix: str = ""

    @classmethod
    def spanning(cls, values: Sequence[float], suffix: str = "") -> "Scale":
        """Round steps over the values, leaving out the two at each end, which may be far from the rest."""
        ordered = sorted(values)
        step = _round_step((ordered[-3] - ordered[2]) / len(RISING))
        first = ordered[2] // step + 1
        return cls([(first + index) * step for index in range(len(RISING) - 1)], RISING, suffix)

    @classmethod
    def about_zero(cls, values: Sequence[float]) -> "Scale":
        step = _round_step(sorted(map(abs, values))[-3] / 12)
        return cls([step * times for times in (-6, -3, -1, 1, 3, 6)], (*BELOW_ZERO, NEAR_ZERO, *ABOVE_ZERO))

    def names(self) -> list[str]:
        edges = [f"{edge:,.8g}{self.suffix}".replace("-", "−") for edge in self.breaks]
        return [f"Under {edges[0]}", *(f"{low} to {high}" for low, high in pairwise(edges)), f"{edges[-1]} or more"]


def _round_step(size: float) -> float:
    steps = (digit * 10.0**power for power in range(-2, 7) for digit in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8))
    return next(step for step in steps if step >= size) if size > 0 else 1.0


def hexagon_map(
    *, title: str, unit: str, values: Sequence[float], scale: Scale, table: Table, chosen: str = "", caption: str = ""
) -> Drawing:
    """`values` follow the regions' order. A click sets the tab's option `region`; `chosen` is that region's id."""
    cells, names = _cells(), region_names()
    classes = [bisect_right(scale.breaks, value) for value in values]
    fills = [
        _lines((_ring(cell) for cell, it in zip(cells.values(), classes, strict=True) if it == index), "#FFFFFF", 0.7)
        | {"fill": "toself", "fillcolor": colour}
        for index, colour in enumerate(scale.colours)
        if index in classes
    ]
    x, y = zip(*map(centre, cells.values()), strict=True)
    targets = {
        "type": "scatter",
        "mode": "markers",
        "x": x,
        "y": y,
        "marker": {"size": 20, "color": "rgba(0,0,0,0)"},
        "text": [
            f"{plain(name)}<br><b>{value:,.{0 if abs(value) >= 100 else 1}f}{scale.suffix}</b>"
            for name, value in zip(names.values(), values, strict=True)
        ],
        "hoverinfo": "text",
        "customdata": [on_click(choose(key, "")) for key in cells],
    }
    highlight = [_lines([_ring(cells[chosen])], CHOSEN, 3.5)] if chosen in cells else []
    outlined = f", and {names[chosen]} is outlined in orange" if highlight else ""
    axis = {"visible": False, "constrain": "domain"}
    return Drawing(
        title=title,
        unit=unit,
        traces=[*fills, _outlines(), *highlight, _labels(), targets],
        layout={
            "xaxis": axis | {"range": [min(x) - 0.6, max(x) + 0.6]},
            "yaxis": axis | {"range": [min(y) - 0.7, max(y) + 0.7], "scaleanchor": "x"},
            "margin": {"l": 0, "r": 0, "t": 4, "b": 4},
            "hovermode": "closest",
        },
        values=table,
        legend=list(zip(scale.names(), scale.colours, strict=True)),
        caption=f"{caption} Each hexagon is one region{outlined}. Click one for more. {CREDIT}".strip(),
        height=HEIGHT,
        wide=False,
    )


def beside_map(chart: Chart, line_width: float) -> Drawing:
    """A chart as tall as the map."""
    figure = to_figure(chart)
    return Drawing(
        title=chart.title,
        unit=chart.unit,
        traces=[
            trace | {"line": trace["line"] | {"width": min(trace["line"]["width"], line_width)}}
            for trace in figure["data"]
        ],
        layout=figure["layout"],
        values=chart.table(),
        legend=[(name, colour) for name, colour, style in chart.legend if style != "range"],
        caption=chart.caption,
        height=HEIGHT,
        wide=False,
    )


def choose(region: str, label: str) -> Action:
    return Action(label=label, options={"region": region})


@cache
def _cells() -> dict[str, Cell]:
    return {region["id"]: (region["cell"][0], region["cell"][1]) for region in read_json(REGIONS_FILE)}


def _ring(cell: Cell) -> list[tuple[float, float]]:
    points = corners(cell)
    return [*points, points[0]]


def _lines(strokes: Iterable[Sequence[tuple[float, float]]], colour: str, width: float) -> dict[str, Any]:
    points = [point for stroke in strokes for point in (*stroke, (None, None))]
    x, y = zip(*points, strict=True)
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x,
        "y": y,
        "line": {"color": colour, "width": width},
        "hoverinfo": "skip",
    }


@cache
def _outlines() -> dict[str, Any]:
    """Every side between two larger regions, or on the coast."""
    areas = {cell: key[:3] for key, cell in _cells().items()}
    sides = [
        _ring((row, column))[side : side + 2]
        for (row, column), area in areas.items()
        for side, (up, across) in enumerate(NEIGHBOURS)
        if areas.get((row + up, column + across), "") < area
    ]
    return _lines(sides, OUTLINE, 2)


@cache
def _labels() -> dict[str, Any]:
    places = [[centre(cell) for key, cell in _cells().items() if key.startswith(area)] for area in LABELS]
    return {
        "type": "scatter",
        "mode": "text",
        "x": [fmean(x for x, _ in points) for points in places],
        "y": [median(y for _, y in points) - LABEL_DROP for points in places],
        "text": list(LABELS.values()),
        "textfont": {"color": "#1B212B", "size": 11, "weight": 600, "shadow": ", ".join(["0 0 3px #FFF"] * 4)},
        "hoverinfo": "skip",
    }
