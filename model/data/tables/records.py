"""The chosen numbers of a table, each with its day and the series that it belongs to."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from model.core.errors import InputError
from model.core.mentions import condition, mention
from model.core.result import FloatArray
from model.data.cells.grid import combined, firsts, how_many, ranked
from model.data.parse import vocabulary as words
from model.data.parse.ages import split_names
from model.data.parse.dates import NO_DAY, iso, split_heading
from model.data.parse.numerals import read_numbers, refuse_text
from model.data.parse.weeks import bare_week, no_such_week
from model.data.tables.labels import (
    Dimension,
    choose_rows,
    dimension,
    find_key,
    label_columns,
    unnamed_code,
    with_dates_filled,
    with_outlines_filled,
)
from model.data.tables.layout import TEXT, kinds_of
from model.data.tables.repeats import latest_column, latest_release, settle_repeats
from model.data.tables.sections import apply_conditions, first_table, refuse_alike_sections, sections_of
from model.data.tables.strays import without_strays
from model.data.tables.table import Table
from model.data.types import SAMPLED, IntArray, Mask, NoValuesError, Role, Selection, counted, quoted

COUNT_ROWS = "rows"


@dataclass(frozen=True, kw_only=True)
class Records:
    """`series`, `days` and `values` are (record,), ordered by series and day; an empty cell's value is NaN.

    The codes of `key` and `attributes` are (series,), as is `rows`: where in the file each series starts.
    With `gaps_are_zero`, a missing record means that nothing happened. `unit` is as in `Selection`.
    `warnings` are those of the notes on reading them that belong beside a result.
    """

    name: str
    series: IntArray
    days: IntArray
    values: FloatArray
    key: list[Dimension]
    attributes: list[Dimension]
    rows: IntArray
    gaps_are_zero: bool = False
    unit: str | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def count(self) -> int:
        return len(self.rows)

    @property
    def named(self) -> str:
        """For a message."""
        return quoted([self.name]) if self.name else "the table"

    @property
    def meaning(self) -> str:
        """The column's name, and in a table of many measures the one that was chosen."""
        chosen = [each for each in self.attributes if len(each.labels) == 1 and words.names_measures(each.name)]
        return " ".join([self.name, *(each.labels[0] for each in chosen)])

    @property
    def is_rate(self) -> bool:
        """Whether its series cannot be added up."""
        return words.RATE.within(self.meaning) if self.unit in (None, "unstated") else self.unit != "people"

    def sizes(self) -> FloatArray:
        """(series,) the sum of the magnitudes."""
        return np.bincount(self.series, np.abs(np.nan_to_num(self.values)), self.count).astype(float)

    def rises(self) -> FloatArray:
        """(record,) the change since the series' last value, which is carried over gaps."""
        observed = ~np.isnan(self.values)
        values, rises = self.values[observed], np.zeros(len(observed))
        rises[observed] = np.where(np.diff(self.series[observed], prepend=-1) != 0, values, np.diff(values, prepend=0))
        return rises

    def keep(self, records: Mask) -> "Records":
        if records.all():
            return self
        kept = replace(self, series=self.series[records], days=self.days[records], values=self.values[records])
        return kept._renumbered()

    def _renumbered(self) -> "Records":
        used, series = ranked(self.series)
        return replace(
            self,
            series=series,
            key=[each.take(used) for each in self.key],
            attributes=[each.take(used) for each in self.attributes],
            rows=self.rows[used],
        )

    def merge(self, series: IntArray, records: Mask) -> "Records":
        """Gives each record a new series, and adds up those of `records` that then share a series and a day."""
        series, days, values = series[records], self.days[records], self.values[records]
        cells = combined(len(series), [series, days])
        sums = np.where(np.bincount(cells, ~np.isnan(values)) > 0, np.bincount(cells, np.nan_to_num(values)), np.nan)
        first = firsts(cells)
        return replace(self, series=series[first], days=days[first], values=sums)._renumbered()

    def keep_series(self, series: Mask) -> "Records":
        return self.keep(series[self.series])

    def apart_from(self, *left_out: Dimension) -> IntArray:
        """(series,) groups that share every label of the key but these."""
        names = {each.name for each in left_out}
        return combined(self.count, [each.codes for each in self.key if each.name not in names])

    def column(self, name: str) -> Dimension:
        return next(each for each in [*self.key, *self.attributes] if each.name == name)

    def cite(self, column: Dimension, label: int) -> str:
        row = self.rows[column.codes == label].min()
        text = quoted([column.labels[label]]) if column.labels[label] else "the empty label"
        return f"{text} in column {quoted([column.name])} (row {row})"

    def name_of(self, series: int) -> tuple[str, str]:
        """One of several series' label for a note, and the setting that leaves it out."""
        columns = [each for each in self.key if len(each.labels) > 1]
        column = min(columns, key=lambda each: int((each.codes == each.codes[series]).sum()))
        code = int(column.codes[series])
        return self.cite(column, code), condition("exclude", column.name, column.labels[code])


