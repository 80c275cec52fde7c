"""A few rows that are dated far from all the others, as a mistyped year leaves them."""

import datetime

import numpy as np

from model.core.errors import InputError
from model.data.cells.grid import ranked
from model.data.parse.dates import iso
from model.data.tables.table import Table
from model.data.types import IntArray, Mask

FAR, VERY_FAR = 60, 180  # days
FEW = 0.02  # of the rows
YEAR = 365.25


def without_strays(table: Table, rows: IntArray, days: IntArray, is_list: bool, warnings: list[str]) -> Mask:
    """(row,) those to keep. A list can spare a person, but a table would be left with a day of none, and is refused."""
    distinct, places = ranked(days)
    if len(distinct) < 3 or np.diff(distinct).max() < FAR:
        return np.ones(len(rows), bool)
    first, last = _main_period(distinct, np.bincount(places))
    is_far = (days < first) | (days > last)
    is_wrong = is_far & ((days > datetime.date.today().toordinal()) | _are_years_off(days, is_far))
    if is_list:  # It may be in any order, so its neighbours need not show the mistake.
        is_wrong |= (days >= last + VERY_FAR) | (days <= first - YEAR)
    if not is_wrong.any():
        return ~is_wrong
    at, others = int(is_wrong.argmax()), int(is_wrong.sum()) - 1
    found = (
        f"In {table.locate((table.date_choices or table.date_parts)[0], rows[at])}, {iso(days[at])} is far from the "
        f"other dates, which run from {iso(first)} to {iso(last)}."
    ) + (f" The like holds for {others:,} more." if others else "")
    if not is_list:
        raise InputError(f"{found} Correct its year, or delete the row.", field="date")
    warnings.append(f"{found} Such rows were left out. Correct the year to count them.")
    return ~is_wrong


def _main_period(days: IntArray, rows: IntArray) -> tuple[int, int]:
    """Its first and last day: those of the ordered `days`, less a few `rows` (day,) beyond an unheard-of gap."""
    gaps, before = np.diff(days), rows.cumsum()[:-1]
    few = max(1, FEW * rows.sum())
    is_early, is_late = before <= few, rows.sum() - before <= few
    is_wide = gaps >= max(FAR, 4 * gaps[~is_early & ~is_late].max(initial=0))
    return int(days[1:][is_wide & is_early].max(initial=days[0])), int(
        days[:-1][is_wide & is_late].min(initial=days[-1])
    )


def _are_years_off(days: IntArray, is_far: Mask) -> Mask:
    """(row,) those that another year would bring within a week of the row above or below."""
    near = np.flatnonzero(~is_far)
    below = np.searchsorted(near, np.arange(len(days)))
    neighbours = days[near[np.clip([below - 1, below], 0, len(near) - 1)]]
    return np.asarray((np.abs((days - neighbours + YEAR / 2) % YEAR - YEAR / 2) <= 8).any(axis=0))
