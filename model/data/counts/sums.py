"""From records to one value a day."""

import datetime
import re
from dataclasses import replace

import numpy as np

from model.core.errors import InputError
from model.core.mentions import condition, mention
from model.core.result import FloatArray
from model.data.counts.completeness import with_late_parts
from model.data.counts.coverage import negligible_absences, note_absences
from model.data.counts.periods import AS_FOUND, Rhythm, periods_of, periods_of_totals
from model.data.parse.ages import without_overlap
from model.data.parse.dates import iso
from model.data.tables.records import COUNT_ROWS, Records
from model.data.totals.age_groups import age_column, bands_of, keep_banded
from model.data.totals.ambiguity import refuse_adding_rates, refuse_unlike
from model.data.totals.deduplication import count_once
from model.data.totals.versions import refuse_versions
from model.data.types import (
    ALL_AGES,
    SAMPLED,
    AgeBand,
    IntArray,
    Kind,
    Mask,
    Selection,
    Series,
    counted,
    quoted,
    single_days,
)

MOST_CELLS = 2_000_000  # days times age bands


def daily_series(
    records: Records,
    selection: Selection,
    kind: Kind,
    cumulative: bool,
    by_age: bool,
    notes: list[str],
    rhythm: Rhythm = AS_FOUND,
) -> Series:
    """It starts on the first day with a value, whose span may reach back further."""
    has_values = np.bincount(records.series, ~np.isnan(records.values)) > 0
    if not has_values.all():
        notes.append(f"Left out {int((~has_values).sum()):,} of {records.count:,} series, which have no values.")
        records = records.keep_series(has_values)
    everyone = records
    refuse_unlike(records, [*selection.where, "value"])
    if selection.find_totals and records.name != COUNT_ROWS:  # A list of people has no totals.
        records = count_once(records, by_age=by_age, events=kind == "events" and not cumulative, notes=notes)
        refuse_versions(records, [*selection.where, "value"])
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
    if by_age and bands == [ALL_AGES] and (unread := _may_name_ages(records)):
        notes.append(
            f"No age bands were understood in {quoted(unread, 4)}, so all ages are together. Write them as in 0-19 and "
            f"80+, or name their column in {mention('age')}."
        )
    first, last = _period(records, len(bands))
    records = records.keep((records.days >= first) & (records.days <= last))
    cells, shape = (records.days - first) * len(bands) + band_of[records.series], (last - first + 1, len(bands))
    if cumulative:
        values, spans = _differences(records, cells, shape, notes)
    elif kind == "events":
        values, spans = _events(records, cells, shape, rhythm, notes)
    else:
        values = _levels(records, cells, shape, notes)
        spans = single_days(values)
    series = Series(
        start=datetime.date.fromordinal(first), values=values, bands=bands, spans=spans, notes=notes,
        warnings=records.warnings,
    )  # fmt: skip
    if kind == "level":
        return series
    if (negative := np.flatnonzero((values < 0).any(axis=1))).size:
        notes.append(
            f"Kept negative corrections on {counted(len(negative), 'day')}, first on {iso(first + negative[0])}."
        )
    series = with_late_parts(series, everyone, records, cumulative)
    used = records.keep(records.days >= min((selection.since or datetime.date.min).toordinal(), last))
    absences = note_absences(used, cumulative, series.incomplete_from)
    return replace(series, notes=[*series.notes, *absences], warnings=[*series.warnings, *absences])


def _period(records: Records, bands: int) -> tuple[int, int]:
    """The first and last day with a value."""
    observed = records.days[~np.isnan(records.values)]
    first, last = int(observed.min()), int(observed.max())
    if (last - first) * bands > MOST_CELLS:
        raise InputError(
            f"The dates run from {iso(first)} to {iso(last)}, too long for {bands} age bands. Correct the date that "
            "is wrong, or give fewer years.",
            field="date",
        )
    return first, last


def _note_unknown_ages(everyone: Records, banded: Records, cumulative: bool, notes: list[str]) -> None:
    def total(records: Records) -> float:
        return float((records.rises() if cumulative else np.nan_to_num(records.values)).sum())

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


