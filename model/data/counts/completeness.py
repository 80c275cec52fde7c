"""Signs in a table that its last reports are incomplete: parts of the sum that have none, or fewer who reported."""

import contextlib
from collections.abc import Iterator

import numpy as np

from model.core.errors import InputError
from model.core.result import FloatArray
from model.data.cells.grid import ranked
from model.data.counts.coverage import edges, longest_gaps
from model.data.counts.guesses import MOST_CANDIDATES, is_of_another_disease
from model.data.counts.late import LONGEST_DELAY, WEEK, with_incomplete_end
from model.data.parse import vocabulary as words
from model.data.parse.numerals import read_numbers
from model.data.tables.labels import choose_rows
from model.data.tables.records import Records
from model.data.tables.table import Table
from model.data.types import IntArray, Selection, Series, quoted

MISSED = 0.05  # of the sum
FEWEST_EACH, FEWEST_IN_ALL = 5, 10  # people. With fewer, a missing row may well mean none.
COMPARED_DAYS = 12 * WEEK
STEADY = 1.15  # the factor within which most of a column's earlier values stay
FEWER, FAR_FEWER = 0.9, 0.75  # of the least that is usual


def with_late_parts(series: Series, everyone: Records, added: Records, cumulative: bool) -> Series:
    """Ends `series` where parts that report regularly are overdue. It sums `added`, which is `everyone` less totals."""
    if everyone.count < 2 or everyone.is_rate:
        return series
    last = series.end.toordinal()
    seen, firsts, lasts = edges(everyone)
    ends = seen.days[lasts]
    if not ((ends < last) & (ends >= last - LONGEST_DELAY)).any():
        return series
    values = seen.rises() if cumulative else seen.values
    due = ends + longest_gaps(seen, firsts, lasts, at_start=False)
    least = np.min([values[np.maximum(lasts - back, firsts + cumulative).clip(max=lasts)] for back in range(3)], axis=0)
    is_overdue = (due <= last) & (ends >= last - LONGEST_DELAY) & (lasts > firsts) & (least >= FEWEST_EACH)
    sums, of_all = (
        np.bincount(it.days, np.nan_to_num(it.rises() if cumulative else it.values), last + 1) for it in (added, seen)
    )
    for day in np.unique(due[is_overdue]).tolist():
        late = np.flatnonzero(is_overdue & (due <= day))
        largest = int(late[values[lasts[late]].argmax()])
        before = int(ends[largest])
        # A place may go on under a new name.
        is_new = (seen.days[firsts] > before) & (not cumulative)
        missed = (values[lasts[late]].sum() - values[firsts[is_new]].sum()) / max(sums[before], 1)
        # Against their sum, all the rows are fewer by 1 for each total that is absent, and by a fraction if a total
        # is there in full though its parts are not.
        fewer = of_all[before] / sums[before] - of_all[last] / sums[last] if sums[before] and sums[last] else 0
        missed -= round(fewer)
        if missed >= max(MISSED, 4 * abs(fewer - round(fewer))) and least[late].sum() >= FEWEST_IN_ALL:
            others = f" and {len(late) - 1:,} more have" if len(late) > 1 else " has"
            return _from_report(series, day, f"{seen.name_of(largest)[0]}{others} no figures", added.named)
    return series


def with_fewer_reporting(series: Series, table: Table, selection: Selection, records: Records, moved: int) -> Series:
    """Ends `series` where a steady column, such as the share of hospitals that reported, drops.

    Its name may say that it tells this. Otherwise the weekly counts must fall short of their trend by about as much.
    The table's dates were `moved` on by so many days.
    """
    if table.layout.across:
        return series
    shortfall = _shortfall(series)
    last = series.end.toordinal() - moved
    for name, is_named in _witnesses(table, selection, records, by_numbers=shortfall < FEWER):
        with contextlib.suppress(InputError):  # It was not asked for, and may hold anything.
            days, means = _latest_means(table, selection, name, last)
            first, left = _drop(days, means, FEWER if is_named else FAR_FEWER)
            if first and days[-1] == last and (is_named or left**1.6 <= shortfall <= left**0.5):
                sign = f"column {quoted([name])} is down by {1 - left:.0%}"
                return _from_report(series, first + moved, sign, records.named)
    return series


def _witnesses(table: Table, selection: Selection, records: Records, *, by_numbers: bool) -> Iterator[tuple[str, bool]]:
    """The columns that could tell, each with whether its name says so. Of those, the one most like the counts' own."""
    names = [name for name in table.numbers if not words.matching(name, [records.name, *selection.values])]
    own = set(words.words_of(records.name).split())
    named = [name for name in names if words.REPORTING.within(name) and not words.BY_REPORT_DATE.within(name)]
    named = [name for name in named if not is_of_another_disease(name, selection)]
    if named:
        yield max(named, key=lambda name: (len(own & set(words.words_of(name).split())), -len(name))), True
    elif by_numbers:
        others = [name for name in names if name.startswith(records.name) or not any(words.what_is_counted(name))]
        others.sort(key=lambda name: not name.startswith(records.name))
        yield from ((name, False) for name in others[:MOST_CANDIDATES])


def _shortfall(series: Series) -> float:
    """The last week's count as a share of what the three before lead one to expect. 1 unless it is weekly."""
    reports = np.flatnonzero(series.spans)[-4:]
    counts = np.nansum(series.values[reports], axis=1)
    if len(reports) < 4 or (np.diff(reports) != WEEK).any() or counts[:3].min() < 2 * FEWEST_IN_ALL:
        return 1.0
    return float(counts[3] / counts[2] / np.sqrt(counts[2] / counts[0]))


def _latest_means(table: Table, selection: Selection, name: str, last: int) -> tuple[IntArray, FloatArray]:
    """The days up to `last` on which the column has a value, and (day,) its mean over the chosen rows."""
    rows = np.flatnonzero(choose_rows(table, selection) & (table.days > last - COMPARED_DAYS) & (table.days <= last))
    values = read_numbers(table.grid, table.codes(name)[rows], name, selection, str, [])[0]
    days, places = ranked(table.days[rows][~np.isnan(values)])
    return days, np.bincount(places, values[~np.isnan(values)]) / np.bincount(places)


def _drop(days: IntArray, values: FloatArray, limit: float) -> tuple[int | None, float]:
    """The day since which steady `values` have been below `limit` of the usual least, and the share that is left."""
    for first in np.flatnonzero(days > days.max(initial=0) - LONGEST_DELAY).tolist():
        if first >= 3:
            low, usual, high = np.quantile(values[:first], [0.1, 0.5, 0.9])
            if 0 < high <= STEADY**2 * low and (values[first:] < limit * low).all():
                return int(days[first]), float(max(values[-1], 0) / usual)
    return None, 1.0


def _from_report(series: Series, day: int, sign: str, name: str) -> Series:
    """Incomplete from the first day that the report of `day`, or the next, covers."""
    reports = np.flatnonzero(series.spans)
    report = reports[min(int(np.searchsorted(reports, day - series.start.toordinal())), len(reports) - 1)]
    return with_incomplete_end(series, int(report + 1 - series.spans[report]), sign, name)
