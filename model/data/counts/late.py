"""Late reports: counts by date of event fall away towards the day of release, though the epidemic does not."""

import datetime
from dataclasses import replace

import numpy as np

from model.core.mentions import mention
from model.core.result import FloatArray
from model.data.types import FALLING_AWAY, Series

WEEK = 7
LONGEST_DELAY = 21  # days
COMPLETE = 0.9  # of what the trend would give
CAUSE = "as happens when the latest reports are still to come"


def with_incomplete_end(series: Series, day: int, sign: str, name: str) -> Series:
    """From the position `day`, as the clause `sign` shows. Of several signs, the one that begins first is kept."""
    last, first = (series.start + datetime.timedelta(each) for each in (day - 1, day))
    if series.incomplete_from and series.incomplete_from <= first:
        return series
    warning = (
        f"In {name}, {sign} from {first}, {CAUSE}. If so, the epidemic is not ending: stop at {last}, with "
        f"{mention('until', last)}."
    )
    series = replace(without_late_warning(series), incomplete_from=first, incomplete_sign=sign)
    return replace(series, notes=[*series.notes, warning], warnings=[*series.warnings, warning])


def with_late_warning(series: Series, name: str, *, by_event: bool) -> Series:
    day = first_incomplete(series, by_event=by_event)
    return series if day is None else with_incomplete_end(series, day, FALLING_AWAY, name)


def without_late_warning(series: Series) -> Series:
    """For a series whose incomplete days are not used."""
    notes, warnings = ([text for text in texts if CAUSE not in text] for texts in (series.notes, series.warnings))
    return replace(series, notes=notes, warnings=warnings)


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


def _expected(before: FloatArray, days: int) -> FloatArray:
    """The next `days`, from the same weekdays of the last two weeks `before`, and any decline between those weeks."""
    weeks = before[-2 * WEEK :].reshape(2, WEEK)
    older, newer = weeks[:, ~np.isnan(weeks).any(axis=0)].sum(axis=1) + 1
    growth = max(float(newer / older), 0.5)
    # The smaller of the two, as a backlog raises one day of one week.
    usual = np.nan_to_num(np.fmin(weeks[0] * growth, weeks[1]))
    usual = usual * min(1.25, newer / (usual.sum() + 1))
    return np.resize(usual, days) * min(growth, 1) ** (1 + np.arange(days) // WEEK)


def _falls_away(daily: FloatArray, by_event: bool) -> bool:
    expected, found = _expected(daily[:-WEEK], WEEK), daily[-WEEK:]
    telling = ~np.isnan(found) & (expected > 0.25 * expected.mean())
    expected, found = expected[telling], found[telling]
    if len(expected) < 3:
        return False
    # Each is for the last day, the last two days, and so on.
    sums = expected[::-1].cumsum()
    shares = found[::-1].cumsum() / sums
    if ((1 - shares) * np.sqrt(sums)).max() < 3.5 or shares[0] > (0.6 if by_event else 0.45):
        return False
    worst = _deepest_dip(daily[:-WEEK])
    is_unheard_of = shares[0] < (0.8 if by_event else 0.6) * worst
    if by_event:
        return bool(is_unheard_of or (shares[0] < 0.5 and shares[2] < 0.65))
    return bool((is_unheard_of and shares[2] < 0.8) or (worst > 0.15 and shares[0] < 0.3 and shares[2] < 0.5))


def _deepest_dip(daily: FloatArray) -> float:
    """The least that a day of the last six weeks had, as a share of the same weekdays before and after it."""
    recent = daily[-8 * WEEK :]
    if len(recent) <= 2 * WEEK:
        return 1.0
    around = np.minimum(recent[: -2 * WEEK], recent[2 * WEEK :])
    shares = (recent[WEEK:-WEEK] / np.maximum(around, 1))[around >= 10]
    return float(np.nanmin(np.r_[shares, 1.0]))


def _short_days(daily: FloatArray, by_event: bool) -> int:
    if len(daily) < 3 * WEEK or not _falls_away(daily, by_event):
        return 0
    for days in range(1, min(LONGEST_DELAY, len(daily) - 2 * WEEK - 2) + 1):
        # The tail is long enough once the two days before it are as the weeks before them would have it.
        start = len(daily) - days - 2
        found, expected = daily[start : start + 2], _expected(daily[:start], 2)
        if np.nansum(found) >= COMPLETE * expected[~np.isnan(found)].sum() > 0:
            return days + bool(found[1] < COMPLETE * expected[1])
    return WEEK


def _short_weeks(weekly: FloatArray, by_event: bool) -> int:
    """How many of the last weeks fall further below their trend than this series' weeks otherwise do."""
    logs = np.log(weekly.clip(min=0) + 1)
    surprises = np.abs(np.diff(logs[:-2], 2))[-12:]
    noise = 1.5 * float(np.median(surprises)) if len(surprises) >= 3 else 0.2
    least = max(-np.log(0.7 if by_event else 0.55), (2 if by_event else 3) * noise)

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
