"""From records to one value a day."""

import datetime
from dataclasses import replace

import numpy as np

from model.core.errors import InputError
from model.core.result import FloatArray
from model.data.cells.grid import how_many, ranked
from model.data.parse import vocabulary as words
from model.data.parse.ages import without_overlap
from model.data.parse.dates import iso
from model.data.tables.records import Records, read_records
from model.data.tables.table import Table
from model.data.totals.age_groups import age_column, bands_of, keep_banded
from model.data.totals.ambiguity import refuse_adding_rates, refuse_unlike
from model.data.totals.deduplication import count_once
from model.data.types import (
    ALL_AGES,
    AgeBand,
    IntArray,
    Kind,
    Mask,
    Selection,
    Series,
    condition,
    counted,
    quoted,
    setting,
)

MOST_DAYS = 20 * 366


def rises_only(series: IntArray, values: FloatArray) -> bool:
    """Whether values, ordered by series and day, behave as running totals: they grow, and fall only by corrections."""
    observed = ~np.isnan(values)
    steps = np.diff(values[observed])[np.diff(series[observed]) == 0]
    rises, falls = steps[steps > 0], -steps[steps < 0]
    if len(rises) < 2 or values[observed].min() < 0:
        return False
    return bool(len(falls) <= 0.1 * len(rises) and falls.sum() <= 0.2 * rises.sum())


def is_running_total(records: Records) -> bool | None:
    """None if neither the name nor the numbers settle it: daily counts also only rise, early in an outbreak."""
    rising = rises_only(records.series, records.values)
    if words.CUMULATIVE.within(records.meaning):
        return True
    if not rising:
        return False
    for_weeks = how_many(ranked(records.days)[1]) >= 28
    if words.NEW.within(records.meaning):
        return None if for_weeks else False  # It may be New York's running total.
    return True if for_weeks or words.TOTAL.within(records.meaning) else None


def guess_kind(records: Records) -> Kind:
    names = records.meaning
    present = any(each.within(names) for each in (words.HOSPITAL, words.INTENSIVE, words.CURRENT))
    in_care = present and not words.DEATHS.within(names) and not words.is_flow(names)
    fractional = np.any(np.nan_to_num(records.values) % 1) and not words.is_count(names)
    return "level" if records.is_rate or fractional or in_care else "events"


def model_series(table: Table, selection: Selection, kind: Kind, by_age: bool) -> Series:
    """For a model: true daily values only, so a running total's opening backlog is left out."""
    notes: list[str] = []
    records = read_records(table, selection, notes)
    cumulative = selection.cumulative
    if cumulative is None:
        cumulative = _judge_cumulative(records, kind, notes)
    elif not cumulative and kind == "events" and is_running_total(records):
        notes.append(_looks_cumulative(records))
    if cumulative and kind == "level":
        raise InputError(
            "A count of people in hospital cannot be cumulative. Choose a column of current patients.",
            field="cumulative",
        )
    series = daily_series(records, selection, kind, cumulative, by_age, notes)
    values, days = series.values, np.unique(records.days) - series.start.toordinal()
    if kind == "events" and (step := _spacing(days)) > 1:
        if not cumulative:
            raise InputError(
                f"The dates of {quoted([records.name or 'the table'])} are {step} days apart, and daily counts are "
                f"needed. Use a daily table, or running totals with {setting('cumulative')}."
            )
        notes.append(f"The dates are {step} days apart, so each rise was spread evenly over its days.")
        days = days[(days >= 0) & (days < len(values))]
        totals = [np.interp(np.arange(len(values)), days, band[days]) for band in np.nancumsum(values, axis=0).T]
        values = np.diff(np.transpose(totals), axis=0, prepend=0)
    if cumulative and (opening := np.nansum(values[0])):
        notes.append(f"The running total starts at {opening:,.12g}, from unknown days, so the first day is left out.")
        values[0] = np.nan
    return replace(series, values=values, notes=[*table.notes, *notes])


def published_series(table: Table, selection: Selection, kind: Kind | None, by_age: bool) -> Series:
    """For checking against the publisher: running totals stay so unless told, and differences add up to the last."""
    notes: list[str] = []
    records = read_records(table, selection, notes)
    running = False
    if not selection.cumulative and kind is None and guess_kind(records) == "events" and is_running_total(records):
        notes.append(_looks_cumulative(records))
        # Only a name that says so is reason to carry values over missing rows.
        running = words.CUMULATIVE.within(records.meaning) or words.TOTAL.within(records.meaning)
    kind = "events" if selection.cumulative else kind or guess_kind(records)
    cumulative = bool(selection.cumulative or running)
    series = daily_series(records, selection, kind, cumulative, by_age, notes)
    values = np.nancumsum(series.values, axis=0) if running else series.values
    if selection.cumulative and (opening := np.nansum(values[0])):
        notes.append(f"The first day holds all {opening:,.12g} counted up to then.")
    days = np.unique(records.days[~np.isnan(records.values)]) - series.start.toordinal()
    if running or _spacing(days) > 1:
        values[~np.isin(np.arange(len(values)), days)] = np.nan
    return replace(series, values=values, notes=[*table.notes, *notes])


