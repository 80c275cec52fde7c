"""The stored form of a dataset: an `.npz` archive of plain arrays, one of which is a JSON header.

People exchange these files, so everything in one is checked before it is used. docs/data.md describes the format.
"""

import datetime
import io
import json
import tokenize
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from model.core.errors import InputError
from model.core.result import FloatArray
from model.mobility.dynamics.kernels import AGES, MOST_SERIES
from model.mobility.dynamics.parameters import limits_of, names_in

DATASET_VERSION = 1
MOST_BYTES = 8 * 2**20  # packed or unpacked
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


class _Checked(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, str_max_length=4000)


class _Fit(_Checked):
    names: tuple[str, ...]
    runs: Annotated[tuple[RunRecord, ...], Field(min_length=1, max_length=32)]


class Header(_Checked):
    place: Annotated[str, Field(min_length=1, max_length=LONGEST_NAME)]
    start: Date
    lockdown_day: Annotated[int, Field(ge=-5 * MOST_DAYS, le=MOST_DAYS)]
    priors: dict[str, tuple[float, float]]
    bands: Annotated[tuple[str, ...], Field(min_length=1, max_length=MOST_SERIES - 1)]
    notes: Annotated[tuple[str, ...], Field(max_length=50)]
    reading: Annotated[tuple[str, ...], Field(max_length=200)]
    posteriors: dict[Calibration, _Fit]
    backtests: Annotated[tuple[Backtest, ...], Field(max_length=100)]


def pack(header: Mapping[str, Any], arrays: Mapping[str, Any]) -> bytes:
    text = json.dumps({"version": DATASET_VERSION, **header}, allow_nan=False)
    buffer = io.BytesIO()
    np.savez_compressed(buffer, allow_pickle=False, header=np.frombuffer(text.encode(), dtype=np.uint8), **arrays)
    return buffer.getvalue()


def unpack(content: bytes) -> tuple[Header, dict[str, FloatArray]]:
    try:
        _require(len(content) <= MOST_BYTES)
        with zipfile.ZipFile(io.BytesIO(content)) as parts:
            _require(sum(part.file_size for part in parts.infolist()) <= MOST_BYTES)
            _require({part.compress_type for part in parts.infolist()} <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED})
            _require(parts.testzip() is None and not any(part.comment for part in parts.infolist()))
        with np.lib.npyio.NpzFile(io.BytesIO(content), allow_pickle=False) as archive:
            fields = json.loads(archive["header"].tobytes())
            if fields["version"] <= DATASET_VERSION:
                header = Header.model_validate(fields)
                return header, _checked_arrays(header, archive)
    except (
        ValueError, LookupError, TypeError, AttributeError, EOFError, OSError, MemoryError, OverflowError,
        RuntimeError, SyntaxError, tokenize.TokenError, zipfile.BadZipFile, zlib.error,
    ):  # fmt: skip
        raise InputError(
            "dataset: it is damaged, or is no fitted dataset. Export it, or fit it, again.", field="dataset"
        ) from None
    raise InputError("dataset: a later release of Lockdown Lab made it. Upgrade to open it.", field="dataset")


def _checked_arrays(header: Header, archive: Mapping[str, Any]) -> dict[str, FloatArray]:
    arrays: dict[str, FloatArray] = {}

    def take(name: str, shape: tuple[int, ...], low: Any, high: Any, *, gaps: bool = False) -> FloatArray:
        stored = archive[name]
        _require(stored.dtype.kind in "fi" and stored.shape == shape)
        values = arrays[name] = stored.astype(np.float64)
        _require((((values >= low) & (values <= high)) | (np.isnan(values) & gaps)).all())
        return values

    days, bands = len(archive["mobility"]), len(header.bands)
    _require(2 <= days <= MOST_DAYS)
    take("population", (AGES,), 1, MOST_PEOPLE)
    take("contacts", (4, AGES, AGES), 0, 1000)
    take("mobility", (days, 3), 0, MOST_MOBILITY)
    take("floors", (3,), 0, 1)
    _require(take("shares", (bands, AGES), 0, 1 + 1e-9).any(axis=1).all())
    for name in ("recorded", "daily") if "daily" in archive else ("recorded",):
        take(name, (days, bands + 1), -MOST_PEOPLE, MOST_PEOPLE, gaps=True)
    for name in names_in("drift"):
        _require(limits_of(name)[0] <= header.priors[name][0] <= header.priors[name][1] <= limits_of(name)[1])
    for calibration, fit in header.posteriors.items():
        size = len(archive[f"{calibration}.distances"])
        _require(fit.names == names_in(calibration) and 1 <= size <= MOST_SAMPLES)
        take(f"{calibration}.samples", (size, len(fit.names)), *np.array([header.priors[it] for it in fit.names]).T)
        take(f"{calibration}.distances", (size,), 0, 1e300)
        _require(set(take(f"{calibration}.origins", (size,), 0, size)) == set(range(len(fit.runs))))
    for backtest in header.backtests:
        _require(0 < (datetime.date.fromisoformat(backtest.until) - header.start).days < days - FORECAST_DAYS)
    return arrays


def _require(holds: Any) -> None:
    if not holds:
        raise ValueError
