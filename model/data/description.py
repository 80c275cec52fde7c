"""What a file holds, for a preview, with guesses for the user to confirm."""

import re
from dataclasses import replace

import numpy as np

from model.core.errors import InputError
from model.core.mentions import mention
from model.data.cells.grid import Source
from model.data.counts.guesses import Profiles, guess_columns
from model.data.inputs.mobility import mobility_kind
from model.data.parse import vocabulary as words
from model.data.parse.ages import parse_bands, split_names
from model.data.parse.dates import NO_DAY, iso
from model.data.tables.labels import Dimension, label_column
from model.data.tables.opening import dated_sheets, open_table
from model.data.tables.records import read_records
from model.data.tables.sections import sections_of
from model.data.tables.table import LABEL_ROLES, Table
from model.data.totals.deduplication import count_once
from model.data.totals.versions import refuse_versions
from model.data.types import ALL_AGES, MEASURES, ColumnFound, Description, Guess, Selection, quoted

MOST_LABELS = 500


def describe_source(source: Source, name: str, selection: Selection, most_labels: int) -> Description:
    sheets = list(dated_sheets(source, Selection())) if len(source.sheets) > 1 else []
    notes = []
    if len(source.sheets) > 1 and not selection.sheet:
        selection = replace(selection, sheet=(sheets or source.sheets)[0])
        if len(sheets) != 1:
            notes.append(
                f"This describes the sheet {quoted([str(selection.sheet)])}. Choose another with {mention('sheet')}."
            )
    table = open_table(source, selection)
    if len(table.date_choices) > 1:
        notes.append(f"Several columns hold dates: {quoted(table.date_choices)}. Choose one with {mention('date')}.")
    days = np.unique(table.days[table.days != NO_DAY]) if table.is_dated else np.zeros(0, np.int64)
    if not len(days):
        notes.append("No dates were found. They need a day, a month and a year, as in 2020-03-31.")
    is_data = table.days != NO_DAY if len(days) and not table.layout.across else _has_several_cells(table)
    labels = {
        column: label_column(table, column).take(is_data) for column, role in table.roles.items() if role in LABEL_ROLES
    }
    profiles = Profiles(table, selection)
    numbers = (table.measures[:20] if table.layout.across else table.numbers) if len(days) else []
    rising = [name for name in numbers if name and (found := profiles.of(name)) and found.cumulative]
    columns = _columns(table, labels, rising, most_labels)
    age = next((column for column, role in table.roles.items() if role == "age"), None)
    guesses = guess_columns(profiles, name, MEASURES) if len(days) else {}
    return Description(
        file=name,
        format=source.format,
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


def _columns(table: Table, labels: dict[str, Dimension], rising: list[str], most_labels: int) -> list[ColumnFound]:
    found = [
        ColumnFound(
            name=name,
            role=role,
            labels=labels[name].labels[:most_labels] if name in labels else [],
            distinct=len(labels[name].labels) if name in labels else 0,
            cumulative=name in rising,
        )
        for name, role in table.roles.items()
    ]
    if sexes := list(dict.fromkeys(column.sex for column in table.dated_columns if column.sex)):
        found.append(ColumnFound(name="sex", role="sex", labels=sexes, distinct=len(sexes), cumulative=False))
    if sections := sections_of(table):
        shown, distinct = sections.labels[:most_labels], len(sections.labels)
        found.append(
            ColumnFound(name=sections.name, role="category", labels=shown, distinct=distinct, cumulative=False)
        )
    for measure in filter(None, table.measures[:20]):
        found.append(ColumnFound(name=measure, role="number", labels=[], distinct=0, cumulative=measure in rising))
    return found


def _places(columns: list[Dimension]) -> list[str]:
    """From the first column of places' names, or else of their codes."""
    places = [
        each for each in columns if each.role == "place" and any(each.labels) and not words.LEVEL.within(each.name)
    ]
    named = [each for each in places if not words.CODE.within(each.name)] or places
    named.sort(key=lambda each: ("" in each.labels, len(each.labels) < 2))
    return [label for label in named[0].labels if label][:MOST_LABELS] if named else []


def _bands_in_names(table: Table) -> list[str]:
    split = filter(None, split_names(list(table.columns)))
    return [band for band, rest in split if words.is_count(rest) or re.search(r"\d\D+\d|\+|plus", band)]


def _age_bands(labels: list[str]) -> list[str]:
    bands = {band for band in parse_bands(labels) if band and band != ALL_AGES}
    return [band.label for band in sorted(bands, key=lambda band: (band.low, band.high or 999))]


def _trial_notes(table: Table, selection: Selection, guesses: dict[str, Guess]) -> list[str]:
    """What reading the likeliest column would do about totals, or what it would ask."""
    likeliest = next(iter(guesses.values()))["value"] if guesses else None if table.layout.across else table.numbers[:1]
    notes: list[str] = []
    if len(table.date_choices) < 2 and likeliest != []:
        try:
            records = read_records(table, replace(selection, value=selection.value or likeliest), notes)
            if selection.find_totals:
                refuse_versions(
                    count_once(records, by_age=False, events=False, notes=notes), [*selection.where, "value"]
                )
        except InputError as error:
            notes.append(str(error))
    return notes