@dataclass(frozen=True, kw_only=True)
class _Columns:
    """The columns of numbers to read. `days` is 0 for each where dates run down."""

    name: str
    headings: list[str]
    indexes: list[int]
    days: IntArray
    key: list[Dimension]


def read_records(table: Table, selection: Selection, notes: list[str]) -> Records:
    if len(table.date_choices) > 1:
        raise InputError(
            f"Several columns hold dates: {quoted(table.date_choices)}. Set {mention('date')} to the one to use.",
            field="date",
        )
    across = table.layout.across
    row_days = np.zeros(len(table.body), np.int64) if across else table.days
    columns, selection = (
        _dated_columns(table, selection, notes) if across else (_value_columns(table, selection, notes), selection)
    )
    cells = table.body[:, columns.indexes] if columns.indexes else np.ones((len(table.body), 1), np.int32)
    has_cells = np.count_nonzero(cells, axis=1) > 0
    if not across:
        row_days = with_dates_filled(table, row_days, has_cells, notes)
    labels = with_outlines_filled(
        label_columns(table, columns.headings), row_days, has_cells if across else row_days > 0, notes
    )
    wanted = first_table(table, columns.indexes, notes)
    if sections := sections_of(table):
        kept_sections, selection = apply_conditions(sections, selection)
        wanted &= kept_sections
    rows = np.flatnonzero(choose_rows(table, selection, {each.name: each for each in labels}) & wanted)

    values, is_text = _numbers(table, selection, columns, rows, notes)
    has_numbers = np.isfinite(values).sum(axis=1) > 0
    is_data = has_numbers if across else row_days[rows] != NO_DAY
    if not across:
        _leave_out_undated(table, rows[~is_data & has_numbers], values[~is_data & has_numbers], columns, notes)
    if (wrong := np.argwhere(is_text & is_data[:, None])).size:
        row, column = rows[wrong[0, 0]], wrong[0, 1]
        raise refuse_text(table.grid.texts[cells[row, column]], table.locate(columns.headings[column], row))
    if not (is_data & has_numbers).any():
        others = f" These columns also hold dates: {quoted(table.other_dates)}." if table.other_dates else ""
        raise NoValuesError(
            f"The chosen rows have no dated number in {quoted([columns.name or 'the dated columns'])}.{others} "
            f"Check {mention('value')}, {mention('date')} and {mention('where')}.",
            field="value",
        )
    warnings: list[str] = []
    if not across:
        dated = np.flatnonzero(is_data & has_numbers)
        is_data[dated] = without_strays(table, rows[dated], row_days[rows[dated]], not columns.indexes, warnings)
        notes += warnings
    rows, values, row_days = rows[is_data], values[is_data], row_days[rows[is_data]]

    are_samples = selection.unit in SAMPLED
    labels = [each.take(rows) for each in labels if not (are_samples and words.REPLICATE.make_up(each.name))]
    key, attributes = find_key(labels, row_days)
    if are_samples:  # Places that are sampled on different days are still different series.
        known = {each.name for each in (*key, *attributes)}
        key += [it for it in labels if it.name not in known and (it.role == "place" or words.SITE.within(it.name))]
    groups = combined(len(rows), [each.codes for each in key])
    slots = combined(len(rows), [groups, row_days])
    may_be_releases = how_many(slots) < len(rows) and selection.repeats != "sum"
    if may_be_releases and (kept := latest_release(table, rows, slots, notes)) is not None:
        rows, values, row_days, labels = rows[kept], values[kept], row_days[kept], [each.take(kept) for each in labels]
        key, attributes = find_key(labels, row_days)
        groups = combined(len(rows), [each.codes for each in key])
        slots = combined(len(rows), [groups, row_days])
    if how_many(slots) < len(rows):
        no_codes = [*columns.headings, *(filter(words.REPLICATE.make_up, table.columns) if are_samples else ())]
        if columns.indexes and (code := unnamed_code(table, rows, groups, row_days, no_codes)):
            key, attributes = find_key([*labels, code], row_days)
            groups = combined(len(rows), [each.codes for each in key])
        else:
            if sections and not selection.repeats:
                refuse_alike_sections(table, sections.take(rows), rows, groups)
            how = selection if columns.indexes else replace(selection, repeats="sum")
            kept, values = settle_repeats(table, how, rows, slots, values, notes)
            rows, row_days, groups = rows[kept], row_days[kept], groups[kept]
            key, attributes = ([each.take(kept) for each in some] for some in (key, attributes))

    # A series is one group of rows within one group of columns.
    column_groups = combined(len(columns.days), [each.codes for each in columns.key])
    width = how_many(column_groups)
    series = (groups[:, None].astype(np.int64) * width + column_groups).ravel()
    days = (row_days[:, None] + columns.days).ravel()
    order = np.argsort(series * (int(days.max()) + 1) + days, kind="stable")
    first_rows = np.repeat(firsts(groups), width)
    first_columns = np.tile(firsts(column_groups), how_many(groups))
    return Records(
        name=columns.name,
        series=series[order],
        days=days[order],
        values=values.ravel()[order],
        key=[each.take(first_rows) for each in key] + [each.take(first_columns) for each in columns.key],
        attributes=[each.take(first_rows) for each in attributes],
        rows=table.grid.row_numbers[table.top + rows[first_rows]],
        unit=selection.unit,
        warnings=warnings,
    )


