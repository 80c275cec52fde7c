"""Which days each count covers: its own, its week, or all since the report before. Arrays start at the first report."""

from dataclasses import dataclass

import numpy as np

from model.core.result import FloatArray
from model.data.types import IntArray, Mask, single_days

WEEK = 7
LONGEST_WEEK = 10  # A holiday moves a weekly report by a few days.
FEW = 5  # events in a week, so that a week without any is no surprise


@dataclass(frozen=True, kw_only=True)
class Rhythm:
    """What a table's names say.

    Attributes:
        is_weekly: its rows are weeks.
        window: each value is the sum of so many days, however often it is given.
        is_mean: each value is a mean for one day.
    """

    is_weekly: bool = False
    window: int | None = None
    is_mean: bool = False


AS_FOUND = Rhythm()


def periods_of_totals(rises: FloatArray, reported: Mask) -> tuple[FloatArray, IntArray]:
    """A running total's rise covers all days since its last value. `rises` is (day, band)."""
    spans = np.zeros(len(rises), np.int64)
    spans[reported] = np.diff(np.flatnonzero(reported), prepend=-1)
    return np.where(reported[:, None], rises, np.nan), spans


def periods_of(sums: FloatArray, reported: Mask, has_row: Mask, rhythm: Rhythm) -> tuple[FloatArray, IntArray, Mask]:
    """The values, their spans, and the days that a later value covers.

    Args:
        sums: (day, band) events, 0 on days without a row and NaN where cells are empty.
        reported: (day,) those with a value.
    """
    days, values, spans = np.flatnonzero(reported), sums.copy(), single_days(sums)
    counts, steps = np.nansum(sums[days], axis=1), np.diff(days)
    if rhythm.window and _overlap(counts, steps, rhythm.window):
        return _apart(sums, days, rhythm.window)
    has_blanks = np.diff(np.cumsum(has_row & ~reported)[days]) > 0
    usual = _daily_level(counts, steps)
    is_weekly = _weekly_steps(days, counts, usual, has_blanks, rhythm.is_weekly or rhythm.window == WEEK)
    is_batch = _batches(steps, counts[1:], usual, has_blanks) & ~is_weekly
    for at in np.flatnonzero(is_weekly | is_batch).tolist():
        before, day = days[at : at + 2]
        values[before + 1 : day], spans[before + 1 : day + 1] = np.nan, 0
        spans[day] = 1 if rhythm.is_mean else steps[at]
        if is_weekly[at] and steps[at] > LONGEST_WEEK and not rhythm.is_mean:
            around = counts[[at, min(at + 2, len(days) - 1)] if at + 2 < len(days) else [at]].mean()
            usual_step = int(np.median(steps[is_weekly]))
            is_fortnightly = usual_step == steps[at] and is_weekly.sum() >= 3
            caught_up = around > FEW and counts[at + 1] >= max(1.6, 0.75 * steps[at] / WEEK) * around
            if rhythm.is_weekly or rhythm.window or not (is_fortnightly or caught_up):
                spans[day] = WEEK
                if not has_row[before + WEEK : day : WEEK].any() and min(counts[at : at + 2]) <= FEW:
                    empty = np.arange(day - WEEK, before + WEEK - 1, -WEEK)
                    values[empty], spans[empty] = 0, WEEK
    if not rhythm.is_mean and (is_weekly[0] if len(steps) else rhythm.is_weekly or rhythm.window == WEEK):
        spans[0] = min(spans[days[1]], 2 * WEEK) if len(steps) and steps[0] % WEEK == 0 else WEEK
    return values, spans, _covered(spans)


def _covered(spans: IntArray) -> Mask:
    covered = np.zeros(len(spans), bool)
    for day in np.flatnonzero(spans > 1).tolist():
        covered[max(day + 1 - spans[day], 0) : day] = True
    return covered


def _overlap(counts: FloatArray, steps: IntArray, window: int) -> bool:
    """Whether sums over `window` days are given more often than that, and not once with zeros between."""
    if not len(steps) or np.median(steps) >= window:
        return window > WEEK
    return bool(np.abs(np.diff(counts)).sum() <= 1.2 * np.abs(counts).sum())


