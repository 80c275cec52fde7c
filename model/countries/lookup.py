"""Countries by name or ISO code."""

import difflib
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from model.core import shipped
from model.core.errors import InputError
from model.core.result import FloatArray
from model.core.words import listed
from model.countries.ages import five_year_bands

FILE = "countries.json"

OTHER_NAMES = {
    "BOL": ("Bolivia (Plurinational State of)", "Bolivia (Plurinational State of"),
    "BHS": ("The Bahamas",),
    "BRN": ("Brunei Darussalam",),
    "CIV": ("Ivory Coast",),
    "COD": ("Democratic Republic of the Congo", "DR Congo", "Congo (Kinshasa)"),
    "COG": ("Republic of the Congo", "Congo (Brazzaville)"),
    "CPV": ("Cape Verde",),
    "CZE": ("Czech Republic",),
    "GBR": ("UK", "Great Britain", "United Kingdom of Great Britain"),
    "GMB": ("The Gambia",),
    "HKG": ("Hong Kong SAR, China", "China, Hong Kong SAR"),
    "IRN": ("Iran (Islamic Republic of)",),
    "KOR": ("Republic of Korea", "Korea, South", "Korea"),
    "LAO": ("Lao People's Democratic Republi", "Lao People's Dem. Republic", "Lao People's Democratic Republic"),
    "LCA": ("Saint Lucia",),
    "MAC": ("Macau",),
    "MDA": ("Republic of Moldova",),
    "MKD": ("TFYR of Macedonia",),
    "MMR": ("Burma",),
    "RUS": ("Russian Federation",),
    "SWZ": ("Swaziland",),
    "SYR": ("Syrian Arab Republic",),
    "TLS": ("East Timor",),
    "TUR": ("Türkiye",),
    "TWN": ("China, Taiwan Province of China",),
    "TZA": ("United Republic of Tanzania",),
    "USA": ("United States of America",),
    "VCT": ("Saint Vincent and the Grenadines",),
    "VEN": ("Venezuela (Bolivarian Republic of)", "Venezuela (Bolivarian Republic"),
    "VNM": ("Viet Nam",),
}


@dataclass(frozen=True, kw_only=True)
class Country:
    """
    Attributes:
        iso2: empty for the Channel Islands, which have none.
        population, mean_ages: (group) people in 2020, and their mean age.
        school_age: the share of people who are aged 5 to 19.
        contacts: (home school work other, group, group of the contact) a day.
        gdp_per_head, gdp_per_head_2019: US dollars a year, the latest figure and the last before COVID-19.
        life_expectancy: years, at birth.
        filled_in: for each figure that is not the country's own, a sentence that says where it came from.
    """

    name: str
    iso2: str
    iso3: str
    latitude: float
    population: FloatArray
    mean_ages: FloatArray
    school_age: float
    contacts: FloatArray
    gdp_per_head: float
    gdp_per_head_2019: float
    spare_beds_per_1000: float
    life_expectancy: float
    filled_in: Mapping[str, str]

    @property
    def code(self) -> str:
        return self.iso2 or self.iso3

    @property
    def people(self) -> float:
        return float(self.population.sum())

    @property
    def five_year_bands(self) -> FloatArray:
        return five_year_bands(self.population, self.mean_ages)

    def scaled_to(self, people: float) -> "Country":
        """A region with the country's ages, contacts and figures per head."""
        return replace(self, population=self.population * people / self.people)


@cache
def all_countries() -> tuple[Country, ...]:
    """In alphabetical order."""
    return tuple(
        Country(**entry | {key: np.array(entry[key], float) for key in ("population", "mean_ages", "contacts")})
        for entry in shipped.read_json(FILE)
    )


def names() -> list[str]:
    return [country.name for country in all_countries()]


def match_country(name: str) -> Country | None:
    return _by_spelling().get(plain(name))


def find_country(name: str) -> Country:
    """By name, or by its code of two or three letters. Case, accents and punctuation do not matter."""
    if country := match_country(name):
        return country
    known = _by_spelling()
    close = [spelling for spelling in known if len(plain(name)) > 3 and plain(name) in spelling]
    close = difflib.get_close_matches(plain(name[:60]), known, n=3, cutoff=0.65) + close
    nearest = list(dict.fromkeys(known[spelling].name for spelling in close))[:3]
    hint = f" Did you mean {listed(nearest).replace(' and ' + nearest[-1], ' or ' + nearest[-1])}?" if nearest else ""
    raise InputError(
        f"country: {name!r:.60} is not a country that we know.{hint} Give a name or an ISO code. For a region, give "
        "its country and its own population.",
        field="country",
    )


@cache
def _by_spelling() -> dict[str, Country]:
    return {
        plain(spelling): country
        for country in all_countries()
        for spelling in (country.name, country.code, country.iso3, *OTHER_NAMES.get(country.iso3, ()))
    }


def plain(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))
