"""The result type that all four models return."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from model.core.errors import OVERFLOWED, SolveError

if TYPE_CHECKING:
    import pandas as pd

RESULT_VERSION = 1

FloatArray = NDArray[np.float64]
Band = dict[str, list[float]]


@dataclass(frozen=True, kw_only=True)
class Result:
    """One run of one scenario. Every part is plain JSON data, so a cached result equals a fresh one.

    Attributes:
        scenario: the scenario with its defaults filled in.
        summary: means over the draws.
        series: `date` or `day`, and series that line up with it: a list if certain, a `Band` if not.
        notes: warnings and limits of this particular result, in plain words.
        samples: for each uncertain summary key, its value in each equally likely draw.
        pairing: results with the same label used the same draws in the same order, so their samples can be subtracted.
            A model without draws names the epidemic that it describes, such as the country.
        details: whatever else the model's page shows, such as baselines and recorded data.
    """

    scenario: dict[str, Any]
    summary: dict[str, Any]
    series: dict[str, Any]
    notes: list[str]
    samples: dict[str, list[float]] = field(default_factory=dict)
    pairing: str = ""
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def axis(self) -> str:
        return "date" if "date" in self.series else "day"

    def value(self, key: str) -> Any:
        """A summary value by its dotted key, or None if this result has none."""
        found: Any = self.summary
        for part in key.split("."):
            found = found.get(part) if isinstance(found, dict) else None
        return found

    def median(self, key: str) -> float:
        return float(np.median(self.samples.get(key, self.summary[key])))

    def interval(self, key: str) -> tuple[float, float] | None:
        """The 90% interval of a summary value, or None if it is certain."""
        return interval(self.samples[key]) if key in self.samples else None

    def to_dict(self) -> dict[str, Any]:
        return {"version": RESULT_VERSION, **vars(self)}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Result":
        return cls(**{key: value for key, value in data.items() if key != "version"})

    def to_frame(self) -> "pd.DataFrame":
        """The series, one row a day. An uncertain series gives columns such as `deaths_mean` and `deaths_low`."""
        import pandas as pd

        columns: dict[str, Any] = {}
        for name, series in self.series.items():
            if isinstance(series, dict):
                columns |= {f"{name}_{part}": values for part, values in series.items()}
            else:
                columns[name] = pd.to_datetime(series) if name == "date" else series
        return pd.DataFrame(columns)


def to_list(values: ArrayLike) -> list[Any]:
    """Numbers as JSON lists of seven significant digits. Refuses NaN and infinity, which mean a failed computation."""
    array = np.asarray(values, dtype=np.float64)
    if not np.isfinite(array).all():
        raise SolveError(OVERFLOWED)
    decimals = 6 - np.floor(np.log10(np.maximum(np.abs(array), 1e-16)))
    up, down = 10.0 ** np.maximum(decimals, 0), 10.0 ** np.maximum(-decimals, 0)
    return list((np.round(array * up / down) * down / up).tolist())


def rounded(**numbers: float) -> dict[str, Any]:
    """As `to_list`, for named numbers."""
    return dict(zip(numbers, to_list(list(numbers.values())), strict=True))


def with_gaps(values: FloatArray) -> list[Any]:
    """As `to_list`, for a record in which NaN means not observed, and becomes None."""
    return list(np.where(np.isnan(values), None, to_list(np.nan_to_num(values))).tolist())  # type: ignore[call-overload]


def interval(samples: ArrayLike) -> tuple[float, float]:
    """The 90% interval of equally likely draws."""
    low, high = np.quantile(np.asarray(samples, dtype=np.float64), (0.05, 0.95))
    return float(low), float(high)


def band(draws: FloatArray, *, also: tuple[int, ...] = ()) -> Band:
    """Mean, median and 90% band of `draws` (day, draw). `also=(50,)` adds `low50` and `high50`."""
    shares = {"median": 0.5, "low": 0.05, "high": 0.95}
    for level in also:
        shares |= {f"low{level}": 0.5 - level / 200, f"high{level}": 0.5 + level / 200}
    # One sort is several times faster than np.quantile's repeated partitions.
    ordered = np.sort(draws, axis=1)
    position = np.array(list(shares.values())) * (draws.shape[1] - 1)
    below, above = ordered[:, np.floor(position).astype(int)], ordered[:, np.ceil(position).astype(int)]
    quantiles = to_list((below + (above - below) * (position % 1)).T)
    return {"mean": to_list(draws.mean(axis=1)), **dict(zip(shares, quantiles, strict=True))}
