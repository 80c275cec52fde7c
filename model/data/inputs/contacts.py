"""Contact matrices: the published sheets, and their merging into coarser age groups.

A matrix is (age of the person, age of the contact), in contacts a day. Populations are in five-year bands from age 0,
the last of them open-ended.
"""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook

from model.core.errors import InputError
from model.core.result import FloatArray

PLACES = ("home", "school", "work", "other")
BAND_YEARS = 5
PREM_BANDS = 16
PREM_UK = "United Kingdom of Great Britain"


def read_prem(folder: Path, country: str) -> FloatArray:
    """(place, 16, 16) from the workbooks of Prem, Cook and Jit (2017). `country` is the name of its sheet."""
    return np.array(
        [_prem_sheet(folder, "other_locations" if place == "other" else place, country) for place in PLACES]
    )


def _prem_sheet(folder: Path, place: str, country: str) -> FloatArray:
    for half in (1, 2):
        with CalamineWorkbook.from_path(folder / f"MUestimates_{place}_{half}.xlsx") as book:
            if country in book.sheet_names:
                # Only the first workbook's sheets have a header row.
                return np.array(book.get_sheet_by_name(country).to_python()[-PREM_BANDS:], dtype=np.float64)
    raise InputError(f"Prem's contact matrices have no sheet named {country!r}. Spell the country as they do.")


def read_bbc(file: Path) -> FloatArray:
    """(place, band, band) from a workbook of the BBC Pandemic survey, NaN where it had no participants."""
    sheets = pd.read_excel(file, sheet_name=[f"all_{place}" for place in PLACES], index_col=0, engine="calamine")
    return np.array([sheet.to_numpy(dtype=np.float64).T for sheet in sheets.values()])


def fill_children(matrix: FloatArray, donor: FloatArray) -> FloatArray:
    """Fill the missing block of the youngest bands from `donor`, scaled by the ratio of the two leading eigenvalues
    over the other bands."""
    missing, bands = int(np.isnan(np.diag(matrix)).sum()), len(matrix)
    ours, theirs = (np.abs(np.linalg.eigvals(each[missing:bands, missing:bands])).max() for each in (matrix, donor))
    return np.where(np.isnan(matrix), donor[:bands, :bands] * ours / theirs, matrix)


def merge_contacts(matrices: FloatArray, population: FloatArray, starts: Sequence[int]) -> FloatArray:
    """Merge five-year `matrices` (..., band, band) into the groups that begin at the ages `starts`.

    Rows are averaged by population and columns are added. The matrices' open-ended last band is first split into the
    bands of `population`.
    """
    last = matrices.shape[-1] - 1
    if len(population) <= last:
        raise ValueError(f"The population needs at least the matrices' {last + 1} bands, but has {len(population)}.")
    source = np.minimum(np.arange(len(population)), last)
    share_of_source = population / np.bincount(source, weights=population)[source]
    split = matrices[..., source, :][..., source] * share_of_source
    member = _membership(len(population), starts)
    merged: FloatArray = (member * population / (member @ population)[:, None]) @ split @ member.T
    return merged


def merge_population(population: FloatArray, starts: Sequence[int]) -> FloatArray:
    """People in the groups that begin at the ages `starts`."""
    return _membership(len(population), starts) @ population


def _membership(bands: int, starts: Sequence[int]) -> FloatArray:
    """(group, band): 1 where the band lies in the group."""
    ages = BAND_YEARS * np.arange(bands)
    if starts[0] != 0 or not np.isin(starts, ages).all() or (np.diff(starts) <= 0).any():
        raise ValueError(f"Age groups should start at 0 and rise by multiples of 5 up to {ages[-1]}, not at {starts}.")
    return np.array([(ages >= low) & (ages < high) for low, high in pairwise([*starts, np.inf])], dtype=np.float64)


def read_un_population(folder: Path, country: str) -> FloatArray:
    """People of both sexes in 2020, in 21 bands, from the UN's World Population Prospects 2019."""
    tables = (pd.read_csv(folder / f"wpp2019_pop{sex}_2020.tsv", sep="\t") for sex in "FM")
    women, men = (table.loc[table["name"] == country, "2020"].to_numpy(dtype=np.float64) for table in tables)
    if not len(women):
        raise InputError(f"The UN's population tables have no country named {country!r}. Spell it as they do.")
    people: FloatArray = 1000 * (women + men)
    return people


def read_england_population(file: Path) -> FloatArray:
    """People in 19 bands, summed over the table of English regions."""
    return pd.read_csv(file).loc[:, "Y_LT5":"Y_GE90"].sum().to_numpy(dtype=np.float64)