def _numbers(
    table: Table, selection: Selection, columns: _Columns, rows: IntArray, notes: list[str]
) -> tuple[FloatArray, Mask]:
    """(row, column) values, and which cells hold text."""
    if not columns.indexes:
        is_row = _are_people(table, rows)[:, None]
        return np.where(is_row, 1.0, np.nan), np.zeros_like(is_row)

    def locate(cell: int) -> str:
        row, column = divmod(cell, len(columns.indexes))
        return table.locate(columns.headings[column], rows[row])

    cells = table.body[rows[:, None], columns.indexes]
    return read_numbers(table.grid, cells, columns.name or "count", selection, locate, notes)


def _are_people(table: Table, rows: IntArray) -> Mask:
    """(row,) in a list. One of whom little is known is still a person, but a footnote or a heading is not."""
    cells = table.body[rows]
    people = (cells != 0).sum(axis=1) >= min(2, len(table.columns))
    lone = np.flatnonzero(~people)
    codes, column = cells[lone].max(axis=1), (cells[lone] != 0).argmax(axis=1)
    people[lone] = (column > 0) | (kinds_of(table.grid, codes) > TEXT) | np.isin(codes, cells[people, 0])
    return people & (cells != table.grid.cells[max(table.layout.header, 0)]).any(axis=1) if table.top else people


def _headed(name: str, role: Role, labels: list[str]) -> Dimension:
    return dimension(name, role, labels, np.arange(len(labels)))


def _value_columns(table: Table, selection: Selection, notes: list[str]) -> _Columns:
    numeric = table.numbers
    if selection.values == [COUNT_ROWS] and not words.matching(COUNT_ROWS, table.columns):
        return _Columns(name=COUNT_ROWS, headings=[], indexes=[], days=np.zeros(1, np.int64), key=[])
    names = list(dict.fromkeys(table.pick(name, "value") for name in selection.values)) or numeric
    if len(names) > 1 and not selection.values:
        names = latest_column(table, selection, notes) or names
    if len(names) != 1 and not selection.values:
        choices = (
            f"one of {quoted(numeric, 30)}" if numeric else f"a column of numbers, or to {COUNT_ROWS!r} to count rows"
        )
        raise InputError(f"Say which column to read: set {mention('value')} to {choices}.", field="value")
    key = []
    if len(names) > 1:
        splits = zip(split_names(names), names, strict=True)
        bands, rests = zip(*(split or ("all ages", name) for split, name in splits), strict=True)
        if set(bands) == {"all ages"} or "age" in table.roles.values():
            key = [_headed("value", "category", names)]
        else:
            key = [_headed("age in the column's name", "age", list(bands)), _headed("value", "category", list(rests))]
    indexes = [table.columns[name] for name in names]
    return _Columns(name=names[0], headings=names, indexes=indexes, days=np.zeros(len(names), np.int64), key=key)


