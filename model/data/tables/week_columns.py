"""Columns that date their rows by week: alone, as 202010, or together with a column of years."""

import re
from collections.abc import Mapping

from model.data.parse import vocabulary as words
from model.data.parse.weeks import YearWeek, any_week, follow_each_other, marked_week, week_number, year_of


def holds_weeks(name: str, texts: list[str], *, is_needed: bool, is_told: bool) -> bool:
    """2020-11 is a month and 202011 a count, unless the column's name or, with no other dates, their run says not."""
    texts = [text for text in texts if re.search(r"\d", text)]
    if not texts or not (any_week(texts[0]) or any_week(texts[-1])):
        return False
    weeks = list(filter(None, map(any_week, texts)))
    if len(weeks) < 0.9 * len(texts):
        return False
    if marked_week(words.fold(texts[0])) or words.WEEK.within(name):
        return True
    return is_needed and not any(words.what_is_counted(name)) and (is_told or follow_each_other(weeks))


def week_of(year: str, week: str) -> YearWeek | None:
    number = week_number(week)
    found = year_of(year, number) if number is not None else None
    return (found, number) if found and number is not None else None


def year_and_week(columns: Mapping[str, list[str]], *, is_needed: bool, chosen: str | None) -> tuple[str, str] | None:
    """The names of a column of years and one of weeks. The `chosen` one comes first. `columns` has the same rows."""
    years = [name for name, texts in columns.items() if _mostly(texts, r"(19|20)\d\d(\.0+| ?[-/–_] ?\d{2,4})?")]
    years = [name for name in years if not any(words.what_is_counted(name))]
    if not years:
        return None
    weeks = [name for name, texts in columns.items() if _mostly(texts, r"\D{0,12}\d\d?(\.0*)?\*?")]
    for week in sorted(
        weeks, key=lambda name: (not words.matching(chosen or "", [name]), not words.WEEK.make_up(name))
    ):
        # A week's own year is named like it, as in `iso_year` beside `year`.
        year = max(years, key=lambda name: (len(_words(name) & _words(week)), words.YEAR.within(name)))
        found = list(filter(None, (week_of(*pair) for pair in set(zip(columns[year], columns[week], strict=True)))))
        if not found or any(words.what_is_counted(week)):
            continue
        numbers = [number for _, number in found]
        if words.WEEK.within(week) and not words.DAY.within(week) and not words.COVID.within(week):
            return year, week
        could_be_days_or_codes = min(numbers) <= 1 and max(numbers) <= 31
        is_other = any(each.within(week) for each in (words.DAY, words.MONTH, words.AGE, words.PLACE, words.CODE))
        if is_needed and not is_other and not could_be_days_or_codes and follow_each_other(found):
            return year, week
    return None


def _words(name: str) -> set[str]:
    return set(words.words_of(name).split())


def _mostly(texts: list[str], pattern: str) -> bool:
    filled = [text for text in texts if text]
    fits = {text for text in set(filled) if re.fullmatch(pattern, text)}
    return bool(fits) and sum(text in fits for text in filled) >= 0.8 * len(filled)
