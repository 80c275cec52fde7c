"""A table's chosen counts as a series: for a model, or as they were published."""

import datetime
from dataclasses import replace

import numpy as np

from model.core.errors import InputError
from model.core.mentions import mention
from model.data.counts.completeness import with_fewer_reporting
from model.data.counts.guesses import running_by_others
from model.data.counts.late import with_late_warning
from model.data.counts.mistakes import check_level, check_measure
from model.data.counts.periods import Rhythm
from model.data.counts.shapes import guess_kind, is_running_total, window_of
from model.data.counts.sums import daily_series
from model.data.counts.units import check_samples, may_be_rates, refuse_unless_people
from model.data.parse import vocabulary as words
from model.data.parse.ages import years
from model.data.tables.records import COUNT_ROWS, Records, read_records
from model.data.tables.table import Table
from model.data.tables.week_starts import days_to_week_end, names_weeks
from model.data.totals.age_groups import age_column
from model.data.types import ALL_AGES, SAMPLED, AgeBand, IntArray, Kind, Measure, NothingYetError, Selection, Series

OLDEST_YEAR = 100


def model_series(table: Table, selection: Selection, kind: Kind, by_age: bool, measure: Measure | None) -> Series:
    """For a model: each value ends on its own day, and a running total's opening backlog is left out."""
    notes: list[str] = []
    records = read_records(table, selection, notes)
    if selection.unit in SAMPLED:
        return _samples(table, records, selection, notes)
    if selection.unit == "unstated":
        refuse_unless_people(records)
    if selection.scale != 1:
        records = replace(records, values=selection.scale * records.values)
    records, moved = _dated_by_last_day(table, records, selection, kind, notes)
    cumulative, warnings = selection.cumulative, []
    if cumulative is None:
        cumulative = kind == "events" and _judge_cumulative(table, selection, records, notes)
    elif not cumulative and kind == "events" and is_running_total(records):
        warnings.append(_looks_cumulative(records))
    if cumulative and kind == "level":
        raise InputError(
            "A count of people in hospital cannot be cumulative. Choose a column of current patients.",
            field="cumulative",
        )
    if kind == "events" and not cumulative and (step := _spacing(np.unique(records.days))) > 7:
        raise InputError(
            f"The dates of {records.named} are {step} days apart, and daily or weekly counts are needed. Use such a "
            f"table, or running totals with {mention('cumulative')}."
        )
    rhythm = replace(_rhythm(table, records), window=window_of(records.meaning))
    series = _from_first_day(daily_series(records, selection, kind, cumulative, by_age, notes, rhythm))
    guessed = {"weeks": "starting" if moved else None, "cumulative": cumulative if kind == "events" else None}
    series = replace(series, guessed=guessed, last_total=float(np.nansum(series.values)) if cumulative else None)
    notes = series.notes
    if cumulative and (opening := np.nansum(series.values[0])):
        notes.append(f"The running total starts at {opening:,.12g}, from unknown days, so the first day is left out.")
        series.values[0], series.spans[0] = np.nan, 0
    if kind == "events":
        series = _with_absent_ages(series, records, selection, notes)
    series = with_fewer_reporting(series, table, selection, records, moved)
    if kind == "level":
        warnings += check_level(records, series, selection)
    else:
        series = _with_late_reports(table, records, series)
    warnings += check_measure(records, series, measure, selection) if measure else []
    return replace(series, notes=[*table.notes, *series.notes, *warnings], warnings=[*series.warnings, *warnings])


def _samples(table: Table, records: Records, selection: Selection, notes: list[str]) -> Series:
    """A share or an index. As for a level, a day with no row was not observed."""
    if selection.cumulative:
        raise InputError(
            f"A share or an index cannot be a running total. Leave out {mention('cumulative')}.", field="cumulative"
        )
    # A share is of a period's visits or tests, whereas a sample is taken on its date.
    records, moved = _dated_by_last_day(
        table, records, selection, "level" if selection.unit == "index" else "events", notes
    )
    series = daily_series(records, selection, "level", False, False, notes)
    series = replace(series, guessed={"weeks": "starting" if moved else None})
    warnings = check_samples(records, series.values)
    return replace(series, notes=[*table.notes, *series.notes, *warnings], warnings=[*series.warnings, *warnings])


def published_series(table: Table, selection: Selection, kind: Kind | None, by_age: bool) -> Series:
    """For checking against the publisher: dates stay as written, and running totals stay so unless told.

    Their differences add up to the last.
    """
    notes: list[str] = []
    records = read_records(table, selection, notes)
    if selection.unit is None and not (records.is_rate or selection.cumulative) and may_be_rates(records):
        records = replace(records, unit="fractions")
    running = False
    if not selection.cumulative and kind is None and guess_kind(records) == "events" and is_running_total(records):
        notes.append(_looks_cumulative(records))
        # Only a name that says so is reason to carry values over missing rows.
        running = words.CUMULATIVE.within(records.meaning) or words.TOTAL.within(records.meaning)
    kind = "events" if selection.cumulative else kind or guess_kind(records)
    cumulative = bool(selection.cumulative or running)
    records, moved = _dated_by_last_day(table, records, selection, kind, notes)
    series = daily_series(records, selection, kind, cumulative, by_age, notes, _rhythm(table, records))
    series = with_fewer_reporting(series, table, selection, records, moved)
    notes = series.notes
    days = np.unique(records.days[~np.isnan(records.values)]) - series.start.toordinal()
    if (window := window_of(records.meaning)) and len(days) > 1 and window > np.median(np.diff(days)):
        notes.append(f"By its name, each value of {records.named} sums {window} days. If so, do not add them up.")
    elif kind == "events":
        notes = _with_late_reports(table, records, _from_first_day(series)).notes
    values = np.nan_to_num(series.values) if cumulative else series.values
    values = values.cumsum(axis=0) if running else values
    if selection.cumulative and (opening := np.nansum(values[0])):
        notes.append(f"The first day holds all {opening:,.12g} counted up to then.")
    if running or _spacing(days) > 1:
        values[~np.isin(np.arange(len(values)), days)] = np.nan
    return replace(series, start=series.start - datetime.timedelta(moved), values=values, notes=[*table.notes, *notes])


