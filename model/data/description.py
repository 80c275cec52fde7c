"""What a file holds, for a preview, with guesses for the user to confirm."""

import contextlib
import re
from dataclasses import replace

import numpy as np

from model.core.errors import InputError
from model.data.cells.grid import Source, combined
from model.data.inputs.mobility import mobility_kind
from model.data.inputs.series import is_running_total, rises_only
from model.data.parse import vocabulary as words
from model.data.parse.ages import parse_bands, split_name
from model.data.parse.dates import NO_DAY, iso
from model.data.parse.numerals import read_numbers
from model.data.tables.labels import Dimension, find_key, label_column, label_columns
from model.data.tables.records import read_records
from model.data.tables.sections import sections_of
from model.data.tables.table import LABEL_ROLES, Table, dated_sheets, open_table
from model.data.totals.deduplication import count_once
from model.data.types import ALL_AGES, ColumnFound, Description, Guess, IntArray, Selection, quoted, setting

MOST_LABELS = 500
SAMPLE_CELLS = 400_000


def describe_source(source: Source, name: str, selection: Selection) -> Description:
    sheets = list(dated_sheets(source, Selection())) if len(source.sheets) > 1 else []
    notes = []
    if len(source.sheets) > 1 and not selection.sheet:
        selection = replace(selection, sheet=(sheets or source.sheets)[0])
        if len(sheets) != 1:
            notes.append(
                f"This describes the sheet {quoted([str(selection.sheet)])}. Choose another with {setting('sheet')}."
            )
    table = open_table(source, selection)
    if len(table.date_choices) > 1:
        notes.append(f"Several columns hold dates: {quoted(table.date_choices)}. Choose one with {setting('date')}.")
    days = np.unique(table.days[table.days != NO_DAY]) if table.is_dated else np.zeros(0, np.int64)
    if not len(days):
        notes.append("No dates were found. They need a day, a month and a year, as in 2020-03-31.")
    is_data = table.days != NO_DAY if len(days) and not table.layout.across else _has_several_cells(table)
    labels = {
        column: label_column(table, column).take(is_data) for column, role in table.roles.items() if role in LABEL_ROLES
    }
    rising, negative = _trends(table, np.flatnonzero(is_data)) if len(days) and not table.layout.across else ([], [])
    columns = _columns(table, labels, rising)
    age = next((column for column, role in table.roles.items() if role == "age"), None)
    guesses = (
        _guesses(table, [each for each in columns if each["name"] not in negative], age, name) if len(days) else {}
    )
    return Description(
        file=name,
        format="excel" if source.sheets else "text",
        encoding=source.encoding,
        delimiter=table.grid.delimiter,
        sheets=sheets or source.sheets,
        sheet=table.sheet,
        header_row=int(table.grid.row_numbers[table.layout.header]) if table.layout.header >= 0 else None,
        rows=int(is_data.sum()),
        layout="undated" if not len(days) else "across" if table.layout.across else "down",
        date=next(iter(table.date_choices), None),
        first_date=iso(days[0]) if len(days) else None,
        last_date=iso(days[-1]) if len(days) else None,
        days=len(days),
        columns=columns,
        places=_places(list(labels.values())),
        age_bands=_age_bands(labels[age].labels if age else _bands_in_names(table)),
        mobility=mobility_kind(table),
        guesses=guesses,
        notes=[*table.notes, *notes, *(_trial_notes(table, selection, guesses) if len(days) else [])],
    )


def _has_several_cells(table: Table) -> np.ndarray:
    start = table.dated_columns[0].index if table.dated_columns else 0
    return (table.body[:, start:] != 0).sum(axis=1) > 1


def _columns(table: Table, labels: dict[str, Dimension], rising: list[str]) -> list[ColumnFound]:
    found = [
        ColumnFound(
            name=name,
            role=role,
            labels=labels[name].labels[:MOST_LABELS] if name in labels else [],
            distinct=len(labels[name].labels) if name in labels else 0,
            cumulative=name in rising,
        )
        for name, role in table.roles.items()
    ]
    if sexes := list(dict.fromkeys(column.sex for column in table.dated_columns if column.sex)):
        found.append(ColumnFound(name="sex", role="sex", labels=sexes, distinct=len(sexes), cumulative=False))
    if sections := sections_of(table):
        shown, distinct = sections.labels[:MOST_LABELS], len(sections.labels)
        found.append(
            ColumnFound(name=sections.name, role="category", labels=shown, distinct=distinct, cumulative=False)
        )
    for measure in filter(None, table.measures[:20]):
        found.append(
            ColumnFound(name=measure, role="number", labels=[], distinct=0, cumulative=_rises_across(table, measure))
        )
    return found


