"""The series that are observed, and that the model is compared with."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from model.core.result import FloatArray


@dataclass(frozen=True, kw_only=True, eq=False)
class Counts:
    """Daily counts, NaN where not observed. Simulated ones have a last axis of samples.

    Attributes:
        deaths: (day, age band) during each day.
        hospital: (day) people in hospital.
    """

    deaths: FloatArray
    hospital: FloatArray

    def __len__(self) -> int:
        return len(self.hospital)

    def __getitem__(self, days: slice) -> "Counts":
        return Counts(deaths=self.deaths[days], hospital=self.hospital[days])

    def map(self, change: Callable[[FloatArray], FloatArray]) -> "Counts":
        """The same change to every series. `change` takes and gives (day, series)."""
        return Counts.from_table(change(self.to_table()))

    def to_table(self) -> FloatArray:
        """(day, series) as files hold them: each band's deaths, then people in hospital."""
        return np.concatenate([self.deaths, self.hospital[:, None]], axis=1)

    @staticmethod
    def from_table(table: FloatArray) -> "Counts":
        return Counts(deaths=table[:, :-1], hospital=table[:, -1])
