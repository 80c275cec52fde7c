"""The paper's reproduction number: transmission over recovery, whatever the share still susceptible."""

import datetime
from typing import cast

import numpy as np
from scipy.special import betaincinv

from model.core.result import Band, FloatArray, band_of
from model.reopening.built_in import Country
from model.reopening.epidemic import FASTER_RECOVERY, SLOWER_SPREAD, Epidemic
from model.reopening.homogeneous import Sir
from model.reopening.uncertainty import QUANTILES, RATES_SHAPE, gauss

CROSSED_UNTIL = datetime.date(2020, 6, 30)
_NODES, _WEIGHTS = gauss(RATES_SHAPE, 32)


def reproduction_band(transmission: FloatArray, gamma: float) -> Band:
    """From the controlled transmission rate (day). R falls as the uncertain input rises, so its quantiles are exact."""

    def at(rates: FloatArray) -> FloatArray:
        return np.maximum(0, transmission - SLOWER_SPREAD * rates[:, None]) / (gamma + FASTER_RECOVERY * rates[:, None])

    points = betaincinv(RATES_SHAPE, RATES_SHAPE, 1 - np.array(list(QUANTILES.values())))
    return band_of(_WEIGHTS @ at(_NODES), QUANTILES, at(points))


def homogeneous_run(epidemic: Epidemic) -> FloatArray:
    """(day, SEIR) the reported run without ages, and with nothing reopened."""
    country = epidemic.country
    active, removed = (country.shipped["start"][name] / epidemic.population for name in ("active", "removed"))
    rates = Sir(country.beta, country.gamma)
    return rates.through_lockdown(active, removed, epidemic.lockdown_day, epidemic.days - 1, epidemic.penalty)


def lockdown_band(epidemic: Epidemic) -> Band:
    """R under the lockdown alone, from the homogeneous run."""
    path, beta = homogeneous_run(epidemic), epidemic.country.beta
    since = np.arange(epidemic.days, dtype=np.float64) - epidemic.lockdown_day
    control = np.minimum(beta, path[:, 0] * path[:, 2] / epidemic.penalty.at(since))
    return reproduction_band(beta - control * (since > 0), epidemic.country.gamma)


def crossing_dates(band: Band, country: Country) -> dict[str, str | None]:
    """For each curve, the first date from which it stays below 1 until 30 June, if there is one."""
    last, dates = country.day(CROSSED_UNTIL), country.dates
    crossings = {}
    for name, curve in cast(dict[str, list[float]], band).items():
        day = next((day + 1 for day in range(last, -1, -1) if curve[day] >= 1), 0)
        crossings[name] = dates[day] if day <= last else None
    return crossings
