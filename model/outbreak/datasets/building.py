"""From a dataset file, and what was read from its files, to a dataset that is ready to track."""

import datetime
from collections.abc import Iterator
from pathlib import PureWindowsPath

import numpy as np

from model.core import words
from model.core.errors import InputError
from model.core.notes import Note, info, warning
from model.core.result import FloatArray
from model.countries.lookup import Country
from model.data.counts.late import without_late_warning
from model.data.dataset_file.reading import OpenFile, other_country
from model.data.types import Daily, Mobility, Series
from model.outbreak.datasets.disease_names import named_in
from model.outbreak.datasets.file import TrackingFile
from model.outbreak.datasets.people import people_of
from model.outbreak.datasets.readings import Files, Readings
from model.outbreak.datasets.regions import locate
from model.outbreak.datasets.scales import scaled
from model.outbreak.datasets.storage import LONGEST_NAME, MOST_COUNT, MOST_DAYS, MOST_MOBILITY, TrackedDataset
from model.outbreak.diseases.catalogue import CATALOGUE, disease_in
from model.outbreak.observations.record import Counts, Record
from model.outbreak.observations.targets import LABELS
from model.outbreak.observations.units import Unit

USUAL_PATHOGEN = "covid-19"
CLOSED_SCHOOLS = 0.1
OLD_MOBILITY_DAYS = 28
MOBILITY_AHEAD_DAYS = 53 * 7  # kept beyond the counts, for the longest forecast


def read_dataset(file: TrackingFile, open_file: OpenFile) -> TrackedDataset:
    files = Files(file, open_file)
    located = locate(files)
    country = people_of(located.file, files.population, files.contacts)
    return located.onto(assemble(located.file, files.read(file.until, country=country), country))


def assemble(file: TrackingFile, readings: Readings, country: Country) -> TrackedDataset:
    """The record ends on the last day with a report, even if that report is left out as incomplete."""
    start, until = _period(file, readings)
    days = (until - start).days + 1
    leaves_out = file.late_reports == "leave_out"
    record = Record(
        country=country,
        disease=disease_in(country, file.pathogen or USUAL_PATHOGEN, file.disease),
        names_disease=bool(file.pathogen),
        first_wave=file.first_wave,
        settled=file.settled,
        immune=file.immune,
        start=start,
        until=until,
        counts={
            name: _counts(name, series, readings.units[name], start, days, leaves_out)
            for name, series in readings.counts.items()
        },
        mobility=mobility_of(file, readings.mobility, start, days),
        openness=file.openness.shares,
        ends_incomplete=leaves_out and any(series.incomplete_from for series in readings.counts.values()),
    )
    name = (" ".join(file.name.split()) or country.name)[:LONGEST_NAME]
    notes = [
        *_disease_notes(file),
        *count_notes(file, readings),
        *_unit_notes(record),
        *mobility_notes(readings.mobility, record),
    ]
    settings = file.with_guesses({role: series.guessed for role, series in readings.counts.items()}).to_settings()
    orders = {role: series.date_order for role, series in readings.counts.items() if series.date_order}
    totals = {
        role: series.last_total
        for role, series in readings.counts.items()
        if series.last_total is not None and not (leaves_out and series.incomplete_from)
    }
    return TrackedDataset(
        name=name,
        record=scaled(record),
        seed=file.seed,
        notes=notes,
        settings=settings,
        date_orders=orders,
        totals=totals,
    )


def _disease_notes(file: TrackingFile) -> Iterator[Note]:
    if file.pathogen:
        return
    files = [PureWindowsPath(name).name for table in file.series.values() for name in table.file]
    remedy = "Set `pathogen`."
    if likely := named_in([file.name]) or named_in(files):
        points = f"The name of the dataset or its file points to {CATALOGUE[likely].phrase}."
        remedy = f'{points} If so, set `pathogen = "{likely}"`.'
    yield warning(
        "no_pathogen",
        "No disease is named, so this one is taken for COVID-19 as it was in 2020. For any other, R, deaths and "
        f"the advice are wrong, though the forecast of the counts holds. {remedy}",
    )


def _unit_notes(record: Record) -> Iterator[Note]:
    for name, counts in record.counts.items():
        if per := counts.unit.per:
            yield info(
                "rate",
                f"{LABELS[name]}: Read as a rate per {per:,.0f} among {words.people(record.country.people)} people, "
                "and forecast as one. If it is for only some of them, set `population`.",
            )
        elif not counts.unit.is_counted:
            alone = "" if record.has_people else " So it gives no plan, and cannot show when immunity will end a wave."
            what = {"share": "a share", "percent": "a percentage", "index": "an index"}[counts.unit.name]
            yield info(
                "not_people",
                f"{LABELS[name]}: Read as {what}, and forecast as the mean of a week's values. It shows how infections "
                f"rise and fall, but not how many there are.{alone}",
            )


