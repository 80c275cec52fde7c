"""Which of several columns of dates is the one that dates the rows."""

from collections.abc import Container, Mapping

import numpy as np

from model.data.cells.grid import combined, how_many
from model.data.parse import vocabulary as words
from model.data.parse.dates import NO_DAY
from model.data.types import IntArray

Days = Mapping[str, IntArray]  # (row,) by the name of a column


def is_plain(name: str) -> bool:
    """Whether it is called just "date", "week" or the like."""
    return words.DATE.make_up(name) and name.isalpha() and len(name) < 6


def standing_for_all(days: Days, numbered: Container[str]) -> str | None:
    """The column that leaves the others nothing to add. Those that are `numbered` hold numbers of weeks."""

    def stands_for(name: str, other: str) -> bool:
        """Whether `other` has the same days, or only their weeks, or the starts of the weeks that they end."""
        if name in numbered and other not in numbered:
            return False
        later = _later(days[name], days[other])
        if other in numbered and name not in numbered:
            # An agency's own numbers may be a week off either calendar's.
            return not len(later) or bool(np.mean((later >= -14) & (later <= 10)) >= 0.9)
        return bool((days[name] == days[other]).all() or (len(later) and np.mean(later == 6) >= 0.9))

    return next((name for name in days if all(stands_for(name, other) for other in days if other != name)), None)


def dates_of_weeks(days: Days, week: str, numbered: Container[str]) -> str | None:
    """A column that gives each numbered `week` its own date, which is surer than any calendar."""
    weeks = how_many(combined(len(days[week]), [days[week]]))
    own = {
        name: found
        for name, found in days.items()
        if name not in numbered
        and not words.BY_REPORT.within(name)
        and len(_later(found, days[week])) >= 0.9 * np.count_nonzero(days[week])
        and how_many(combined(len(found), [found])) <= 1.1 * weeks + 1
    }
    return standing_for_all({**own, week: days[week]}, numbered)


def _later(days: IntArray, others: IntArray) -> IntArray:
    return (days - others)[(days != NO_DAY) & (others != NO_DAY)]
