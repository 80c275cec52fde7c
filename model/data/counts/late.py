"""Late reports: counts by date of event fall away towards the day of release, though the epidemic does not."""

import numpy as np

from model.core.result import FloatArray
from model.data.types import Series

WEEK = 7
LONGEST_DELAY = 21  # days
COMPLETE = 0.85  # of what the trend would give


def first_incomplete(series: Series, *, by_event: bool) -> int | None:
    """The position of the first day that looks incomplete. With `by_event`, names say that such days can be."""
    reports = np.flatnonzero(series.spans)
    if len(reports) < 4:
        return None
    if (series.spans[reports[-4:]] >= WEEK - 2).all():
        weeks = reports[series.spans[reports] >= WEEK - 2]
        short = _short_weeks(np.nansum(series.values[weeks], axis=1) * WEEK / series.spans[weeks], by_event)
        return int(weeks[-short] + 1 - series.spans[weeks[-short]]) if short else None
    values = series.spread().values[: reports[-1] + 1]
    daily = np.where(np.isnan(values).all(axis=1), np.nan, np.nansum(values, axis=1).clip(min=0))
    short = _short_days(daily, by_event)
    return len(daily) - short if short else None


def _expected(before: FloatArray, days: int, most_growth: float) -> FloatArray:
    """The next `days`, from the same weekdays of the last two weeks `before`, and the trend between those weeks."""
    weeks = before[-2 * WEEK :].reshape(2, WEEK)
    seen = ~np.isnan(weeks).any(axis=0)
    older, newer = weeks[:, seen].sum(axis=1) + 1
    growth = float(np.clip(newer / older, 0.5, most_growth))
    # The smaller of the two, as a backlog raises one day of one week.
    usual = np.fmin(weeks[0] * max(newer / older, 0.5), weeks[1])
    usual = np.nan_to_num(usual) * min(1.25, newer / (np.nansum(usual) + 1))
    return np.resize(usual, days) * growth ** (1 + np.arange(days) // WEEK)


def _shortfall(daily: FloatArray) -> tuple[float, float, float]:
    """The share of the expected count that the last day has; the same for the last three; and their expected sum."""
    expected, found = _expected(daily[:-WEEK], WEEK, 1.0), daily[-WEEK:]
    telling = ~np.isnan(found) & (expected > 0.25 * expected.mean())
    expected, found = expected[telling][-3:], found[telling][-3:]
    if len(expected) < 3:
        return 1.0, 1.0, 0.0
    return float(found[-1] / expected[-1]), float(found.sum() / expected.sum()), float(expected.sum())


def _short_days(daily: FloatArray, by_event: bool) -> int:
    if len(daily) < 3 * WEEK:
        return 0
    last, lately, expected = _shortfall(daily)
    beyond_chance = (1 - lately) * np.sqrt(expected) >= 3.5
    if not (beyond_chance and (last < 0.5 and lately < 0.75 if by_event else last < 0.3 and lately < 0.5)):
        return 0
    if not by_event and not _is_steady(daily[:-WEEK]):
        return 0
    for days in range(1, min(LONGEST_DELAY, len(daily) - 2 * WEEK - 1) + 1):
        # The tail is long enough once the two days before it are as the weeks before them would have it.
        start = len(daily) - days - 2
        if start < 2 * WEEK:
            break
        found = daily[start : start + 2]
        expected_then = _expected(daily[:start], 2, 1.0)[~np.isnan(found)].sum()
        if expected_then > 0 and np.nansum(found) >= COMPLETE * expected_then:
            return days + bool(found[1] < COMPLETE * _expected(daily[:start], 2, 1.0)[1])
    return min(days, WEEK)


def _is_steady(daily: FloatArray) -> bool:
    """Whether no recent day went without a report, and so another may have by chance."""
    recent = daily[-4 * WEEK :]
    recent = recent[~np.isnan(recent)]
    around = np.convolve(recent, np.ones(WEEK) / WEEK, "same") if len(recent) >= WEEK else recent
    return not ((recent < 0.1 * around) & (around >= 5)).any()


def _short_weeks(weekly: FloatArray, by_event: bool) -> int:
    """How many of the last weeks fall further below their trend than this series' weeks otherwise do."""
    logs = np.log(weekly.clip(min=0) + 1)
    surprises = np.abs(np.diff(logs[:-2], 2))[-12:]
    noise = 1.5 * float(np.median(surprises)) if len(surprises) >= 3 else 0.2
    least = max(-np.log(0.6 if by_event else 0.45), (3 if by_event else 4) * noise)

    def falls(weeks: int) -> FloatArray:
        before = logs[:-weeks]
        trend = min(before[-1] - before[-2], (before[-1] - before[-3]) / 2 if len(before) > 2 else 0, 0)
        expected = min(before[-1], before[-2] + 0.7) + trend * np.arange(1, weeks + 1)
        gaps: FloatArray = expected - logs[-weeks:]
        return np.where(gaps * np.exp(expected / 2) >= 4, gaps, 0)

    if falls(1)[0] < least and not (len(logs) > 4 and falls(2)[0] > 0.2 and falls(2)[1] > 2 * least):
        return 0
    short = 1
    while short < 3 and len(logs) - short > 3 and falls(short + 1)[0] > max(0.2, noise):
        short += 1
    return short