def _period(file: TrackingFile, readings: Readings) -> tuple[datetime.date, datetime.date]:
    reported = [
        series.start + datetime.timedelta(int(day))
        for series in readings.counts.values()
        for day in np.flatnonzero(series.spans)[-1:]
    ]
    if not reported:
        raise InputError("There are too few weeks of counts: not one has been reported. Give more, or a later date.")
    first, until = min(series.start for series in readings.counts.values()), max(reported)
    if file.start and file.start > until:
        raise InputError(
            f"start: {file.start} is after the last count, of {until}. Choose an earlier day.", field="start"
        )
    start = max(first, file.start or first)
    if (until - start).days >= MOST_DAYS or start.year < 1900 or until.year >= 2100:
        raise InputError(
            f"The counts run from {start} to {until}. Correct the date that is wrong, or set `start` and `until` to "
            "at most 20 years between 1900 and 2100."
        )
    return start, until


def shifted(values: FloatArray, offset: int, days: int) -> FloatArray:
    """`days` rows, of which row `offset` is the first of `values`, and NaN where they have none."""
    moved = np.full((days, *values.shape[1:]), np.nan)
    first, end = np.clip([offset, offset + len(values)], 0, days)
    moved[first:end] = values[first - offset : end - offset]
    return moved


def _counts(name: str, series: Series, unit: Unit, start: datetime.date, days: int, leaves_out_late: bool) -> Counts:
    offset = (series.start - start).days
    values = shifted(series.values[:, 0], offset, days)
    spans = np.nan_to_num(shifted(series.spans.astype(float), offset, days)).astype(np.int64).clip(min=1)
    if unit.is_counted and not (np.nan_to_num(np.abs(values)) <= MOST_COUNT).all():
        raise InputError(
            f"{name}: the counts reach {np.nanmax(np.abs(values)):.3g}, which is more than any population. Check that "
            "`value` is a count.",
            field=name,
        )
    if offset < 0:
        values[spans > np.arange(days) + 1] = np.nan  # These reports began before `start`.
    if leaves_out_late and series.incomplete_from:
        values[max((series.incomplete_from - start).days, 0) :] = np.nan
    imported = shifted(series.values[:, 1], offset, days) + 0 * values if series.values.shape[1] > 1 else None
    return Counts(values, spans if spans.max() > 1 else None, unit, imported)


def mobility_of(file: TrackingFile, measured: Mobility | None, start: datetime.date, days: int) -> FloatArray:
    """(day, school work other) from `start`. Closures of schools are known even where nothing else is."""
    if measured is None and not file.schools_closed:
        return np.empty((0, 3))
    if measured is None:
        mobility = np.full((days, 3), np.nan)
        mobility[:, 0] = file.openness.school
        for first, last in file.schools_closed:
            mobility[max((first - start).days, 0) : max((last - start).days + 1, 0), 0] = CLOSED_SCHOOLS
        return mobility
    offset = (measured.start - start).days
    length = min(max(offset + len(measured.values), 0), days + MOBILITY_AHEAD_DAYS, MOST_DAYS)
    mobility = shifted(measured.values, offset, length).clip(0, MOST_MOBILITY)
    if file.normal_before:
        mobility[: max((file.normal_before - start).days, 0), 1:] = 1
    return mobility


def count_notes(file: TrackingFile, readings: Readings) -> Iterator[Note]:
    for name, series in readings.counts.items():
        if series.incomplete_from:
            yield _late_note(LABELS[name], series.incomplete_from, series.incomplete_sign, file)
        yield from _reader_notes(LABELS[name], without_late_warning(series))
    for name in readings.empty:
        yield info("empty_table", f"{LABELS.get(name, 'Mobility')}: there are no figures, so tracking goes without.")
    if file.lockdown or file.priors:
        yield info("unused_keys", "`lockdown` and `priors` serve only a fit. Tracking learns from the counts alone.")


def _late_note(label: str, first: datetime.date, sign: str, file: TrackingFile) -> Note:
    falls = f"{label}: {sign} from {words.day(first, year=True)}, as happens when reports are late."
    if file.late_reports == "keep":
        return warning("late_reports_kept", f"{falls} They were kept, so the forecast may be too low.")
    return info("late_reports", f'{falls} Those days were left out. To keep them, set `late_reports = "keep"`.')


def _reader_notes(label: str, read: Daily) -> Iterator[Note]:
    for text in read.notes:
        if text not in read.warnings:
            yield info("reading", f"{label}: {text}")
        else:
            yield warning("doubtful_reading", f"{label}: {text}")


def mobility_notes(measured: Mobility | None, record: Record) -> Iterator[Note]:
    if measured is None:
        return
    yield from _reader_notes("Mobility", measured)
    if elsewhere := other_country(measured, record.country.iso3):
        yield warning("mobility_elsewhere", f"Mobility: {elsewhere}")
    last = measured.end
    ends = f"Mobility ends on {words.day(last, year=True)}"
    if last < record.start:
        yield warning("old_mobility", f"{ends}, before the counts begin, so it is not used. Set `openness` instead.")
    elif (record.until - last).days > OLD_MOBILITY_DAYS:
        yield warning("old_mobility", f"{ends}. Places are taken to be as open now as they were then.")
