"""A place's inputs and fits as one value, with one stored form for shipped and fitted datasets alike."""

import datetime
import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cache, cached_property, lru_cache
from typing import Any, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from model import shipped
from model.context import Context
from model.errors import InputError
from model.mobility.scenario import BUILT_IN
from model.mobility.simulator import Society
from model.result import FloatArray

DATASET_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """One run of the sampler: its tolerance and share of accepted moves by generation, and the model runs it took."""

    tolerances: list[float]
    acceptance: list[float]
    simulations: int


@dataclass(frozen=True, kw_only=True, eq=False)
class Posterior:
    """Equally likely parameter sets, pooled from independent runs of the sampler.

    Attributes:
        samples: (sample, parameter), with the parameters in the order of `names`.
        distances: (sample) from the data.
        origins: (sample) the index in `runs` of the run that it came from.
    """

    names: tuple[str, ...]
    samples: FloatArray
    distances: FloatArray
    origins: NDArray[np.int64]
    runs: tuple[RunRecord, ...]

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.samples.tobytes()).hexdigest()[:12]

    @property
    def disagreement(self) -> dict[str, float]:
        """For each parameter, the range of the runs' means in pooled standard deviations. 0 is full agreement."""
        means = [self.samples[self.origins == run].mean(axis=0) for run in range(len(self.runs))]
        spread = np.ptp(means, axis=0) / np.maximum(self.samples.std(axis=0), 1e-300)
        return dict(zip(self.names, spread.tolist(), strict=True))


@dataclass(frozen=True, kw_only=True, eq=False)
class Dataset:
    """
    Attributes:
        start: the date of day 0.
        mobility: (day, setting) from day 0 to the last fitted day.
        floors: (setting) the lowest opening that a plan may order.
        priors: the range of each parameter.
        recorded: (day, series) centred 7-day means of deaths in each age group, then people in hospital. NaN where
            any of the seven days was not observed.
        notes: what a user of any result on this dataset should know.
        posteriors: by the name of the calibration.
    """

    place: str
    start: datetime.date
    society: Society
    mobility: FloatArray
    floors: FloatArray
    priors: Mapping[str, tuple[float, float]]
    recorded: FloatArray
    notes: tuple[str, ...] = ()
    posteriors: Mapping[str, Posterior] = field(default_factory=dict)

    @property
    def days(self) -> int:
        return len(self.mobility)

    def dates(self, first_day: int, count: int) -> list[str]:
        return list((np.datetime64(self.start) + np.arange(first_day, first_day + count)).astype(str).tolist())

    def posterior(self, calibration: str) -> Posterior:
        if calibration not in self.posteriors:
            raise InputError(
                f"calibration: this dataset has no {calibration} fit. Use one of: {', '.join(self.posteriors)}.",
                field="calibration",
            )
        return self.posteriors[calibration]

    def to_bytes(self) -> bytes:
        """An `.npz` archive of plain arrays, one of which is a JSON header."""
        header = {
            "version": DATASET_VERSION,
            "place": self.place,
            "start": self.start.isoformat(),
            "lockdown_day": self.society.lockdown_day,
            "priors": dict(self.priors),
            "notes": self.notes,
            "posteriors": {
                name: {"names": posterior.names, "runs": [asdict(run) for run in posterior.runs]}
                for name, posterior in self.posteriors.items()
            },
        }
        arrays: dict[str, Any] = {
            "header": np.frombuffer(json.dumps(header, allow_nan=False).encode(), dtype=np.uint8),
            "population": self.society.population,
            "contacts": self.society.contacts,
            "mobility": self.mobility,
            "floors": self.floors,
            "recorded": self.recorded,
        }
        for name, posterior in self.posteriors.items():
            arrays |= {f"{name}.{part}": getattr(posterior, part) for part in ("samples", "distances", "origins")}
        buffer = io.BytesIO()
        np.savez_compressed(buffer, allow_pickle=False, **arrays)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        try:
            with np.lib.npyio.NpzFile(io.BytesIO(content), allow_pickle=False) as archive:
                header = json.loads(archive["header"].tobytes())
                if header["version"] == DATASET_VERSION:
                    return cls._unpack(header, archive)
        except (ValueError, KeyError, TypeError, EOFError, OSError, zipfile.BadZipFile, zlib.error):
            raise InputError(
                "dataset: it is damaged, or is no fitted dataset. Fit it again.", field="dataset"
            ) from None
        raise InputError("dataset: a later release of Lockdown Lab made it. Upgrade to open it.", field="dataset")

    @classmethod
    def _unpack(cls, header: dict[str, Any], arrays: Mapping[str, Any]) -> Self:
        posteriors = {
            name: Posterior(
                names=tuple(entry["names"]),
                samples=arrays[f"{name}.samples"],
                distances=arrays[f"{name}.distances"],
                origins=arrays[f"{name}.origins"],
                runs=tuple(RunRecord(**run) for run in entry["runs"]),
            )
            for name, entry in header["posteriors"].items()
        }
        return cls(
            place=header["place"],
            start=datetime.date.fromisoformat(header["start"]),
            society=Society(
                population=arrays["population"], contacts=arrays["contacts"], lockdown_day=header["lockdown_day"]
            ),
            mobility=arrays["mobility"],
            floors=arrays["floors"],
            priors={name: (low, high) for name, (low, high) in header["priors"].items()},
            recorded=arrays["recorded"],
            notes=tuple(header["notes"]),
            posteriors=posteriors,
        )


def weekly_means(daily: FloatArray) -> FloatArray:
    """Centred 7-day means of `daily` (day, series), NaN where the week is incomplete."""
    padded = np.pad(daily, ((3, 3), (0, 0)), constant_values=np.nan)
    means: FloatArray = sliding_window_view(padded, 7, axis=0).mean(axis=2)
    return means


def shipped_name(dataset_id: str) -> str:
    return f"mobility/{dataset_id}.npz"


def load_dataset(dataset_id: str, context: Context) -> Dataset:
    """A built-in dataset, or a user's. The same content gives the same object, so results on it can be memoised."""
    return _built_in(dataset_id) if dataset_id in BUILT_IN else _fitted(context.fetch_dataset(dataset_id))


@cache
def _built_in(dataset_id: str) -> Dataset:
    return Dataset.from_bytes((shipped.FOLDER / shipped_name(dataset_id)).read_bytes())


@lru_cache(maxsize=8)
def _fitted(content: bytes) -> Dataset:
    return Dataset.from_bytes(content)
