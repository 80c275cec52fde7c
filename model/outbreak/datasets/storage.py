"""A tracked dataset and its stored form. Only the record and the settings are kept, since tracking again is quick."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, TypeAdapter

from model.core import archive
from model.core.archive import Archive, Checked, DamagedError, Format, require
from model.core.errors import InputError
from model.core.notes import Level, Note
from model.countries.lookup import Country, match_country
from model.outbreak.diseases.assumptions import FAMILIES, with_own_drift
from model.outbreak.diseases.catalogue import CATALOGUE, disease_in
from model.outbreak.diseases.disease import Disease
from model.outbreak.dynamics.layout import AGES
from model.outbreak.observations.record import Counts, Record
from model.outbreak.observations.targets import TARGETS
from model.outbreak.observations.units import PEOPLE, Name, Unit

DISEASE = TypeAdapter(Disease)
AS_THEY_ARE = ("immune", "first_wave", "settled", "names_disease", "ends_incomplete")
LONGEST_NAME = 80
LONGEST_NOTE = 2000
MOST_NOTES = 150
MOST_DAYS = 20 * 366
LONGEST_SPAN = 366
MOST_COUNT = 1e12
MOST_EQUIVALENTS = 1e60
MOST_MOBILITY = 10.0
MOST_CONTACTS = 200.0
FITTED = (
    "dataset: this one was fitted for the mobility model, and the outbreak model needs one that was tracked. Track "
    "the same files on the Data page, or with `lockdownlab track`."
)

Positive = Annotated[float, Field(gt=0, le=1e9)]
Day = Annotated[datetime.date, Field(ge=datetime.date(1900, 1, 1), le=datetime.date(2100, 1, 1))]


def _figures(disease: Disease) -> dict[str, Any]:
    """How they drift is kept by name, and so gains from later tuning."""
    return vars(DISEASE.validate_python(vars(disease))) | {"assumed": disease.assumed.tuned_on}


def _with_assumptions(figures: Any) -> Any:
    require(isinstance(figures, dict) and str(figures.get("assumed")) in FAMILIES)
    require(str(figures.get("name")) in CATALOGUE)
    return figures | {"assumed": FAMILIES[figures["assumed"]].assumed}


class _Country(Checked):
    name: str
    iso2: str
    iso3: str
    latitude: Annotated[float, Field(ge=-90, le=90)]
    school_age: Annotated[float, Field(ge=0, le=1)]
    gdp_per_head: Positive
    gdp_per_head_2019: Positive
    spare_beds_per_1000: Annotated[float, Field(ge=0, le=1000)]
    life_expectancy: Annotated[float, Field(gt=0, le=120)]
    filled_in: dict[str, str]


class _Note(Checked):
    code: str
    level: Level
    text: str


class _Unit(Checked):
    name: Name
    scale: Annotated[float, Field(gt=0, le=MOST_EQUIVALENTS)]
    per: Positive | None


class _Header(Checked):
    name: Annotated[str, Field(max_length=LONGEST_NAME)]
    seed: Annotated[int, Field(ge=0, lt=2**32)]
    country: _Country
    disease: Annotated[Disease, BeforeValidator(_with_assumptions)]
    immune: Annotated[float, Field(ge=0, lt=1)] | None
    first_wave: bool | None = None
    settled: bool | None = None
    names_disease: bool = True
    start: Day
    until: Day
    ends_incomplete: bool
    series: Annotated[list[str], Field(min_length=1)]
    units: dict[str, _Unit] = Field(default_factory=dict)
    has_imported: bool = False
    openness: Annotated[list[Annotated[float, Field(ge=0, le=MOST_MOBILITY)]], Field(min_length=3, max_length=3)]
    notes: Annotated[list[_Note], Field(max_length=MOST_NOTES)]
    settings: dict[str, Any]
    date_orders: dict[str, Literal["dmy", "mdy", "ymd"]] = Field(default_factory=dict)
    totals: dict[str, float] = Field(default_factory=dict)
    places: dict[str, dict[str, str]] = Field(default_factory=dict)


class _FirstHeader(Checked):
    country: _Country
    pathogen: Literal["covid-19", "influenza"]


def _with_figures(stored: Archive) -> Archive:
    """Version 1 had only the disease's name."""
    header = stored.header_as(_FirstHeader)
    if not (country := match_country(header.country.iso3)):
        raise DamagedError
    return Archive({**stored.header, "disease": _figures(disease_in(country, header.pathogen))}, stored.arrays)


FORMAT = Format(kind="outbreak", migrations=(_with_figures,))


