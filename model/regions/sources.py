"""Reading the authors' data files, from which the shipped files are derived."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from model.core.errors import InputError
from model.core.result import FloatArray
from model.regions.england import Country
from model.regions.parameters import COMMUTERS, SEED_DAY, dates_of

CASES = "regions/UK-COVID-data.csv"
COMMUTING = "regions/CommuteMatrix-NUTS3.csv"
DEATHS = "regions/coronavirus-deaths_0615.csv"
BOUNDARIES = "regions/england_nuts3.geojson"
AGE_COLUMNS = ["age_grp_L20", "age_grp_20_59", "age_grp_60_70", "age_grp_GE70"]
LAST_COMPLETE_CASES = 113  # 22 June. Later days were still being reported.
FIRST_DEATHS, LAST_DEATHS = 5, 107


@dataclass(frozen=True, kw_only=True)
class Records:
    """
    Attributes:
        population: (age, region) people.
        mixing: (region, region met) shares of commuters' contacts.
        cases: (day, region) reported so far, from day 0.
        deaths: (day) in England so far, from day 0.
    """

    names: dict[str, str]
    population: FloatArray
    mixing: FloatArray
    cases: FloatArray
    deaths: FloatArray

    def country(self, symptomatic: str) -> Country:
        return Country.of(self.population, self.mixing, self.cases[SEED_DAY], symptomatic)


@contextmanager
def _reading(data: Path, name: str) -> Iterator[Path]:
    try:
        yield data / name
    except FileNotFoundError:
        raise InputError(f"{data / name} is missing. Give a data folder that holds {name}.") from None
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{data / name} cannot be read ({error!s:.120}). Use the file as it was published.") from None


def _numbers(table: pd.DataFrame | pd.Series) -> FloatArray:
    values = table.to_numpy(dtype=np.float64)
    if not (np.isfinite(values) & (values >= 0)).all():
        raise ValueError("a value is empty or negative")
    return np.ascontiguousarray(values)


def mixing_of(commuting: FloatArray, workers: FloatArray) -> FloatArray:
    """Whom each region meets by day, from the share of each region's `workers` (column) who work in each (row)."""
    present = commuting * workers
    np.fill_diagonal(present, workers)
    return np.asarray(present / present.sum(axis=1, keepdims=True))


def read_records(data: Path) -> Records:
    with _reading(data, CASES) as path:
        table = pd.read_csv(path).set_index("id").sort_index()
        if not table.index.is_unique:
            raise ValueError("a region is listed twice")
        names = {str(key): str(name) for key, name in table["region"].items()}
        population, cases = _numbers(table[AGE_COLUMNS].T), _numbers(table[dates_of(range(LAST_COMPLETE_CASES + 1))].T)
    with _reading(data, COMMUTING) as path:
        commuting = _numbers(pd.read_csv(path, index_col=0).loc[list(names), list(names)])
        if not np.allclose(commuting.sum(axis=0), 1, atol=1e-3):
            raise ValueError("its columns should each add up to 1")
    with _reading(data, DEATHS) as path:
        nations = pd.read_csv(path).set_index(["Area name", "Reporting date"])["Cumulative deaths"]
        deaths = _numbers(nations.loc["England"].loc[dates_of(range(FIRST_DEATHS, LAST_DEATHS + 1))])
    return Records(
        names=names,
        population=population,
        mixing=mixing_of(commuting, population[COMMUTERS]),
        cases=cases,
        deaths=np.concatenate([np.zeros(FIRST_DEATHS), deaths]),
    )


def read_outlines(data: Path, ids: list[str]) -> list[list[FloatArray]]:
    """Each region's outer rings, as (point, 2) longitudes and latitudes."""
    with _reading(data, BOUNDARIES) as path:
        shapes = {feature["id"]: feature["geometry"] for feature in json.loads(path.read_bytes())["features"]}
        return [
            [np.array(polygon[0], dtype=np.float64) for polygon in polygons]
            for shape in (shapes[key] for key in ids)
            for polygons in [shape["coordinates"] if shape["type"] == "MultiPolygon" else [shape["coordinates"]]]
        ]
