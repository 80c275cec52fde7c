"""Calibrating the reopening model to any country."""

import datetime
import math
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from lockdownlab.config import load_config
from lockdownlab.kernels import choose_kernel_folder
from model.core.errors import InputError

if TYPE_CHECKING:
    from model.reopening.calibration import CountryFit

Day: TypeAlias = datetime.date | str
Totals: TypeAlias = "pd.Series[Any] | Mapping[Any, float]"


def calibrate_country(
    *,
    confirmed: Totals,
    deaths: Totals,
    recovered: Totals,
    population: float,
    start: Day,
    lockdown: Day,
    until: Day | None = None,
) -> "CountryFit":
    """Fit a country's transmission rate, penalty curve and under-reporting. Read `fit_error` before using them.

    Args:
        confirmed, deaths, recovered: running totals of people for every day, by date object or ISO date.
        population: in people.
        start: the first day to fit, once there are about 200 active cases.
        lockdown: the last day of unchecked growth.
        until: the last day to fit, by default the last that all three series have. Any 30 days after it give
            `forecast_error`.

    Returns:
        A `CountryFit`, whose rates are per day.

    Raises:
        InputError: the series or the dates cannot be fitted.

    Example:
        >>> import numpy as np, pandas as pd
        >>> days = pd.date_range("2020-03-01", periods=60)
        >>> confirmed = pd.Series(1e5 / (1 + 500 * np.exp(-0.25 * np.arange(60))), days)  # made up
        >>> removed = confirmed.ewm(alpha=0.048, adjust=False).mean() - confirmed.iloc[0]
        >>> found = calibrate_country(
        ...     confirmed=confirmed, deaths=0.1 * removed, recovered=0.9 * removed,
        ...     population=60e6, start="2020-03-01", lockdown="2020-03-12",
        ... )
        >>> found.beta > found.gamma
        True
    """
    choose_kernel_folder(load_config())
    from model.reopening.calibration import Cases, calibrate  # Numba must load after its cache folder is chosen.

    if isinstance(population, bool) or not isinstance(population, Real) or not 0 < float(population) < math.inf:
        raise InputError(
            f"population: should be a positive number of people, but is {population!r:.60}.", field="population"
        )
    given = {"confirmed": confirmed, "deaths": deaths, "recovered": recovered}
    totals = {name: _by_date(name, series) for name, series in given.items()}
    first, end = _date("start", start), min(max(series) for series in totals.values())
    last = end if until is None else _date("until", until)
    if first > end:
        raise InputError(f"start: is after {end}, where the series end. Choose an earlier date.", field="start")
    days = 0
    while not (lacking := [name for name in totals if first + datetime.timedelta(days) not in totals[name]]):
        days += 1
    if (gap := first + datetime.timedelta(days)) <= min(last, end):
        raise InputError(
            f"{lacking[0]}: has no count for {gap}. Give one for every day from `start` to `until`.", field=lacking[0]
        )
    daily = {
        name: np.array([series[first + datetime.timedelta(day)] for day in range(days)])
        for name, series in totals.items()
    }
    return calibrate(Cases(start=first, population=float(population), **daily), _date("lockdown", lockdown), last)


def _date(field: str, value: Any) -> datetime.date:
    """Only ISO text is read, because 01/02/2020 can mean two things."""
    try:
        date = datetime.datetime.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        date = None
    if isinstance(date, np.datetime64):
        date = pd.Timestamp(date)
    if not isinstance(date, datetime.date) or date is pd.NaT:
        raise InputError(f"{field}: {value!r:.60} is not a date. Write dates as 2020-03-09.", field=field)
    return date.date() if isinstance(date, datetime.datetime) else date


def _by_date(field: str, series: Any) -> dict[datetime.date, float]:
    """Blanks are left out."""
    if not isinstance(series, pd.Series | Mapping):
        raise InputError(f"{field}: should be a pandas Series or a dict of running totals by date.", field=field)
    counts: dict[datetime.date, float] = {}
    for key, count in series.items():
        date = _date(field, key)
        if pd.isna(count) is True:
            continue
        if not isinstance(count, Real) or not 0 <= float(count) < math.inf:
            raise InputError(f"{field}: should be a count of 0 or more on {date}, but is {count!r:.60}.", field=field)
        if date in counts:
            raise InputError(f"{field}: has {date} twice. Sum the regions into one total a day.", field=field)
        counts[date] = float(count)
    if not counts:
        raise InputError(f"{field}: has no counts. Give a running total for each day.", field=field)
    ordered = [counts[date] for date in sorted(counts)]
    # Revisions lower a running total now and then, but daily counts fall about every other day.
    if np.count_nonzero(np.diff(ordered) < 0) > len(ordered) / 5:
        raise InputError(f"{field}: falls too often to be a running total. Add up the daily counts first.", field=field)
    return counts
