"""From any age bands to the five groups that the models share. `by_age` is (age) people in each year of age, from 0."""

from collections.abc import Sequence

import numpy as np

from model.core.result import FloatArray
from model.countries.ages import AGE_STARTS
from model.data.types import AgeBand

AGES = np.arange(105)
GROUP_OF_AGE = np.searchsorted(AGE_STARTS, AGES, side="right") - 1
GROUPS = (np.arange(len(AGE_STARTS))[:, None] == GROUP_OF_AGE).astype(np.float64)  # (group, age)
SURVIVAL = np.exp(-((AGES / 87) ** 8))  # A rough life table, only for spreading a band over its years.


def spread(bands: Sequence[AgeBand], people: FloatArray) -> FloatArray:
    """`by_age`, from `people` (band)."""
    weights = members(bands) * SURVIVAL
    by_age: FloatArray = people @ (weights / weights.sum(axis=1, keepdims=True))
    return by_age


def spread_fives(people: FloatArray) -> FloatArray:
    """`by_age`, from `people` in five-year bands."""
    return spread([AgeBand(5 * band, 5 * band + 4) for band in range(len(people))], people)


def merge_contacts(bands: Sequence[AgeBand], contacts: FloatArray, by_age: FloatArray) -> FloatArray:
    """(group, group) from `contacts` (band, band): rows are averaged by population, and columns are added."""
    shared = (GROUPS * (by_age + 1e-9)) @ members(bands).T
    merged: FloatArray = (shared / shared.sum(axis=1, keepdims=True)) @ contacts @ (shared / shared.sum(axis=0)).T
    return merged


def members(bands: Sequence[AgeBand]) -> FloatArray:
    """(band, age): 1 where the age lies in the band. The last age stands for all later ones."""
    ends = [(min(low, AGES[-1]), AGES[-1] if high is None else high) for low, high in bands]
    return np.array([(low <= AGES) & (high >= AGES) for low, high in ends], dtype=np.float64)
