"""Whether a weekly table's dates are the first days of their weeks."""

import numpy as np

from model.core.mentions import mention
from model.data.cells.grid import firsts, ranked
from model.data.parse import vocabulary as words
from model.data.parse.dates import NO_DAY
from model.data.parse.weeks import any_week, number_of_week, usual_calendar, week_number
from model.data.tables.table import Table
from model.data.types import IntArray

REST_OF_WEEK = 6
SUNDAY, MONDAY = 0, 1  # a day's ordinal, less whole weeks
COMPARED_WEEKS = 16


def names_weeks(table: Table) -> bool:
    """Whether the table says that its rows, or its dated columns, are weeks."""
    name = _date_name(table)
    if table.layout.across:
        return table.has_week_headings or words.WEEK.within(name)
    return name in table.week_columns or words.WEEK.within(name)


def days_to_week_end(table: Table, days: IntArray, notes: list[str], *, by_name_only: bool = False) -> int:
    """What to add to `days`, the dates of the chosen rows, to get the last day that each row covers."""
    name, chosen = _date_name(table), table.selection.weeks
    if name in table.week_columns or table.has_week_headings or chosen == "ending":
        return 0
    if chosen == "starting":
        return REST_OF_WEEK
    days = ranked(days[days != NO_DAY])[0]
    steps = np.diff(days)
    if not (np.mean(steps % 7 == 0) >= 0.8 if len(steps) else names_weeks(table)):
        return 0
    is_named = words.START.within(name) and not words.END.within(name)
    if not is_named and (by_name_only or words.END.within(name)):
        return 0
    if not is_named and not _open_their_weeks(table, days):
        notes.append(
            f"Each date was read as the last day of its week. If it is the first, set {mention('weeks', 'starting')}."
        )
        return 0
    notes.append(
        f"Each date was read as the first day of its week. If it is the last, set {mention('weeks', 'ending')}."
    )
    return REST_OF_WEEK


def _date_name(table: Table) -> str:
    if table.layout.across:
        return " ".join(table.grid.row(table.layout.header)[: table.dated_columns[0].index]).strip()
    return next(iter(table.date_choices), "")


def _open_their_weeks(table: Table, days: IntArray) -> bool:
    """By another column that bounds or numbers the weeks; or else by the weekday on which weeks start there."""
    name, numbered_by = _date_name(table), ""
    if not table.layout.across:
        rows = np.flatnonzero(np.isin(table.days, days[-COMPARED_WEEKS:]))
        rows = rows[firsts(ranked(table.days[rows])[1])]
        for other in (other for other in table.other_dates if other not in table.week_columns):
            later = np.median((table.days_in(other, []) - table.days)[rows])
            if later == -REST_OF_WEEK or words.END.within(other):
                return later in (REST_OF_WEEK, 7)
            if later == REST_OF_WEEK and not (words.BY_REPORT.within(other) or words.VERSION.within(other)):
                return True
        for other in (other for other in table.columns if other != name):
            as_first, as_last = _numbers_weeks(table, other, rows)
            if as_first != as_last:
                return as_first
            # In some years a Sunday ends an ISO week, and starts the MMWR week of the same number.
            numbered_by = other if as_first else numbered_by
    if (days % 7 == SUNDAY).all() and not words.BY_REPORT.within(name):
        return usual_calendar(f"{name} {numbered_by}", table.local_calendar) == "mmwr"
    return names_weeks(table) and bool((days % 7 == MONDAY).all())


def _numbers_weeks(table: Table, column: str, rows: IntArray) -> tuple[bool, bool]:
    """Whether a column has the numbers of the weeks that the rows' dates start, and of those that they end."""
    if len(rows) < 3 and column not in table.week_columns:
        return False, False
    texts = [table.grid.texts[code] for code in table.codes(column)[rows].tolist()]
    if not any(any_week(text) or week_number(text) for text in texts[-3:]):
        return False, False
    numbers = [week[1] if (week := any_week(text)) else week_number(text) for text in texts]
    pairs = list(zip(table.days[rows].tolist(), numbers, strict=True))
    as_first, as_last = (
        np.mean([number is not None and number_of_week(day + rest) == number for day, number in pairs]) >= 0.8
        for rest in (REST_OF_WEEK, 0)
    )
    return bool(as_first), bool(as_last)
