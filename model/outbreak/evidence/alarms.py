"""Both sides of the advice: false alarms in ordinary seasons, and the weeks of warning before dangerous waves."""

import datetime
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from model.core.context import Context
from model.core.errors import InputError
from model.core.result import FloatArray
from model.outbreak.datasets.storage import TrackedDataset
from model.outbreak.defaults import spare_beds
from model.outbreak.evidence.seasons import admissions, state_record
from model.outbreak.forecasting.scores import quantiles_of
from model.outbreak.observations.record import Record
from model.outbreak.observations.targets import ADMISSIONS, DAYS
from model.outbreak.planning.hurdle import ALARM
from model.outbreak.planning.outcomes import Projection
from model.outbreak.planning.planner import Planner
from model.outbreak.scenario import OutbreakScenario
from model.outbreak.seasons.usual import OUTLOOK_WEEKS, PER

FIRST_ADMISSIONS, DANGEROUS = 0.1, 30  # a week per 100,000: where a made-up wave starts, and a real one's least peak
REAL_WAVES = (("2021-07-03", "2021-10-02"), ("2021-12-04", "2022-02-05"))  # Delta and Omicron
LONGEST_WARNING = 12
YEARS_LATER = datetime.timedelta(weeks=157)  # So that the calendar gives nothing away.


@dataclass(frozen=True, kw_only=True, eq=False)
class Advice:
    """`outlook` is (total, peak, total of 8 weeks; quantile) of admissions with no restrictions, and `followed` those
    that were recorded, or NaN.
    """

    level: int
    settled: bool
    outlook: FloatArray
    followed: FloatArray


@dataclass(frozen=True)
class Case:
    """One disease in one state. `settled` overrules the counts."""

    data: Path
    disease: str
    state: str
    settled: bool | None = None

    @property
    def weekly(self) -> pd.Series:
        return admissions(self.data, self.disease, self.state)

    def record(self, weekly: pd.Series) -> Record:
        return replace(state_record(self.data, self.disease, self.state, weekly), settled=self.settled)

    def advice(self, date: datetime.date, history: int | None = None, scale: float = 1) -> Advice | None:
        """From the last `history` weeks up to `date`, with each admission kept with a chance of `scale`.

        None if that leaves too few counts to track.
        """
        weekly, random = self.weekly, np.random.default_rng(0)
        weekly = weekly.where(weekly.isna(), random.binomial(weekly.fillna(0).astype(int), scale))
        try:
            planner = _planner(self.record(weekly.loc[: str(date)].iloc[-(history or 0) :]))
        except InputError:
            return None
        ahead = Projection.of(planner, planner.no_restrictions).weeks[ADMISSIONS]
        followed = weekly.reindex([str(date + datetime.timedelta(weeks=it + 1)) for it in range(OUTLOOK_WEEKS)])
        return Advice(
            level=planner.decision.level,
            settled=planner.start.standing["settled"],
            outlook=quantiles_of(_figures(ahead)),
            followed=_figures(followed.to_numpy()),
        )

    def warning_of_made_up(self, first: str, doubling_weeks: int) -> int:
        """The weeks for which the alarm has sounded, without a break, when an added wave's patients fill the beds."""
        weekly, record = self.weekly, self.record(self.weekly)
        begins, country = list(weekly.index).index(first), record.country
        added = FIRST_ADMISSIONS * country.people / PER * 2 ** (np.arange(40) / doubling_weeks)
        leaving = DAYS / record.disease.days_in_hospital(country)  # a week
        patients = added / (leaving + np.log(2) / doubling_weeks)
        full = int((patients >= spare_beds(country)).argmax())
        weekly = weekly.iloc[: begins + full + 1] + np.append(np.zeros(begins), added[: full + 1].round())
        for warning in range(full):
            planner = _planner(self.record(weekly.iloc[: -1 - warning]))
            if Projection.of(planner, planner.no_restrictions).summary["overflow_risk"] <= ALARM:
                return warning
        return full

    def warnings_of_real(self) -> list[int]:
        """For each dangerous wave, the weeks for which it had been taken for a new threat when it peaked."""
        found, weekly = [], self.weekly
        for first, last in REAL_WAVES:
            peak = str(weekly.loc[first:last].idxmax())
            if weekly[peak] * PER / self.record(weekly).country.people >= DANGEROUS:
                records = (self.record(weekly.loc[:peak].iloc[: -1 - it]) for it in range(LONGEST_WARNING))
                later = (replace(it, start=it.start + YEARS_LATER, until=it.until + YEARS_LATER) for it in records)
                calm = (week for week, it in enumerate(later) if _planner(it).start.standing["settled"])
                found.append(next(calm, LONGEST_WARNING))
        return found


def _planner(record: Record) -> Planner:
    stored = TrackedDataset(name="A state", record=record).to_bytes()
    return Planner.of(OutbreakScenario.parse({"dataset": "state"}), Context(fetch_dataset=lambda key: stored))


def _figures(weekly: FloatArray) -> FloatArray:
    return np.array([weekly.sum(axis=0), weekly.max(axis=0), weekly[:8].sum(axis=0)])
