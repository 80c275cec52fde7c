"""Numbered weeks, in the ISO calendar (Monday to Sunday) or the MMWR one (Sunday to Saturday).

A week is dated by its last day.
"""

import datetime
import re
from collections.abc import Sequence
from functools import lru_cache

import epiweeks
import numpy as np

from model.core.mentions import mention
from model.data.parse import vocabulary as words
from model.data.types import IntArray, quoted

YearWeek = tuple[int, int]
CALENDARS = {"iso": "ISO weeks, from Monday to Sunday", "mmwr": "MMWR weeks, from Sunday to Saturday"}
_YEAR, _MARK, _GAP = r"(?P<year>(?:19|20)\d\d)", r"(?P<mark>[a-z][a-z ]{0,20}?)", r"[-_/.,: ]{0,3}"
MARKED = [
    re.compile(rf"(?:(?:year|vuosi|jahr) )?{_YEAR}{_GAP}{_MARK}{_GAP}(?P<week>\d\d?)\*?"),
    re.compile(rf"{_MARK}{_GAP}(?P<week>\d\d?)(?:[-_/., ]{{1,3}}| of | de | \(){_YEAR}\)?\*?"),
    re.compile(rf"(?P<week>\d\d?)\.? ?{_MARK}{_GAP}{_YEAR}"),
    re.compile(rf"{_MARK}{_GAP}{_YEAR}[-_/. ]?(?P<week>\d\d)"),
]
BARE = [
    re.compile(rf"{_YEAR}(?P<week>\d\d)(?:\.0+)?"),
    re.compile(rf"{_YEAR}[-_/ ](?P<week>\d\d?)"),
    re.compile(rf"{_YEAR}\.(?P<week>\d\d)"),
    re.compile(rf"(?P<week>\d\d?)[-_/. ]{_YEAR}"),
]
# The first letters of "week" in Europe's languages. M, Q, H and T also stand for months, quarters, halves and terms.
INITIALS = frozenset(["w", "wk", "cw", "kw", "ew", "s", "se", "sem", "u", "v", "vk", "vko"])


def marked_week(text: str) -> YearWeek | None:
    """A text that says that it is a week, as 2020-W10, U10-2020 and "Week 10, 2020" do. It is in lower case."""
    for pattern in MARKED:
        if (match := pattern.fullmatch(text)) and (match["mark"] in INITIALS or words.WEEK.equals(match["mark"])):
            return int(match["year"]), int(match["week"])
    return None


def bare_week(text: str) -> YearWeek | None:
    """202010 or 2020-10, which could also be a month or a count."""
    match = next(filter(None, (pattern.fullmatch(text) for pattern in BARE)), None)
    return (int(match["year"]), int(match["week"])) if match and int(match["week"]) <= 54 else None


def any_week(text: str) -> YearWeek | None:
    return (bare_week(text) or marked_week(words.fold(text))) if 5 <= len(text) <= 40 else None


def week_number(text: str) -> int | None:
    """A week without its year: 10, W10 or "Week 10"."""
    match = re.fullmatch(r"([a-z ]*?)[-_. ]*([0-9]{1,2})(?:\.0*)?\*?", words.fold(text[:40]))
    is_week = match and (not match[1] or match[1] in INITIALS or words.WEEK.equals(match[1]))
    return int(match[2]) if match and is_week and int(match[2]) <= 54 else None


def year_of(text: str, week: int) -> int | None:
    """Of "2020", or of a winter such as "2020/21", whose summer weeks could lie in either year."""
    if re.fullmatch(r"(19|20)[0-9]{2}(\.0+)?", text):
        return int(text[:4])
    match = re.fullmatch(r"((?:19|20)[0-9]{2}) ?[-/–_] ?(?:19|20)?([0-9]{2})", text)
    if match and (int(match[1]) + 1) % 100 == int(match[2]) and not 27 <= week < 40:
        return int(match[1]) + (week < 27)
    return None


@lru_cache(maxsize=8192)
def last_day(week: YearWeek, calendar: str) -> int:
    """0 if the year has no such week."""
    try:
        return int(epiweeks.Week(*week, system="iso" if calendar == "iso" else "cdc").enddate().toordinal())
    except ValueError:
        return 0


@lru_cache(maxsize=8192)
def number_of_week(last: int) -> int | None:
    """Of the week that ends on this day, in the calendar whose weeks end on that weekday."""
    date = datetime.date.fromordinal(last)
    system = {7: "iso", 6: "cdc"}.get(date.isoweekday())
    return int(epiweeks.Week.fromdate(date, system=system).week) if system else None


def usual_calendar(name: str, local: str) -> str:
    """The one that a column's name speaks of, or else the `local` one."""
    return "iso" if words.ISO.within(name) else "mmwr" if words.MMWR.within(name) else local


def follow_each_other(weeks: Sequence[YearWeek]) -> bool:
    """Whether these run on as weeks do, and past 12, as months do not."""
    steps = np.diff(sorted({day for week in weeks if (day := last_day(week, "iso"))}))
    return len(steps) >= 2 and max(number for _, number in weeks) > 12 and bool((steps == 7).mean() >= 0.75)


def read_weeks(
    weeks: Sequence[YearWeek | None], name: str, chosen: str | None, local: str, notes: list[str]
) -> IntArray:
    """The last day of each week, or 0. The calendar is the `chosen` one, that which the weeks show, or the usual."""
    known = sorted(set(filter(None, weeks)))
    calendar = chosen if chosen in CALENDARS else None
    if known and not calendar:
        usual = usual_calendar(name, local)
        calendar = min(CALENDARS, key=lambda each: (_misfits(known, each), each != usual))
        other = next(each for each in CALENDARS if each != calendar)
        notes.append(
            f"Read {quoted([name]) if name else 'the headings'} as {CALENDARS[calendar]}, each dated by its last day. "
            f"For {CALENDARS[other]}, set {mention('weeks', other)}."
        )
    return np.array([last_day(week, calendar) if week else 0 for week in weeks], np.int64)


def _misfits(weeks: list[YearWeek], calendar: str) -> tuple[int, int]:
    """How many weeks the calendar lacks, and how many of its 53rd weeks are skipped."""
    present = set(weeks)
    turns = [year for year, number in weeks if number == 52 and (year + 1, 1) in present and (year, 53) not in present]
    return sum(not last_day(week, calendar) for week in weeks), sum(
        bool(last_day((year, 53), calendar)) for year in turns
    )


def no_such_week(week: YearWeek) -> str:
    year, number = week
    fitting = [calendar for calendar in CALENDARS if last_day(week, calendar)]
    if fitting:
        return f"{year} has a week {number} only in {CALENDARS[fitting[0]]}. Set {mention('weeks', fitting[0])}"
    return (
        f"{year} has no week {number}. If these are the first days of January, give them the last week of "
        f"{year - 1}; otherwise give each week's last date"
    )
