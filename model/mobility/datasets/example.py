"""A worked example, and a template for users' own files. Its epidemic is simulated here: none of it is real."""

import datetime
from collections.abc import Sequence
from functools import cache

import numpy as np

from model.core.result import FloatArray
from model.countries import demography
from model.data.types import AgeBand
from model.mobility.datasets import age_bands
from model.mobility.dynamics.simulator import Ensemble, Society

START = datetime.date(2020, 3, 1)
DAYS, LOCKDOWN_DAY = 100, 18
BANDS = [AgeBand(0, 49), AgeBand(50, 69), AgeBand(70, None)]
# In the order of `parameters.NAMES`.
TRUTH = (0.072, 2.2, 3, 2.5, 13, 7, 0.02, 0.04, 0.1, 0.45, 0.8, 0.02, 0.05, 0.15, 0.3, 0.65, 90, 0.42, 0.5, 0.6)
LABEL = "Synthetic data simulated by Lockdown Lab"

DATASET_FILE = """\
# A worked example, and a template. Its numbers are synthetic: Lockdown Lab simulated them, and they describe no place.
# Put your own files and dates in their place, then run: lockdownlab fit dataset.toml

name = "Synthetic example"
country = "Portugal"       # Gives the population and contacts.
start = 2020-03-01         # Optional. By default, two weeks before the first deaths.
lockdown = 2020-03-19
until = 2020-06-08         # Optional. By default, the last day with data.
schools_closed = [[2020-03-16, 2020-06-08]]

[deaths]
file = "synthetic-deaths.csv"
value = "deaths"
age = "age_band"           # Any bands. Leave this out if the deaths have no ages.
# where = { area = "North" }
# cumulative = true

[hospital]                 # Optional: people in hospital on each day, not admissions.
file = "synthetic-hospital.csv"
value = "patients"

[mobility]                 # A Google Community Mobility Report, or shares of normal as here.
file = "synthetic-mobility.csv"

# [population]
# total = 3600000          # For a region: scales the country's population.
"""


@cache
def files() -> dict[str, bytes]:
    people, contacts = demography.look_up("Portugal")
    by_age = age_bands.spread_fives(people)
    society = Society(population=age_bands.GROUPS @ by_age, contacts=contacts, lockdown_day=LOCKDOWN_DAY)
    mobility = _mobility()
    paths = Ensemble.at_outbreak(society, np.array([TRUTH])).simulate(mobility[:-1])
    shares = age_bands.compare_through(BANDS, np.zeros((1, len(BANDS))), by_age)[0].shares
    expected = np.column_stack([(shares @ paths.deaths_by_age[..., 0]).T, paths.hospital])
    counts = np.random.default_rng(2020).poisson(np.pad(expected, ((1, 0), (0, 0))))
    dates = [START + datetime.timedelta(day) for day in range(DAYS)]
    deaths = [(date, band.label, counts[day, i]) for day, date in enumerate(dates) for i, band in enumerate(BANDS)]
    return {
        "dataset.toml": DATASET_FILE.encode(),
        "synthetic-deaths.csv": _csv("date,age_band,deaths", deaths),
        "synthetic-hospital.csv": _csv("date,patients", list(zip(dates, counts[:, -1], strict=True))),
        "synthetic-mobility.csv": _csv("date,work,other", list(zip(dates, *mobility.T[1:], strict=True))),
    }


def _mobility() -> FloatArray:
    """(day, setting): a fall over ten days, and a slow recovery."""
    days = np.arange(DAYS)
    school = np.where(days < 15, 1, 0.1)
    work, other = (np.interp(days, (12, 22, 55, DAYS), (1, low, low, end)) for low, end in ((0.38, 0.65), (0.3, 0.7)))
    return np.column_stack([school, work, other]).round(3)


def _csv(header: str, rows: Sequence[tuple[object, ...]]) -> bytes:
    return "\n".join([LABEL, header, *(",".join(map(str, row)) for row in rows), ""]).encode()
