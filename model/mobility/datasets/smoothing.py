"""Recorded counts, smoothed enough to show and to fit. NaN is a day that was not observed."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from model.core.result import FloatArray
from model.mobility.dynamics.counts import Counts

WINDOWS = (1, 7, 15)
ACCEPTED_LOSS = 0.03
NEIGHBOURS = 14  # days on either side
SMALLEST_BATCH = 20


def running_means(daily: FloatArray, window: int = 7) -> FloatArray:
    """Centred means (day, series) of the observed days in each window, at the days that were observed themselves.

    The ends of each series, where the window would be lopsided, are NaN.
    """
    reach = window // 2
    seen = ~np.isnan(daily)
    sums, counts = (
        sliding_window_view(np.pad(values, ((reach, reach), (0, 0))), window, axis=0).sum(axis=2)
        for values in (np.nan_to_num(daily), seen.astype(float))
    )
    days = np.arange(len(daily))[:, None]
    first, last = seen.argmax(axis=0), len(daily) - 1 - seen[::-1].argmax(axis=0)
    return np.where(seen & (days >= first + reach) & (days <= last - reach), sums / np.maximum(counts, 1), np.nan)


def batch_days(daily: Counts) -> list[int]:
    """Days whose deaths dwarf those of the weeks around them, up or down: backlogs and revisions, not that day's."""
    deaths = np.nansum(daily.deaths, axis=1)
    around = sliding_window_view(np.pad(deaths.clip(min=0), NEIGHBOURS), 2 * NEIGHBOURS + 1)
    largest = np.maximum(np.delete(around, NEIGHBOURS, axis=1).max(axis=1), SMALLEST_BATCH)
    is_settled = np.arange(len(deaths)) < len(deaths) - 7  # The latest weekly report may be real growth.
    return [int(day) for day in np.flatnonzero(((deaths > 3 * largest) & is_settled) | (deaths < -largest))]


def without_batches(daily: Counts) -> Counts:
    deaths = daily.deaths.copy()
    deaths[batch_days(daily)] = np.nan
    return replace(daily, deaths=deaths)


def smoothing_window(daily: Counts) -> int:
    """The days over which deaths must be averaged before they can be fitted.

    A curve fitted to square roots runs below lumpy counts: deaths reported on weekdays only, or one every few days.
    This is the shortest window that costs such a curve under 3% of the deaths.
    """
    deaths = daily.deaths
    usable = [window for window in WINDOWS if window == 1 or 3 * window <= len(deaths)]
    for window in usable:
        roots = np.sqrt(np.maximum(running_means(deaths, window), 0))
        # What is lost is the roots' variance. Second differences measure it without the epidemic's own rise and fall.
        jitter = roots[window:-window] - (roots[: -2 * window] + roots[2 * window :]) / 2
        if np.nansum(jitter**2) / 1.5 <= ACCEPTED_LOSS * np.nansum(roots**2):
            return window
    return usable[-1]


def smoothed(daily: Counts) -> Counts:
    """What the model is fitted to: deaths averaged as far as they need, and people in hospital as they are."""
    counts = without_batches(daily)
    return replace(counts, deaths=running_means(counts.deaths, smoothing_window(counts)))
