"""Reading the files that a dataset file names."""

import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np

from model.core.errors import InputError
from model.countries.lookup import Country, match_country
from model.data import reader
from model.data.cells.workbooks import is_workbook
from model.data.counts.imported import Imports
from model.data.counts.late import without_late_warning
from model.data.dataset_file.subject import local_weeks, narrowed
from model.data.dataset_file.tables import ContactTables, Table
from model.data.inputs.contacts import PLACES
from model.data.parse import vocabulary as words
from model.data.types import (
    ContactMatrix,
    Kind,
    Labels,
    Measure,
    Mobility,
    NoValuesError,
    PlaceColumn,
    Population,
    Selection,
    Series,
    counted,
    quoted,
    single_days,
)

OpenFile = Callable[[str], bytes]
Dated = TypeVar("Dated", Series, Mobility)
Found = TypeVar("Found")


class OpenTable:
    """The files of one table of a dataset file, parsed once, to be read for many places and dates.

    `role` is the table's key. `where` replaces the table's own condition on the same column. `more` has the keys
    of `Selection` that no table has, such as `pathogen`.
    """

    def __init__(self, role: str, table: Table, open_file: OpenFile, **more: Any) -> None:
        self.role, self._selection = role, replace(table.selection, **more)
        with _blaming(role):
            self._files = [reader.File(open_file(name), name, self._selection) for name in table.file]

    def places(self, column: str, *, until: datetime.date | None = None) -> list[str]:
        """The column's labels, among the rows that the table chooses."""
        with _blaming(self.role):
            found = self._each(lambda file, selection: file.labels(column, selection), until, {})
            return list(dict.fromkeys(label for labels in found for label in labels if label))

    def place_columns(self) -> list[PlaceColumn]:
        """Those of the last file."""
        with _blaming(self.role):
            return self._files[-1].place_columns(self._selection)

    def counts(
        self,
        *,
        by_age: bool = False,
        until: datetime.date | None = None,
        where: Mapping[str, Labels] | None = None,
        country: Country | None = None,
        imports: Imports | None = None,
        **changes: Any,
    ) -> Series:
        """For one of `MEASURES`. With no `value`, a file that has just one likely column needs none.

        Of several countries or diseases, the rows of `country` and of the `pathogen` are read. With `imports`, the
        imported cases are a second column of the values, if there are any. `changes` are keys of `Selection`.
        """
        measure = cast(Measure, self.role)

        def read(file: reader.File, selection: Selection) -> Series:
            notes: list[str] = []
            selection = narrowed(file, replace(selection, **changes), measure, country, notes)
            if selection.value is None and (guess := file.guess(measure, selection)) and guess["value"]:
                selection = replace(selection, value=guess["value"])
                notes.append(f"Guessed that the counts are in {guess['value']!r:.200}.")
            kind: Kind = "level" if measure == "hospital" else "events"
            series = file.series(selection, kind=kind, by_age=by_age, measure=measure)
            series = file.with_imported(series, selection, imports) if imports else series
            return replace(series, notes=[*notes, *series.notes], guessed={**series.guessed, "value": selection.value})

        with _blaming(self.role):
            parts = self._each(read, until, where or {})
            if any(part.bands != parts[0].bands for part in parts):
                raise InputError("The files have different age bands. Give files with the same ones.")
            width = max(part.values.shape[1] for part in parts)
            return _joined_counts([it if it.values.shape[1] == width else _none_imported(it) for it in parts])

    def raw_mobility(
        self,
        schools_closed: Sequence[tuple[datetime.date, datetime.date]] = (),
        *,
        until: datetime.date | None = None,
        where: Mapping[str, Labels] | None = None,
    ) -> Mobility:
        """Daily figures that are not smoothed, and never rest on a later day."""
        with _blaming(self.role):
            parts = self._each(lambda file, chosen: file.raw_mobility(chosen, schools_closed), until, where or {})
            return _joined_mobility(parts)

    def _each(
        self, read: Callable[[reader.File, Selection], Found], until: datetime.date | None, where: Mapping[str, Labels]
    ) -> list[Found]:
        """From the files that had begun by `until`."""
        own = {name: labels for name, labels in self._selection.where.items() if not words.matching(name, where)}
        selection = replace(self._selection, until=until, where={**own, **where})
        found, errors = [], []
        for file in self._files:
            try:
                found.append(read(file, selection))
            except NoValuesError as error:
                if until is None:
                    raise
                errors.append(error)
        if not found:
            raise errors[0]
        return found


def read_counts(
    role: str,
    table: Table,
    open_file: OpenFile,
    *,
    by_age: bool | None = None,
    until: datetime.date | None = None,
    country: str | None = None,
) -> Series:
    """`role` is one of `MEASURES`. Unless `by_age` says, only deaths keep their ages."""
    opened = OpenTable(role, table, open_file, local_weeks=local_weeks(country))
    by_age = role == "deaths" if by_age is None else by_age
    return opened.counts(by_age=by_age, until=until, country=match_country(country or ""))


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
        return _joined_mobility(parts)


def other_country(mobility: Mobility, country: str | None) -> str | None:
    """A warning, if a Google report is not for the dataset's `country`."""
    wanted = match_country(country or "")
    found = match_country(mobility.country_code or "") or match_country(mobility.country or "")
    if not wanted or found is wanted or not (found or mobility.country):
        return None
    return (
        f"The report is for {found.name if found else quoted([str(mobility.country)])}, but the country is "
        f"{wanted.name}. Use the report for {wanted.name}, or correct `country`."
    )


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


def _none_imported(cases: Series) -> Series:
    return replace(cases, values=np.hstack([cases.values, 0 * cases.values]))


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
    warnings = list(dict.fromkeys(warning for part in parts for warning in part.warnings))
    return replace(parts[0], values=values, notes=list(dict.fromkeys(notes)), warnings=warnings)


def _joined_mobility(parts: list[Mobility]) -> Mobility:
    if len(countries := {part.country for part in parts if part.country}) > 1:
        raise InputError(f"The files are for different countries: {quoted(sorted(countries))}. Give those of one.")
    mobility = _joined(parts)
    if (gaps := np.isnan(mobility.values).any(axis=1)).any():
        raise InputError(f"No file covers {mobility.dates[int(gaps.argmax())]}. Add the one that does.")
    return mobility


def _joined_counts(parts: list[Series]) -> Series:
    """A weekly value stays whole unless a later file covers some of its days. Its other days then keep their share."""
    if len(parts) == 1:
        return parts[0]
    parts = sorted(parts, key=lambda part: part.start)
    last = max(reversed(parts), key=lambda part: part.end)
    parts = [part if part is last else without_late_warning(part) for part in parts]
    joined = _joined([part.spread() for part in parts])
    values, spans = joined.values, single_days(joined.values)
    taken = np.zeros(len(values), bool)
    for part in reversed(parts):
        offset = (part.start - joined.start).days
        for day in np.flatnonzero(part.spans).tolist():
            days = slice(offset + day + 1 - part.spans[day], offset + day + 1)
            if part.spans[day] > 1 and not taken[days].any():
                values[days], spans[days] = np.nan, 0
                values[offset + day], spans[offset + day] = part.values[day], part.spans[day]
            taken[days] = True
    return replace(last, start=joined.start, values=values, spans=spans, notes=joined.notes, warnings=joined.warnings)


@contextmanager
def _blaming(role: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.about(role, f"{role}.{error.field}" if error.field else role) from None
