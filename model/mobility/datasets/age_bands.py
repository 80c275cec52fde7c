"""From any age bands to the model's five groups. `by_age` is (age) people in each year of age, from 0."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from model.core.result import FloatArray
from model.data.types import AgeBand
from model.mobility.datasets.dataset import Bands
from model.mobility.dynamics.parameters import AGE_STARTS

AGES = np.arange(105)
GROUP_OF_AGE = np.searchsorted(AGE_STARTS, AGES, side="right") - 1
GROUPS = (np.arange(len(AGE_STARTS))[:, None] == GROUP_OF_AGE).astype(np.float64)  # (group, age)
MORTALITY = np.exp(0.1 * AGES)  # The risk of dying rises by about a tenth with each year of age.
SURVIVAL = np.exp(-((AGES / 87) ** 8))  # A rough life table, only for spreading a band over its years.


def spread(bands: Sequence[AgeBand], people: FloatArray) -> FloatArray:
    """`by_age`, from `people` (band)."""
    weights = _members(bands) * SURVIVAL
    by_age: FloatArray = people @ (weights / weights.sum(axis=1, keepdims=True))
    return by_age


def spread_fives(people: FloatArray) -> FloatArray:
    """`by_age`, from `people` in five-year bands."""
    return spread([AgeBand(5 * band, 5 * band + 4) for band in range(len(people))], people)


def merge_contacts(bands: Sequence[AgeBand], contacts: FloatArray, by_age: FloatArray) -> FloatArray:
    """(group, group) from `contacts` (band, band): rows are averaged by population, and columns are added."""
    shared = (GROUPS * (by_age + 1e-9)) @ _members(bands).T
    merged: FloatArray = (shared / shared.sum(axis=1, keepdims=True)) @ contacts @ (shared / shared.sum(axis=0)).T
    return merged


def compare_through(bands: Sequence[AgeBand], deaths: FloatArray, by_age: FloatArray) -> tuple[Bands, FloatArray]:
    """The bands in which to compare the model with `deaths` (day, band), and the deaths in them.

    Bands within one group are added up: the model could not tell them apart, and larger counts are steadier.
    """
    weights = GROUPS * (by_age + 1e-9) * MORTALITY
    shares = _members(bands) @ (weights / weights.sum(axis=1, keepdims=True)).T
    together = [list(run) for _, run in groupby(range(len(bands)), key=lambda band: tuple(shares[band] > 0))]
    merged = Bands(
        labels=tuple(AgeBand(bands[run[0]].low, bands[run[-1]].high).label for run in together),
        shares=np.array([shares[run].sum(axis=0) for run in together]).round(12).clip(max=1),
    )
    return merged, np.column_stack([deaths[:, run].sum(axis=1) for run in together])


def _members(bands: Sequence[AgeBand]) -> FloatArray:
    """(band, age): 1 where the age lies in the band. The last age stands for all later ones."""
    ends = [(min(low, AGES[-1]), AGES[-1] if high is None else high) for low, high in bands]
    return np.array([(low <= AGES) & (high >= AGES) for low, high in ends], dtype=np.float64)
