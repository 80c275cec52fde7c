"""Recorded counts (day, series), made steady enough to show and to fit. NaN is a day that was not observed."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from model.result import FloatArray

WINDOWS = (1, 7, 15)
ACCEPTED_LOSS = 0.05


def running_means(daily: FloatArray, window: int = 7) -> FloatArray:
    """Centred means of the observed days in each window, at the days that were observed themselves.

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


def steadying_window(daily: FloatArray) -> int:
    """The days over which deaths must be averaged before they can be fitted.

    A curve fitted to square roots runs below lumpy counts: deaths reported on weekdays only, or one every few days.
    This is the shortest window that costs such a curve under 5% of the deaths.
    """
    deaths = daily[:, :-1]
    usable = [window for window in WINDOWS if window == 1 or 3 * window <= len(deaths)]
    for window in usable:
        counts = np.maximum(running_means(deaths, window), 0)
        curve, truth = (running_means(values, 2 * window + 5) for values in (np.sqrt(counts), counts))
        if np.nansum(curve**2) >= (1 - ACCEPTED_LOSS) * np.nansum(truth):
            return window
    return usable[-1]


def steadied(daily: FloatArray) -> FloatArray:
    """What the model is fitted to: deaths averaged as far as they need, and people in hospital as they are."""
    return np.column_stack([running_means(daily[:, :-1], steadying_window(daily)), daily[:, -1]])
