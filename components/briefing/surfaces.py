"""Plotly's heat maps, their colour scales and their contour lines in SVG."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, product
from operator import itemgetter

import numpy as np

from components.briefing.axes import Axis, round_values
from components.briefing.markup import Point, Spec, path, stroke, tag, text
from model.core.result import FloatArray

BAR_GAP, BAR_WIDTH, BAR_ROOM = 12, 10, 70
SHADES = 40
REFINEMENT = 5


def heat_map(trace: Spec, x: Axis, y: Axis) -> Iterator[str]:
    """Smoothed on a finer grid. Neighbours of one shade are joined, which keeps the file small."""
    across, up = (_refined(np.array(list(map(axis, trace[key])))) for axis, key in ((x, "x"), (y, "y")))
    columns, outlines = _cell_edges(across), defaultdict(list)
    shades = _shades(trace, _refined(_refined(np.array(trace["z"], dtype=float)).T).T)
    for (bottom, top), row in zip(_cell_edges(up), shades.tolist(), strict=True):
        for shade, cells in groupby(zip(row, columns, strict=True), key=itemgetter(0)):
            edges = [edge for _, column in cells for edge in column]
            outlines[shade].append(f"M{edges[0]} {bottom}H{edges[-1]}V{top}H{edges[0]}Z")
    return (_patch(trace, shade, "".join(parts)) for shade, parts in outlines.items())


def colour_bar(trace: Spec, x: Axis, y: Axis) -> Iterator[str]:
    """To the right of the plot, where it takes `BAR_ROOM`."""
    scale, left = Axis({}, low=trace["zmin"], high=trace["zmax"], start=y.start, end=y.end), x.end + BAR_GAP
    for shade, (bottom, top) in enumerate(pairwise(np.linspace(y.start, y.end, SHADES + 1).round(1).tolist())):
        yield _patch(trace, shade, f"M{left} {bottom}h{BAR_WIDTH}V{top}H{left}Z")
    for value in round_values(scale.low, scale.high, 5):
        label = f"{value:,g}{trace['colorbar'].get('ticksuffix', '')}"
        yield text(left + BAR_WIDTH + 5, scale(value), label, "start")


def contour(trace: Spec, x: Axis, y: Axis) -> Iterator[str]:
    """By marching squares: in each square of the grid, join the places where its sides cross the level."""
    across, up, levels = list(map(x, trace["x"])), list(map(y, trace["y"])), trace["contours"]
    for level in np.arange(levels["start"], levels["end"] + levels["size"] / 2, levels["size"]).tolist():
        segments = []
        for row, column in product(range(len(up) - 1), range(len(across) - 1)):
            around = [(row, column), (row, column + 1), (row + 1, column + 1), (row + 1, column), (row, column)]
            crossings = list(_crossings([(across[j], up[i], trace["z"][i][j] - level) for i, j in around]))
            segments += [path(crossings[first : first + 2]) for first in range(0, len(crossings), 2)]
        yield tag("g", stroke("".join(segments), trace["line"]), stroke_linecap="round")


def _crossings(corners: Sequence[tuple[float, float, float]]) -> Iterator[Point]:
    for (x0, y0, z0), (x1, y1, z1) in pairwise(corners):
        if (z0 > 0) != (z1 > 0):
            share = z0 / (z0 - z1)
            yield round(x0 + share * (x1 - x0), 1), round(y0 + share * (y1 - y0), 1)


def _refined(values: FloatArray) -> FloatArray:
    """Interpolated along the first axis."""
    known = np.arange(len(values))
    wanted = np.linspace(0, known[-1], REFINEMENT * known[-1] + 1)
    return np.apply_along_axis(lambda column: np.interp(wanted, known, column), 0, values)


def _cell_edges(centres: FloatArray) -> list[tuple[float, float]]:
    edges = np.array([centres[0], *(centres[:-1] + centres[1:]) / 2, centres[-1]])
    return list(pairwise(edges.round(1).tolist()))


def _shades(trace: Spec, values: FloatArray) -> np.ndarray:
    """Each value's step of the colour scale. One that lies on an edge takes the lower step."""
    edges = np.linspace(trace["zmin"], trace["zmax"], SHADES + 1)[1:-1]
    return np.asarray(np.searchsorted(edges, values))


def _patch(trace: Spec, shade: int, outline: str) -> str:
    """Its edge has its own colour, or white seams would show."""
    stops, colours = zip(*trace["colorscale"], strict=True)
    channels = zip(*(bytes.fromhex(colour[1:]) for colour in colours), strict=True)
    colour = "#" + bytes(round(np.interp((shade + 0.5) / SHADES, stops, channel)) for channel in channels).hex()
    return tag("path", d=outline, fill=colour, stroke=colour, stroke_width=0.8)
