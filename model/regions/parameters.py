"""The clock and the fixed figures of Cont, Kotlicki and Xu (medRxiv, August 2020). Day 0 is 1 March 2020."""

import datetime
from collections.abc import Iterable

import numpy as np

DAY_ZERO = datetime.date(2020, 3, 1)
FIRST_DAY = 9
SEED_DAY = 14  # The cases known on this day were exposed by FIRST_DAY.
LOCKDOWN_DAY = 22
FIRST_LOCKDOWN_DAYS = 105
EARLIEST_RELEASE = LOCKDOWN_DAY + FIRST_LOCKDOWN_DAYS
LAST_DAY = 1000
WEEKS = (LAST_DAY - SEED_DAY) // 7  # Week 0 starts on the day after SEED_DAY.

AGE_GROUPS = {"0_19": "0 to 19", "20_59": "20 to 59", "60_69": "60 to 69", "70_plus": "70 and over"}
COMMUTERS = 1
SHIELDED = np.array([False, False, True, True])

INFECTION_CHANCE = 0.055  # For each contact.
LEAVE_EXPOSED = 0.2  # A day.
LEAVE_INFECTIOUS = 0.1
SYMPTOMATIC_CONTACTS = 0.5  # Against those of a carrier without symptoms.
DETECTION = 0.045  # Of new symptomatic cases.
LOCKDOWN_COMMUTING = 0.2
SYMPTOMATIC_SHARES = {"low": np.array([0.055, 0.25, 0.375, 0.375]), "high": np.array([0.11, 0.5, 0.75, 0.75])}
FATALITY = np.array([0.0001, 0.0025, 0.021, 0.065])  # Of symptomatic cases.
PER_100K = 100_000

# (age, age met): people met in a day. The settings add up to CONTACTS in row sums only, so they serve as its shares.
CONTACTS = np.array(
    [[7.88, 5.30, 0.44, 0.37], [2.40, 7.52, 0.84, 0.58], [1.12, 4.72, 1.17, 1.00], [0.80, 2.75, 0.83, 1.34]]
)
SETTING_CONTACTS = {
    "home": np.array(
        [[2.23, 1.85, 0.01, 0.0015], [1.17, 1.20, 0.03, 0.0035], [0.34, 0.80, 0.82, 0.05], [0.24, 0.41, 0.08, 0.44]]
    ),
    "school": np.array([[4.16, 0.53, 0.01, 0], [0.22, 0.23, 0.004, 0], [0.17, 0.27, 0.004, 0], [0.05, 0, 0, 0]]),
    "work": np.array([[0.37, 0.89, 0.006, 0], [0.30, 4.28, 0.02, 0], [0, 0.35, 0.002, 0], [0, 0, 0, 0]]),
    "other": np.array(
        [[1.93, 1.79, 0.13, 0.06], [0.60, 2.90, 0.26, 0.11], [0.32, 3.97, 0.62, 0.28], [0.32, 2.53, 0.86, 0.79]]
    ),
}

# The nine NUTS-1 regions, by the first three characters of a region's id.
AREAS = {
    "UKC": "North East",
    "UKD": "North West",
    "UKE": "Yorkshire and the Humber",
    "UKF": "East Midlands",
    "UKG": "West Midlands",
    "UKH": "East of England",
    "UKI": "London",
    "UKJ": "South East",
    "UKK": "South West",
}


def date_of(day: int) -> str:
    return (DAY_ZERO + datetime.timedelta(days=int(day))).isoformat()


def dates_of(days: Iterable[int]) -> list[str]:
    return list((np.datetime64(DAY_ZERO) + np.fromiter(days, dtype=np.int64)).astype(str).tolist())


def day_of(date: datetime.date) -> int:
    return (date - DAY_ZERO).days
