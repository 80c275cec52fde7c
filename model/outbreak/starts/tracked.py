"""A start from any week of a user's tracked dataset."""

import datetime
import hashlib
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from model.core.errors import InputError
from model.outbreak.behaviour.care import Care
from model.outbreak.datasets.storage import TrackedDataset
from model.outbreak.diseases.description import described
from model.outbreak.forecasting.scores import MEDIAN
from model.outbreak.forecasting.tracker import track
from model.outbreak.kinds import RecordedOutbreak
from model.outbreak.observations.record import Record
from model.outbreak.observations.weeks import Weeks, in_weeks, weekly_mobility
from model.outbreak.seasons.assessment import assess
from model.outbreak.seasons.standing import Standing
from model.outbreak.seasons.usual import NEW_WAVE
from model.outbreak.seasons.verdict import COVID_SETTLED
from model.outbreak.starts.lately import with_orders
from model.outbreak.starts.start import Gaussian, RecordedWeeks, Start, signal_of
from model.outbreak.tracking.checks import check_date
from model.outbreak.tracking.ensemble import Ensemble

COVID_AS_PUBLISHED = datetime.date(2020, 1, 1), COVID_SETTLED  # Its figures per infection are those of these years.


@lru_cache(maxsize=16)
def tracked_start(content: bytes, outbreak: RecordedOutbreak) -> Start:
    """`content` is the stored dataset."""
    dataset, date, seed = TrackedDataset.from_bytes(content), outbreak.date, outbreak.seed
    whole = _overruled(dataset.record, outbreak)
    if date:
        check_date(whole, date, "date")
    known = whole.as_of(date) if date and date < whole.until else whole
    tracking = track(
        with_orders(known.as_of(known.until), outbreak.lately) if outbreak.lately else known, seed=dataset.seed
    )
    weeks, latest = tracking.weeks, tracking.latest
    _check_severity(weeks)
    found = assess(weeks, latest, dataset.seed)
    ensemble = found.second or replace(latest, members=Gaussian.of(latest).members(seed))
    counts, (mobility, is_known) = weeks.of_people(weeks.recorded)[weeks.first :], weekly_mobility(weeks.record)
    signal, last_counts = signal_of(weeks, tracking.fitted[-2:, :, MEDIAN])
    return Start(
        name=dataset.name or whole.country.name,
        label=f"{hashlib.sha256(ensemble.members.tobytes()).hexdigest()[:16]}/{seed}",
        ensemble=replace(ensemble, seed=seed),
        signal=signal,
        last_counts=last_counts,
        standing=found.standing,
        past=RecordedWeeks(first=weeks.dates[0], counts=counts, mobility=mobility[-len(counts) :]),
        followed=_what_followed(whole, latest.date),
        scorecard=tracking.scorecard,
        has_mobility=bool(len(known.mobility) and is_known[-4:].any()),
        has_seasons=found.has_seasons,
        care=_care(found.standing, ensemble, len(weeks.dates)),
        notes=[*found.notes, *tracking.notes, *(note for note in dataset.notes if note["level"] == "warning")],
    )


def _care(standing: Standing, ensemble: Ensemble, weeks: int) -> Care:
    """A first wave's clock starts with its record, whatever the calendar says."""
    if not standing["settled"]:
        return Care(weeks=weeks, is_cautious=True) if standing["first_wave"] else Care()
    disease, country = ensemble.parameters.disease, ensemble.parameters.country
    infections = disease.infections_by_age(country)
    deaths = (standing["season"]["usual_peak"] or 0) * (infections @ disease.fatal) / (infections @ disease.admitted)
    return Care(familiar_deaths=float(1e6 * NEW_WAVE * deaths / country.people))


def _overruled(record: Record, outbreak: RecordedOutbreak) -> Record:
    chosen: dict[str, Any] = {"settled": outbreak.settled, "first_wave": outbreak.first_wave}
    disease = described(record.disease, record.country, outbreak.disease)
    return replace(record, disease=disease, **{key: it for key, it in chosen.items() if it is not None})


def _check_severity(weeks: Weeks) -> None:
    """A plan weighs deaths and beds, so something must say how many there are."""
    disease = weeks.record.disease
    if not weeks.counted:
        raise InputError(
            "dataset: a share or an index does not say how many people are ill, so it gives a forecast and R, but no "
            "plan. Track it beside a count of admissions, patients or deaths, or give a rate's `per`.",
            field="dataset",
        )
    is_as_published = disease.name == "covid-19" and COVID_AS_PUBLISHED[0] <= weeks.until < COVID_AS_PUBLISHED[1]
    if weeks.counted == ["cases"] and not (disease.is_per_case or is_as_published):
        raise InputError(
            "disease.deaths_per_case: cases alone do not say how severe the disease is, so there is no plan. Give "
            "`disease.deaths_per_case` or `disease.admissions_per_case`, or track admissions or deaths too.",
            field="disease.deaths_per_case",
            kind="missing",
        )


def _what_followed(whole: Record, date: datetime.date) -> RecordedWeeks | None:
    """In weeks that begin the day after `date`. Mobility is NaN once its record has ended."""
    count = (whole.until - date).days // 7
    if count < 1:
        return None
    # One more week than is wanted, so that a report which straddles the last one is read.
    aligned = replace(whole, until=date + datetime.timedelta(weeks=count + 1))
    mobility, is_known = (part[-count - 1 : -1] for part in weekly_mobility(aligned))
    goes_on = np.logical_or.accumulate(is_known[::-1])[::-1]
    weeks = in_weeks(aligned)
    return RecordedWeeks(
        first=date + datetime.timedelta(weeks=1),
        counts=weeks.of_people(weeks.recorded)[-count - 1 : -1],
        mobility=np.where(goes_on[:, None], mobility, np.nan),
    )
