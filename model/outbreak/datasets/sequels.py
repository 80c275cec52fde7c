"""Continuing one stored series with a download, so that the two give what one file of them both would."""

import datetime
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from model.core import words
from model.core.errors import InputError
from model.core.notes import Note, warning
from model.core.result import FloatArray
from model.data.counts.late import with_late_warning, without_late_warning
from model.data.types import ALL_AGES, FALLING_AWAY, IntArray, Series
from model.outbreak.datasets.building import shifted
from model.outbreak.datasets.storage import MOST_DAYS
from model.outbreak.observations.record import Counts
from model.outbreak.observations.targets import DAYS, LABELS
from model.outbreak.observations.units import Unit

REVISED, ANOTHER_SERIES = 1.15, 2.0  # factors between the two downloads' totals, over the reports that they share
# The share of the counts that would have to move to other weeks. On the CDC's admissions by state, 5 of 4,592 weekly
# revisions passed it, and over nine in ten of the pairs of states whose totals were within `ANOTHER_SERIES`.
ANOTHER_SHAPE = 0.08
UNSETTLED_WEEKS, FEWEST_SETTLED_WEEKS = 3, 4
JUMP = 4.0  # a factor from one week to the next, where no report is shared
FEWEST_TO_COMPARE = 100  # people
USUAL_WEEKS = 3  # A weekday with a report in each of so many weeks is expected to have one.
OTHERWISE = "Check that it is for the same place. If it is, track it by itself."


def as_series(counts: Counts, start: datetime.date) -> Series:
    """As the reader would give it."""
    values = np.column_stack([it for it in (counts.values, counts.imported) if it is not None])
    spans = np.where(np.isnan(counts.values), 0, 1 if counts.spans is None else counts.spans)
    return Series(start=start, values=values, spans=spans, bands=[ALL_AGES], notes=[])


def replaces_all(stored: Series, added: Series) -> bool:
    if not (stored.spans.any() and added.spans.any()):
        return not stored.spans.any()
    return (added.start - stored.start).days + _reports(added)[0] <= _reports(stored)[0]


def continued(name: str, stored: Series, added: Series, unit: Unit, total: float | None) -> tuple[Series, list[Note]]:
    """The download's figures replace the stored ones from its first day. `total` is the last stored running total.

    Raises InputError if days would be left out, or if the download seems to be of something else.
    """
    if not stored.spans.any():
        return added, []
    start, end = min(stored.start, added.start), max(stored.end, added.end)
    if (end - start).days >= MOST_DAYS:
        raise InputError(f"With this download the counts would run from {start} to {end}. Check its dates.")
    shape = (end - start).days + 1, max(it.values.shape[1] for it in (stored, added))
    old, new = _placed(stored, start, shape), _placed(added, start, shape)
    is_sampled = name == "hospital" or not unit.is_counted
    if added.last_total is not None:
        _difference_first_total(old, new, (added.start - start).days, total if shape[1] == 1 else None)
    elif not is_sampled:
        _follow_rhythm(old, new)
    first = _first_day(new) if new.spans.any() else shape[0]
    if first > _reports(old)[-1] + 1 and not (is_sampled and first < shape[0] and _is_usual_gap(old, first)):
        raise _gap(name, old, needs_last_day=added.last_total is not None)
    notes = list(_comparison(name, old, new, unit))
    new.values[:first], new.spans[:first] = old.values[:first], old.spans[:first]
    return _judged_again(new, LABELS[name]), notes


def _reports(series: Series) -> IntArray:
    return np.flatnonzero(series.spans)


def _first_day(series: Series) -> int:
    first = _reports(series)[0]
    return max(int(first + 1 - series.spans[first]), 0)


def _placed(series: Series, start: datetime.date, shape: tuple[int, int]) -> Series:
    """A copy with `shape` (day, column) from `start`. Where only the other has imported cases, it has none."""
    offset, values = (series.start - start).days, series.values
    values = values if values.shape[1] == shape[1] else np.hstack([values, 0 * values])
    spans = np.nan_to_num(shifted(series.spans.astype(float), offset, shape[0])).astype(np.int64)
    return replace(series, start=start, values=shifted(values, offset, shape[0]), spans=spans)


def _difference_first_total(old: Series, new: Series, day: int, total: float | None) -> None:
    """Alone, a download's first running total, on `day`, gives no count. After the dataset's last, it does."""
    if day <= _reports(old)[0]:
        return
    new.values[day], new.spans[day] = np.nan, 0
    last = _reports(old)[-1]
    if day <= last:
        new.values[day], new.spans[day] = old.values[day], old.spans[day]
    elif total is not None and new.last_total is not None and _is_usual_gap(old, day):
        new.values[day], new.spans[day] = round(new.last_total - np.nansum(new.values) - total, 9), day - last


