"""The five age groups that the models share, and five-year bands within them."""

import numpy as np

from model.core.result import FloatArray

AGE_STARTS = (0, 20, 40, 60, 80)
BAND_AGES = 5.0 * np.arange(21) + 2.5  # The middle of each five-year band, up to 100 and over.
MEMBERSHIP = (np.searchsorted(AGE_STARTS, BAND_AGES) == np.arange(1, 6)[:, None]).astype(np.float64)  # (group, band)


def group_means(values: FloatArray, weights: FloatArray) -> FloatArray:
    """(group) weighted means of `values` (band)."""
    weights = weights + 1e-12
    return np.asarray(MEMBERSHIP @ (values * weights) / (MEMBERSHIP @ weights))


def five_year_bands(population: FloatArray, mean_ages: FloatArray) -> FloatArray:
    """(band) people: within each group, the smooth slope that gives the group its mean age."""
    survival, slopes = np.exp(-((BAND_AGES / 87) ** 8)), np.zeros(len(AGE_STARTS))
    for _ in range(20):  # Newton's method. The mean's derivative in the slope is the variance.
        weights = survival * np.exp((slopes @ MEMBERSHIP) * (BAND_AGES - mean_ages @ MEMBERSHIP))
        means = group_means(BAND_AGES, weights)
        slopes += np.clip((mean_ages - means) / (group_means(BAND_AGES**2, weights) - means**2), -0.1, 0.1)
    return np.asarray(weights * ((population / (MEMBERSHIP @ weights)) @ MEMBERSHIP))