def _looks_cumulative(records: Records) -> str:
    name = quoted([records.name or "the table"])
    return f"The values of {name} look like running totals. For daily counts, set {setting('cumulative')}."


def _judge_cumulative(records: Records, kind: Kind, notes: list[str]) -> bool:
    running, name = is_running_total(records), quoted([records.name or "the table"])
    if kind == "level":
        if words.CUMULATIVE.within(records.name) or (
            guess_kind(records) == "events" and (running or words.NEW.within(records.name))
        ):
            notes.append(
                f"Check that {name} counts people in hospital on each day: it looks like admissions or a running total."
            )
        return False
    if running is None:
        raise InputError(
            f"The values of {name} only rise, so they could be daily counts or running totals. "
            f"Set {setting('cumulative')} to true or false.",
            field="cumulative",
        )
    if running:
        notes.append(f"The values of {name} were read as running totals, and turned into daily counts.")
    return running


def _spacing(days: IntArray) -> int:
    """The days between rows of a weekly or monthly table, else 1."""
    steps = np.diff(days)
    return (
        int(np.median(steps))
        if len(steps) >= 2 and np.mean((steps == 7) | ((steps >= 28) & (steps <= 31))) >= 0.8
        else 1
    )


def daily_series(
    records: Records, selection: Selection, kind: Kind, cumulative: bool, by_age: bool, notes: list[str]
) -> Series:
    has_values = np.bincount(records.series, ~np.isnan(records.values)) > 0
    if not has_values.all():
        notes.append(f"Left out {int((~has_values).sum()):,} of {records.count:,} series, which have no values.")
        records = records.keep_series(has_values)
    _period(records)
    refuse_unlike(records, [*selection.where, "value"])
    if selection.find_totals:
        everyone = records
        records = count_once(records, by_age=by_age, events=kind == "events" and not cumulative, notes=notes)
        if by_age and kind == "events" and age_column(records) and everyone.count > records.count:
            _note_unknown_ages(everyone, records, cumulative, notes)
    elif by_age:
        records = keep_banded(records, {}, notes)[0]
    refuse_adding_rates(records)
    added = [each for each in records.key if len(each.labels) > 1 and not (by_age and each.role == "age")]
    notes += [
        f"Added up {counted(len(each.labels), 'label')} of {quoted([each.name])}: {quoted(each.labels, 5)}."
        for each in added
    ]

    bands, band_of = _bands(records) if by_age else ([ALL_AGES], np.zeros(records.count, np.int64))
    first, last = _period(records)
    records = records.keep((records.days >= first) & (records.days <= last))
    add = _differences if cumulative else _events if kind == "events" else _levels
    values = add(
        records, (records.days - first) * len(bands) + band_of[records.series], (last - first + 1, len(bands)), notes
    )
    if kind == "events" and (negative := np.flatnonzero((values < 0).any(axis=1))).size:
        notes.append(
            f"Kept negative corrections on {counted(len(negative), 'day')}, first on {iso(first + negative[0])}."
        )
    return Series(start=datetime.date.fromordinal(first), values=values, bands=bands, notes=notes)


def _period(records: Records) -> tuple[int, int]:
    """The first and last day with a value. Refuses a span that only a mistyped year explains."""
    observed = records.days[~np.isnan(records.values)]
    first, last = int(observed.min()), int(observed.max())
    if last - first > MOST_DAYS:
        raise InputError(
            f"The dates run from {iso(first)} to {iso(last)}, over 20 years. Correct the date that is wrong.",
            field="date",
        )
    return first, last


def _note_unknown_ages(everyone: Records, banded: Records, cumulative: bool, notes: list[str]) -> None:
    def total(records: Records) -> float:
        return float((_rises(records) if cumulative else np.nan_to_num(records.values)).sum())

    try:
        whole = total(count_once(everyone, by_age=False, events=not cumulative, notes=[]))
    except InputError:
        return  # The sum over all ages is in doubt, but the bands are not.
    if whole > total(banded) + 0.5:
        notes.append(f"The age bands hold {total(banded):,.0f} of the {whole:,.0f} in all.")


