"""What a column's name and numbers say of its kind: daily counts, a running total, a window of days, or a level."""

import re

import numpy as np

from model.core.result import FloatArray
from model.data.cells.grid import how_many, ranked
from model.data.parse import vocabulary as words
from model.data.tables.records import Records
from model.data.types import IntArray, Kind

_DAYS = r"(?:d|t|j|days?|tage\w*|jours?|dias|dagen|dagar|dage|dager|giorni|dni)"
WINDOWS = (
    (re.compile(rf"\b(?:last|past|previous|prev|letzte\w*|derniers|ultim\w+) (\d\d?)(?: {_DAYS})?\b(?! w| h)"), 1),
    (re.compile(rf"(?<!within )\b(7|14) {_DAYS}\b"), 1),
    (re.compile(r"\b(?:last|past) (\d) weeks\b"), 7),
)


def window_of(name: str) -> int | None:
    """The days that each value sums, if the name says. "Deaths within 28 days" of a test are no such sum."""
    text = words.words_of(name)
    if words.MEAN.within(name):
        return None
    for pattern, days in WINDOWS:
        if (match := pattern.search(text)) and int(match[1]) > 1:
            return int(match[1]) * days
    if words.CUMULATIVE.within(name):
        return None  # A running total that is given weekly.
    return 14 if words.FORTNIGHTLY.within(name) else 7 if words.WEEKLY.within(name) else None


def rises_only(series: IntArray, values: FloatArray) -> bool:
    """Whether values, ordered by series and day, behave as running totals: they grow, and fall only by corrections."""
    observed = ~np.isnan(values)
    steps = np.diff(values[observed])[np.diff(series[observed]) == 0]
    rises, falls = steps[steps > 0], -steps[steps < 0]
    if len(rises) < 2 or values[observed].min() < 0:
        return False
    largest = values[observed & (series == series[np.nanargmax(values)])]
    return bool(falls.sum() <= 0.2 * rises.sum() and (len(falls) <= 0.1 * len(rises) or _has_levelled_off(largest)))


def _has_levelled_off(values: FloatArray) -> bool:
    """Whether (day,) has stayed near its peak for weeks, and seldom falls even there.

    Once little is added to a running total, its corrections show. Anything else would fall as often as it rises.
    """
    top = values[int((values >= 0.9 * values.max()).argmax()) :]
    is_steady = len(top) > 21 and top.min() >= 0.85 * values.max()
    return is_steady and all((np.diff(it) < 0).sum() <= (np.diff(it) > 0).sum() / 3 for it in (values, top))


def is_running_total(records: Records) -> bool | None:
    """None if neither the name nor the numbers settle it: daily counts also only rise, early in an outbreak."""
    if window_of(records.meaning):
        return False
    if words.CUMULATIVE.within(records.meaning):
        return True
    if not rises_only(records.series, records.values):
        return False
    under_way = records.days[np.nan_to_num(records.values) > 0]
    for_weeks = how_many(ranked(records.days)[1]) >= 28 and how_many(ranked(under_way)[1]) >= 21
    if words.NEW.within(records.meaning):
        return None if for_weeks else False  # It may be New York's running total.
    # "Total admissions" are as often those of all ages in one week.
    is_total = words.TOTAL.within(records.meaning) and not words.ADMISSIONS.within(records.meaning)
    return True if for_weeks or is_total else None


def guess_kind(records: Records) -> Kind:
    names = records.meaning
    present = any(each.within(names) for each in (words.HOSPITAL, words.INTENSIVE, words.CURRENT))
    in_care = present and not words.DEATHS.within(names) and not words.is_flow(names)
    fractional = np.any(np.nan_to_num(records.values) % 1) and not words.is_count(names)
    return "level" if records.is_rate or fractional or in_care else "events"


def never_falls(values: FloatArray) -> int:
    """Through how many reports (day,) a sum has grown without a real fall, or 0. Hospitals also send people home."""
    values = values[values > 0]
    steps = np.diff(values)
    if (steps > 0).sum() < 5:
        return 0
    falls = -steps[steps < 0]
    hardly_falls = len(falls) <= 0.03 * len(steps) and falls.sum() <= 0.02 * values.max()
    return len(values) if hardly_falls or (falls.sum() <= 0.2 * values.max() and _has_levelled_off(values)) else 0


def moves_like(values: FloatArray) -> Kind | None:
    """How daily `values` (day,) move, if they show it.

    Each day's events are new people, and so vary by at least their square root. Most of the people in a level were
    there the day before.
    """
    middle = (values[:-2] + values[1:-1] + values[2:]) / 3
    telling = middle >= 10
    if telling.sum() < 12:
        return None
    bends, middle = np.abs(np.diff(values, 2))[telling], middle[telling]
    against_chance, against_size = np.median(bends / np.sqrt(6 * middle)) / 0.675, np.median(bends / middle)
    if against_chance > 0.7 and against_size > 0.12:
        return "events"
    return "level" if against_size < 0.04 or against_chance < 0.45 else None
