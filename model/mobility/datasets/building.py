"""From a dataset file, and what was read from its files, to a dataset that is ready to fit."""

import datetime
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from model.core import words
from model.core.errors import InputError
from model.core.result import FloatArray
from model.countries import age_bands
from model.countries.lookup import find_country
from model.data.counts.late import without_late_warning
from model.data.dataset_file.reading import other_country
from model.data.types import Daily, Mobility
from model.mobility.datasets import death_bands
from model.mobility.datasets.dataset import Dataset
from model.mobility.datasets.file import DatasetFile
from model.mobility.datasets.readings import Readings
from model.mobility.datasets.smoothing import batch_days, running_means, smoothing_window, without_batches
from model.mobility.datasets.storage import LONGEST_NAME, MOST_DAYS, MOST_MOBILITY
from model.mobility.dynamics.counts import Counts
from model.mobility.dynamics.kernels import FIRST_INFECTED_BY_AGE
from model.mobility.dynamics.parameters import DRIFT_PRIORS, WIDE_PRIORS
from model.mobility.dynamics.simulator import Society
from model.mobility.scenario import SETTING_WORDS, SETTINGS

FEWEST_DAYS = 14
FEWEST_DEATHS = 10
LEAD_DAYS = 14  # from the default start to the first deaths
LONGEST_LEAD = 28
RUN_IN_DAYS = 21
UNDER_WAY = 0.1  # of the peak
HELD_DAYS = 14
LONG_DAYS = 240
FEWEST_BED_DAYS = 8  # for each death
INFECTED_PER_DAILY_DEATH, INFECTED_PER_PATIENT = 200, 10


def assemble(file: DatasetFile, readings: Readings) -> Dataset:
    file.check()
    by_age, contacts = _people(file, readings)
    start, until = _period(file, readings)
    days = (until - start).days + 1
    bands, deaths = death_bands.compare_through(readings.deaths.bands, _between(readings.deaths, start, days), by_age)
    hospital = _between(readings.hospital, start, days)[:, 0] if readings.hospital else np.full(days, np.nan)
    daily = Counts(deaths=deaths, hospital=hospital)
    _check_counts(daily, by_age.sum(), readings, start, until)

    shift, shift_note = _first_day(daily, start)
    first = start + datetime.timedelta(shift)
    run_in = max(-shift, 0)
    daily = daily.map(lambda table: np.pad(table, ((run_in, 0), (0, 0)), constant_values=np.nan))[max(shift, 0) :]
    mobility, mobility_notes = _mobility(file, readings.mobility, first, len(daily), run_in)
    population = age_bands.GROUPS @ by_age
    reading = [*readings.notes[:150], *shift_note, *mobility_notes]
    return Dataset(
        place=(" ".join(file.name.split()) or file.country or "My data")[:LONGEST_NAME],
        start=first,
        society=Society(population=population, contacts=contacts, lockdown_day=(file.lockdown - first).days),
        mobility=mobility,
        floors=mobility.min(axis=0).clip(max=1).round(3),
        priors={**WIDE_PRIORS, **DRIFT_PRIORS, "Nin": (0, _most_infected(daily, population)), **file.priors},
        bands=bands,
        recorded=without_batches(daily).map(running_means),
        daily=daily,
        notes=(
            *_borrowed(file, readings),
            *_doubts(file, readings, daily, until),
            *_warnings(daily, mobility, (file.lockdown - first).days),
        ),
        reading=tuple(note[:2000] for note in [*reading, *_count_notes(daily, first, readings, bands.labels)]),
    )


def default_period(readings: Readings) -> tuple[datetime.date, datetime.date]:
    """From two weeks before the first deaths, to the last day that has both deaths and mobility."""
    deaths = readings.deaths
    seen = np.flatnonzero(~np.isnan(deaths.values).all(axis=1))
    if not len(seen):
        raise InputError("deaths: the chosen column holds no numbers. Choose another.", field="deaths.value")
    start = deaths.dates[_onset(deaths.values)] - datetime.timedelta(LEAD_DAYS)
    until = min(deaths.dates[seen[-1]], readings.mobility.dates[-1])
    return start, until


