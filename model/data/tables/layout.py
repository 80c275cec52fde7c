"""Where in a grid the table is: its header, its column names, and whether dates run down or across."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from model.core.errors import InputError
from model.core.mentions import mention
from model.data.cells.grid import Grid, ranked
from model.data.parse.dates import spelling, split_heading
from model.data.parse.numerals import is_number
from model.data.parse.vocabulary import AGE, DATE, NO_VALUE, WEEK
from model.data.parse.weeks import bare_week, follow_each_other, week_number, year_of
from model.data.types import IntArray

BLANK, TEXT, NUMBER, DATED = range(4)
HEAD_ROWS = 150
HEAD_CELLS = 60_000


@dataclass(frozen=True, kw_only=True)
class Layout:
    """`header` is a row of the grid, or -1. With dates across, `subheader` may tell a date's columns apart."""

    header: int
    names: list[str]
    across: bool = False
    subheader: int | None = None


def kinds_of(grid: Grid, codes: IntArray) -> IntArray:
    distinct, places = ranked(codes)
    return np.array([_kind(grid.texts[code][:200]) for code in distinct.tolist()], np.int8)[places]


@lru_cache(maxsize=2**14)
def _kind(text: str) -> int:
    if text.casefold() in NO_VALUE:
        return BLANK
    return NUMBER if text.isdecimal() or is_number(text) else DATED if spelling(text) else TEXT


