"""Fitting a user's dataset: every calibration, each with one backtest."""

import datetime
from dataclasses import replace
from typing import Any, cast

import numpy as np

from model.core.context import Context
from model.mobility.datasets.dataset import Dataset
from model.mobility.datasets.smoothing import smoothed
from model.mobility.datasets.storage import CALIBRATION_NAMES
from model.mobility.inference import backtest
from model.mobility.inference.abc_smc import Sampler, calibrate
from model.mobility.inference.goodness_of_fit import goodness_of
from model.mobility.inference.trust import poor_backtest
from model.mobility.results import TrackRecord
from model.mobility.scenario import CALIBRATIONS

SAMPLER = Sampler(particles=500, runs=2, kept_per_run=400)
BACKTEST_DEATHS = 100  # Fewer would test the forecast against chance.


def fit(dataset: Dataset, seed: int, context: Context) -> Dataset:
    if dataset.daily is None:
        raise ValueError("Only a dataset with its daily counts can be fitted.")
    observed, until = smoothed(dataset.daily), backtest_date(dataset)
    checker = replace(SAMPLER, runs=1)
    posteriors, backtests = {}, []
    for name, part in zip(CALIBRATION_NAMES, context.split([1] * len(CALIBRATION_NAMES)), strict=True):
        fitting, checking = part.split([SAMPLER.runs, 0.7 if until else 0])
        label = CALIBRATIONS[name].lower()
        posteriors[str(name)] = calibrate(dataset, observed, name, SAMPLER, seed, _called(f"Fitting, {label}", fitting))
        if until:
            checking = _called(f"Backtesting, {label}", checking)
            backtests.append(backtest.backtest(dataset, until, name, checking, sampler=checker))
    return replace(dataset, posteriors=posteriors, backtests=tuple(backtests))


def _called(stage: str, context: Context) -> Context:
    return replace(context, report=lambda _, fraction: context.report(stage, fraction))


def backtest_date(dataset: Dataset) -> datetime.date | None:
    """The latest date after which enough deaths are recorded to test a forecast."""
    first, last = backtest.allowed_dates(dataset)
    dates = [last - datetime.timedelta(days) for days in range((last - first).days + 1)]
    deaths = [backtest.deaths_after(dataset, date) for date in dates]
    enough = max(min(BACKTEST_DEATHS, max(deaths, default=0) / 2), 1)
    return next((date for date, count in zip(dates, deaths, strict=True) if count >= enough), None)


def report(dataset: Dataset, calibration: str = "balanced") -> dict[str, Any]:
    """The fit beside the record, over the observed days."""
    agreement = goodness_of(dataset, calibration)
    record = backtest.track_record(dataset.backtests, calibration)
    backtests = cast(TrackRecord, record.to_dict()) if record else None

    def figures(deaths: Any, peak: float | None) -> dict[str, Any]:
        return {
            "deaths": round(float(np.sum(deaths)), 2),
            "peak_hospital": None if peak is None else round(peak, 2),
            "deaths_by_age": dict(zip(agreement.labels, deaths.round(2).tolist(), strict=True)),
        }

    return {
        "name": dataset.place,
        "start": dataset.start.isoformat(),
        "until": dataset.until.isoformat(),
        "calibration": calibration,
        "observed": figures(agreement.recorded_deaths, agreement.recorded_peak),
        "fitted": figures(agreement.fitted_deaths, agreement.fitted_peak),
        "fitted_ranges": agreement.fitted_ranges,
        "error": {"deaths": agreement.deaths_error, "hospital": agreement.hospital_error},
        "poor_fit": agreement.warning,
        "poor_backtest": poor_backtest(backtests),
        "backtest": backtests,
        "warnings": list(dataset.notes),
        "notes": list(dataset.reading),
    }
