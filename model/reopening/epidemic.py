"""The age-structured model of one country under one plan."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from model.core.result import FloatArray
from model.reopening import kernels
from model.reopening.built_in import COUNTRIES, FITTED_UNTIL, LAST_DAY, Country
from model.reopening.homogeneous import stage_times
from model.reopening.kernels import AGES, STATE, E, I, S
from model.reopening.scenario import Penalty, ReopeningScenario, Stage

LOCKDOWN_WEIGHTS = np.array([0.2, 1.5, 0.5, 0.6])  # In the order of `ACTIVITIES`.
# What the second uncertain input takes from beta and adds to gamma, at most.
SLOWER_SPREAD, FASTER_RECOVERY = 0.03, 0.05
_MID_AGES = 2.5 + 5 * np.arange(AGES)
_FOLLOW = np.empty((0, 0, 0, 0))
_no_matrix = partial(np.empty, (0, 0))


@dataclass(frozen=True, kw_only=True)
class Nodes:
    """Values (node) of the two uncertain inputs. The matrices, as in the kernel, make a Galerkin system of them."""

    hidden: FloatArray
    rates: FloatArray
    to_nodes: FloatArray = field(default_factory=_no_matrix)
    from_nodes: FloatArray = field(default_factory=_no_matrix)


AS_REPORTED = Nodes(hidden=np.zeros(1), rates=np.zeros(1))


@dataclass(frozen=True, kw_only=True)
class Course:
    """The reported run, and the lockdown that it sets for every uncertain run too.

    Attributes:
        weights, alarm: as in the kernel, from the day of the lockdown.
        path: (day, STATE) from the country's first day.
    """

    weights: FloatArray
    alarm: FloatArray
    path: FloatArray


@dataclass(frozen=True, kw_only=True)
class Epidemic:
    """`days` counts the reported days, from the country's first. `latency_days` None drops the exposed."""

    country: Country
    penalty: Penalty
    days: int
    recovery_by_age: float = 0.0
    latency_days: float | None = None
    steps_a_day: int = kernels.STEPS_A_DAY

    @classmethod
    def of(cls, scenario: ReopeningScenario) -> "Epidemic":
        country = COUNTRIES[scenario.country]
        return cls(
            country=country,
            penalty=scenario.penalty or Penalty(**country.shipped["penalty"]),
            days=country.day(LAST_DAY) + 1,
            recovery_by_age=scenario.recovery_by_age,
            latency_days=scenario.latency_days,
        )

    @property
    def population(self) -> float:
        return float(self.country.shipped["population"])

    @property
    def lockdown_day(self) -> int:
        return self.country.day(self.country.lockdown)

    @cached_property
    def shares(self) -> FloatArray:
        """(age) of the population."""
        shares = np.array(self.country.shipped["age_shares"], dtype=np.float64)
        return shares / shares.sum()

    @cached_property
    def mixing(self) -> FloatArray:
        """(age, age) transmission a day."""
        return self.country.beta * np.array(self.country.shipped["mixing"], dtype=np.float64)

    @cached_property
    def recovery(self) -> FloatArray:
        """(age) a day. The population's mean is the country's gamma."""
        vigour = np.exp(-5 * _MID_AGES / 100)
        rates: FloatArray = self.country.gamma * (1 + self.recovery_by_age * (vigour / (self.shares @ vigour) - 1))
        return rates

    @cached_property
    def _activity_weights(self) -> tuple[FloatArray, FloatArray]:
        """Each activity's part in the full lockdown: (activity, age) for each group, and (activity) for everyone."""
        contacts = np.array(self.country.shipped["contacts"])
        overall = LOCKDOWN_WEIGHTS * (contacts @ self.shares) / (contacts @ self.shares).sum()
        return LOCKDOWN_WEIGHTS[:, None] * contacts / contacts.sum(axis=0) / overall.sum(), overall / overall.sum()

    @cached_property
    def _sensitivity(self) -> FloatArray:
        penalty = self.penalty.at(stage_times(self.days - self.lockdown_day, self.steps_a_day))
        return 1 / (self.country.beta * penalty[..., None] * self.shares**2)

    @cached_property
    def locked_down(self) -> Course:
        """With nothing ever reopened."""
        return self.course((), "responsive")

    @cached_property
    def first_peak(self) -> float:
        """The most active reported cases up to the last fitted day, in people."""
        return float(self.active(self.locked_down.path)[: self.country.day(FITTED_UNTIL) + 1].max())

    def lifted(self, stages: Sequence[Stage]) -> FloatArray:
        """(day, activity) the share of the restrictions that is lifted."""
        lifted = np.zeros((self.days, len(LOCKDOWN_WEIGHTS)))
        for stage in stages:
            lifted[max(self.country.day(stage.start), 0) :] = stage.lifted
        return lifted

    def restriction(self, stages: Sequence[Stage]) -> float:
        """The share of the lockdown that the plan keeps, averaged over the days from its start."""
        return float((1 - self.lifted(stages)[self.lockdown_day :]).mean(axis=0) @ self._activity_weights[1])

    def course(self, stages: Sequence[Stage], mode: str) -> Course:
        """If `mode` is "held", the lockdown answers to the cases that there would have been without reopening."""
        weights = (1 - self.lifted(stages)[self.lockdown_day :]) @ self._activity_weights[0]
        if mode == "held":
            alarm, sensitivity = self.locked_down.alarm, _FOLLOW
        else:
            alarm, sensitivity = np.empty_like(self._sensitivity), self._sensitivity
        path = self._solve(AS_REPORTED, 1, weights, alarm, sensitivity)
        return Course(weights=weights, alarm=alarm, path=path[:, 0])

    def follow(self, course: Course, nodes: Nodes, under_reporting: float) -> FloatArray:
        """(day, row, STATE) the uncertain runs, or their Galerkin coefficients, under the course's lockdown."""
        return self._solve(nodes, under_reporting, course.weights, course.alarm, _FOLLOW)

    def active(self, path: FloatArray) -> FloatArray:
        """Infectious people, from states (..., STATE)."""
        people: FloatArray = path[..., I:] @ np.full(AGES, self.population)
        return people

    def not_yet_infected(self, path: FloatArray) -> FloatArray:
        people: FloatArray = path[..., S:E] @ np.full(AGES, self.population)
        return people

    def dead(self, path: FloatArray, fatality_ratio: FloatArray | float, one: FloatArray | float = 1) -> FloatArray:
        """Deaths so far. The ratio may differ by age. `one` is the constant 1 as the path's rows hold it."""
        per_removal = np.broadcast_to(fatality_ratio * self.population, AGES)
        people: FloatArray = one * (self.shares @ per_removal) - path @ np.tile(per_removal, STATE // AGES)
        return people

    def peak(self, course: Course, since: datetime.date) -> float:
        """The most active reported cases from a date on."""
        return float(self.active(course.path)[np.clip(self.country.day(since), 0, self.days - 1) :].max())

    def transmission(self, course: Course) -> FloatArray:
        """(day) the reported run's incidence over S I. It is beta up to and including the day of the lockdown."""
        susceptible, infectious = course.path[self.lockdown_day :, S:E], course.path[self.lockdown_day :, I:]
        kept = np.maximum(0, 1 - course.weights * course.alarm[:, 0, 0])
        incidence = (kept * susceptible * (infectious @ self.mixing.T)).sum(axis=1)
        controlled = incidence / (susceptible.sum(axis=1) * infectious.sum(axis=1))
        return np.concatenate([np.full(self.lockdown_day + 1, self.country.beta), controlled[1:]])

    def _solve(
        self, nodes: Nodes, under_reporting: float, weights: FloatArray, alarm: FloatArray, sensitivity: FloatArray
    ) -> FloatArray:
        country, locked = self.country, self.lockdown_day
        scale = (1 + 2 * (under_reporting - 1) * nodes.hidden) / self.population
        active, removed = (scale * country.shipped["start"][name] for name in ("active", "removed"))
        state = np.outer(np.column_stack([1 - active - removed, 0 * active, active]), self.shares).reshape(-1, STATE)
        if nodes.from_nodes.size:
            state = nodes.from_nodes @ state
        uncertainty = (
            1 - SLOWER_SPREAD * nodes.rates / country.beta,
            FASTER_RECOVERY * nodes.rates,
            nodes.to_nodes,
            nodes.from_nodes,
        )
        path = np.empty((self.days, len(state), STATE))
        work = np.zeros((kernels.WORK_ARRAYS, len(nodes.hidden), STATE))
        # Until the lockdown everyone mixes and recovers alike, which is the homogeneous SIR split by age.
        alike = np.full((AGES, AGES), country.beta), np.full(AGES, country.gamma), 0.0
        no_control = np.zeros((locked, AGES)), np.zeros((locked, self.steps_a_day, 4, AGES)), _FOLLOW
        kernels.age_structured(state, *alike, *uncertainty, *no_control, work, path[:locked])
        by_age = self.mixing.T.copy(), self.recovery, 1 / self.latency_days if self.latency_days else 0.0
        kernels.age_structured(state, *by_age, *uncertainty, weights, alarm, sensitivity, work, path[locked:])
        return path