def _bands(records: Records) -> tuple[list[AgeBand], IntArray]:
    """The rising bands, and each series' place among them."""
    column = age_column(records)
    if column is None:
        return [ALL_AGES], np.zeros(records.count, np.int64)
    of_label = [band or ALL_AGES for band in bands_of(column)]
    bands = without_overlap(of_label, finest=True)
    if clash := [code for code, band in enumerate(of_label) if band not in bands]:
        raise InputError(
            f"The ages {records.cite(column, clash[0])} overlap other bands. Choose rows that share one set of bands, "
            f"or set {condition('exclude', column.name, column.labels[clash[0]])}.",
            field="exclude",
        )
    if len(bands) > 1 and all(band.low == band.high for band in bands) and bands[-1].low < 25:
        raise InputError(
            f"Column {quoted([column.name])} seems to hold codes, not ages: {quoted(column.labels)}. "
            "Replace them with bands such as 0-19 and 80+.",
            field="age",
        )
    return bands, np.array([bands.index(band) for band in of_label])[column.codes]


def _sum(cells: IntArray, weights: np.ndarray, shape: tuple[int, int]) -> FloatArray:
    return np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape).astype(float)


def _note_days(days: Mask | np.bool_, records: Records, what: str, notes: list[str]) -> None:
    if days.any():
        notes.append(f"{what}: {counted(int(days.sum()), 'day')}, first {iso(records.days.min() + days.argmax())}.")


def _events(records: Records, cells: IntArray, shape: tuple[int, int], notes: list[str]) -> FloatArray:
    blank = np.isnan(records.values)
    filled, blanks = _sum(cells, ~blank, shape), _sum(cells, blank, shape)
    _note_days(~(filled + blanks).any(axis=1), records, "No row, which was read as none", notes)
    _note_days(((blanks > 0) & (filled > 0)).any(axis=1), records, "Some cells are empty, and add nothing", notes)
    unobserved = (blanks > 0) & (filled == 0)
    _note_days(unobserved.any(axis=1), records, "Only empty cells, which was read as not observed", notes)
    return np.where(unobserved, np.nan, _sum(cells, np.nan_to_num(records.values), shape))


def _rises(records: Records) -> FloatArray:
    """(record,) the change since the series' last value, which is carried over gaps."""
    observed = ~np.isnan(records.values)
    values = records.values[observed]
    rises = np.zeros(len(observed))
    rises[observed] = np.where(np.diff(records.series[observed], prepend=-1) != 0, values, np.diff(values, prepend=0))
    return rises


def _differences(records: Records, cells: IntArray, shape: tuple[int, int], notes: list[str]) -> FloatArray:
    observed = ~np.isnan(records.values)
    rises = _rises(records)
    if -rises[rises < 0].sum() > 0.5 * rises[rises > 0].sum():
        notes.append(f"The values fall too often for running totals. Check {setting('cumulative')}.")
    ends = np.zeros(records.count, np.int64)
    ends[records.series[observed]] = records.days[observed]
    if (early := np.flatnonzero(ends < ends.max())).size:
        notes.append(
            f"{len(early):,} of {records.count:,} running totals end early and keep their last value, as that from row "
            f"{records.rows[early[0]]} does. If a place was renamed, give it one name, or it counts twice."
        )
    gaps = ~_sum(cells, observed, shape).any(axis=1)
    _note_days(gaps, records, "No running total, so the rise falls on the next day that has one", notes)
    return _sum(cells, rises, shape).round(9)


def _levels(records: Records, cells: IntArray, shape: tuple[int, int], notes: list[str]) -> FloatArray:
    """A sum that lacks one of its places would look like a fall, so it is not observed."""
    needed = np.ones(records.count, bool)
    for column in records.key:
        is_known = ~column.is_unknown
        needed &= is_known[column.codes] | (~is_known.any())
    needed |= ~needed.any()
    counts = ~np.isnan(records.values) & needed[records.series]
    band_of = np.zeros(records.count, np.int64)
    band_of[records.series] = cells % shape[1]
    complete = _sum(cells, counts, shape) == np.maximum(np.bincount(band_of, needed, shape[1]), 1)
    if not complete.any():
        raise InputError(
            f"No day has a value for all {records.count:,} series. Choose fewer with {setting('where')}, or add "
            "rows with 0 where a missing row means none (or use --kind events).",
            field="where",
        )
    _note_days(~complete.all(axis=1), records, "Not observed, as a row or a value is missing", notes)
    return np.where(complete, _sum(cells, np.nan_to_num(records.values), shape), np.nan)
