"""Who lives in a tracked place: its country's figures, with the dataset's own population and contacts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from model.core.errors import InputError
from model.countries import age_bands
from model.countries.lookup import Country, find_country
from model.data.types import ContactMatrix, Population
from model.outbreak.datasets.file import TrackingFile
from model.outbreak.datasets.storage import MOST_CONTACTS

SCHOOL_AGES = slice(5, 20)


def named_country(file: TrackingFile) -> Country:
    if not (file.country or "").strip():
        raise InputError(
            'country: it is missing. Give a name or an ISO code, such as country = "Portugal". For a region, give its '
            "country and its own `population`.",
            field="country",
        )
    return find_country(file.country or "")


def people_of(file: TrackingFile, population: Population | None, contacts: Sequence[ContactMatrix]) -> Country:
    country = named_country(file)
    if population or contacts:
        country = _with_own_figures(country, population, contacts)
    if file.population.total:
        return country.scaled_to(file.population.total)
    if not 1000 <= country.people <= 1e10:
        raise InputError(
            f"population: it has {country.people:,.0f} people, and the model needs at least 1,000. If the file counts "
            "in thousands, set `total` to the number of people.",
            field="population",
        )
    return country


def _with_own_figures(country: Country, population: Population | None, contacts: Sequence[ContactMatrix]) -> Country:
    by_age = age_bands.spread_fives(country.five_year_bands)
    if population:
        by_age = age_bands.spread(population.bands, population.people)
        groups = age_bands.GROUPS @ by_age
        if not groups.min() > 0:
            raise InputError("population: some ages have nobody. Give people of all ages.", field="population")
        country = replace(
            country,
            population=groups,
            mean_ages=age_bands.GROUPS @ (by_age * (age_bands.AGES + 0.5)) / groups,
            school_age=float(by_age[SCHOOL_AGES].sum() / by_age.sum()),
        )
    if not contacts:
        return country
    merged = np.array([age_bands.merge_contacts(each.bands, each.contacts, by_age) for each in contacts])
    if not (merged.min() >= 0 and 0 < merged.sum(axis=(0, 2)).max() <= MOST_CONTACTS):
        raise InputError(
            "contacts: these should be one person's contacts a day, from 0 to 200 in all. Check the files' units.",
            field="contacts",
        )
    filled_in = {figure: source for figure, source in country.filled_in.items() if figure != "contacts"}
    return replace(country, contacts=merged, filled_in=filled_in)