def _may_name_ages(records: Records) -> list[str]:
    """Labels, or names of columns, that were added up though each holds a number."""
    columns = [each for each in records.key if len(each.labels) > 1 and each.role in ("category", "age")]
    numbered = (each for each in columns if all(re.search(r"(?<!\d)\d\d?(?!\d)", label) for label in each.labels))
    return next((each.labels for each in numbered), [])


def _sum(cells: IntArray, weights: np.ndarray, shape: tuple[int, int]) -> FloatArray:
    return np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape).astype(float)


def _note_days(days: Mask | np.bool_, records: Records, what: str, notes: list[str]) -> None:
    if days.any():
        notes.append(f"{what}: {counted(int(days.sum()), 'day')}, first {iso(records.days.min() + days.argmax())}.")


def _events(
    records: Records, cells: IntArray, shape: tuple[int, int], rhythm: Rhythm, notes: list[str]
) -> tuple[FloatArray, IntArray]:
    blank = np.isnan(records.values)
    filled, blanks = _sum(cells, ~blank, shape), _sum(cells, blank, shape)
    sums = np.where((blanks > 0) & (filled == 0), np.nan, _sum(cells, np.nan_to_num(records.values), shape))
    has_row = (filled + blanks).sum(axis=1) > 0
    values, spans, covered = periods_of(sums, filled.sum(axis=1) > 0, has_row, rhythm)
    if (long := np.flatnonzero(spans > 1)).size:
        notes.append(
            f"Read {counted(len(long), 'value')} as covering several days, first the "
            f"{spans[long[0]]} days to {iso(records.days.min() + long[0])}."
        )
    unobserved = np.isnan(values).any(axis=1) & ~covered
    _note_days(~has_row & ~covered & ~unobserved, records, "No row, which was read as none", notes)
    _note_days(((blanks > 0) & (filled > 0)).any(axis=1), records, "Some cells are empty, and add nothing", notes)
    _note_days(unobserved & blanks.any(axis=1), records, "Only empty cells, which was read as not observed", notes)
    _note_days(unobserved & ~has_row, records, "No report covers them, which was read as not observed", notes)
    return values, spans


def _differences(
    records: Records, cells: IntArray, shape: tuple[int, int], notes: list[str]
) -> tuple[FloatArray, IntArray]:
    observed = ~np.isnan(records.values)
    rises = records.rises()
    if -rises[rises < 0].sum() > 0.5 * rises[rises > 0].sum():
        notes.append(f"The values fall too often for running totals. Check {mention('cumulative')}.")
    ends = np.zeros(records.count, np.int64)
    ends[records.series[observed]] = records.days[observed]
    if (early := np.flatnonzero(ends < ends.max())).size:
        notes.append(
            f"{len(early):,} of {records.count:,} running totals end early and keep their last value, as that from row "
            f"{records.rows[early[0]]} does. If a place was renamed, give it one name, or it counts twice."
        )
    gaps = _sum(cells, observed, shape).sum(axis=1) == 0
    _note_days(gaps, records, "No running total, so the next rise also covers them", notes)
    return periods_of_totals(_sum(cells, rises, shape).round(9), ~gaps)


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
    present, sums = _sum(cells, counts, shape), _sum(cells, np.nan_to_num(records.values), shape)
    expected = np.maximum(np.bincount(band_of, needed, shape[1]), 1)
    complete = present == expected
    if records.count > 1 and not complete.all():
        complete = (present + negligible_absences(records, needed, band_of, sums, notes) == expected) & (present > 0)
    if not complete.any():
        raise InputError(
            f"No day has a value for all {records.count:,} series. Choose fewer with {mention('where')}, or add "
            "rows with 0 where a missing row means none (or use --kind events).",
            field="where",
        )
    if records.unit not in SAMPLED:  # Few places take a sample every day.
        _note_days(~complete.all(axis=1), records, "Not observed, as a row or a value is missing", notes)
    return np.where(complete, sums, np.nan)
