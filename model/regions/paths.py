"""Running a scenario's paths, and keeping only a summary of each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from model.core.compute import map_threads
from model.core.context import STANDALONE, Context
from model.core.result import FloatArray
from model.regions import kernels
from model.regions.england import ContactLevels, Country, england, fitted_levels
from model.regions.parameters import EARLIEST_RELEASE, FIRST_DAY, LAST_DAY
from model.regions.policy import Policy, policy_of
from model.regions.scenario import RegionsScenario
from model.regions.simulator import Epidemic, History

Kept = TypeVar("Kept")
STAGE = "Simulating epidemics"


@dataclass(frozen=True)
class Setup:
    """A scenario made ready to run."""

    scenario: RegionsScenario
    country: Country
    policy: Policy
    outbreak: Epidemic

    @classmethod
    def of(cls, scenario: RegionsScenario) -> "Setup":
        return cls.on(scenario, england(scenario.symptomatic), fitted_levels(scenario.symptomatic))

    @classmethod
    def on(cls, scenario: RegionsScenario, country: Country, levels: ContactLevels) -> "Setup":
        policy = policy_of(scenario, levels)
        return cls(scenario, country, policy, Epidemic.at_outbreak(country, policy))

    def path(self, number: int) -> Epidemic:
        return self.outbreak.path(self.scenario.seed, number)

    def mean_field(self, day: int = LAST_DAY) -> History:
        return self.outbreak.under(self.outbreak.rules).run_to(day)

    def social_cost(self, history: History) -> float:
        return float(self.policy.social_cost(self.country, history.locked.sum(axis=0), LAST_DAY))

    def days_locked_again(self, history: History) -> FloatArray:
        """(region) days in lockdown from the release day on."""
        return np.asarray(history.locked[self.policy.release_day - FIRST_DAY :].sum(axis=0), dtype=np.float64)


def each_path(
    setups: list[Setup], keep: Callable[[Setup, Epidemic], Kept], context: Context = STANDALONE, stage: str = STAGE
) -> list[list[Kept]]:
    """What `keep` makes of each path of each setup. All go in one queue, so that no thread waits for another."""
    work = [(setup, number) for setup in setups for number in range(setup.scenario.paths)]
    kept = iter(map_threads(lambda it: keep(it[0], it[0].path(it[1])), work, lambda done: context.report(stage, done)))
    return [[next(kept) for _ in range(setup.scenario.paths)] for setup in setups]


@dataclass(frozen=True, kw_only=True)
class NationalPaths:
    """England as a whole. Every array has one more axis in front, over paths, once they are stacked.

    Attributes:
        cases, ill, share_locked: (day) from FIRST_DAY to LAST_DAY: reported that day; infectious with symptoms; the
            share of people in lockdown.
        deaths_by_age: (age, day) that day.
        onsets: everyone who ever had symptoms.
        days_locked: the days that an average person spends in lockdown from the release day on.
    """

    cases: FloatArray
    ill: FloatArray
    share_locked: FloatArray
    deaths_by_age: FloatArray
    onsets: FloatArray
    social_cost: FloatArray
    days_locked: FloatArray

    @classmethod
    def of(cls, setup: Setup, history: History) -> "NationalPaths":
        people = setup.country.people
        locked = np.einsum("dr,r->d", history.locked, people) / people.sum()
        return cls(
            cases=np.concatenate([[0], history.reported.sum(axis=1)]),
            ill=np.concatenate([[0], history.count(kernels.SYMPTOMATIC)]),
            share_locked=np.append(locked, locked[-1]),  # No step starts on the last day.
            deaths_by_age=np.diff(history.totals[:, kernels.DEAD].T, prepend=np.zeros((history.totals.shape[2], 2))),
            onsets=history.onsets.sum(axis=1).sum(dtype=np.float64),
            social_cost=np.asarray(setup.social_cost(history)),
            days_locked=locked[setup.policy.release_day - FIRST_DAY :].sum(),
        )

    @classmethod
    def stack(cls, paths: list["NationalPaths"]) -> "NationalPaths":
        return cls(**{name: np.array([getattr(path, name) for path in paths]) for name in vars(paths[0])})

    @property
    def deaths(self) -> FloatArray:
        return np.asarray(self.deaths_by_age.sum(axis=(-2, -1)))

    @property
    def second_peak_day(self) -> int:
        """When the mean over paths has most people ill, from the earliest release on."""
        return EARLIEST_RELEASE + int(self.ill[:, EARLIEST_RELEASE - FIRST_DAY :].mean(axis=0).argmax())

    def samples(self) -> dict[str, FloatArray]:
        """(path) the figures whose means are a result's summary."""
        return {
            "deaths": self.deaths,
            "social_cost": self.social_cost,
            "second_peak": self.ill[:, self.second_peak_day - FIRST_DAY],
            "days_locked": self.days_locked,
            "symptomatic_cases": self.onsets,
        }


def outcomes(scenarios: list[RegionsScenario], context: Context = STANDALONE) -> list[NationalPaths]:
    setups = [Setup.of(scenario) for scenario in scenarios]
    paths = each_path(setups, lambda setup, epidemic: NationalPaths.of(setup, epidemic.run_to(LAST_DAY)), context)
    return [NationalPaths.stack(each) for each in paths]
