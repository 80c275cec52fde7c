"""Closing the empty stretches between a table and a stray cell, which would cost as much as full ones."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from model.data.cells.limits import MAX_WORKBOOK_CELLS, WIDEST_GAP, check_cells, check_columns
from model.data.types import IntArray


class Axis:
    """Rows or columns, counted from 0, with each wide gap between the `used` ones closed to one empty place."""

    def __init__(self, used: Iterable[int] = ()) -> None:
        places = np.array([-1, *sorted(used)])
        gaps = np.flatnonzero(np.diff(places) > WIDEST_GAP + 1)
        self._starts: list[int] = (places[gaps] + 1).tolist()
        self._ends: list[int] = places[gaps + 1].tolist()
        self._saved: list[int] = [0, *np.cumsum(places[gaps + 1] - places[gaps] - 2).tolist()]

    @property
    def has_gaps(self) -> bool:
        return bool(self._starts)

    def closed(self, place: int) -> int:
        passed = bisect_right(self._ends, place)
        return min([place, *self._starts[passed : passed + 1]]) - self._saved[passed]

    def original(self, count: int) -> IntArray:
        """(count,) where the first places were before the gaps were closed."""
        places, saved = np.arange(count), np.array(self._saved)
        return places + saved[np.searchsorted(np.array(self._ends) - saved[1:], places, side="right")]


@dataclass
class Used:
    """A sheet's rows and columns that hold something, counted from 0."""

    rows: set[int] = field(default_factory=set)
    columns: set[int] = field(default_factory=set)

    def check(self) -> None:
        check_columns(len(self.columns))
        check_cells(len(self.rows) * len(self.columns), MAX_WORKBOOK_CELLS)


@dataclass(frozen=True, kw_only=True)
class Extent:
    """What the parser will allocate: for each sheet, the whole rectangle up to its last cell."""

    rows: Axis
    columns: Axis
    cells: int
    width: int  # of all sheets together

    @property
    def has_gaps(self) -> bool:
        return self.rows.has_gaps or self.columns.has_gaps


def extent_of(sheets: list[Used], *, close_gaps: bool = True) -> Extent:
    """Raises InputError past the limit. All sheets close the same gaps, so none need be told from another."""
    sheets = [sheet for sheet in sheets if sheet.rows]
    rows = Axis(set[int]().union(*(sheet.rows for sheet in sheets)) if close_gaps else ())
    columns = Axis(set[int]().union(*(sheet.columns for sheet in sheets)) if close_gaps else ())
    shapes = [(rows.closed(max(sheet.rows)) + 1, columns.closed(max(sheet.columns)) + 1) for sheet in sheets]
    cells = sum(height * width for height, width in shapes)
    check_cells(cells, MAX_WORKBOOK_CELLS)
    return Extent(rows=rows, columns=columns, cells=cells, width=sum(width for _, width in shapes))


@dataclass(frozen=True, kw_only=True)
class Survey:
    """A workbook before it is opened. `characters` is an upper bound on the text in all its cells."""

    extent: Extent
    sheets: int
    labels: int
    characters: int
    unpacked: int  # bytes
