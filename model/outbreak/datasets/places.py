"""The places in a file of many, and who lives in each."""

import datetime
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from model.core import words
from model.core.errors import InputError
from model.core.notes import Note, info, warning
from model.countries.lookup import Country, match_country, plain
from model.data import reader
from model.data.dataset_file.reading import read_population
from model.data.dataset_file.subject import are_countries
from model.data.dataset_file.tables import Table
from model.outbreak.datasets.people import named_country, people_of
from model.outbreak.datasets.readings import Files

USUAL_COLUMN = "population"


@dataclass(frozen=True)
class Places:
    """The labels of `column`, as they stood on `until`."""

    files: Files
    column: str
    until: datetime.date | None

    @cached_property
    def labels(self) -> list[str]:
        return self.files.places(self.column, self.until)

    @cached_property
    def are_countries(self) -> bool:
        return not self.files.file.country or are_countries(self.labels, named_country(self.files.file))

    def people(self, label: str) -> tuple[Country, list[Note]]:
        """Its own country if the places are countries, and its own population where the dataset gives one."""
        files, total = self.files, self._total(label)
        if self.are_countries and (country := match_country(label)):
            return country.scaled_to(total or country.people), [
                info("places_are_countries", f"The places in {self.column!r:.60} were taken to be countries.")
            ]
        if not files.file.country:
            raise InputError("This is not a country that we know. If the places are regions, set `country`.")
        own = self._by_age(label)
        country = own or people_of(files.file, files.population, files.contacts)
        if not (total or own) and any(table.per for table in files.file.series.values()):
            raise InputError(
                "population: a rate needs this place's own people. Give `places` or `column` in [population].",
                field="population",
            )
        if total or own or files.file.population.total:
            return country.scaled_to(total or country.people), []
        return country, [
            warning(
                "shared_population",
                f"A place with no population of its own was given all {words.people(country.people)} people of "
                f"{country.name}, so its immunity builds up too slowly. Give `places` or `column` in [population].",
            )
        ]

    def _total(self, label: str) -> float | None:
        people = self.files.file.population
        listed = {plain(name): total for name, total in people.places.items()}
        if total := people.places.get(label) or listed.get(plain(label)):
            return total
        if people.total and not people.column:
            return None
        try:
            total = self._in_column(people.column or USUAL_COLUMN, label)
        except InputError:
            if people.column:
                raise
            return None
        if not 1000 <= total <= 1e10:
            raise InputError(f"population: it is {total:,.0f}, and the model needs at least 1,000.", field="population")
        return total

    @cached_property
    def _counts_file(self) -> reader.File:
        table: Table = next(iter(self.files.file.series.values()))
        return reader.File(self.files.open_file(table.file[-1]), table.file[-1], table.selection)

    def _in_column(self, name: str, label: str) -> float:
        chosen = self._counts_file.selection
        where = {**chosen.where, self.column: label}
        selection = replace(chosen, value=name, cumulative=False, until=self.until, where=where)
        values = self._counts_file.series(selection, kind="level").values
        return float(values[~np.isnan(values)][-1])

    def _by_age(self, label: str) -> Country | None:
        """From a file of people by age that has the same column of places."""
        file = self.files.file
        if not file.population.file:
            return None
        table = file.population.model_copy(update={"where": {**file.population.where, self.column: label}})
        try:
            population = read_population(table, self.files.open_file)
        except InputError as error:
            if (error.field, error.kind) != ("population.where", "not_in_file"):
                raise
            return None
        return people_of(file, population, self.files.contacts)
