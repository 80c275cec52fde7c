"""Everything that is read for a fit."""

from dataclasses import dataclass

from model.data.dataset_file.reading import OpenFile, read_contacts, read_counts, read_mobility, read_population
from model.data.types import ContactMatrix, Mobility, Population, Series
from model.mobility.datasets.file import DatasetFile


@dataclass(frozen=True, kw_only=True)
class Readings:
    """What the reader gave for each table. `contacts` are for home, school, work and other."""

    deaths: Series
    mobility: Mobility
    hospital: Series | None = None
    population: Population | None = None
    contacts: tuple[ContactMatrix, ...] = ()

    @property
    def notes(self) -> list[str]:
        tables = [(name, part) for name, part in vars(self).items() if name != "contacts" and part]
        tables += [("contacts", matrix) for matrix in self.contacts]
        notes = (f"{name.capitalize()}: {note}" for name, part in tables for note in part.notes)
        return [note for note in dict.fromkeys(notes) if note not in self.warnings]

    @property
    def warnings(self) -> list[str]:
        tables = {"Deaths": self.deaths, "Hospital": self.hospital, "Mobility": self.mobility}
        return [f"{name}: {warning}" for name, part in tables.items() if part for warning in part.warnings]


def read_all(file: DatasetFile, open_file: OpenFile) -> Readings:
    file.check()
    return Readings(
        deaths=read_counts("deaths", file.deaths, open_file, country=file.country).spread(),
        hospital=read_counts("hospital", file.hospital, open_file, country=file.country) if file.hospital else None,
        mobility=read_mobility(file.mobility, open_file, file.schools_closed, file.normal_before),
        population=read_population(file.population, open_file) if file.population.file else None,
        contacts=read_contacts(file.contacts, open_file) if file.contacts else (),
    )
