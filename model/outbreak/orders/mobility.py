"""Mobility four weeks on, from the orders that will be in force. A Kalman filter learns how each country differs.

ln(mobility) = the time of year + level + blip - gain * (orders + people's own care)
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from model.core.compute import kernel
from model.core.result import FloatArray
from model.outbreak.orders.effects import FEASTS, FIGURES, PANDEMIC_BEGAN, Effects, afraid, cautious, faded
from model.outbreak.orders.holidays import times_of_year
from model.outbreak.orders.records import OrderRecords

AHEAD = 4  # weeks
FREEDOM = 4  # of the errors' Student's t
WIDENING = 1.3  # Weeks in which orders change are harder than those that the spread was fitted on.
LEVEL, GAIN, BLIP = range(3)
FIRST_SPREAD, ERROR, LEAST_GAIN, LARGEST_SURPRISE = 0.05, 0.01, 0.1, 9.0


@dataclass(frozen=True, eq=False)
class MobilityModel:
    """For one place: 0 is work and 1 other."""

    records: OrderRecords
    place: int

    @property
    def followed(self) -> FloatArray:
        """(country, origin) what was recorded four weeks on."""
        return self.records.mobility[:, AHEAD:, self.place]

    @cached_property
    def _times(self) -> FloatArray:
        return times_of_year(self.records.dates, self.records.latitudes)

    @cached_property
    def _care(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The share of caution (week), of fear (country, week), and of fear if deaths held (country, origin, 4)."""
        weeks = np.array([(date - PANDEMIC_BEGAN).days / 7 for date in self.records.dates])
        deaths = np.pad(self.records.deaths, ((0, 0), (2, 0)))
        fear = afraid((deaths[:, :-2] + deaths[:, 1:-1]) / 2)
        return cautious(weeks), fear * faded(weeks), fear[:, 1 : 1 - AHEAD, None] * _ahead(faded(weeks))

    @cached_property
    def worn(self) -> FloatArray:
        """(country, week)."""
        mean = self.records.extents.mean(axis=-1)
        return np.asarray(mean.cumsum(axis=1) - mean)

    def forecast(self, effects: Effects, *, deaths_known: bool = False) -> tuple[FloatArray, FloatArray]:
        """(country, origin) the median of the logarithm, and its scale, given the orders beyond the origin."""
        (caution, fear, held_fear), cut = self._care, effects.cut(self.records.extents)
        known = cut * effects.strength(self.worn) + effects["caution"] * caution
        of_the_year, (middle, scale) = effects.of_the_year(self._times), np.empty((2, *self.followed.shape))
        _follow(
            self.records.mobility[..., self.place] - of_the_year,
            known + effects["fear"] * fear,
            _ahead(known) + effects["fear"] * (_ahead(fear) if deaths_known else held_fear),
            effects["lingering"] * np.diff(cut, prepend=0).clip(max=0),
            ERROR**2 + (effects["feast_noise"] * self._times[..., FEASTS].sum(axis=-1)) ** 2,
            effects.figures[FIGURES.index("level_noise") :],
            middle,
            scale,
        )
        return middle + of_the_year[:, AHEAD:], scale


def _ahead(weekly: FloatArray) -> FloatArray:
    """(..., origin, week ahead) from (..., week)."""
    return sliding_window_view(weekly[..., 1:], AHEAD, axis=-1)


@kernel(inline=True)
def _step(mean: FloatArray, covariance: FloatArray, figures: FloatArray, change: float, lingering: float) -> None:
    level_noise, gain_noise, gain_keeps, blip_noise, blip_keeps, change_noise = figures[:6]
    keeps = (1.0, gain_keeps, blip_keeps)
    mean[GAIN], mean[BLIP] = 1 + (mean[GAIN] - 1) * gain_keeps, mean[BLIP] * blip_keeps + lingering
    for i in range(3):
        for j in range(3):
            covariance[i, j] *= keeps[i] * keeps[j]
    covariance[LEVEL, LEVEL] += level_noise**2
    covariance[GAIN, GAIN] += gain_noise**2
    covariance[BLIP, BLIP] += blip_noise**2 + (change_noise * change) ** 2


@kernel(inline=True)
def _observed(parts: FloatArray, pull: float) -> float:
    return float(parts[LEVEL] - pull * parts[GAIN] + parts[BLIP])


@kernel(inline=True)
def _variance(covariance: FloatArray, pull: float, products: FloatArray) -> float:
    for i in range(3):
        products[i] = covariance[i, LEVEL] - pull * covariance[i, GAIN] + covariance[i, BLIP]
    return _observed(products, pull)


@kernel()
def _follow(
    recorded: FloatArray,
    pulls: FloatArray,
    pulls_ahead: FloatArray,
    lingering: FloatArray,
    errors: FloatArray,
    figures: FloatArray,
    middle: FloatArray,
    scale: FloatArray,
) -> None:
    """Fill `middle` and `scale` (country, origin). A pull is orders and care together, and `errors` are variances."""
    (mean, later, products), (covariance, wider) = np.empty((3, 3)), np.empty((2, 3, 3))
    learning = figures[7]
    for country in range(len(recorded)):
        mean[:], covariance[:], roughness, pull = 0, 0, 1.0, pulls[country, 0]
        mean[GAIN], covariance[LEVEL, LEVEL] = 1, FIRST_SPREAD**2
        for week in range(middle.shape[1]):
            _step(mean, covariance, figures, pulls[country, week] - pull, lingering[country, week])
            pull = pulls[country, week]
            surprise = recorded[country, week] - _observed(mean, pull)
            if not np.isnan(surprise):
                total = _variance(covariance, pull, products) + errors[country, week]
                roughness += learning * (min(surprise**2 / total, LARGEST_SURPRISE) - roughness)
                for i in range(3):
                    mean[i] += products[i] * surprise / total
                    for j in range(3):
                        covariance[i, j] -= products[i] * products[j] / total
                mean[GAIN] = max(mean[GAIN], LEAST_GAIN)
            for i in range(3):
                later[i] = mean[i]
                for j in range(3):
                    wider[i, j] = covariance[i, j]
            last = pull
            for ahead in range(AHEAD):
                following = pulls_ahead[country, week, ahead]
                _step(later, wider, figures, following - last, lingering[country, week + 1 + ahead])
                last = following
            variance = _variance(wider, last, products) * (1 + roughness) / 2 + errors[country, week + AHEAD]
            middle[country, week], scale[country, week] = _observed(later, last), np.sqrt(variance)
