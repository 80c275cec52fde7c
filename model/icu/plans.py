"""A lockdown path, the epidemic that follows from it, and its costs."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from model.core.result import FloatArray
from model.icu import kernels
from model.icu.kernels import I_OLD, I_YOUNG, LOAD_COST, LOCKDOWN, S_OLD, S_YOUNG, SOCIAL_COST
from model.icu.problem import Problem
from model.icu.results import Strategy

LIMIT = 1.001  # The highest load that counts as within the limit.
AT_CAPACITY = 0.95
# A plan suppresses if it infects under a tenth of the population, unless only a lack of beds keeps the share that low.
SUPPRESSED_SHARE = 0.1
SUPPRESSED_DAYS_AT_CAPACITY = 30
# The fastest rate times the length of an RK4 step is at most this.
DAILY_REACH, COARSE_REACH = 0.55, 1.4


@dataclass(frozen=True, eq=False)
class Plan:
    """`path` is as in `kernels.py`. Plans are memoised: do not change their arrays."""

    problem: Problem
    path: FloatArray

    @property
    def intervals(self) -> int:
        return len(self.path) - 1

    @property
    def lockdown(self) -> FloatArray:
        """(interval)"""
        return self.path[:-1, LOCKDOWN]

    @cached_property
    def load(self) -> FloatArray:
        """(interval + 1) patients in intensive care, with 1 as the limit."""
        return self.problem.load_young * self.path[:, I_YOUNG] + self.problem.load_old * self.path[:, I_OLD]

    @property
    def infections(self) -> FloatArray:
        """(interval, age) new infections, as shares of the whole population."""
        susceptible = self.path[:, S_YOUNG : S_OLD + 1]
        return susceptible[:-1] - susceptible[1:]

    @property
    def deaths(self) -> FloatArray:
        """(interval) the share of the population whom that interval's infections will kill."""
        return self.infections @ np.array([self.problem.fatality_young, self.problem.fatality_old])

    @property
    def harms(self) -> FloatArray:
        """(interval, lives economy social) each integrated over the interval, before weighting."""
        return self.path[:-1, LOAD_COST : SOCIAL_COST + 1]

    @cached_property
    def mean_harms(self) -> FloatArray:
        """(lives economy social) a day, before weighting."""
        means: FloatArray = self.harms.sum(axis=0) / self.problem.days
        return means

    @property
    def weights(self) -> FloatArray:
        return np.array([self.problem.mortality, self.problem.economy, self.problem.social])

    @cached_property
    def cost(self) -> float:
        return float(self.mean_harms @ self.weights)

    @cached_property
    def peak_load(self) -> float:
        return float(self.load.max())

    @property
    def respects_limit(self) -> bool:
        return self.peak_load <= LIMIT

    @property
    def days_at_capacity(self) -> float:
        return int((self.load[1:] > AT_CAPACITY).sum()) * self.problem.days / self.intervals

    @property
    def infected_share(self) -> float:
        """Infected during the plan."""
        return float((self.path[0, S_YOUNG : S_OLD + 1] - self.path[-1, S_YOUNG : S_OLD + 1]).sum())

    @cached_property
    def strategy(self) -> Strategy:
        is_held_down = self.infected_share < SUPPRESSED_SHARE and self.days_at_capacity < SUPPRESSED_DAYS_AT_CAPACITY
        return "suppression" if is_held_down else "mitigation"


def steps_for(problem: Problem, intervals: int) -> int:
    """RK4 steps in each of so many intervals: for COVID-19, one in a day and two in five days."""
    span = problem.days / intervals
    return math.ceil(span * problem.fastest_rate / (DAILY_REACH if span <= 1 else COARSE_REACH))


def new_work() -> FloatArray:
    return np.zeros(kernels.COLUMNS * kernels.POINTS)


def _blank_path(problem: Problem, intervals: int) -> FloatArray:
    path = np.zeros((intervals + 1, kernels.COLUMNS))
    young, old = problem.infected_young, problem.infected_old
    path[0, : kernels.STATES] = np.maximum(
        (problem.young - young, problem.old - old, young, old, 0, 0, 1), kernels.FLOOR
    )
    return path


def follow(problem: Problem, lockdown: FloatArray) -> Plan:
    """What follows from `lockdown` (interval), whose equal intervals span the horizon."""
    path = _blank_path(problem, len(lockdown))
    path[:-1, LOCKDOWN] = lockdown
    kernels.simulate(problem, new_work(), path, steps_for(problem, len(lockdown)))
    return Plan(problem, path)


def hold_under(problem: Problem, intervals: int, ceiling: float) -> Plan:
    """Lock down only when, and as far as, the load would soon pass `ceiling`."""
    path = _blank_path(problem, intervals)
    kernels.hold_under(problem, new_work(), path, steps_for(problem, intervals), ceiling)
    return Plan(problem, path)


def constant(problem: Problem, level: float) -> Plan:
    return follow(problem, np.full(int(problem.days), level))


def on_and_off(problem: Problem, phase_days: int) -> Plan:
    """The strictest lockdown and none in turn, lockdown first."""
    return follow(problem, problem.max_lockdown * (np.arange(problem.days) // phase_days % 2 == 0))
