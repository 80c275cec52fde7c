"""A place's inputs and fits as one value, with one stored form for shipped and fitted datasets alike."""

import datetime
import hashlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property, lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from model.core import shipped
from model.core.context import Context
from model.core.errors import InputError
from model.core.result import FloatArray
from model.mobility.datasets import storage
from model.mobility.datasets.storage import Backtest, RunRecord
from model.mobility.dynamics.counts import Counts
from model.mobility.dynamics.simulator import Society
from model.mobility.scenario import BUILT_IN


@dataclass(frozen=True, kw_only=True, eq=False)
class Bands:
    """The age bands in which deaths are recorded. `shares` (band, age) is the part of each group's deaths in each."""

    labels: tuple[str, ...]
    shares: FloatArray

    @property
    def are_the_groups(self) -> bool:
        return np.array_equal(self.shares, AGE_GROUP_BANDS.shares)


AGE_GROUP_BANDS = Bands(labels=("0-19", "20-39", "40-59", "60-79", "80+"), shares=np.eye(5))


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
    def by_name(self) -> dict[str, FloatArray]:
        """Each parameter's values (sample)."""
        return dict(zip(self.names, self.samples.T, strict=True))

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
        recorded: centred 7-day means, NaN where too little of the week was observed.
        daily: the counts themselves. Built-in datasets do not carry them.
        notes: what a user of any result on this dataset should know.
        reading: what was done to its files.
        posteriors: by the name of the calibration.
    """

    place: str
    start: datetime.date
    society: Society
    mobility: FloatArray
    floors: FloatArray
    priors: Mapping[str, tuple[float, float]]
    recorded: Counts
    bands: Bands = AGE_GROUP_BANDS
    daily: Counts | None = None
    notes: tuple[str, ...] = ()
    reading: tuple[str, ...] = ()
    posteriors: Mapping[str, Posterior] = field(default_factory=dict)
    backtests: tuple[Backtest, ...] = ()

    @property
    def days(self) -> int:
        return len(self.mobility)

    @property
    def until(self) -> datetime.date:
        return self.start + datetime.timedelta(self.days - 1)

    @property
    def lockdown(self) -> datetime.date:
        return self.start + datetime.timedelta(self.society.lockdown_day)

    @property
    def observed(self) -> Counts:
        """The daily counts, or failing those their means."""
        return self.recorded if self.daily is None else self.daily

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
        header = {
            "place": self.place,
            "start": self.start.isoformat(),
            "lockdown_day": self.society.lockdown_day,
            "priors": dict(self.priors),
            "bands": self.bands.labels,
            "notes": self.notes,
            "reading": self.reading,
            "posteriors": {
                name: {"names": posterior.names, "runs": [asdict(run) for run in posterior.runs]}
                for name, posterior in self.posteriors.items()
            },
            "backtests": [asdict(backtest) for backtest in self.backtests],
        }
        arrays: dict[str, Any] = {
            "population": self.society.population,
            "contacts": self.society.contacts,
            "mobility": self.mobility,
            "floors": self.floors,
            "shares": self.bands.shares,
            "recorded": self.recorded.to_table(),
        }
        if self.daily is not None:
            arrays["daily"] = self.daily.to_table()
        for name, posterior in self.posteriors.items():
            arrays |= {f"{name}.{part}": getattr(posterior, part) for part in ("samples", "distances", "origins")}
        return storage.FORMAT.pack(header, arrays)

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        """Raises InputError unless `content` is a whole and sound dataset."""
        header, arrays = storage.unpack(content)
        posteriors: dict[str, Posterior] = {
            name: Posterior(
                names=entry.names,
                samples=arrays[f"{name}.samples"],
                distances=arrays[f"{name}.distances"],
                origins=arrays[f"{name}.origins"].astype(np.int64),
                runs=entry.runs,
            )
            for name, entry in header.posteriors.items()
        }
        return cls(
            place=header.place,
            start=header.start,
            society=Society(
                population=arrays["population"], contacts=arrays["contacts"], lockdown_day=header.lockdown_day
            ),
            mobility=arrays["mobility"],
            floors=arrays["floors"],
            priors=header.priors,
            bands=Bands(labels=header.bands, shares=arrays["shares"]),
            recorded=Counts.from_table(arrays["recorded"]),
            daily=Counts.from_table(arrays["daily"]) if "daily" in arrays else None,
            notes=header.notes,
            reading=header.reading,
            posteriors=posteriors,
            backtests=header.backtests,
        )


def shipped_name(dataset_id: str) -> str:
    return f"mobility/{dataset_id}.npz"


def backtests_name(place: str) -> str:
    return f"mobility/{place.lower()}-backtests.json"


def longest_record(dataset_id: str) -> str:
    """The id of the latest built-in dataset for the same place. A user's dataset is its own."""
    if dataset_id not in BUILT_IN:
        return dataset_id
    return max(other for other in BUILT_IN if other.split("-")[0] == dataset_id.split("-")[0])


def load_dataset(dataset_id: str, context: Context) -> Dataset:
    """A built-in dataset, or a user's. The same content gives the same object, so results on it can be memoised."""
    return _built_in(dataset_id) if dataset_id in BUILT_IN else _fitted(context.fetch_dataset(dataset_id))


@cache
def _built_in(dataset_id: str) -> Dataset:
    dataset = Dataset.from_bytes((shipped.FOLDER / shipped_name(dataset_id)).read_bytes())
    return replace(dataset, backtests=tuple(Backtest(**it) for it in shipped.read_json(backtests_name(dataset.place))))


@lru_cache(maxsize=8)
def _fitted(content: bytes) -> Dataset:
    return Dataset.from_bytes(content)
