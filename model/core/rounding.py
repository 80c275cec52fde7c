"""Rounding what is shipped, so that the sources cannot be rebuilt from it. Fits are made on the unrounded data."""

import numpy as np
from numpy.typing import ArrayLike

from model.core import words
from model.core.result import FloatArray


def significant(values: ArrayLike, digits: int) -> FloatArray:
    """4,237 to two digits is 4,200. NaN stays NaN."""
    array = np.asarray(values, dtype=np.float64)
    return np.array([words.significant(value, digits) for value in array.flat]).reshape(array.shape)


def coarse_counts(means: ArrayLike) -> FloatArray:
    """Counts of people, or their 7-day means: whole numbers with two significant figures, or three from 1,000.

    Finer means would give each week's exact sum, and the differences of those sums give back the days.
    """
    array = np.asarray(means, dtype=np.float64)
    size = np.abs(array)
    coarse: FloatArray = np.select([size < 100, size < 1000], [array.round(), array.round(-1)], significant(array, 3))
    return coarse + 0.0  # Never -0.
