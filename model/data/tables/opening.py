"""From a file to the table that a selection means."""

import datetime
from dataclasses import replace

from model.core.errors import InputError
from model.core.mentions import mention
from model.data.cells.grid import Source
from model.data.parse import vocabulary as words
from model.data.parse.dates import NO_DAY
from model.data.tables.as_of import as_of
from model.data.tables.labels import choose_rows
from model.data.tables.layout import Layout, find_layout
from model.data.tables.table import Table
from model.data.types import Selection, quoted

KEPT_CELLS = 20_000_000


def _table(source: Source, sheet: str | None, selection: Selection) -> Table:
    grid = source.grid(sheet)
    table = Table(grid=grid, sheet=sheet, layout=find_layout(grid, selection.header_row), selection=selection)
    if table.layout.across and not table.dated_columns:
        return replace(table, layout=Layout(header=table.layout.header, names=table.layout.names))
    return table


def dated_sheets(source: Source, selection: Selection) -> dict[str, Table]:
    tables = {}
    for sheet in source.sheets:
        try:
            table = _table(source, sheet, selection)
            if table.is_dated and (table.layout.across or "number" in table.roles.values()) and len(table.body) > 0:
                tables[sheet] = table
        except InputError:
            continue  # A cover, a chart, or a sheet without the columns that were asked for.
    return tables


def several_sheets(names: list[str]) -> InputError:
    return InputError(
        f"The workbook has several sheets. Set {mention('sheet')} to one of {quoted(names, 30)}.", field="sheet"
    )


def whole_table(source: Source, selection: Selection) -> Table:
    """The sheet that is named, or the only one that fits the selection."""
    if len(source.sheets) < 2:
        table = _table(source, source.sheets[0] if source.sheets else None, selection)
    elif selection.sheet:
        table = _table(source, words.pick(selection.sheet, source.sheets, "sheet", "sheet"), selection)
    else:
        tables = list(dated_sheets(source, selection).values())
        wanted = [*selection.values, *selection.where]
        fitting = [
            each for each in tables if all(words.matching(name, [*each.columns, *each.measures]) for name in wanted)
        ]
        visible = [each for each in fitting or tables if each.sheet not in source.hidden_sheets]
        if len(tables := visible or fitting or tables) != 1:
            raise several_sheets([str(table.sheet) for table in tables] or source.sheets)
        table = tables[0]
        table.notes.append(f"Read the {'sheet' if visible else 'hidden sheet'} {quoted([str(table.sheet)])}.")
    if selection.sheet and len(source.sheets) == 1:
        words.pick(selection.sheet, source.sheets, "sheet", "sheet")
    if not len(table.body):
        raise InputError("The table has a header but no rows. Add the data under it.")
    table.notes[:0] = source.notes
    table.notes_on_file = len(table.notes)
    return table


def open_table(source: Source, selection: Selection) -> Table:
    return prepared(whole_table(source, selection), selection, {})


def prepared(whole: Table, selection: Selection, made: dict[tuple[datetime.date | None, str | None], Table]) -> Table:
    """Dated by a column that dates the chosen rows, and without what came after `selection.until`.

    `made` keeps the latest results, as far as memory allows, for the next call.
    """
    dated = _dated_for(whole, selection)
    key = selection.until, dated.selection.date
    if key not in made:
        table = as_of(dated, selection.until)
        table.check_widths()
        while made and len(made) * whole.grid.cells.size > KEPT_CELLS:
            del made[next(iter(made))]
        made[key] = table
    return made[key]


def _dated_for(table: Table, selection: Selection) -> Table:
    """A table of daily and weekly measures may leave its column of days empty for the weekly ones."""
    if table.selection.date or len(table.date_choices) != 1 or not table.other_dates:
        return table
    try:
        rows = choose_rows(table, selection)
        if selection.values and (named := words.matching(selection.values[0], table.columns)):
            rows &= table.codes(named[0]) != 0
    except InputError:
        return table  # Reading the rows reports it.
    if (table.days[rows] != NO_DAY).any():
        return table
    others = [name for name in table.other_dates if not words.VERSION.within(name) and table.codes(name)[rows].any()]
    if len(others) != 1:
        return table
    note = f"The chosen rows have nothing in {quoted(table.date_choices)}, so {quoted(others)} dates them."
    notes = [*table.notes[: table.notes_on_file], note]
    return replace(table, selection=replace(table.selection, date=others[0]), notes=notes)