def _onset(deaths: FloatArray) -> int:
    """The first day with a death that more follow within two weeks: a lone early one starts no epidemic."""
    daily = np.nansum(deaths, axis=1)
    ahead = np.convolve(daily, np.ones(LEAD_DAYS))[LEAD_DAYS - 1 :]
    return int(((daily > 0) & (ahead >= min(3, ahead.max()))).argmax())


def _period(file: DatasetFile, readings: Readings) -> tuple[datetime.date, datetime.date]:
    usual = default_period(readings)
    start, until = file.start or usual[0], file.until or usual[1]
    days, most = (until - start).days + 1, MOST_DAYS - RUN_IN_DAYS
    if not FEWEST_DAYS <= days <= most:
        raise InputError(
            f"until: a fit takes {FEWEST_DAYS} to {most:,} days, and this one would run from {start} to {until}. "
            "Change `start` or `until`, within the dates of the deaths and the mobility.",
            field="until",
        )
    if not -3 * MOST_DAYS <= (file.lockdown - start).days < days - 1:
        raise InputError(
            f"lockdown: {file.lockdown} should be before the last day, {until}, and within some years of it. The "
            "model learns from the days after it how well people keep their distance.",
            field="lockdown",
        )
    return start, until


def _people(file: DatasetFile, readings: Readings) -> tuple[FloatArray, FloatArray]:
    """People by year of age, and contacts (place, group, group)."""
    if readings.population:
        by_age = age_bands.spread(readings.population.bands, readings.population.people)
    else:
        by_age = age_bands.spread_fives(find_country(file.country or "").five_year_bands)
    if file.population.total and by_age.sum() > 0:
        by_age *= file.population.total / by_age.sum()
    if not (1000 <= by_age.sum() <= 1e10 and (age_bands.GROUPS @ by_age).min() >= 1):
        raise InputError(
            f"population: it has {by_age.sum():,.0f} people, and the model needs at least 1,000, of all ages. If the "
            "file counts in thousands, set `total` to the number of people.",
            field="population",
        )
    if not readings.contacts:
        return by_age, find_country(file.country or "").contacts
    contacts = np.array([age_bands.merge_contacts(each.bands, each.contacts, by_age) for each in readings.contacts])
    if not (contacts.min() >= 0 and 0 < contacts.sum(axis=(0, 2)).max() <= 200):
        raise InputError(
            "contacts: these should be one person's contacts a day, from 0 to 200 in all. Check the files' units.",
            field="contacts",
        )
    return by_age, contacts


def _borrowed(file: DatasetFile, readings: Readings) -> list[str]:
    note = None if readings.contacts else find_country(file.country or "").filled_in.get("contacts")
    return [note] if note else []


def _doubts(file: DatasetFile, readings: Readings, daily: Counts, until: datetime.date) -> Iterator[str]:
    """What suggests that a file is not what it was taken for."""
    if readings.deaths.incomplete_from and readings.deaths.incomplete_from > until:
        readings = replace(readings, deaths=without_late_warning(readings.deaths))
    yield from (warning[:2000] for warning in readings.warnings[:12])
    if warning := other_country(readings.mobility, file.country):
        yield f"Mobility: {warning}"
    both = np.isfinite(daily.hospital) & np.isfinite(daily.deaths).any(axis=1)
    deaths, bed_days = np.nansum(daily.deaths[both]), daily.hospital[both].sum()
    if readings.hospital and not readings.hospital.warnings and 50 <= deaths > bed_days / FEWEST_BED_DAYS:
        yield (
            f"Hospital: there are only {bed_days / deaths:.1f} days in hospital for each death. Check that the counts "
            "are all the people in hospital on each day, and not admissions or intensive care alone."
        )


