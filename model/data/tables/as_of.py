"""A table as it stood on a date: without later rows, later columns and later releases.

The cells are removed, so that no guess can rest on them. Only how the dates are written is judged from the whole file.
"""

import datetime
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from model.data.cells.grid import combined, how_many
from model.data.parse.dates import NO_DAY, iso
from model.data.tables.labels import fill_down, label_columns, with_dates_filled, with_outlines_filled
from model.data.tables.repeats import release_column
from model.data.tables.table import DatedColumn, Table
from model.data.tables.week_starts import days_to_week_end
from model.data.types import IntArray, Mask, NothingYetError, quoted


@dataclass(kw_only=True)
class _Earlier(Table):
    """`kept` are the rows of `whole`, or its dated columns, that remain."""

    whole: Table
    kept: Mask

    @cached_property
    def dated_columns(self) -> list[DatedColumn]:
        return [column for column, kept in zip(self.whole.dated_columns, self.kept, strict=False) if kept]

    @cached_property
    def date_columns(self) -> list[str]:
        return self.whole.date_columns

    @cached_property
    def date_choices(self) -> list[str]:
        return self.whole.date_choices

    @cached_property
    def week_columns(self) -> dict[str, str | None]:
        return self.whole.week_columns

    @cached_property
    def local_calendar(self) -> str:
        return self.whole.local_calendar

    @cached_property
    def days(self) -> IntArray:
        return self.whole.days[self.kept]

    def days_in(self, name: str, notes: list[str]) -> IntArray:
        return self.whole.days_in(name, notes)[self.kept]


def as_of(table: Table, until: datetime.date | None) -> Table:
    if until is None or not table.is_dated or len(table.date_choices) > 1:
        return table
    last = until.toordinal() - days_to_week_end(table, table.days, [])
    if not ((table.days != NO_DAY) & (table.days <= last)).any():
        raise NothingYetError(f"Nothing is dated {until} or earlier. Choose a later date.", field="until")
    if table.layout.across:
        return _without_columns(table, table.days <= last)
    days = with_dates_filled(table, table.days, (table.body != 0).sum(axis=1) > 0, [])
    earlier = _without_rows(_with_labels_written_out(table, days), table, days <= last)
    return _without_later_releases(earlier, until.toordinal())


def _without_columns(table: Table, kept: Mask) -> Table:
    later = {column.index for column, stays in zip(table.dated_columns, kept, strict=True) if not stays}
    cells = table.grid.cells.copy()
    cells[:, sorted(later)] = 0
    layout = replace(table.layout, names=["" if at in later else name for at, name in enumerate(table.layout.names)])
    return _earlier(replace(table, grid=replace(table.grid, cells=cells), layout=layout), table, kept)


def _without_rows(table: Table, whole: Table, kept: Mask) -> Table:
    rows, grid = np.r_[np.ones(table.top, bool), kept], table.grid
    grid = replace(grid, cells=grid.cells[rows], row_numbers=grid.row_numbers[rows], widths=grid.widths[rows])
    return _earlier(replace(table, grid=grid), whole, kept)


def _earlier(cut: Table, whole: Table, kept: Mask) -> Table:
    notes = list(whole.notes)
    return _Earlier(
        grid=cut.grid, sheet=cut.sheet, layout=cut.layout, selection=cut.selection, notes=notes, whole=whole, kept=kept
    )


def _with_labels_written_out(table: Table, days: IntArray) -> Table:
    """The one row of a block that has its label may be among those that go."""
    columns = label_columns(table, [])
    filled = with_outlines_filled(columns, days, days != NO_DAY, [])
    names = [before.name for before, after in zip(columns, filled, strict=True) if before is not after]
    if not names:
        return table
    cells = table.grid.cells.copy()
    for name in names:
        cells[table.top :, table.columns[name]] = fill_down(table.codes(name), table.codes(name) == 0)
    return replace(table, grid=replace(table.grid, cells=cells))


def _without_later_releases(table: Table, until: int) -> Table:
    """If all are later, the first stays: it is then no different from a file that holds one release."""
    if not table.other_dates:
        return table
    rows = np.flatnonzero(table.days != NO_DAY)
    slots = combined(len(rows), [table.days[rows], *(each.codes[rows] for each in label_columns(table, []))])
    if how_many(slots) == len(rows) or not (name := release_column(table, rows, slots)):
        return table
    released = table.days_in(name, [])
    first = int(released[released != NO_DAY].min())
    earlier = _without_rows(table, table, released <= max(until, first))
    if first > until:
        earlier.notes.append(
            f"No release in {quoted([name])} is as early as {iso(until)}, so the first, of {iso(first)}, was used."
        )
    return earlier
