"""What a fit says about the days that were recorded, and how far that is from the record."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from model.core import words
from model.core.result import FloatArray, interval, to_list, with_gaps
from model.mobility.datasets.dataset import Dataset, Posterior
from model.mobility.dynamics.counts import Counts
from model.mobility.dynamics.simulator import Ensemble
from model.mobility.scenario import SETTINGS

POOR_ERROR = 0.3
POOR_BAND_RATIO = 1.5
NOTABLE_BAND_SHARE = 0.1
NOTABLE_BAND_DEATHS = 30


def daily_record(dataset: Dataset) -> dict[str, Any]:
    """7-day means, with None where there are none, and the mobility."""
    return {
        "date": dataset.dates(0, dataset.days),
        "hospital": with_gaps(dataset.recorded.hospital),
        "deaths": with_gaps(dataset.recorded.deaths.sum(axis=1)),
        **dict(zip(SETTINGS, to_list(dataset.mobility.T), strict=True)),
    }


def replay(dataset: Dataset, posterior: Posterior, days: int) -> Counts:
    """Each sample's counts from day 0, under the recorded mobility."""
    outbreak = Ensemble.at_outbreak(dataset.society, posterior.samples, posterior.names)
    paths = outbreak.simulate(dataset.mobility[: days - 1])
    counts = Counts(deaths=dataset.bands.shares @ paths.deaths_by_age.transpose(1, 0, 2), hospital=paths.hospital)
    return counts.map(lambda table: np.pad(table, ((1, 0), (0, 0), (0, 0))))


@dataclass(frozen=True, kw_only=True)
class GoodnessOfFit:
    """A fit beside the record, over the observed days alone.

    Attributes:
        recorded_deaths, fitted_deaths: (band) totals, the fitted ones as means of the samples.
        deaths_error, hospital_error: the median fit's absolute differences from the 7-day means, as a share of their
            sum. Differences that chance alone gives to small counts are left out.
        recorded_peak, fitted_peak: people in hospital. With no record, the fitted peak is that of all days.
        fitted_ranges: 90% intervals of the total `deaths` and of `peak_hospital`.
    """

    labels: tuple[str, ...]
    recorded_deaths: FloatArray
    fitted_deaths: FloatArray
    recorded_peak: float | None
    fitted_peak: float
    fitted_ranges: dict[str, tuple[float, float]]
    deaths_error: float
    hospital_error: float | None

    @property
    def faults(self) -> list[str]:
        errors = {"daily deaths": self.deaths_error, "people in hospital": self.hospital_error or 0}
        found = [f"{name} by {error:.0%} on average" for name, error in errors.items() if error > POOR_ERROR]
        notable = max(NOTABLE_BAND_SHARE * self.recorded_deaths.sum(), NOTABLE_BAND_DEATHS)
        for label, recorded, fitted in zip(self.labels, self.recorded_deaths, self.fitted_deaths, strict=True):
            larger, smaller = max(recorded, fitted), min(recorded, fitted)
            if larger > max(notable, POOR_BAND_RATIO * smaller):
                which = f"deaths at ages {label}" if len(self.labels) > 1 else "total deaths"
                found.append(f"{which} ({words.people(fitted)} against {words.people(recorded)})")
        return found

    @property
    def warning(self) -> str | None:
        if not self.faults:
            return None
        return f"This is a poor fit, so do not rely on plans made with it. It misses {words.listed(self.faults[:3])}."


@lru_cache(maxsize=32)
def goodness_of(dataset: Dataset, calibration: str) -> GoodnessOfFit:
    fitted = replay(dataset, dataset.posterior(calibration), dataset.days)
    record, means = dataset.observed, dataset.recorded
    deaths = np.einsum("dbs,db->ds", fitted.deaths, np.isfinite(means.deaths).astype(float))
    totals = np.einsum("dbs,db->bs", fitted.deaths, np.isfinite(record.deaths).astype(float))
    has_hospital, days = np.isfinite(record.hospital).any(), np.isfinite(means.hospital)
    peaks = fitted.hospital[np.isfinite(record.hospital) | ~has_hospital].max(axis=0)
    return GoodnessOfFit(
        labels=dataset.bands.labels,
        recorded_deaths=np.nansum(record.deaths, axis=0),
        fitted_deaths=totals.mean(axis=1),
        recorded_peak=float(np.nanmax(record.hospital)) if has_hospital else None,
        fitted_peak=float(peaks.mean()),
        fitted_ranges={"deaths": interval(totals.sum(axis=0)), "peak_hospital": interval(peaks)},
        deaths_error=_error(np.median(deaths, axis=1), np.nansum(means.deaths, axis=1), averaged=7),
        hospital_error=_error(np.median(fitted.hospital[days], axis=1), means.hospital[days]) if days.any() else None,
    )


def _error(fitted: FloatArray, recorded: FloatArray, averaged: int = 1) -> float:
    """A Poisson count, averaged over some days, lies about 0.8 standard deviations from its mean."""
    by_chance = 0.8 * np.sqrt(np.maximum(np.minimum(fitted, recorded), 0) / averaged).sum()
    return float(max(np.abs(fitted - recorded).sum() - by_chance, 0) / max(recorded.sum(), 1))