def _rhythm(table: Table, records: Records) -> Rhythm:
    is_weekly = names_weeks(table) or table.selection.weeks is not None
    return Rhythm(is_weekly=is_weekly, is_mean=words.MEAN.within(records.meaning))


def _dated_by_last_day(
    table: Table, records: Records, selection: Selection, kind: Kind, notes: list[str]
) -> tuple[Records, int]:
    """Also gives the days by which that moved them."""
    # A level or a running total may well have been taken on the Monday.
    is_snapshot = kind == "level" or bool(selection.cumulative) or words.CUMULATIVE.within(records.meaning)
    seen = records.days[~np.isnan(records.values)]
    moved = days_to_week_end(table, seen, notes, by_name_only=is_snapshot)
    records = replace(records, days=records.days + moved)
    if selection.until is None:
        return records, moved
    ended = records.days <= selection.until.toordinal()
    if np.isnan(records.values[ended]).all():
        raise NothingYetError(f"No week ends by {selection.until}. Choose a later date.", field="until")
    return records.keep(ended), moved


def _from_first_day(series: Series) -> Series:
    """Starts on the first day that a value covers."""
    earlier = int((series.spans - 1 - np.arange(len(series.spans))).max(initial=0))
    return replace(
        series,
        start=series.start - datetime.timedelta(earlier),
        values=np.pad(series.values, ((earlier, 0), (0, 0)), constant_values=np.nan),
        spans=np.pad(series.spans, (earlier, 0)),
    )


def _with_absent_ages(series: Series, records: Records, selection: Selection, notes: list[str]) -> Series:
    """A list, or a table that has a row only where something happened, shows that nothing did at the other ages."""
    column, covered = age_column(records), years(series.bands)
    absent = [age for age in range(OLDEST_YEAR + 1) if age not in covered]
    if column is None or series.bands == [ALL_AGES] or not absent:
        return series
    if words.matching(column.name, [*selection.where, *selection.exclude]):
        return series
    is_sparse = np.nanmin(records.values) > 0 and len(records.values) < 0.9 * records.count * (series.spans > 0).sum()
    is_by_year = all(band.low == band.high for band in series.bands[:-1]) and len(series.bands) > 2
    if records.name != COUNT_ROWS and not (is_sparse and is_by_year):
        elsewhere = years(band for band in column.bands.values() if band and band != ALL_AGES) if is_sparse else set()
        if unknown := [age for age in absent if age not in elsewhere and age < 90]:
            notes.append(f"No band holds some ages, first {unknown[0]}. They count as not observed, not as none.")
        absent = [age for age in absent if age in elsewhere]
    if not absent:
        return series
    notes.append("Ages that have no row were read as having none.")
    added = [AgeBand(age, None if age == OLDEST_YEAR and age > max(covered) else age) for age in absent]
    zeros = np.where(series.spans > 0, 0.0, np.nan)[:, None].repeat(len(added), axis=1)
    bands = [*series.bands, *added]
    order = np.argsort([band.low for band in bands])
    return replace(series, bands=[bands[at] for at in order], values=np.hstack([series.values, zeros])[:, order])


def _with_late_reports(table: Table, records: Records, series: Series) -> Series:
    date = next(iter(table.date_choices), "")
    by_event = words.EVENT_DATE.within(date) or any(map(words.BY_EVENT.within, [records.meaning, *table.titles]))
    if words.BY_REPORT.within(date) or words.BY_REPORT_DATE.within(records.meaning):
        return series
    return with_late_warning(replace(series, by_event=by_event), records.named, by_event=by_event)


def _looks_cumulative(records: Records) -> str:
    return f"The values of {records.named} look like running totals. For daily counts, set {mention('cumulative')}."


def _judge_cumulative(table: Table, selection: Selection, records: Records, notes: list[str]) -> bool:
    running = is_running_total(records)
    if running is None and not table.layout.across and records.name in table.numbers:
        running = running_by_others(table, selection, records.name)
    if running is None:
        raise InputError(
            f"The values of {records.named} only rise, so they could be daily counts or running totals. "
            f"Set {mention('cumulative')} to true or false.",
            field="cumulative",
        )
    if running:
        notes.append(f"The values of {records.named} were read as running totals, and turned into daily counts.")
    return running


def _spacing(days: IntArray) -> int:
    """The days between rows of a weekly or monthly table, else 1."""
    steps = np.diff(days)
    is_regular = len(steps) >= 2 and np.mean((steps == 7) | ((steps >= 28) & (steps <= 31))) >= 0.8
    return int(np.median(steps)) if is_regular else 1
