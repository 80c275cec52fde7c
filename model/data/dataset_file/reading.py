"""Reading the files that a dataset file names."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

import numpy as np

from model.core.errors import InputError
from model.data import reader
from model.data.cells.workbooks import is_workbook
from model.data.dataset_file.tables import ContactTables, Table
from model.data.inputs.contacts import PLACES
from model.data.types import ContactMatrix, Mobility, Population, Selection, Series, counted

OpenFile = Callable[[str], bytes]
Dated = TypeVar("Dated", Series, Mobility)


def read_counts(role: str, table: Table, open_file: OpenFile) -> Series:
    """`role` is "deaths" or "hospital". With no `value`, a file that has just one likely column needs none."""

    def read(name: str) -> Series:
        content, selection = open_file(name), table.selection
        is_deaths = role == "deaths"
        notes = []
        if selection.value is None and (guess := reader.describe(content, name, selection)["guesses"].get(role)):
            selection = replace(selection, value=guess["value"])
            notes = [f"Guessed that the counts are in {guess['value']!r:.200}."] if guess["value"] else []
        series = reader.read_series(content, name, selection, kind="events" if is_deaths else "level", by_age=is_deaths)
        return replace(series, notes=[*notes, *series.notes])

    with _blaming(role):
        parts = [read(name) for name in table.file]
        if any(part.bands != parts[0].bands for part in parts):
            raise InputError("The files have different age bands. Give files with the same ones.")
        return _joined(parts)


def read_mobility(
    table: Table,
    open_file: OpenFile,
    schools_closed: Sequence[tuple[datetime.date, datetime.date]],
    normal_before: datetime.date | None,
) -> Mobility:
    with _blaming("mobility"):
        parts = [
            reader.read_mobility(
                open_file(name), name, table.selection, normal_before=normal_before, schools_closed=schools_closed
            )
            for name in table.file
        ]
        mobility = _joined(parts)
        if (gaps := np.isnan(mobility.values).any(axis=1)).any():
            raise InputError(f"No file covers {mobility.dates[int(gaps.argmax())]}. Add the one that does.")
        return mobility


def read_population(table: Table, open_file: OpenFile) -> Population:
    with _blaming("population"):
        return reader.read_population(open_file(table.file[0]), table.file[0], table.selection)


def read_contacts(tables: ContactTables, open_file: OpenFile) -> tuple[ContactMatrix, ...]:
    """Each setting has a file of its own, or else the sheet of its name in `file`."""

    def read(place: str) -> ContactMatrix:
        own: Table | None = getattr(tables, place)
        if own:
            return reader.read_contacts(open_file(own.file[0]), own.file[0], own.selection)
        content = open_file(tables.file[0]) if tables.file else b""
        if not is_workbook(content):
            raise InputError(
                f'There is no matrix for {place}. Give a file for each of {", ".join(PLACES)}, as in {place} = "{place}'
                '.csv", or one workbook with sheets of those names.'
            )
        return reader.read_contacts(content, tables.file[0], Selection(sheet=place))

    with _blaming("contacts"):
        return tuple(map(read, PLACES))


def _joined(parts: list[Dated]) -> Dated:
    """One series from several. Where they overlap, the one that starts later wins."""
    parts = sorted(parts, key=lambda part: part.start)
    offsets = [(part.start - parts[0].start).days for part in parts]
    days = max(offset + len(part.values) for offset, part in zip(offsets, parts, strict=True))
    values = np.full((days, parts[0].values.shape[1]), np.nan)
    notes = [note for part in parts for note in part.notes]
    for offset, part in zip(offsets, parts, strict=True):
        earlier = values[offset : offset + len(part.values)]
        if (differs := (np.abs(earlier - part.values) > 1e-9).any(axis=1)).any():
            notes.append(
                f"The files disagree on {counted(int(differs.sum()), 'day')}, first {part.dates[differs.argmax()]}. "
                "They were not added: the one that starts later, or else is listed later, was used."
            )
        np.copyto(earlier, part.values, where=~np.isnan(part.values))
    return replace(parts[0], values=values, notes=list(dict.fromkeys(notes)))


@contextmanager
def _blaming(role: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{role}: {error}", field=f"{role}.{error.field}" if error.field else role) from None
