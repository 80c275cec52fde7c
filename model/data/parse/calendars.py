"""Years that are not Gregorian. Each calendar's recent years are numbers that no other's are."""

import datetime
import re

BUDDHIST, TAIWANESE, PERSIAN = range(2533, 2600), range(100, 146), range(1380, 1421)
NAMES = {BUDDHIST: "Buddhist", TAIWANESE: "Taiwanese", PERSIAN: "Persian"}
GREGORIAN_AHEAD = {BUDDHIST: -543, TAIWANESE: 1911}  # Their months and days are the Gregorian ones.
# The Gregorian year before each era's first. Japan's are also written by their initial.
ERAS = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988, "民國": 1911, "民国": 1911}
ERA = re.compile(rf"^({'|'.join(ERAS)})\.? ?(\d{{1,3}}|元)(?=[-/.年])")
YEAR = re.compile(r"(25\d\d)\d{4}$|(?:\D*\d\d?(?!\d)){0,2}\D*(\d{3,4})(?!\d)")
PERSIAN_ZERO = 226_894  # The day before the first of the Persian year 1, as an ordinal.


def without_era(text: str) -> str:
    """ "R7.11.26" as "2025.11.26". The text is in lower case."""
    return ERA.sub(lambda era: str(ERAS[era[1]] + int(era[2].replace("元", "1"))), text)


def foreign_day(year: int, month: int, day: int) -> int:
    """The day's ordinal. Raises `ValueError` if no calendar has it."""
    for years, ahead in GREGORIAN_AHEAD.items():
        if year in years:
            return datetime.date(year + ahead, month, day).toordinal()
    if year in PERSIAN and 1 <= month <= 12 and day >= 1:
        # Six months of 31 days come first. The last has what is left of the year.
        ends = (_before_persian(year) + 30 * months + min(months, 6) for months in (month - 1, month))
        before, last = (min(end, _before_persian(year + 1)) for end in ends)
        if before + day <= last:
            return before + day
    raise ValueError(year, month, day)


def _before_persian(year: int) -> int:
    """Eight of every 33 years are leap years."""
    return PERSIAN_ZERO + 365 * (year - 1) + (8 * year + 21) // 33


def calendar_of(text: str) -> str | None:
    """The name of a date's calendar, unless it is the Gregorian one. The text is in lower case."""
    if era := ERA.match(text):
        return "Taiwanese" if ERAS[era[1]] == GREGORIAN_AHEAD[TAIWANESE] else "Japanese"
    year = YEAR.match(text)
    return next((name for years, name in NAMES.items() if year and int(year[1] or year[2]) in years), None)