def find_layout(grid: Grid, header_row: int | None) -> Layout:
    if len(grid.cells) < 2:
        raise InputError("There is no table here. Give a row of column names, with rows of data under it.")
    rows = range(min(len(grid.cells), max(40, min(HEAD_ROWS, HEAD_CELLS // grid.cells.shape[1]))))
    if header_row is not None:
        if header_row not in grid.row_numbers[:-1]:
            raise InputError(
                f"Row {header_row} is empty or has no rows under it. Correct {mention('header_row')}.",
                field="header_row",
            )
        header = int(np.searchsorted(grid.row_numbers, header_row))
        kinds = kinds_of(grid, grid.cells[header : header + len(rows)])
        if _has_dates_across(grid.row(header), kinds[1:]):
            return _across(grid, header)
        return Layout(header=header, names=_named(grid.row(header)))
    kinds = kinds_of(grid, grid.cells[: len(rows)])
    for row in rows:
        if _has_dates_across(grid.row(row), kinds[row + 1 :]) and not _has_weeks_down(grid, row):
            if _has_run_of_dates(grid, row, kinds[row + 1 :]):
                return Layout(header=row, names=_named(grid.row(row)))
            return _across(grid, row)
    return _weeks_under_years(grid) or _down(grid, kinds)


def _has_dates_across(headings: list[str], below: IntArray) -> bool:
    dated = [
        column for column, text in enumerate(headings) if len(text) > 5 and not text.isdigit() and split_heading(text)
    ]
    dated = dated or week_run(headings) or _serial_run(headings)
    if len({headings[column] for column in dated}) < 2 or not len(below):
        return False
    under = below[:12, dated]
    if (under == NUMBER).sum() <= (under == DATED).sum():
        return False
    dates_down = (below == DATED).sum(axis=0) >= min(3, len(below))
    return not dates_down[(below != BLANK).any(axis=0).argmax()] and (len(dated) > 3 or not dates_down.any())


def _has_weeks_down(grid: Grid, row: int) -> bool:
    """Whether the row's weeks, such as 202010, have more weeks next to them below or above, and so head nothing."""
    columns = week_run(grid.row(row))
    beside = [grid.row(other) for other in (row - 1, row + 1) if 0 <= other < len(grid.cells)]
    return bool(columns) and any(all(bare_week(texts[column]) for column in columns) for texts in beside)


def _has_run_of_dates(grid: Grid, header: int, below: IntArray) -> bool:
    """Whether a column has day after day, or week after week. The dates across are then those of releases."""
    for column in np.flatnonzero((below == DATED).sum(axis=0) >= max(5, 0.9 * len(below))).tolist()[:5]:
        texts = [grid.texts[code] for code in grid.cells[header + 1 : header + 1 + len(below), column].tolist()]
        for days in zip(*filter(None, map(spelling, texts)), strict=True):
            if max(np.mean(np.abs(np.diff(days)) == step) for step in (1, 7)) >= 0.9:
                return True
    return False


def _serial_run(headings: list[str]) -> list[int]:
    """Columns headed by numbers that are consecutive dates."""
    numbers = {column: text for column, text in enumerate(headings) if text.isdigit()}
    days = [spelling(text, numbers=True) for text in list(numbers.values())[:30]]
    if len(days) < 3 or not all(days):
        return []
    steps = [set(np.diff(order)) for order in zip(*filter(None, days), strict=True)]
    return list(numbers) if any(each <= {1, 7} or each <= {-1, -7} for each in steps) else []


def week_run(headings: list[str]) -> list[int]:
    """Columns headed by weeks such as 202010, which the run of them, or a heading before them, shows to be weeks."""
    weeks = {column: week for column, text in enumerate(headings) if 6 <= len(text) <= 8 and (week := bare_week(text))}
    is_named = len(weeks) > 1 and any(map(WEEK.within, headings[: min(weeks)]))
    return list(weeks) if is_named or follow_each_other(list(weeks.values())) else []


def _across(grid: Grid, header: int) -> Layout:
    names = grid.row(header)
    is_dated = [bool(split_heading(name) or spelling(name, numbers=True)) for name in names]
    start = min(week_run(names) or [is_dated.index(True)])
    under = kinds_of(grid, grid.cells[header + 1, start:])
    subheader = header + 1 if (under == TEXT).sum() > max(1, (under == NUMBER).sum()) else None
    for neighbour in (subheader, header - 1):
        if neighbour is not None and neighbour >= 0:
            names[:start] = [name or other for name, other in zip(names[:start], grid.row(neighbour), strict=False)]
    return Layout(header=header, names=_named(names[:start]) + names[start:], across=True, subheader=subheader)


def _weeks_under_years(grid: Grid) -> Layout | None:
    """A row of numbered weeks, under a row that gives each its year, or gives a year above its first week."""
    for row in range(1, min(len(grid.cells) - 1, 20)):
        names = grid.row(row)
        if not any(map(WEEK.starts, names[:8])):
            continue
        numbers = [week_number(name) for name in names]
        years = spread_right(grid.row(row - 1))
        weeks = {
            column: (year, number)
            for column, number in enumerate(numbers)
            if number is not None and (year := year_of(years[column], number))
        }
        if len(weeks) >= 3 and len(weeks) == len(numbers) - numbers.count(None):
            headings = ["{}-W{:02}".format(*weeks[at]) if at in weeks else name for at, name in enumerate(names)]
            return Layout(header=row, names=_named(names[: min(weeks)]) + headings[min(weeks) :], across=True)
    return None


def _down(grid: Grid, kinds: IntArray) -> Layout:
    filled = (grid.cells[: len(kinds)] != 0).sum(axis=1)
    numbers = (kinds == NUMBER).sum(axis=1)
    wide = filled >= max(2, 0.6 * np.median(filled[numbers > 0] if numbers.any() else filled))
    column = int((kinds == DATED).sum(axis=0).argmax())
    dated = np.flatnonzero(kinds[:, column] == DATED)
    # A date in the title has no number beside it, and the header is still to come.
    headings = np.flatnonzero((kinds[:, column] == TEXT) & wide & (numbers == 0))
    if len(dated) and (headings := headings[(headings < dated[-1]) & (np.cumsum(numbers)[headings] == 0)]).size:
        dated = dated[dated > headings[-1]]
    if len(dated) and numbers[dated].any():
        first = int(dated[0])
    else:
        rows = np.flatnonzero(wide & (numbers > 0))
        first = int(rows[0]) if len(rows) else 1
        fewer = first + 1 < len(kinds) and numbers[first] < numbers[first + 1]
        if len(rows) > 1 and not wide[:first].any() and (fewer or any(map(AGE.make_up, grid.row(first)))):
            first += 1  # Some columns are named by a number, such as a year.

    def likeness(row: int) -> tuple[bool, bool, int, int]:
        texts = grid.row(row)
        names = {text for text, kind in zip(texts, kinds[row], strict=True) if kind in (TEXT, DATED)}
        return bool(wide[row]), not numbers[row] or DATE.within(texts[column]), len(names), row

    candidates = [row for row in range(max(0, first - 12), first) if grid.cells[row, 1:].any()]
    # Humanitarian files have a row of tags, such as #date, under their header.
    candidates = [row for row in candidates if any(text[:1] not in "#" for text in grid.row(row))] or candidates
    if not candidates:
        return Layout(header=-1, names=_named([""] * kinds.shape[1]))
    header = max(candidates, key=likeness)
    above = grid.row(header - 1) if header - 1 in candidates else None
    below = grid.row(header + 1) if header + 1 < first and not numbers[header + 1] else None
    return Layout(header=header, names=_named(_joined(grid.row(header), above, below)))


def _joined(names: list[str], above: list[str] | None, below: list[str] | None) -> list[str]:
    """A header of two rows, whose upper names may each span several columns."""
    if below and any(lower and not name for name, lower in zip(names[1:], below[1:], strict=True)):
        above, names = names, below
    elif above and all(names[1:]) and len(set(names)) == len(names):
        return [names[0] or (above[0] if DATE.within(above[0]) else ""), *names[1:]]
    if not above:
        return names
    uses = Counter(names)
    return [
        f"{group} {name}" if name and uses[name] > 1 and group else name or upper
        for name, upper, group in zip(names, above, spread_right(above), strict=True)
    ]


def spread_right(texts: list[str]) -> list[str]:
    """Each blank takes the text to its left, as under a merged cell."""
    last = ""
    return [last := text or last for text in texts]


def _named(names: list[str]) -> list[str]:
    """Unique names: a blank or repeated one gets the column's number."""
    uses = Counter(names)
    return [
        name if name and uses[name] == 1 else f"{name} (column {number})" if name else f"column {number}"
        for number, name in enumerate(names, 1)
    ]
