"""Dates, judged from a whole column. A day is its ordinal, and a time of day is ignored."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from model.core.errors import InputError
from model.core.mentions import mention
from model.data.parse.calendars import TAIWANESE, calendar_of, foreign_day, without_era
from model.data.parse.vocabulary import fold
from model.data.parse.weeks import last_day, marked_week
from model.data.types import IntArray, quoted

NO_DAY = 0
MONTH_NAMES = (
    "january janvier januar januari enero gennaio janeiro janner stycznia",
    "february fevrier februar februari febrero febbraio fevereiro lutego",
    "march mars marz maart marzo marco mrt mrz maerz marts marca",
    "april avril abril aprile kwietnia",
    "may mai mei mayo maggio maio maj maja",
    "june juin juni junio giugno junho czerwca",
    "july juillet juli julio luglio julho lipca",
    "august aout augustus agosto augusti sierpnia",
    "september septembre septiembre settembre setembro wrzesnia",
    "october octobre oktober octubre ottobre outubro pazdziernika",
    "november novembre noviembre novembro listopada",
    "december decembre dezember diciembre dicembre dezembro desember grudnia",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
}
TIME = r"(?:(?:t|,? |_| at )\d{1,2}(?:[:.h]\d\d.{0,60}|\d{4}z?| ?[ap]m)?|(?::\d\d){3}\S*|z|[+-]\d\d:\d\d)?[*. ]*"
WEEKDAY = r"(?:[a-z-]{2,13}\.?,? )??"
NUMERIC = re.compile(rf"{WEEKDAY}(\d{{1,4}}) ?([-/._ 年년]) ?(\d{{1,2}}) ?[-/._ 月월] ?(\d{{1,4}})[日일]?{TIME}")
DAY_THEN_NAME = re.compile(
    rf"{WEEKDAY}(\d{{1,2}}|\d{{4}})(?:st|nd|rd|th|er)?(?: de |[-/. ]*)"
    rf"([a-z]{{3,10}})(?: de |[-/., ]*)(\d{{4}}|\d\d){TIME}"
)
NAME_THEN_DAY = re.compile(rf"{WEEKDAY}([a-z]{{3,10}})[-/. ]*(\d{{1,2}})(?:st|nd|rd|th)?[-/., ]+(\d{{4}}|\d\d){TIME}")
LETTERED = re.compile(r"(\d{4})(m)(\d\d)d(\d\d)")
TIME_BEFORE_YEAR = re.compile(r" \d\d:\d\d:\d\d(?: [a-z]{3,4})?(?= \d{4}$)")
DIGITS_AND_TIME = re.compile(r"(\d{8})(?:[t _]\d\d:?\d\d.{0,20}|(?:[01]\d|2[0-3])(?:[0-5]\d){1,2})")
RANGE = re.compile(r"(.{5,30}?)(?: ?[–/] ?| - | to | bis | au | al? )(.{8,30})")
CLOCK = r"([01]?\d|2[0-4])(?:[:h]([0-5]\d)(?::[0-5]\d(?:\.\d+)?)? ?([ap])?|\.([0-5]\d)(?= ?(?:uhr|h))| ?([ap])(?=\.?m))"
TIME_OF_DAY = re.compile(rf"(?:kl\.? ?)?{CLOCK}(?:\.?m\.?)? ?(?:[a-z]{{1,4}}|[+-]\d\d:?\d\d)?")
ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()
UNIX_ZERO = datetime.date(1970, 1, 1).toordinal()
FURTHEST_AHEAD = 3653  # days. The data of an exercise may be dated some years on.


class Spelling(NamedTuple):
    """The day that a text means in each order, or NO_DAY."""

    dmy: int
    mdy: int
    ymd: int


def day_of(year: int, month: int, day: int) -> int:
    year += (2000 if year < 70 else 1900) if year < 100 else 0
    try:
        return datetime.date(year, month, day).toordinal() if 1901 <= year < 2100 else foreign_day(year, month, day)
    except (ValueError, OverflowError):
        return NO_DAY


def iso(day: int | np.integer) -> str:
    return datetime.date.fromordinal(int(day)).isoformat()


def _certain(day: int) -> Spelling | None:
    return Spelling(day, day, day) if day else None


def is_time(text: str) -> bool:
    return bool(TIME_OF_DAY.fullmatch(text[:40].lower()))


def minute_of_day(text: str) -> int:
    """Of a time, or a date with a time. 0 if there is none."""
    match = re.search(rf"(?<![\d:+.-]){CLOCK}", text[:90].lower())
    if not match:
        return 0
    half = match[3] or match[5]
    hour = int(match[1]) % 12 + 12 * (half == "p") if half else int(match[1])
    return 60 * hour + int(match[2] or match[4] or 0)


@lru_cache(maxsize=8192)
def spelling(text: str, *, numbers: bool = False) -> Spelling | None:
    """With `numbers`, also 20200301, 01032020, spreadsheets' serial numbers and Unix times, which could be counts.

    A numbered week gives about its last day. `read_weeks` settles that from the whole column.
    """
    if not 5 <= len(text) <= 90:
        return None
    text = without_era(text.lower() if text.isascii() or "년" in text else fold(text))
    if (numbers or not text.isdigit()) and (match := DIGITS_AND_TIME.fullmatch(text)) and (found := _digits(match[1])):
        return found
    if re.fullmatch(r"\d+([.,]\d+)?", text):
        return _digits(text) if numbers else None
    if len(text) > 19:
        text = TIME_BEFORE_YEAR.sub("", text)
    if match := NUMERIC.fullmatch(text) or LETTERED.fullmatch(text):
        first, second, third = int(match[1]), int(match[3]), int(match[4])
        if len(match[1]) == 4 or (first in TAIWANESE and match[2] != " "):
            return _certain(day_of(first, second, third))
        if len(match[4]) not in (2, 4) or len(match[1]) == 3:
            return None
        year_first = day_of(first, second, third) if len(match[1]) == 2 else NO_DAY
        days = Spelling(day_of(third, second, first), day_of(third, first, second), year_first)
        return days if any(days) else None
    if (match := DAY_THEN_NAME.fullmatch(text)) and match[2] in MONTHS:
        day, year = (match[3], match[1]) if len(match[1]) == 4 else (match[1], match[3])
        return _certain(day_of(int(year), MONTHS[match[2]], int(day)))
    if (match := NAME_THEN_DAY.fullmatch(text)) and match[1] in MONTHS:
        return _certain(day_of(int(match[3]), MONTHS[match[1]], int(match[2])))
    if week := marked_week(text):
        return _certain(last_day(week, "iso") or day_of(week[0], 12, 31))
    if len(text) > 16 and (match := RANGE.fullmatch(text)) and (ends := spelling(match[2])):
        starts = spelling(match[1]) or ends
        weeks = Spelling(*(end if end - start == 6 else NO_DAY for start, end in zip(starts, ends, strict=True)))
        return weeks if any(weeks) else None
    return None


def _digits(text: str) -> Spelling | None:
    """A spreadsheet drops the first zero of 01032020. No such date is also one of the form 20200301."""
    number = float(text.replace(",", "."))
    if 1e6 < number < 32e6 and number.is_integer() and 1990 <= number % 10_000 < 2100:
        first, second, year = int(number) // 10**6, int(number) // 10_000 % 100, int(number) % 10_000
        days = Spelling(day_of(year, second, first), day_of(year, first, second), NO_DAY)
        return days if any(days) else None
    return _certain(_from_number(number))


def _from_number(number: float) -> int:
    if 30_000 <= number < 60_000:
        return SERIAL_ZERO + int(number)
    if 19_000_000 <= number < 26_000_000:
        return day_of(int(number) // 10_000, int(number) // 100 % 100, int(number) % 100)
    seconds = number / 1000 if number > 1e11 else number
    return UNIX_ZERO + int(seconds // 86_400) if 9e8 <= seconds < 4e9 else NO_DAY


def split_heading(heading: str) -> tuple[str, str] | None:
    """ "deaths. X01.Mar.20" as ("deaths", "01.Mar.20"): what a column holds, and its date."""
    if spelling(heading):
        return "", heading
    match = re.fullmatch(r"(\D+)(\d.*)", heading) if len(heading) < 120 else None
    if match and spelling(match[2]):
        return re.sub(r"(^|[\W_])X$", "", match[1]).strip(" ._-:"), match[2]  # R puts an X before a digit.
    return None


def read_days(texts: Sequence[str], order: str | None, locate: Callable[[int], str], notes: list[str]) -> IntArray:
    """The day of each distinct text, or NO_DAY. `locate` names the place of a text for a message."""
    days = _in_one_order(texts, order, locate, notes)
    dated = np.flatnonzero(days)
    if not len(dated):
        return days
    first = int(dated[days[dated].argmin()])
    example = f"{quoted([texts[first]])} is {iso(days[first])}"
    if days[first] > datetime.date.today().toordinal() + FURTHEST_AHEAD:
        raise InputError(
            f"In {locate(first)}, {example}, and all the dates are that far in the future. Write the years in "
            "full: Buddhist ones as in 2568, and those of any other calendar as Gregorian ones.",
            field="date",
        )
    if calendar := calendar_of(fold(texts[first])):
        notes.append(f"Dates were read in the {calendar} calendar: {example}.")
    return days


def _in_one_order(texts: Sequence[str], order: str | None, locate: Callable[[int], str], notes: list[str]) -> IntArray:
    spellings = [spelling(text, numbers=True) or Spelling(NO_DAY, NO_DAY, NO_DAY) for text in texts]
    table = np.array(spellings, np.int64).reshape(-1, 3)
    readings = dict(zip(Spelling._fields, table.T, strict=True))
    open_ = np.flatnonzero((table[:, 0] != table[:, 1]) | (table[:, 0] != table[:, 2]))
    if order or not len(open_):
        return readings[order or "dmy"]
    dated = table.any(axis=1)
    possible = [name for name, days in readings.items() if days[open_].all()]
    if not possible:
        day_first, month_first = (int(open_[readings[name][open_].argmin()]) for name in ("mdy", "dmy"))
        raise InputError(
            f"The dates mix orders: {locate(day_first)} has {quoted([texts[day_first]])}, but {locate(month_first)} "
            f"has {quoted([texts[month_first]])}. Write them all one way, best as 2020-03-31."
        )
    regular = {name: _regularity(readings[name][dated]) for name in possible}
    if "ymd" in possible and len(possible) > 1 and regular["ymd"] <= max(regular[name] for name in possible[:-1]):
        possible.pop()
    best, *others = sorted(possible, key=regular.__getitem__, reverse=True)
    if rivals := [name for name in others if (readings[name] != readings[best]).any()]:
        example = int((readings[best] != readings[rivals[0]]).argmax())
        if dated.sum() < 4 or regular[best] < 0.75 or regular[best] - regular[rivals[0]] < 0.25:
            raise InputError(
                f"In {locate(example)}, {quoted([texts[example]])} could be {iso(readings[best][example])} or "
                f"{iso(readings[rivals[0]][example])}, and the other dates do not settle it. "
                f"Set {mention('date_order', best)} or {mention('date_order', rivals[0])}.",
                field="date_order",
            )
        notes.append(
            f"Dates were read {ORDER_NAMES[best]}, as only then do they follow each other: {quoted([texts[example]])} "
            f"is {iso(readings[best][example])}. Otherwise set {mention('date_order', rivals[0])}."
        )
    _refuse_half_swapped(texts, readings[best], open_, locate)
    return readings[best]


def order_of(texts: Sequence[str], days: IntArray) -> str | None:
    """The one order in which these texts give only such `days`, if there is but one."""
    spellings = np.array([found for text in texts if (found := spelling(text, numbers=True))], np.int64).reshape(-1, 3)
    if (spellings == spellings[:, :1]).all():
        return None
    orders = [order for order, own in zip(Spelling._fields, spellings.T, strict=True) if np.isin(own, days).all()]
    return orders[0] if len(orders) == 1 else None


def _regularity(days: IntArray) -> float:
    """The share of steps between dates that are a day or a week."""
    steps = np.diff(np.unique(days))
    return float(np.isin(steps, (1, 7)).mean()) if len(steps) else 0.0


def _refuse_half_swapped(texts: Sequence[str], days: IntArray, open_: IntArray, locate: Callable[[int], str]) -> None:
    """A spreadsheet that expects the other order converts days 1 to 12 wrongly, and leaves the rest as text."""
    converted = [index for index, text in enumerate(texts) if days[index] and re.match(r"\d{4}-", text)]
    dates = [datetime.date.fromordinal(int(days[index])) for index in converted]
    if not dates or any(date.day > 12 for date in dates):
        return
    swapped = np.array([day_of(date.year, date.day, date.month) for date in dates])
    if np.ptp(np.r_[swapped, days[open_]]) < np.ptp(np.r_[days[converted], days[open_]]):
        index = converted[int((swapped != days[converted]).argmax())]
        raise InputError(
            f"In {locate(index)}, {quoted([texts[index]])} seems to have had its day and month swapped by a "
            "spreadsheet, while other dates stayed text. Use the original download, or write all dates as 2020-03-31."
        )