def _follow_rhythm(old: Series, new: Series) -> None:
    """A download of a week or two cannot show by itself which days its reports cover, but the stored ones do."""
    last, reports = _reports(old)[-1], _reports(new)
    week = old.spans[max(last + 1 - DAYS, 0) : last + 1]
    if new.spans.max() != 1 or week.max() == 1 or not len(week) == week.sum() == DAYS:
        return
    spans = week[(reports - last - 1) % DAYS]
    if not new.values[reports[spans == 0]].any():
        new.spans[reports] = spans
        new.values[reports[spans == 0]] = np.nan


def _is_usual_gap(old: Series, day: int) -> bool:
    """Whether the stored reports lead one to expect none between their last and `day`."""
    reports = _reports(old)
    if day - reports[-1] > np.diff(reports[-8:]).max(initial=DAYS):
        return False
    weeks_before = np.arange(reports[-1] + 1, day)[:, None] - DAYS * np.arange(1, USUAL_WEEKS + 1)
    return not np.isin(weeks_before, reports).all(axis=1).any()


def _gap(name: str, old: Series, *, needs_last_day: bool) -> InputError:
    last = old.dates[_reports(old)[-1]]
    by = last + datetime.timedelta(0 if needs_last_day else 1)
    return InputError(
        f"{LABELS[name]}: the dataset's complete counts end on {words.day(last, year=True)}, and this download would "
        f"leave a gap after them. Add one that begins by {words.day(by, year=True)}, or the whole file."
    )


def _judged_again(joined: Series, label: str) -> Series:
    """Late reports show only against the weeks before them, which the download may not have had."""
    if joined.by_event is None:
        return joined
    if joined.incomplete_sign == FALLING_AWAY:  # What else the download showed still holds.
        joined = replace(without_late_warning(joined), incomplete_from=None)
    return with_late_warning(joined, label, by_event=bool(joined.by_event))


def _comparison(name: str, old: Series, new: Series, unit: Unit) -> Iterator[Note]:
    """A file for another place, or with other columns, would otherwise pass for next week's."""
    before, after = old.values[:, 0], new.values[:, 0]
    days = np.flatnonzero(~np.isnan(before + after))
    if not len(days):
        _refuse_jump(name, old, new, unit)
        return
    factor, figures = _difference(before[days], after[days], unit)
    differs = f"{LABELS[name]}: on the days that both have, the download {figures}."
    if factor > ANOTHER_SERIES and len(days) > 2:
        raise InputError(f"{differs} {OTHERWISE}")
    if _is_another_shape(before[days], after[days], (_reports(old)[-1] - days) // DAYS, unit):
        raise InputError(
            f"{LABELS[name]}: in the weeks that both have, the download rises and falls at other times than the "
            f"dataset. {OTHERWISE}"
        )
    if factor >= REVISED:
        yield warning("revised", f"{differs} The new figures are used.")


def _is_another_shape(before: FloatArray, after: FloatArray, weeks_ago: IntArray, unit: Unit) -> bool:
    settled = np.array([np.bincount(weeks_ago, it)[UNSETTLED_WEEKS:] for it in (before, after)])
    totals = settled.sum(axis=1, keepdims=True)
    if settled.shape[1] < FEWEST_SETTLED_WEEKS or totals.min() <= FEWEST_TO_COMPARE * unit.is_counted:
        return False
    return bool(np.abs(np.diff(settled / totals, axis=0)).sum() / 2 > ANOTHER_SHAPE)


def _refuse_jump(name: str, old: Series, new: Series, unit: Unit) -> None:
    earlier, later = old.values[:-DAYS, 0], new.values[DAYS:, 0]
    days = np.flatnonzero(~np.isnan(earlier + later))
    factor, figures = _difference(earlier[days], later[days], unit)
    if unit.is_counted and factor > JUMP:
        raise InputError(
            f"{LABELS[name]}: the download {figures} a week before. Check that it is for the same place. If it is, "
            "add one that also has some days that the dataset has."
        )


def _difference(before: FloatArray, after: FloatArray, unit: Unit) -> tuple[float, str]:
    """The factor between their totals, which is 1 if they are too small to tell, and both in words."""
    was, now = float(before.sum()), float(after.sum())
    if not len(before) or (unit.is_counted and max(was, now) < FEWEST_TO_COMPARE):
        return 1.0, ""
    factor = max(was, now) / max(min(was, now), 1 if unit.is_counted else 1e-30)
    if unit.name == "people":
        return factor, f"adds up to {words.people(now)}, where the dataset had {words.people(was)}"
    means = [words.about(it / unit.scale / len(before)) for it in (now, was)]
    return factor, f"averages {means[0]}, where the dataset had {means[1]}"