def _between(series: Daily, start: datetime.date, days: int) -> FloatArray:
    """(day, column) from `start`, NaN outside the series."""
    rows = np.arange(days) + (start - series.start).days
    inside = (rows >= 0) & (rows < len(series.values))
    return np.where(inside[:, None], series.values[rows.clip(0, len(series.values) - 1)], np.nan)


def _covers(series: Daily) -> str:
    return f"its file runs from {series.start} to {series.dates[-1]}"


def _check_counts(
    daily: Counts, population: float, readings: Readings, start: datetime.date, until: datetime.date
) -> None:
    deaths, period = daily.deaths, f"from {start} to {until}"
    observed, total = int(np.isfinite(deaths).any(axis=1).sum()), np.nansum(deaths)
    if observed < FEWEST_DAYS or total < FEWEST_DEATHS:
        raise InputError(
            f"deaths: a fit needs {FEWEST_DEATHS} deaths and {FEWEST_DAYS} observed days, but there are {total:,.0f} "
            f"deaths on {observed} days {period} ({_covers(readings.deaths)}). Check the dates and the column.",
            field="deaths",
        )
    if np.nansum(np.abs(deaths)) > 0.1 * population:
        raise InputError(
            f"deaths: there are {total:,.0f} among {population:,.0f} people. If these are running totals, set "
            "`cumulative = true`. Otherwise check the column and the country.",
            field="deaths",
        )
    if readings.hospital and np.isnan(daily.hospital).all():
        raise InputError(
            f"hospital: there are no counts {period} ({_covers(readings.hospital)}). Check the column, or leave the "
            "hospital counts out.",
            field="hospital",
        )
    if readings.hospital and not 0 <= np.nanmin(daily.hospital) <= np.nanmax(daily.hospital) <= 0.1 * population:
        raise InputError(
            f"hospital: the counts run from {np.nanmin(daily.hospital):,.0f} to {np.nanmax(daily.hospital):,.0f}, "
            f"among {population:,.0f} people. Choose the column of people who are in hospital on each day.",
            field="hospital",
        )


def _first_day(daily: Counts, start: datetime.date) -> tuple[int, list[str]]:
    """Days from `start` to the model's day 0, on which a few people are infected and hospitals are empty."""
    opening = _first_observed(daily)
    deaths, hospital = np.nansum(daily.deaths, axis=1), np.nan_to_num(daily.hospital)
    weeks = np.convolve(deaths[opening:], np.ones(7), mode="valid")
    if weeks[0] > UNDER_WAY * weeks.max() or hospital[opening : opening + 3].max() > UNDER_WAY * hospital.max():
        shift, why = opening - RUN_IN_DAYS, f"{RUN_IN_DAYS} days before the record, which opens in mid-epidemic"
        is_needed = not LEAD_DAYS <= opening <= LONGEST_LEAD
    else:
        shift, why = _onset(daily.deaths) - LEAD_DAYS, f"{LEAD_DAYS} days before the deaths begin"
        is_quiet = not deaths[: max(shift, 0)].any() and hospital[: max(shift, 1)].max() <= 0.01 * hospital.max()
        is_needed = is_quiet and shift + LEAD_DAYS > LONGEST_LEAD
    first = words.day(start + datetime.timedelta(shift), year=True)
    return (shift, [f"The model starts on {first}, {why}."]) if is_needed else (0, [])


def _first_observed(daily: Counts) -> int:
    return int(np.isfinite(daily.to_table()).any(axis=1).argmax())


def _most_infected(daily: Counts, population: FloatArray) -> float:
    """The prior's upper end for the people infected on day 0: larger if the record opens with many cases."""
    week = daily[_first_observed(daily) :][:7].map(np.nan_to_num)
    implied = max(INFECTED_PER_DAILY_DEATH * week.deaths.sum() / 7, INFECTED_PER_PATIENT * week.hospital[0])
    most = max(WIDE_PRIORS["Nin"][1], implied)
    return float(np.ceil(min(most, 0.5 * (population / FIRST_INFECTED_BY_AGE).min())))


