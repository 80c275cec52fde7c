"""Several rows for one day and the same labels: copies, revisions, or entries of a list."""

import numpy as np

from model.core.errors import InputError
from model.core.result import FloatArray
from model.data.cells.grid import combined, firsts, how_many, ranked
from model.data.parse import vocabulary as words
from model.data.tables.table import Table
from model.data.types import IntArray, Selection, counted, setting


def settle_repeats(
    table: Table, selection: Selection, rows: IntArray, slots: IntArray, values: FloatArray, notes: list[str]
) -> tuple[IntArray, FloatArray]:
    """One of `rows`, by position, for each slot, and its (slot, column) values."""
    first = firsts(slots)
    extra = np.flatnonzero(first[slots] != np.arange(len(rows)))
    found = f"{counted(len(extra), 'row')} had the day and labels of an earlier one"
    differs = (table.body[rows[extra]] != table.body[rows[first[slots[extra]]]]).any(axis=1)
    how = selection.repeats or ("sum" if _is_list(table, selection, rows, slots) else None)
    if how == "sum":
        notes.append(f"{found}, and such rows were added up.")
        sums = np.zeros((len(first), values.shape[1]))
        np.add.at(sums, slots, np.nan_to_num(values))
        observed = np.zeros(sums.shape, bool)
        np.logical_or.at(observed, slots, ~np.isnan(values))
        return first, np.where(observed, sums, np.nan)
    if how == "last":
        notes.append(f"{found}. The latest of each was used.")
        order = _newest_first(table, rows)
        last = order[firsts(slots[order])]
        return last, values[last]
    # In a list of single events, equal rows are different people.
    if not differs.any() and np.nanmax(values) > 1:
        notes.append(
            f"{found} and were exact copies, so each counts once. To add them, set {setting('repeats', 'sum')}."
        )
        return first, values[first]
    clash = extra[differs.argmax()]
    one, other = table.grid.row_numbers[table.top + rows[[first[slots[clash]], clash]]]
    raise InputError(
        f"Rows {one} and {other} have the same {'' if table.layout.across else 'day and '}labels. Choose rows with "
        f"{setting('where')}, add them up with {setting('repeats', 'sum')}, or use the latest with "
        f"{setting('repeats', 'last')}.",
        field="repeats",
    )


def _other_dates(table: Table) -> list[str]:
    return [name for name, role in table.roles.items() if role == "date" and name not in table.date_choices]


def _is_list(table: Table, selection: Selection, rows: IntArray, slots: IntArray) -> bool:
    """Whether events are listed by a second date too, such as that of onset, or many have their own serial number."""
    if selection.cumulative or any(map(words.CUMULATIVE.within, selection.values)):
        return False
    splitting = [
        name
        for name in _other_dates(table)
        if how_many(combined(len(rows), [slots, table.codes(name)[rows]])) > how_many(slots)
    ]
    if splitting:
        return all(map(words.EVENT_DATE.within, splitting))
    serials = [name for name in table.columns if words.CODE.within(name) and name not in selection.values]
    numbered = any(len(ranked(table.codes(name)[rows])[0]) == len(rows) for name in serials)
    return numbered and bool(np.ptp(np.bincount(slots)) > 1) and how_many(slots) < 0.9 * len(rows)


def _newest_first(table: Table, rows: IntArray) -> IntArray:
    """By date of release, then time of day, then position in the file."""
    keys: list[IntArray] = [np.arange(len(rows))]
    for name in table.date_choices:
        distinct, places = ranked(table.codes(name)[rows])
        texts = [table.grid.texts[code] for code in distinct.tolist()]
        keys.append(np.argsort(sorted(range(len(texts)), key=lambda at: (len(texts[at]), texts[at])))[places])
    keys += [table.days_in(name, [])[rows] for name in _other_dates(table)]
    return np.lexsort(keys)[::-1]
