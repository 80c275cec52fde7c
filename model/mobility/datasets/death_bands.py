"""The age bands in which the model's deaths are compared with a record's."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from model.core.result import FloatArray
from model.countries.age_bands import AGES, GROUPS, members
from model.data.types import AgeBand
from model.mobility.datasets.dataset import Bands

MORTALITY = np.exp(0.1 * AGES)  # The risk of dying rises by about a tenth with each year of age.


def compare_through(bands: Sequence[AgeBand], deaths: FloatArray, by_age: FloatArray) -> tuple[Bands, FloatArray]:
    """The bands in which to compare the model with `deaths` (day, band), and the deaths in them.

    `by_age` is (age) people in each year of age.
    Bands within one group are added up: the model could not tell them apart, and larger counts are steadier.
    """
    weights = GROUPS * (by_age + 1e-9) * MORTALITY
    shares = members(bands) @ (weights / weights.sum(axis=1, keepdims=True)).T
    together = [list(run) for _, run in groupby(range(len(bands)), key=lambda band: tuple(shares[band] > 0))]
    merged = Bands(
        labels=tuple(AgeBand(bands[run[0]].low, bands[run[-1]].high).label for run in together),
        shares=np.array([shares[run].sum(axis=0) for run in together]).round(12).clip(max=1),
    )
    return merged, np.column_stack([deaths[:, run].sum(axis=1) for run in together])
