"""A map in which every region is one hexagon, so that London's small ones can be seen.

A cell is (row, column), with rows counted northwards and columns in half widths, so that their sum is always even.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from model.core.errors import SolveError
from model.core.result import FloatArray

Cell = tuple[int, int]
ROW_HEIGHT = math.sqrt(3) / 2
NEIGHBOURS = ((0, 2), (1, 1), (1, -1), (0, -2), (-1, -1), (-1, 1))  # Anticlockwise from the east.
MID_LATITUDE = 52.5
SAMPLES_ACROSS = 160  # Points with which the land is measured.
COHESIONS = (0.5, 1, 1.5, 2, 3, 4, 6)  # How strongly a region is drawn to the rest of its area.
OFFSETS = 5


def centre(cell: Cell) -> tuple[float, float]:
    """In hexagon widths."""
    return cell[1] / 2, cell[0] * ROW_HEIGHT


def corners(cell: Cell) -> list[tuple[float, float]]:
    """Anticlockwise. Corners i and i + 1 bound the side that faces `NEIGHBOURS[i]`."""
    x, y = centre(cell)
    angles = (math.radians(60 * corner - 30) for corner in range(6))
    return [(round(x + math.cos(a) / math.sqrt(3), 2), round(y + math.sin(a) / math.sqrt(3), 2)) for a in angles]


def is_connected(cells: Iterable[Cell]) -> bool:
    left = set(cells)
    edge = [left.pop()]
    while edge:
        row, column = edge.pop()
        found = left & {(row + up, column + across) for up, across in NEIGHBOURS}
        left -= found
        edge += found
    return not left


def centroid(rings: Sequence[FloatArray]) -> FloatArray:
    """(2) the centre of the area inside closed rings (point, 2)."""
    moment, area = np.zeros(2), 0.0
    for ring in rings:
        cross = ring[:-1, 0] * ring[1:, 1] - ring[1:, 0] * ring[:-1, 1]
        cross *= np.sign(cross.sum())
        moment, area = moment + cross @ (ring[:-1] + ring[1:]), area + 3 * cross.sum()
    return moment / area


def lay_out(outlines: Sequence[Sequence[FloatArray]], areas: Sequence[str]) -> list[Cell]:
    """Each region's cell, from its rings in degrees and the larger area that it belongs to.

    As many hexagons as there are regions are laid over the land, and given out so that the centroids move least. Of
    several such grids, the best is kept in which every larger area is in one piece.
    """
    flat = [[ring * (math.cos(math.radians(MID_LATITUDE)), 1) for ring in rings] for rings in outlines]
    centroids = np.array([centroid(rings) for rings in flat])
    land, spacing = _land([ring for rings in flat for ring in rings])
    width = spacing * math.sqrt(len(land) / len(flat) / ROW_HEIGHT)
    members = [np.flatnonzero(np.array(areas) == area) for area in sorted(set(areas))]
    layouts = []
    for shift in np.ndindex(OFFSETS, OFFSETS):
        origin = land.min(axis=0) - width * (1 + np.array(shift) / OFFSETS)
        cells, places = _fullest_cells((land - origin) / width, len(flat)), (centroids - origin) / width
        for cohesion in COHESIONS:
            chosen = _assign(places, cells, members, cohesion)
            if is_connected(chosen) and all(is_connected(chosen[i] for i in group) for group in members):
                layouts.append((((np.array([centre(cell) for cell in chosen]) - places) ** 2).sum(), chosen))
                break
    if not layouts:
        raise SolveError("No hexagon map keeps each larger region in one piece. Check the boundary file.")
    return min(layouts)[1]


def _land(rings: Sequence[FloatArray]) -> tuple[FloatArray, float]:
    """(point, 2) the points of a square grid that lie inside a ring, and the grid's spacing."""
    outline = np.concatenate(rings)
    low, high = outline.min(axis=0), outline.max(axis=0)
    spacing = float((high - low).max() / SAMPLES_ACROSS)
    grid = np.mgrid[low[0] : high[0] : spacing, low[1] : high[1] : spacing].reshape(2, -1).T
    inside = np.zeros(len(grid), bool)
    for ring in rings:
        near = np.flatnonzero(((grid >= ring.min(axis=0)) & (grid <= ring.max(axis=0))).all(axis=1))
        (x, y), (x0, y0), (x1, y1) = grid[near].T[:, :, None], ring[:-1].T, ring[1:].T
        crosses = ((y0 > y) != (y1 > y)) & (((x1 - x0) * (y - y0) > (x - x0) * (y1 - y0)) == (y1 > y0))
        inside[near] |= crosses.sum(axis=1) % 2 == 1
    return grid[inside], spacing


def _fullest_cells(land: FloatArray, count: int) -> list[Cell]:
    rows, columns = (land.max(axis=0)[::-1] / (ROW_HEIGHT, 0.5)).astype(int) + 3
    cells = [(row, column) for row, column in np.ndindex(rows, columns) if (row + column) % 2 == 0]
    nearest = KDTree([centre(cell) for cell in cells]).query(land)[1]
    return [cells[i] for i in np.argsort(-np.bincount(nearest), kind="stable")[:count]]


def _assign(places: FloatArray, cells: list[Cell], members: list[NDArray[np.int64]], cohesion: float) -> list[Cell]:
    centres, targets = np.array([centre(cell) for cell in cells]), places.copy()
    for _ in range(5):
        chosen = linear_sum_assignment(((targets[:, None] - centres) ** 2).sum(axis=2))[1]
        for group in members:
            targets[group] = (places[group] + cohesion * centres[chosen[group]].mean(axis=0)) / (1 + cohesion)
    return [cells[i] for i in chosen]