def _dated_columns(table: Table, selection: Selection, notes: list[str]) -> tuple[_Columns, Selection]:
    """Also gives back the selection, less its conditions on the row of sexes under the dates."""
    measures = table.measures
    if selection.date:
        raise InputError(f"The dates run across this table. Leave out {mention('date')}.", field="date")
    if len(selection.values) > 1 or (selection.values and measures == [""]):
        raise InputError(
            f"The dates run across this table. Leave out {mention('value')}, and choose rows with {mention('where')} "
            f"on one of {quoted(table.columns)}.",
            field="value",
        )
    if selection.values:
        measure = words.pick(selection.values[0], filter(None, measures), "set of dated columns", "value")
    elif "" in measures or len(measures) == 1:
        measure = "" if "" in measures else measures[0]
    else:
        raise InputError(
            f"Each date has several columns. Set {mention('value')} to one of {quoted(measures)}.", field="value"
        )

    chosen = np.array([column.measure == measure for column in table.dated_columns])
    sexes = _headed("sex", "sex", [column.sex for column in table.dated_columns])
    if any(sexes.labels):
        kept, selection = apply_conditions(sexes, selection)
        chosen &= kept
    indexes = [column.index for column, wanted in zip(table.dated_columns, chosen, strict=True) if wanted]
    if not indexes:
        raise InputError(f"No dated column meets the condition on 'sex'. Loosen {mention('where')}.", field="where")
    days, sexes = table.days[chosen], sexes.take(chosen)
    slots = combined(len(days), [days, sexes.codes])
    if how_many(slots) < len(slots):
        raise InputError(
            f"Row {table.grid.row_numbers[table.layout.header]} has more than one column for "
            f"{iso(days[np.bincount(slots)[slots].argmax()])}. Keep one of them."
        )
    dated = {column.index for column in table.dated_columns}
    others = [
        name
        for index, name in enumerate(table.layout.names)
        if name and index not in dated and ((index > min(dated) and name not in table.columns) or split_heading(name))
    ]
    if others:
        notes.append(f"Left out the columns that are not one day's: {quoted(others)}.")
    headings = [table.layout.names[index] or iso(day) for index, day in zip(indexes, days, strict=True)]
    by_sex = [sexes] if len(sexes.labels) > 1 else []
    return _Columns(name=measure, headings=headings, indexes=indexes, days=days, key=by_sex), selection


def _leave_out_undated(table: Table, rows: IntArray, values: FloatArray, columns: _Columns, notes: list[str]) -> None:
    """Rows with a number but no date are totals or unknowns if they say so in words, and else mistakes."""
    if not len(rows) or not table.is_dated:
        return
    name = (table.date_choices or table.date_parts)[-1]
    codes = table.codes(name)[rows]
    if year := table.week_columns.get(name):
        codes = codes * [not words.TOTAL.within(table.grid.texts[code]) for code in table.codes(year)[rows].tolist()]
    for code in ranked(codes)[0].tolist():
        text = table.grid.texts[code]
        if re.search(r"\d", text) and not (words.TOTAL.within(text) or text.startswith("#")):
            row = rows[codes == code][:1]
            remedy = f"correct {mention('date_order')}" if table.selection.date_order else "delete the row"
            if bare_week(text):
                remedy = f"set {mention('weeks', 'iso')} if these are weeks and not months"
            week = table.weeks_at(name, row)[0]
            others = f" Or set {mention('date')} to one of {quoted(table.other_dates)}." if table.other_dates else ""
            raise InputError(
                f"In {table.locate(name, row[0])}, {quoted([text])} is not a date. "
                f"{no_such_week(week) if week else f'Write it as in 2020-03-31, or {remedy}'}.{others}",
                field="date",
            )
    held = f", holding {np.nansum(values):,.12g} in {quoted([columns.name])}"
    what = counted(len(rows), "row") if columns.indexes else "1 person" if len(rows) == 1 else f"{len(rows):,} people"
    notes.append(
        f"Left out {what} with no date{held if columns.indexes else ''} "
        f"(the first is row {table.grid.row_numbers[table.top + rows[0]]})."
    )
