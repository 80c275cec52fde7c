"""Daily school, work and other, from Google's reports or from a plain table."""

import datetime
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from model.core.errors import InputError
from model.core.result import FloatArray
from model.data.parse import vocabulary as words
from model.data.tables.labels import choose_rows, label_column
from model.data.tables.records import read_records
from model.data.tables.table import Table
from model.data.types import Mobility, Selection, condition, counted, quoted, setting

GOOGLE = {
    "workplaces": words.Words("workplace*"),
    "parks": words.Words("parks"),
    "retail_and_recreation": words.Words("retail*"),
    "transit_stations": words.Words("transit*"),
    "grocery_and_pharmacy": words.Words("grocer*"),
}
PLAIN = {"school": words.Words("school*"), "work": words.Words("work*"), "other": words.Words("other*")}
SUB_REGIONS = ("sub_region_1", "sub_region_2", "metro_area")
MOST_OPEN = 3.0

Closures = Iterable[tuple[datetime.date, datetime.date]]


def _find(table: Table, wanted: dict[str, words.Words]) -> dict[str, str]:
    found = {
        key: words.matching(key, table.columns) or list(filter(known.within, table.columns))
        for key, known in wanted.items()
    }
    return {key: names[0] for key, names in found.items() if len(names) == 1}


def mobility_kind(table: Table) -> str | None:
    if len(_find(table, GOOGLE)) == len(GOOGLE):
        return "google"
    return "plain" if {"work", "other"} <= set(_find(table, PLAIN)) else None


def read_movement(
    table: Table, selection: Selection, normal_before: datetime.date | None, closures: Closures
) -> Mobility:
    import pandas as pd

    from model.data.inputs.google import SUFFIX, smooth_mobility, with_schools

    kind, notes, closures = mobility_kind(table), list[str](), list(closures)
    if kind is None:
        raise InputError(
            f"This is no mobility table: its columns are {quoted(table.columns)}. Use one of Google's Community "
            "Mobility Reports, or a table with the columns date, school, work and other."
        )
    if kind == "google":
        selection = _one_place(table, selection, notes)
    columns = {}
    for key, name in _find(table, GOOGLE if kind == "google" else PLAIN).items():
        days, values = _one_series(table, replace(selection, value=name), notes)
        if kind == "plain":
            values = _as_multiplier(table, name, values, notes)
        columns[key] = pd.Series(values, pd.DatetimeIndex([datetime.date.fromordinal(day) for day in days.tolist()]))
    frame = pd.DataFrame(columns).sort_index().dropna(how="all").asfreq("D")
    if gaps := int(frame.isna().any(axis=1).sum()):
        notes.append(f"Bridged missing values on {counted(gaps, 'day')} with straight lines.")

    if kind == "google":
        notes.append("Smoothed Google's percentages into multipliers. Schools follow the closure dates, not the file.")
        frame = smooth_mobility(
            frame.add_suffix(SUFFIX), normal_before=normal_before or frame.index[0].date(), schools_closed=closures
        )
    else:
        frame = frame.interpolate(limit_direction="both")
        if "school" not in frame:
            notes.append("The table has no column for schools, which follow the closure dates.")
            frame = with_schools(frame, closures)
        elif closures:
            notes.append("Schools follow the table's own column, not the closure dates.")
    values = frame[list(PLAIN)].to_numpy(dtype=np.float64)
    return Mobility(start=frame.index[0].date(), values=values, notes=list(dict.fromkeys([*table.notes, *notes])))


def _one_place(table: Table, selection: Selection, notes: list[str]) -> Selection:
    """The widest place among the chosen rows: the nation, or a sub-region without its own parts."""
    for name in (found[0] for level in SUB_REGIONS if (found := words.matching(level, table.columns))):
        labels = label_column(table, name).take(choose_rows(table, selection)).labels
        if "" in labels and len(labels) > 1:
            selection = replace(selection, where={**selection.where, name: ""})
            notes.append(f"Used the rows with an empty {quoted([name])}, which cover the whole area.")
    return selection


def _one_series(table: Table, selection: Selection, notes: list[str]) -> tuple[np.ndarray, FloatArray]:
    records = read_records(table, selection, notes)
    if records.count > 1:
        column = next(each for each in records.key if len(each.labels) > 1)
        raise InputError(
            f"The mobility table has several places in column {quoted([column.name])}: {quoted(column.labels)}. "
            f"Choose one, as in {condition('where', column.name, column.labels[0])}.",
            field="where",
        )
    return records.days, records.values


def _as_multiplier(table: Table, name: str, values: FloatArray, notes: list[str]) -> FloatArray:
    """Shares of normal, written as 0.6 or as 60%."""
    texts = (table.grid.texts[code] for code in np.unique(table.codes(name)).tolist())
    if np.nanmin(values) >= 0 and ("%" in name or any(text.endswith("%") for text in texts)):
        notes.append(f"Read column {quoted([name])} as percentages of normal.")
        values = values / 100
    if (wrong := values[(values < 0) | (values > MOST_OPEN)]).size:
        raise InputError(
            f"Column {quoted([name])} has the value {wrong[0]:g}. Give shares of normal: 1 or 100% in normal times, "
            f"0.4 or 40% after a fall of 60%. If the mark is decimal, set {setting('decimal')}."
        )
    return values
