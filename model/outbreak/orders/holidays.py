"""The times of year at which people move about more or less than usual, whatever is ordered."""

import datetime
from collections.abc import Sequence

import numpy as np
import pandas as pd

from model.core.result import FloatArray


def times_of_year(week_ends: Sequence[datetime.date], latitudes: FloatArray) -> FloatArray:
    """(country, week, time) how far each of `effects.TIMES` applies."""
    days = [[end - datetime.timedelta(back) for back in range(7)] for end in week_ends]
    shares = np.array([[_of_day(day) for day in week] for week in days]).mean(axis=1)
    north, everywhere = (latitudes / 35).clip(-1, 1), np.ones(len(latitudes))
    where = np.column_stack([everywhere, everywhere, everywhere, north.clip(min=0), -north.clip(max=0), north])
    return np.asarray(where[:, None] * shares)


def _of_day(day: datetime.date) -> list[float]:
    date, easter = (day.month, day.day), (pd.Timestamp(day.year, 1, 1) + pd.offsets.Easter()).date()
    return [
        date >= (12, 24) or date <= (1, 3),
        -2 <= (day - easter).days <= 1,
        (12, 1) <= date <= (12, 23),
        day.month in (7, 8),
        (1, 4) <= date <= (2, 15),
        (1 - np.cos(2 * np.pi * (day.timetuple().tm_yday - 15) / 365)) / 2,
    ]