def _trends(table: Table, rows: IntArray) -> tuple[list[str], list[str]]:
    """The columns that look like running totals; and those that add up to less than 0, and so count nobody."""
    names = table.numbers
    key, _ = find_key([each.take(rows) for each in label_columns(table, [])], table.days[rows])
    series = combined(len(rows), [each.codes for each in key])
    order = np.lexsort([table.days[rows], series])[: max(2000, SAMPLE_CELLS // max(len(names), 1))]
    rising, negative = [], []
    for name in names:
        with contextlib.suppress(InputError):  # Its message is given if the column is chosen.
            values, _ = read_numbers(table.grid, table.codes(name)[rows[order]], name, table.selection, str, [])
            if words.CUMULATIVE.within(name) or (rises_only(series[order], values) and not words.NEW.within(name)):
                rising.append(name)
            if np.nansum(values) < 0:
                negative.append(name)
    return rising, negative


def _rises_across(table: Table, measure: str | None) -> bool:
    try:
        return bool(is_running_total(read_records(table, replace(table.selection, value=measure), [])))
    except InputError:
        return False


def _places(columns: list[Dimension]) -> list[str]:
    """From the first column of places' names, or else of their codes."""
    places = [
        each for each in columns if each.role == "place" and any(each.labels) and not words.LEVEL.within(each.name)
    ]
    named = [each for each in places if not words.CODE.within(each.name)] or places
    named.sort(key=lambda each: ("" in each.labels, len(each.labels) < 2))
    return [label for label in named[0].labels if label][:MOST_LABELS] if named else []


def _bands_in_names(table: Table) -> list[str]:
    split = filter(None, map(split_name, table.columns))
    return [band for band, rest in split if words.is_count(rest) or re.search(r"\d\D+\d|\+|plus", band)]


def _age_bands(labels: list[str]) -> list[str]:
    bands = {band for band in parse_bands(labels) if band and band != ALL_AGES}
    return [band.label for band in sorted(bands, key=lambda band: (band.low, band.high or 999))]


def _guesses(table: Table, columns: list[ColumnFound], age: str | None, file: str) -> dict[str, Guess]:
    numbers = {each["name"]: each["cumulative"] for each in columns if each["role"] == "number"}
    if table.layout.across:
        numbers = {name: numbers[name] for name in table.measures if name in numbers}
    counts = [
        name for name in numbers if not words.RATE.within(name) and (table.layout.across or name in table.numbers)
    ]
    title = " ".join(
        [file, table.sheet or "", *(" ".join(table.grid.row(row)[:5]) for row in range(min(table.layout.header, 4)))]
    )
    guesses = {}
    for purpose, fits in (("deaths", words.DEATHS.within), ("hospital", _is_in_hospital)):
        names = [name for name in counts if fits(name)]
        if not names and fits(title):
            if "" in table.measures:
                guesses[purpose] = Guess(
                    value=None, age=age, cumulative=purpose == "deaths" and _rises_across(table, None)
                )
                continue
            names = [
                name for name in counts if not any(words.what_is_counted(name)) and not words.POPULATION.within(name)
            ]
            names = names if len(names) == 1 or all(map(split_name, names)) else []
        if not names:
            continue
        banded = [name for name in names if split_name(name) and not words.AVERAGE.within(name)]
        bands = parse_bands([split[0] for name in banded if (split := split_name(name))])
        has_the_oldest = any(band and (band.high is None or band.high >= 89) for band in bands)
        if not has_the_oldest:
            names = [name for name in names if name not in banded and not re.search(r"\d0$", name)] or names
        best = min(names, key=lambda name: _drawbacks(purpose, name, numbers[name]))
        if purpose == "deaths" and len(banded) > 1 and not age and (has_the_oldest or best in banded):
            banded = [name for name in banded if words.CUMULATIVE.within(name) == words.CUMULATIVE.within(banded[0])]
            guesses[purpose] = Guess(
                value=banded, age=None, cumulative=2 * sum(map(numbers.__getitem__, banded)) > len(banded)
            )
        else:
            guesses[purpose] = Guess(value=best, age=age, cumulative=purpose == "deaths" and numbers[best])
    return guesses


def _is_in_hospital(name: str) -> bool:
    unlike = (words.DEATHS, words.INTENSIVE, words.CUMULATIVE, words.RECOVERED)
    return words.HOSPITAL.within(name) and not words.is_flow(name) and not any(each.within(name) for each in unlike)


def _drawbacks(purpose: str, name: str, cumulative: bool) -> tuple[int, ...]:
    """Sorts a purpose's columns, best first."""
    not_the_count = words.AVERAGE.within(name) or words.QUALIFIED.within(name)
    if purpose == "deaths":
        return (
            not_the_count,
            cumulative,
            not (words.COVID.within(name) and words.words_of(name).count(" ") < 3),
            len(name),
        )
    is_current, is_total = words.CURRENT.within(name), words.TOTAL.within(name)
    return not_the_count, not is_current, not words.COVID.within(name), cumulative, not is_total, len(name)


def _trial_notes(table: Table, selection: Selection, guesses: dict[str, Guess]) -> list[str]:
    """What reading the likeliest column would do about totals, or what it would ask."""
    likeliest = next(iter(guesses.values()))["value"] if guesses else None if table.layout.across else table.numbers[:1]
    notes: list[str] = []
    if len(table.date_choices) < 2 and likeliest != []:
        try:
            records = read_records(table, replace(selection, value=selection.value or likeliest), notes)
            if selection.find_totals:
                count_once(records, by_age=False, events=False, notes=notes)
        except InputError as error:
            notes.append(str(error))
    return notes
