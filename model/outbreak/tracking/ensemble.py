"""The members at the end of one week, and what they forecast."""

import datetime
from dataclasses import dataclass

import numpy as np

from model.core.result import FloatArray
from model.outbreak.dynamics import noise
from model.outbreak.dynamics.layout import (
    AGES,
    DRIFTS,
    FAST,
    IMMUNE,
    MOMENTUM,
    PREDICTED,
    SERIES,
    SEVERITY,
    SLOW,
    WEEKLY,
)
from model.outbreak.dynamics.place import Place, from_blocks, in_every_lane
from model.outbreak.tracking import kernels
from model.outbreak.tracking.assumptions import Assumptions
from model.outbreak.tracking.weeks import WHOLE_WEEK

TRANSMISSION = [SLOW, FAST, MOMENTUM]


@dataclass(frozen=True, kw_only=True, eq=False)
class Ensemble:
    """
    Attributes:
        members: (block, row, lane), with the rows of `layout.MEMBER`.
        week: weeks since tracking began, from 0.
        openness: (setting) in the week that ends on `date`.
        errors: (target) the spread of the logarithm of a large count, as learnt so far.
        volatility: how many times the usual noise transmission has lately shown.
        weeks_lost: for how many weeks running the filter has stayed far from every count.
    """

    place: Place
    assumptions: Assumptions
    members: FloatArray
    date: datetime.date
    week: int
    openness: FloatArray
    errors: FloatArray
    volatility: float
    weeks_lost: int = 0
    seed: int

    @property
    def size(self) -> int:
        return self.members.shape[0] * self.members.shape[2]

    def r(self) -> FloatArray:
        """(member) the effective reproduction number."""
        season = self.place.seasons(self.date - datetime.timedelta(7), 1)
        found = np.empty(self.size)
        kernels.effective_r(self.members, self.place.constants, np.append(self.openness, season), found)
        return found

    def fitted(self) -> FloatArray:
        """(target, member) people in the week that ends on `date`, without the noise of reporting."""
        return np.asarray(np.expm1(from_blocks(self.members[:, WEEKLY : WEEKLY + SERIES]).clip(0, 40)))

    def immune(self) -> FloatArray:
        """(member) the share of people who are not susceptible."""
        shares = 1 / (1 + np.exp(-from_blocks(self.members[:, IMMUNE : IMMUNE + AGES])))
        return np.asarray(np.average(shares, axis=0, weights=self.place.country.population))

    def forecast(self, weeks: int, mobility: FloatArray | None = None) -> FloatArray:
        """(week, target, member) people, as they would be reported. `mobility` is (week, setting); None holds it."""
        members, assumed = self.members.copy(), self.assumptions
        conditions = np.empty((weeks, 5))
        conditions[:, :3] = self.openness if mobility is None else mobility
        conditions[:, kernels.SEASON] = self.place.seasons(self.date, weeks)
        conditions[:, kernels.REACTION] = assumed.reaction if mobility is None else 0
        keeps, volatility = in_every_lane(assumed.keeps), self.volatility
        logs, chance = np.empty((2, weeks, SERIES, self.size))
        for week in range(weeks):
            windows = noise.windows(self.seed, noise.FUTURE, week)
            shocks = weekly_noise(assumed, self.week + 1 + week, volatility) * assumed.future_noise
            kernels.predict(
                members, self.place.constants, self.place.steps_a_day, conditions[week], WHOLE_WEEK, keeps, shocks,
                noise.pool(self.seed), windows,
            )  # fmt: skip
            members[:, 23 + SEVERITY] -= assumed.severity_slope
            members[:, 23 + SLOW] -= assumed.early_slope * assumed.early_keeps ** (self.week + 1 + week)
            volatility **= 1 - assumed.volatility_return
            logs[week] = from_blocks(members[:, PREDICTED : PREDICTED + SERIES])
            chance[week] = noise.normals(self.seed, windows[DRIFTS : DRIFTS + SERIES], self.size)
        spread = np.sqrt((assumed.future_error * self.errors[:, None]) ** 2 + assumed.counting * np.exp(-logs))
        return np.asarray(np.expm1(logs + spread * chance).clip(0, self.place.country.people))


def weekly_noise(assumed: Assumptions, week: int, volatility: float) -> FloatArray:
    """(drifting quantity). Everything changes faster in an outbreak's first weeks."""
    shocks = assumed.noise * (1 + assumed.early_noise * assumed.early_keeps**week)
    shocks[TRANSMISSION] *= volatility
    return shocks
