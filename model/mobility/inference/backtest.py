"""Fitting to an earlier date, and scoring the forecast against what followed."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from model.core import words
from model.core.context import Context
from model.core.errors import InputError
from model.core.result import band, to_list
from model.mobility.datasets.dataset import Dataset, Posterior
from model.mobility.datasets.smoothing import smoothed
from model.mobility.datasets.storage import FORECAST_DAYS, Backtest, Calibration
from model.mobility.dynamics.counts import Counts
from model.mobility.inference.abc_smc import Sampler, calibrate
from model.mobility.inference.goodness_of_fit import replay

SAMPLER = Sampler(particles=500, runs=3)
SEED = 2020
FEWEST_DAYS = 21
DAYS_OF_LOCKDOWN = 7  # Before these have passed, the data says nothing of how it works.
MEANS_LAG = 3  # A centred 7-day mean has seen this many days ahead.


def allowed_dates(dataset: Dataset) -> tuple[datetime.date, datetime.date]:
    """The first and last date to which a backtest may be fitted. The first is the later if there is none."""
    first_seen = int(np.isfinite(dataset.recorded.deaths).any(axis=1).argmax()) - MEANS_LAG
    first = max(first_seen + FEWEST_DAYS - 1, dataset.society.lockdown_day + DAYS_OF_LOCKDOWN)
    last = dataset.days - 1 - FORECAST_DAYS - (MEANS_LAG if dataset.daily is None else 0)
    return dataset.start + datetime.timedelta(first), dataset.start + datetime.timedelta(last)


def check_date(dataset: Dataset, until: datetime.date) -> None:
    first, last = allowed_dates(dataset)
    needs = f"{FEWEST_DAYS} days of data and a week of lockdown to fit, and {FORECAST_DAYS} more days to check"
    if first > last:
        raise InputError(f"until: this dataset is too short for a backtest, which needs {needs}.", field="until")
    if not first <= until <= last:
        raise InputError(f"until: should be from {first} to {last}, because a backtest needs {needs}.", field="until")
    if deaths_after(dataset, until) < 1:
        raise InputError(
            f"until: no deaths are recorded in the {FORECAST_DAYS} days after {until}, so there is nothing to "
            "compare a forecast with. Choose another date.",
            field="until",
        )


def deaths_after(dataset: Dataset, until: datetime.date) -> float:
    return float(np.nansum(dataset.observed.deaths[_window(dataset, until)]))


def refit(
    dataset: Dataset, until: datetime.date, calibration: str, sampler: Sampler, context: Context, *, smooth: bool = True
) -> Posterior:
    """The fit that could have been made on `until`, from no later count."""
    days = (until - dataset.start).days + 1
    if dataset.daily is None:
        known = dataset.recorded[: days - MEANS_LAG]
    else:
        known = smoothed(dataset.daily[:days]) if smooth else dataset.daily[:days]
    return calibrate(dataset, known, calibration, sampler, SEED, context)


def backtest(
    dataset: Dataset, until: datetime.date, calibration: Calibration, context: Context,
    *, sampler: Sampler = SAMPLER, daily: Counts | None = None,
) -> Backtest:  # fmt: skip
    """The forecast is given the mobility that followed. `daily` are a built-in dataset's own counts."""
    if daily is not None:
        dataset = replace(dataset, daily=daily)
    check_date(dataset, until)
    posterior = refit(dataset, until, calibration, sampler, context, smooth=daily is None)
    window = _window(dataset, until)
    forecast = replay(dataset, posterior, window.stop)[window].map(lambda counts: np.maximum(counts, 0))
    recorded = dataset.observed[window]
    totals = forecast.deaths[~np.isnan(recorded.deaths)].sum(axis=0)
    low, median, high = to_list(np.quantile(totals, (0.05, 0.5, 0.95)))
    occupied = recorded.hospital > 0
    errors = np.abs(np.median(forecast.hospital, axis=1)[occupied] / recorded.hospital[occupied] - 1)
    deaths, hospital = band(forecast.deaths.sum(axis=1)), band(forecast.hospital)
    return Backtest(
        calibration=calibration,
        until=until.isoformat(),
        deaths={"median": deaths["median"], "low": deaths["low"], "high": deaths["high"]},
        hospital={"median": hospital["median"], "low": hospital["low"], "high": hospital["high"]},
        forecast_deaths=(low, median, high),
        recorded_deaths=round(deaths_after(dataset, until), 3),
        hospital_error=round(float(errors.mean()), 6) if occupied.any() else None,
    )


def _window(dataset: Dataset, until: datetime.date) -> slice:
    first = (until - dataset.start).days + 1
    return slice(first, first + FORECAST_DAYS)


@dataclass(frozen=True, kw_only=True)
class TrackRecord:
    """Several backtests in brief. `typical_error` is exp(mean |ln(forecast / recorded deaths)|)."""

    count: int
    typical_error: float
    too_high: int
    bands_held: int
    hospital_error: float | None

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"sentence": self.sentence}

    @property
    def sentence(self) -> str:
        if self.count == 1:
            tested, error = "In one backtest", f"{'too high' if self.too_high else 'too low'} by"
            held = "held" if self.bands_held else "missed"
        else:
            tested, held = f"In {self.count} backtests", f"held in {self.bands_held or 'none'}"
            error = f"typically {({0: 'too low', self.count: 'too high'}).get(self.too_high, 'out')} by"
        size = f"a factor of {words.about(self.typical_error)}"
        if self.typical_error < 1.1:
            error, size = "within", "10%"
        return f"{tested}, this model's 28-day forecast of deaths was {error} {size}, and its 90% range {held}."


def track_record(backtests: Sequence[Backtest], calibration: str) -> TrackRecord | None:
    chosen = [each for each in backtests if each.calibration == calibration]
    if not chosen:
        return None
    ratios = np.maximum([each.death_ratio for each in chosen], 1e-6)
    hospital = [each.hospital_error for each in chosen if each.hospital_error is not None]
    return TrackRecord(
        count=len(chosen),
        typical_error=float(np.exp(np.abs(np.log(ratios)).mean())),
        too_high=int((ratios > 1).sum()),
        bands_held=sum(each.band_held for each in chosen),
        hospital_error=float(np.mean(hospital)) if hospital else None,
    )