def _mobility(
    file: DatasetFile, measured: Mobility, first: datetime.date, days: int, run_in: int
) -> tuple[FloatArray, list[str]]:
    last = first + datetime.timedelta(days - 1)
    early, late = (measured.start - first).days, (last - measured.dates[-1]).days
    was_normal = measured.start <= file.lockdown
    if late > HELD_DAYS or (early > HELD_DAYS + run_in and not was_normal):
        raise InputError(
            f"mobility: the fit runs from {first + datetime.timedelta(run_in)} to {last}, but "
            f"{_covers(measured)}. Change `start` or `until`, or add a file for the missing days.",
            field="mobility",
        )
    mobility = measured.values[np.clip(np.arange(days) - early, 0, len(measured.values) - 1)].copy()
    notes = []
    if early > 0:
        if was_normal:
            mobility[:early] = 1
        taken = "normal" if was_normal else "as on that day"
        notes.append(f"Mobility: before {words.day(measured.start, year=True)} it is taken to be {taken}.")
    if late > 0:
        notes.append(f"Mobility: after {words.day(measured.dates[-1], year=True)} it is taken to stay as on that day.")
    if not 0 <= mobility.min() <= mobility.max() <= MOST_MOBILITY:
        raise InputError(
            f"mobility: it runs from {mobility.min():g} to {mobility.max():g}. Give 1 for normal times.",
            field="mobility",
        )
    return mobility, notes


def _count_notes(daily: Counts, first: datetime.date, readings: Readings, labels: tuple[str, ...]) -> Iterator[str]:
    if len(labels) < len(readings.deaths.bands):
        yield f"Deaths: bands within one of the model's age groups were added up, leaving {words.listed(list(labels))}."
    if batches := [words.day(first + datetime.timedelta(day), year=True) for day in batch_days(daily)]:
        yield f"Deaths: a backlog or a revision on {words.listed(batches)} counts in the totals, but is not fitted."
    if (window := smoothing_window(without_batches(daily))) > 1:
        yield f"Deaths: the daily counts are small or lumpy, so the model is fitted to their {window}-day means."


def _warnings(daily: Counts, mobility: FloatArray, lockdown_day: int) -> Iterator[str]:
    if np.isnan(daily.hospital).all():
        yield (
            "This dataset has no hospital counts. The model's people in hospital, and so its chance of overfilling "
            "them, are little more than a guess."
        )
    if daily.deaths.shape[1] == 1:
        yield "These deaths have no ages, so the fit cannot tell which ages are at risk."
    if (unrecorded := int(np.isfinite(daily.deaths[::-1]).any(axis=1).argmax())) > 7:
        yield f"The last {unrecorded} days have no recorded deaths, so the plan starts from a forecast."
    never_closed = [SETTING_WORDS[name] for name, low in zip(SETTINGS, mobility.min(axis=0), strict=True) if low > 0.95]
    if never_closed:
        remedy = " If schools did close, give the dates and fit again." if mobility[:, 0].min() > 0.95 else ""
        yield f"In this data {words.listed(never_closed)} never closed, so no plan can close them.{remedy}"
    if _first_observed(daily) > lockdown_day + 7:
        yield (
            "The data begins after the lockdown, so it does not show how fast the epidemic spreads when places are "
            "open. Plans may reopen far too much. Start earlier if you can."
        )
    if len(daily) - lockdown_day <= RUN_IN_DAYS:
        yield "The data ends within three weeks of the lockdown, too soon for deaths to show how well it works."
    if len(daily) > LONG_DAYS:
        yield (
            f"This fit covers {len(daily):,} days. The model has no variants, vaccines or seasons, so a fit to the "
            "latest wave alone may be better."
        )
