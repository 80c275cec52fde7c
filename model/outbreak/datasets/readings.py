"""Reading the files that a dataset file names, for any place and as they stood on any date."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial

import numpy as np

from model.core.errors import InputError
from model.countries.lookup import Country, match_country
from model.data.dataset_file import reading
from model.data.dataset_file.reading import OpenFile, OpenTable
from model.data.dataset_file.subject import local_weeks
from model.data.types import ContactMatrix, Mobility, NoValuesError, Population, Series
from model.outbreak.datasets.disease_names import to_guess_columns
from model.outbreak.datasets.file import TrackingFile
from model.outbreak.observations.units import Unit

GOOGLE_COUNTRY = "country_region"
FEW_REPORTS = 28
USUAL_PEOPLE = 1e7  # by which to read a rate until the country is chosen
ONLY_RISE = (
    "The counts hardly ever fall. They were read as new in each day or week, and not as running totals. Set "
    "`cumulative` to say which they are."
)


@dataclass(frozen=True)
class Rows:
    """The rows of one place: those with this label in this column."""

    column: str
    label: str


@dataclass(frozen=True, kw_only=True)
class Readings:
    """What the reader gave. `empty` names the tables that have no figures, for this place or as yet.

    A rate's `counts` are people, by its scale in `units`. Imported cases are a second column of the cases' values.
    """

    counts: Mapping[str, Series]
    units: Mapping[str, Unit]
    mobility: Mobility | None = None
    empty: list[str] = field(default_factory=list)


class Files:
    """A dataset file's tables, each parsed once."""

    def __init__(self, file: TrackingFile, open_file: OpenFile) -> None:
        file.check()
        self.file, self.open_file = file, cache(open_file)
        named = file.series | ({"mobility": file.mobility} if file.mobility else {})
        disease = to_guess_columns(file.pathogen) if file.pathogen else {"pathogen": "covid-19"}
        known = disease | {"local_weeks": local_weeks(file.country), "since": file.start}
        self.tables = {role: OpenTable(role, table, self.open_file, **known) for role, table in named.items()}
        self._places = cache(self._labels)

    @cached_property
    def population(self) -> Population | None:
        return reading.read_population(self.file.population, self.open_file) if self.file.population.file else None

    @cached_property
    def contacts(self) -> tuple[ContactMatrix, ...]:
        return reading.read_contacts(self.file.contacts, self.open_file) if self.file.contacts else ()

    def places(self, column: str, until: datetime.date | None = None) -> list[str]:
        """Every table of counts must have the column, or one place would be given the counts of all."""
        found, errors = [], []
        for role in self.file.series:
            try:
                found += self._places(role, column, until)
            except NoValuesError as error:
                errors.append(error)
        if not found:
            raise errors[0] if errors else InputError(f"by: the column {column!r:.60} names no places.", field="by")
        return list(dict.fromkeys(found))

    def read(
        self,
        until: datetime.date | None = None,
        rows: Rows | None = None,
        *,
        country: Country | None = None,
        later_mobility: bool = False,
    ) -> Readings:
        """Nothing after `until` is seen, but for mobility if `later_mobility`.

        `country` turns rates into people, and picks its rows from a file of several countries.
        """
        counts, mobility, errors = {}, None, {}
        people = country.people if country else USUAL_PEOPLE
        units = {role: table.unit_among(people) for role, table in self.file.series.items()}
        for role in self.file.series:
            try:
                counts[role] = self._counts(role, units[role], until, self._where(role, rows, until), country)
            except NoValuesError as error:
                errors[role] = error
        if errors and not counts:
            raise next(iter(errors.values()))
        if "mobility" in self.tables:
            last = None if later_mobility else until
            try:
                where = self._of_country(country, last) | self._where("mobility", rows, last)
                mobility = self.tables["mobility"].raw_mobility(self.file.schools_closed, until=last, where=where)
            except NoValuesError as error:
                errors["mobility"] = error
        return Readings(counts=counts, units=units, mobility=mobility, empty=list(errors))

    def _counts(
        self, role: str, unit: Unit, until: datetime.date | None, where: Mapping[str, str], country: Country | None
    ) -> Series:
        """The reader asks about counts that only rise. But so do a young outbreak's, and those are worth tracking."""
        table = self.file.series[role]
        stated = unit.name if table.per or table.unit else "unstated"
        read = partial(
            self.tables[role].counts,
            until=until,
            where=where,
            country=country,
            imports=table.imports,
            unit=stated,
            scale=unit.scale,
        )
        try:
            return read()
        except InputError as error:
            if error.field != f"{role}.cumulative" or table.cumulative is not None:
                raise
            series = read(cumulative=False)
            if not _is_young_outbreak(series):
                raise
        return replace(series, notes=[*series.notes, ONLY_RISE], warnings=[*series.warnings, ONLY_RISE])

    def _where(self, role: str, rows: Rows | None, until: datetime.date | None) -> dict[str, str]:
        """A mobility report without the column of places serves them all."""
        if rows is None or (role == "mobility" and not self._places(role, rows.column, until)):
            return {}
        if rows.label not in self._places(role, rows.column, until):
            raise NoValuesError(f"{role}: its file has no rows for this place yet. Choose a later date.", field=role)
        return {rows.column: rows.label}

    def _of_country(self, country: Country | None, until: datetime.date | None) -> dict[str, str]:
        labels = self._places("mobility", GOOGLE_COUNTRY, until)
        own = [label for label in labels if country and (it := match_country(label)) and it.iso3 == country.iso3]
        return {GOOGLE_COUNTRY: own[0]} if own and len(labels) > 1 else {}

    def _labels(self, role: str, column: str, until: datetime.date | None) -> list[str]:
        try:
            return self.tables[role].places(column, until=until)
        except InputError:
            if role != "mobility":
                raise
            return []


def _is_young_outbreak(series: Series) -> bool:
    """Whether there are few reports, and they either fall now and then or rise ever faster."""
    rises = np.diff(np.trim_zeros(series.values[series.spans > 0, 0], "f"))
    if not 2 <= len(rises) < FEW_REPORTS:
        return False
    third = max(len(rises) // 3, 1)
    return bool((rises < 0).any() or rises[-third:].sum() >= 2 * rises[:third].sum())
