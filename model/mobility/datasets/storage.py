"""What a stored dataset of this model must hold. docs/fitting.md describes the format."""

import datetime
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic import Field

from model.core.archive import Archive, Checked, Format, require
from model.core.result import FloatArray
from model.mobility.dynamics.kernels import AGES, MOST_BANDS
from model.mobility.dynamics.parameters import PARAMETERS

# A change to the format appends its migration. A new parameter needs none if it has a neutral value.
FORMAT = Format(kind="mobility", migrations=())
MOST_DAYS = 1200
MOST_SAMPLES = 4000
MOST_PEOPLE = 1e10
MOST_MOBILITY = 10
LONGEST_NAME = 80
FORECAST_DAYS = 28

Calibration = Literal["balanced", "paper", "drift"]
CALIBRATION_NAMES: tuple[Calibration, ...] = get_args(Calibration)
Date = Annotated[datetime.date, Field(ge=datetime.date(1800, 1, 1), le=datetime.date(2200, 1, 1))]
Count = Annotated[float, Field(ge=0, le=1e15)]
Month = Annotated[list[Count], Field(min_length=FORECAST_DAYS, max_length=FORECAST_DAYS)]
Forecast = Annotated[dict[Literal["median", "low", "high"], Month], Field(min_length=3)]


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """One run of the sampler: its tolerance and share of accepted moves by generation, and the model runs it took."""

    tolerances: Annotated[list[float], Field(min_length=1, max_length=1000)]
    acceptance: list[float]
    simulations: int


@dataclass(frozen=True, kw_only=True)
class Backtest:
    """A forecast of the 28 days after `until`, from a fit to that date, and how it fared.

    Attributes:
        deaths, hospital: the forecast by day, with its 90% band.
        forecast_deaths: the 28 days' total, as its 5% point, median and 95% point.
        hospital_error: the mean of |median / recorded - 1| over the days with a record, or None if there is none.
    """

    calibration: Calibration
    until: Annotated[str, Field(pattern=r"^\d{4}-\d\d-\d\d$")]
    deaths: Forecast
    hospital: Forecast
    forecast_deaths: tuple[Count, Count, Count]
    recorded_deaths: Annotated[float, Field(ge=1e-3)]
    hospital_error: Count | None

    @property
    def death_ratio(self) -> float:
        return self.forecast_deaths[1] / self.recorded_deaths

    @property
    def band_held(self) -> bool:
        return self.forecast_deaths[0] <= self.recorded_deaths <= self.forecast_deaths[2]

    def to_dict(self) -> dict[str, Any]:
        low, median, high = self.forecast_deaths
        first = np.datetime64(self.until) + 1
        return {
            "calibration": self.calibration,
            "until": self.until,
            "death_ratio": self.death_ratio,
            "hospital_error": self.hospital_error,
            "band_held": self.band_held,
            "forecast_deaths": {"median": median, "low": low, "high": high},
            "recorded_deaths": self.recorded_deaths,
            "series": {
                "date": (first + np.arange(FORECAST_DAYS)).astype(str).tolist(),
                "deaths": self.deaths,
                "hospital": self.hospital,
            },
        }


class _Fit(Checked):
    names: tuple[str, ...]
    runs: Annotated[tuple[RunRecord, ...], Field(min_length=1, max_length=32)]


class Header(Checked):
    place: Annotated[str, Field(min_length=1, max_length=LONGEST_NAME)]
    start: Date
    lockdown_day: Annotated[int, Field(ge=-5 * MOST_DAYS, le=MOST_DAYS)]
    priors: dict[str, tuple[float, float]]
    bands: Annotated[tuple[str, ...], Field(min_length=1, max_length=MOST_BANDS)]
    notes: Annotated[tuple[str, ...], Field(max_length=50)]
    reading: Annotated[tuple[str, ...], Field(max_length=200)]
    posteriors: dict[Calibration, _Fit]
    backtests: Annotated[tuple[Backtest, ...], Field(max_length=100)]


def unpack(content: bytes) -> tuple[Header, dict[str, FloatArray]]:
    """Everything in the file, checked. Parameters that are newer than the file get their usual priors."""
    archive = FORMAT.unpack(content)
    header = archive.header_as(Header)
    header.priors |= {
        name: it.prior for name, it in PARAMETERS.items() if name not in header.priors and it.neutral is not None
    }
    for name, parameter in PARAMETERS.items():
        require(name in header.priors)
        require(parameter.limits[0] <= header.priors[name][0] <= header.priors[name][1] <= parameter.limits[1])
    return header, _checked_arrays(header, archive)


def _checked_arrays(header: Header, archive: Archive) -> dict[str, FloatArray]:
    arrays: dict[str, FloatArray] = {}

    def take(name: str, shape: tuple[int | range, ...], low: Any, high: Any, *, gaps: bool = False) -> FloatArray:
        arrays[name] = archive.array(name, shape, low, high, gaps=gaps)
        return arrays[name]

    days, bands = len(take("mobility", (range(2, MOST_DAYS + 1), 3), 0, MOST_MOBILITY)), len(header.bands)
    take("population", (AGES,), 1, MOST_PEOPLE)
    take("contacts", (4, AGES, AGES), 0, 1000)
    take("floors", (3,), 0, 1)
    require(take("shares", (bands, AGES), 0, 1 + 1e-9).any(axis=1).all())
    for name in ("recorded", "daily") if "daily" in archive.arrays else ("recorded",):
        take(name, (days, bands + 1), -MOST_PEOPLE, MOST_PEOPLE, gaps=True)
    needed = {name for name, parameter in PARAMETERS.items() if parameter.neutral is None}
    for calibration, fit in header.posteriors.items():
        size = len(take(f"{calibration}.distances", (range(1, MOST_SAMPLES + 1),), 0, 1e300))
        require(needed <= set(fit.names) <= set(PARAMETERS) and len(set(fit.names)) == len(fit.names))
        take(f"{calibration}.samples", (size, len(fit.names)), *np.array([header.priors[it] for it in fit.names]).T)
        require(set(take(f"{calibration}.origins", (size,), 0, size)) == set(range(len(fit.runs))))
    testable = {str(header.start + datetime.timedelta(day)) for day in range(1, days - FORECAST_DAYS)}
    require(all(backtest.until in testable for backtest in header.backtests))
    return arrays