@dataclass(frozen=True, kw_only=True, eq=False)
class TrackedDataset:
    """
    Attributes:
        notes: on how the files were read. Every result on the dataset should carry the warnings among them.
        settings: the dataset file's fields as JSON data, guesses included, by which next week's download is read.
        date_orders: for each series, how its dates were written, for a download whose few dates do not show it.
        totals: for a series of running totals, the last, from which next week's first count follows.
        places: for each series, the one label that its rows had in a column of places, which next week's must have too.
    """

    name: str
    record: Record
    seed: int = 0
    notes: Sequence[Note] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    date_orders: Mapping[str, str] = field(default_factory=dict)
    totals: Mapping[str, float] = field(default_factory=dict)
    places: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def to_bytes(self) -> bytes:
        """The country's and the disease's figures are stored too, so that later tables change no stored dataset."""
        record, country = self.record, self.record.country
        header = {
            "name": self.name[:LONGEST_NAME],
            "seed": self.seed,
            "country": _Country.model_validate(country, from_attributes=True).model_dump(),
            "disease": _figures(record.disease),
            **{key: getattr(record, key) for key in AS_THEY_ARE},
            "start": record.start.isoformat(),
            "until": record.until.isoformat(),
            "series": list(record.counts),
            "units": {name: vars(it.unit) for name, it in record.counts.items() if it.unit != PEOPLE},
            "has_imported": any(it.imported is not None for it in record.counts.values()),
            "openness": [float(share) for share in record.openness],
            "notes": [{**note, "text": note["text"][:LONGEST_NOTE]} for note in self.notes[:MOST_NOTES]],
            "settings": dict(self.settings),
            "date_orders": dict(self.date_orders),
            "totals": dict(self.totals),
            "places": {name: dict(labels) for name, labels in self.places.items()},
        }
        arrays: dict[str, Any] = {key: getattr(country, key) for key in ("population", "mean_ages", "contacts")}
        arrays["mobility"] = record.mobility[:MOST_DAYS]
        for name, counts in record.counts.items():
            values, spans = np.full(record.days, np.nan), np.ones(record.days, np.int64)
            days = min(len(counts.values), record.days)
            values[:days] = counts.values[:days]
            spans[:days] = 1 if counts.spans is None else counts.spans[:days].clip(1, LONGEST_SPAN)
            arrays |= {name: values, f"{name}.spans": spans}
            if counts.imported is not None:
                arrays["imported"] = np.r_[counts.imported[:days], np.full(record.days - days, np.nan)]
        return FORMAT.pack(header, arrays)

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        """Raises `InputError` for a file that is damaged, from a later release, or fitted and not tracked."""
        if archive.read(content).kind == archive.FIRST_KIND:
            raise InputError(FITTED, field="dataset")
        stored = FORMAT.unpack(content)
        header = stored.header_as(_Header)
        days = (header.until - header.start).days + 1
        require(1 <= days <= MOST_DAYS and set(header.series) <= set(TARGETS))
        record = Record(
            country=_country(header.country, stored),
            disease=with_own_drift(header.disease),
            **{key: getattr(header, key) for key in AS_THEY_ARE},
            start=header.start,
            until=header.until,
            counts={name: _counts(stored, header, name, days) for name in header.series},
            mobility=stored.array("mobility", (range(MOST_DAYS + 1), 3), 0, MOST_MOBILITY, gaps=True),
            openness=tuple(header.openness),
        )
        notes = [Note(code=note.code, level=note.level, text=note.text) for note in header.notes]
        return cls(
            name=header.name,
            record=record,
            seed=header.seed,
            notes=notes,
            settings=header.settings,
            date_orders=header.date_orders,
            totals=header.totals,
            places=header.places,
        )


def _country(figures: _Country, stored: Archive) -> Country:
    contacts = stored.array("contacts", (4, AGES, AGES), 0, MOST_CONTACTS)
    population = stored.array("population", (AGES,), 0, 1e10)
    require(contacts.sum() > 0 and population.sum() >= 1)
    return Country(
        **figures.model_dump(),
        population=population,
        mean_ages=stored.array("mean_ages", (AGES,), 0, 120),
        contacts=contacts,
    )


def _counts(stored: Archive, header: _Header, name: str, days: int) -> Counts:
    spans = stored.array(f"{name}.spans", (days,), 1, LONGEST_SPAN).astype(np.int64)
    unit = Unit(**header.units[name].model_dump()) if name in header.units else PEOPLE
    require((unit.name == "rate") == bool(unit.per))
    low, high = (-MOST_COUNT, MOST_COUNT) if unit.is_counted else (0, MOST_EQUIVALENTS)
    has_imported = header.has_imported and name == "cases"
    imported = stored.array("imported", (days,), 0, MOST_COUNT, gaps=True) if has_imported else None
    return Counts(stored.array(name, (days,), low, high, gaps=True), spans if spans.max() > 1 else None, unit, imported)