def _apart(sums: FloatArray, days: IntArray, window: int) -> tuple[FloatArray, IntArray, Mask]:
    """From the last report back, those whose windows share no day."""
    spans, free = np.zeros(len(sums), np.int64), len(sums)
    for day in days[::-1].tolist():
        if day <= free:
            spans[day], free = window, day - window
    return np.where(spans[:, None] > 0, sums, np.nan), spans, _covered(spans)


def _daily_level(counts: FloatArray, steps: IntArray) -> FloatArray:
    """(step,) what the latest reports that covered one day lead one to expect, or NaN if there were too few."""
    single = np.flatnonzero(steps == 1) + 1
    sums = np.r_[0, np.cumsum(counts[single])]
    ends = np.searchsorted(single, np.arange(len(steps)), side="right")
    starts, earlier = np.maximum(ends - WEEK, 0), np.maximum(ends - 2 * WEEK, 0)
    latest, before = sums[ends] - sums[starts], sums[starts] - sums[earlier]
    # A decline goes on through the gap.
    decline = np.where(
        ends >= 2 * WEEK, np.clip(latest / np.maximum(before, 1), 0.4, 1) ** (steps / WEEK).clip(max=1), 1
    )
    return np.where(ends - starts >= 3, decline * latest / np.maximum(ends - starts, 1), np.nan)


def _weekly_steps(days: IntArray, counts: FloatArray, usual: FloatArray, has_blanks: Mask, is_named: bool) -> Mask:
    """(step,) those in a run of reports on the same one or two days of each week."""
    steps = np.diff(days)
    weekly = np.zeros(len(steps), bool)
    edges = np.flatnonzero(np.diff(np.r_[False, steps > 1, False]))
    for start, end in edges.reshape(-1, 2).tolist():
        run, is_whole = days[start : end + 1], end - start == len(steps)
        own = steps[start:end]
        a_week_on = int(np.isin(run + WEEK, run).sum())
        was_daily = start >= 2 * WEEK and (steps[start - 2 * WEEK : start] == 1).all()
        if is_whole and (own % WEEK == 0).all() and (is_named or a_week_on >= 2 or len(own) >= 3):
            weekly[:] = True
        elif a_week_on >= (1 if is_named else 2 if is_whole or was_daily or has_blanks[start] else 3):
            is_regular = np.mean(np.isin(run + WEEK, run) | np.isin(run - WEEK, run)) >= 0.7 and np.median(own) >= 3
            # Rare events leave gaps too. And a count as small as those before it is still one day's.
            is_sparse = not (is_named or has_blanks[start]) and counts[start:end].mean() < 2 and np.mean(own % WEEK) > 0
            is_one_day = usual[start] >= 10 and counts[start + 1] < usual[start] * min(2, (1 + own[0]) / 2)
            weekly[start:end] = is_regular and not is_sparse and (is_named or not is_one_day or not has_blanks[start])
    return weekly


def _batches(steps: IntArray, counts: FloatArray, usual: FloatArray, has_blanks: Mask) -> Mask:
    """(step,) gaps whose next count is about as large as the days before would make for the whole gap."""
    found = np.zeros(len(steps), bool)
    telling = (steps > 1) & (steps <= 2 * WEEK) & (has_blanks | (steps >= WEEK - 1))
    telling &= (usual >= 2) | ((steps == WEEK) & (usual > 0) & (counts >= FEW))
    for step in np.unique(steps[telling]).tolist():
        alike = telling & (steps == step)
        expected, total = usual[alike].sum(), counts[alike].sum()
        if step == WEEK:  # A gap of just a week is itself a sign.
            are_batches = total > 2 * expected
        else:
            is_enough = (alike.sum() >= 3 or step >= 3) and expected * (step - 1) >= 20
            are_batches = is_enough and total > 1.1 * np.sqrt(step) * expected
        found[alike] = (counts > usual)[alike] & are_batches
    return found
