"""The places that the model runs on, and their fitted contact levels."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from model.core.result import FloatArray
from model.core.shipped import read_arrays, read_json
from model.regions.parameters import COMMUTERS, CONTACTS, DETECTION, FATALITY, SYMPTOMATIC_SHARES

ENGLAND_FILE = "regions/england.npz"
REGIONS_FILE = "regions/regions.json"
RECORDED_FILE = "regions/recorded.json"
CALIBRATION_FILE = "regions/calibration.json"


@dataclass(frozen=True, kw_only=True)
class Country:
    """
    Attributes:
        population: (age, region) people.
        mixing: (region, region met) shares of commuters' contacts, or None if each region is simulated alone.
        own_mixing: (region) the diagonal of `mixing`, which a region keeps when it is simulated alone.
        early_cases: (region) cases reported by 15 March, from which the epidemic is seeded.
        symptoms, fatality: (age) the share who get symptoms, and the share of those who die.
        contacts: (age, age met) people met in a day.
    """

    population: FloatArray
    mixing: FloatArray | None
    own_mixing: FloatArray
    early_cases: FloatArray
    symptoms: FloatArray
    fatality: FloatArray
    contacts: FloatArray

    @classmethod
    def of(
        cls, population: FloatArray, mixing: FloatArray | None, early_cases: FloatArray, symptomatic: str
    ) -> "Country":
        """A country with the paper's four age groups."""
        return cls(
            population=population,
            mixing=mixing,
            own_mixing=np.ones(len(early_cases)) if mixing is None else np.diag(mixing),
            early_cases=early_cases,
            symptoms=SYMPTOMATIC_SHARES[symptomatic],
            fatality=FATALITY,
            contacts=CONTACTS,
        )

    @property
    def people(self) -> FloatArray:
        """(region)"""
        return np.asarray(self.population.sum(axis=0))

    @property
    def first_exposed(self) -> FloatArray:
        """(age, region) people exposed on the first day, who are all of working age."""
        age = min(COMMUTERS, len(self.population) - 1)
        exposed = np.zeros_like(self.population)
        exposed[age] = np.round(self.early_cases / (self.symptoms[age] * DETECTION))
        return exposed


@dataclass(frozen=True, kw_only=True)
class ContactLevels:
    """(region) contacts before and in lockdown, as multiples of the survey's, and the day on which they drop."""

    before: FloatArray
    locked: FloatArray
    drop_day: NDArray[np.int64]

    @classmethod
    def everywhere(cls, regions: int, before: float, locked: float, drop_day: int) -> "ContactLevels":
        return cls(
            before=np.full(regions, float(before)), locked=np.full(regions, locked), drop_day=np.full(regions, drop_day)
        )

    @classmethod
    def from_dict(cls, fit: dict[str, list[float]]) -> "ContactLevels":
        return cls(
            before=np.array(fit["before"]), locked=np.array(fit["locked"]), drop_day=np.array(fit["drop_day"], np.int64)
        )


@cache
def england(symptomatic: str) -> Country:
    arrays = read_arrays(ENGLAND_FILE)
    return Country.of(arrays["population"], arrays["mixing"], arrays["early_cases"], symptomatic)


@cache
def fitted_levels(symptomatic: str, model: str = "regions") -> ContactLevels:
    """`model` may also be one of the simpler models, `age_only` or `homogeneous`."""
    return ContactLevels.from_dict(read_json(CALIBRATION_FILE)[symptomatic][model])


def region_names() -> dict[str, str]:
    """By NUTS-3 id, in the order of every array over regions."""
    return {region["id"]: region["name"] for region in read_json(REGIONS_FILE)}
