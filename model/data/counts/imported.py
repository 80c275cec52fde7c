"""Finding the cases who were infected outside, in a column or under a label beside the cases, and reading them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from model.core.errors import InputError
from model.data.counts.guesses import is_of_another_disease
from model.data.counts.series import model_series
from model.data.parse import vocabulary as words
from model.data.tables.labels import choose_rows, label_column
from model.data.tables.records import COUNT_ROWS, read_records
from model.data.tables.table import Table
from model.data.types import NoValuesError, Selection, Series, quoted

SWITCH_OFF = "`imported = false`"
OFTEN = 0.2  # of the reports that have imported cases


@dataclass(frozen=True, kw_only=True)
class Imports:
    """What a dataset says of them: the `names` of a column or of labels, and whether the cases include them."""

    names: Sequence[str] = ()
    are_included: bool | None = None


@dataclass(frozen=True, kw_only=True)
class _Source:
    """`are_included` is None where the names leave it open."""

    selection: Selection
    named: str
    are_included: bool | None
    were_left_out: bool = False


def with_imported(cases: Series, table: Table, selection: Selection, wanted: Imports) -> Series:
    """`cases` as `selection` read them. They gain a second column, the imported ones, whom the first then includes."""
    try:
        source = _find(table, selection, wanted.names)
        return _with_source(cases, table, selection, source, wanted) if source else cases
    except InputError as error:
        if wanted.names:
            raise
        warning = f"The imported cases could not be read, so they count as local spread. {error}"
        return replace(cases, notes=[*cases.notes, warning], warnings=[*cases.warnings, warning])


def _with_source(cases: Series, table: Table, selection: Selection, source: _Source, wanted: Imports) -> Series:
    if source.were_left_out and not wanted.names:
        note = f"The rows of {source.named} are left out. Name them in `imported`, and R allows for whom they infect."
        return replace(cases, notes=[*cases.notes, note])
    counts, imported = cases.values[:, 0], _by_report(cases, table, source.selection)
    are_included = source.are_included if wanted.are_included is None else wanted.are_included
    if are_included is None:
        are_included = bool((imported > counts.clip(min=0)).sum() <= OFTEN * (imported > 0).sum())
    how = "The cases include them" if are_included else "They were added to the cases"
    if wanted.are_included is None and source.selection.value != selection.value:
        how += f" (if that is wrong, set `imported_included = {str(not are_included).lower()}`)"
    note = (
        f"Took {source.named} for imported cases, who do not count as local spread. {how}. Forecasts hold them at "
        f"their latest level. To go without, set {SWITCH_OFF}."
    )
    counts = counts if are_included else counts + imported
    values = np.column_stack([counts, np.minimum(imported, counts).clip(min=0)])
    guessed = {**cases.guessed, "imported_included": are_included}
    return replace(cases, values=values, notes=[*cases.notes, note], guessed=guessed)


def _by_report(cases: Series, table: Table, selection: Selection) -> np.ndarray:
    """(day) on the days of the cases' reports. Imports are few, so their own rows cannot show the days they cover."""
    daily = np.zeros(len(cases.values))
    try:
        try:
            read = model_series(table, selection, "events", False, None)
        except InputError as error:
            if error.field != "cumulative":
                raise
            read = model_series(table, replace(selection, cumulative=False), "events", False, None)
    except NoValuesError:
        return daily
    days = np.arange(len(read.values)) + (read.start - cases.start).days
    inside = (days >= 0) & (days < len(daily))
    daily[days[inside]] = np.nan_to_num(read.values[inside, 0])
    running, ends = np.r_[0, daily.cumsum()], np.arange(1, len(daily) + 1)
    return np.asarray(running[ends] - running[ends - cases.spans])


def _says_imported(name: str) -> bool:
    is_other = words.NOT_ITSELF.within(name) or words.LOCAL.within(name) or words.UNKNOWN.within(name)
    is_cases = words.measures_in(name) in ([], ["cases"]) and not words.RATE.within(name)
    return words.IMPORTED.within(name) and is_cases and not is_other


def _find(table: Table, selection: Selection, names: Sequence[str]) -> _Source | None:
    def among(texts: Sequence[str]) -> list[str]:
        if names:
            return [text for name in names for text in words.matching(name, texts)]
        return [text for text in texts if _says_imported(text) and not is_of_another_disease(text, selection)]

    columns = among(list(table.roles))
    for name, role in table.roles.items():
        if role == "category" or (role == "place" and names) or name in columns:
            labels = label_column(table, name).labels
            found = among(labels)
            if name in columns and (role != "number" or _is_flag(table, selection, name)):
                found = found or [label for label in labels if words.YES.equals(label)]
            if found:
                return _of_labels(table, selection, name, found)
    columns = [name for name in columns if name in table.numbers and [name] != _read_from(table, selection)]
    if columns and not table.layout.across:
        plainest = min(columns, key=lambda it: (words.CUMULATIVE.within(it) or words.TOTAL.within(it), len(it)))
        return _of_columns(table, selection, columns if names else [plainest])
    if names:
        raise InputError(
            f"No column or label beside the cases is named {quoted(names)}. Correct `imported`, or set {SWITCH_OFF}.",
            field="imported",
            kind="not_in_file",
        )
    return None


def _read_from(table: Table, selection: Selection) -> list[str]:
    return [name for it in selection.values for name in words.matching(it, table.columns)] or (
        [] if selection.values else table.numbers
    )


def _is_flag(table: Table, selection: Selection, name: str) -> bool:
    """Whether a column of 0 and 1 marks rows, and does not count people."""
    if not set(label_column(table, name).labels) <= {"", "0", "1"}:
        return False
    return selection.values == [COUNT_ROWS] or any(it.name == name for it in read_records(table, selection, []).key)


def _of_columns(table: Table, selection: Selection, columns: list[str]) -> _Source:
    own = _read_from(table, selection)
    are_included = True if set(columns) <= set(own) else False if any(map(words.LOCAL.within, own)) else None
    # Whether they are running totals is judged afresh, unless their names are as silent on it as the cases' is.
    is_told = any(words.NEW.within(it) or words.CUMULATIVE.within(it) or words.TOTAL.within(it) for it in own + columns)
    return _Source(
        selection=replace(selection, value=columns, cumulative=None if is_told else selection.cumulative),
        named=f"column {quoted(columns)}",
        are_included=are_included,
    )


def _of_labels(table: Table, selection: Selection, column: str, labels: list[str]) -> _Source | None:
    chosen = label_column(table, column).take(choose_rows(table, selection)).labels
    is_chosen = any(words.matching(column, conditions) for conditions in (selection.where, selection.exclude))
    if is_chosen and set(chosen) <= set(labels):
        return None
    where, exclude = (
        {name: wanted for name, wanted in conditions.items() if not words.matching(name, [column])}
        for conditions in (selection.where, selection.exclude)
    )
    own = replace(selection, where={**where, column: labels}, exclude=exclude)
    try:
        choose_rows(table, own)
    except InputError:
        return None  # This place has had none.
    is_whole = any(words.is_total(it) or (words.CASES.within(it) and not words.LOCAL.within(it)) for it in chosen)
    are_included = is_whole or bool(set(labels) & set(chosen))
    named = f"{quoted(labels)} in column {quoted([column])}"
    return _Source(selection=own, named=named, are_included=are_included, were_left_out=not are_included)
