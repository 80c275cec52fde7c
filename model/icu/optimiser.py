"""The cheapest plan that respects the limit: several starts on a coarse grid, then a polish on the daily one."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from model.core import words
from model.core.errors import SolveError
from model.core.result import FloatArray
from model.icu import kernels, plans
from model.icu.plans import Plan, Strategy
from model.icu.problem import Problem
from model.icu.progress import note_work

COARSE_DAYS = 5
START_ITERATIONS, POLISH_ITERATIONS, ROUND_ITERATIONS = 150, 100, 60
PATIENT_ITERATIONS = 600  # To polish a plan that has no stand-in.
CLOSE, SAME = 1.01, 1.001  # Ratios of costs.
FIRST_PENALTY, LARGEST_PENALTY = 30.0, 1e6
LIMIT_TOLERANCE = 1e-4  # In the logarithm of the load.


class OverLimitError(SolveError):
    """No plan respects the limit. The message has the cause alone: `remedies.py` works out what to change."""


@dataclass(frozen=True, eq=False)
class Attempt:
    """Where one search ended. `multipliers` (interval) price the limit at the end of each interval."""

    plan: Plan
    multipliers: FloatArray
    converged: bool


@dataclass(frozen=True)
class Solution:
    """The best plan, and the best of the other strategy if a search ended at one. Both are daily and converged."""

    best: Plan
    other: Plan | None

    def of(self, strategy: Strategy) -> Plan | None:
        return next((plan for plan in (self.best, self.other) if plan and plan.strategy == strategy), None)


@cache
def _variables(latency: bool, caution: bool) -> tuple[kernels.Columns, FloatArray]:
    """The columns in use, and the stencil (column, point) of nudges: none, each variable up and down, each pair up."""
    columns = [*range(kernels.E_OLD + 1 if latency else kernels.E_YOUNG), *[kernels.ACTIVITY] * caution]
    columns.append(kernels.LOCKDOWN)
    unit = np.eye(kernels.LOCKDOWN + 1)[columns] * kernels.NUDGE
    points = [0 * unit[0], *(sign * nudge for nudge in unit for sign in (1, -1))]
    points += [unit[a] + unit[b] for a in range(len(unit)) for b in range(a)]
    stencil = np.zeros((kernels.LOCKDOWN + 1, kernels.POINTS))
    stencil[:, : len(points)] = np.transpose(points)
    logarithmic = slice(kernels.I_YOUNG, kernels.E_OLD + 1)
    stencil[logarithmic] = np.expm1(stencil[logarithmic])
    return np.array(columns, dtype=np.int64), stencil


def improve(
    problem: Problem, lockdown: FloatArray, multipliers: FloatArray | None = None, iterations: int = START_ITERATIONS
) -> Attempt:
    """Descend from `lockdown` (interval) to a local minimum, raising the price of the limit until it holds."""
    total = problem.mortality + problem.economy + problem.social
    scaled = problem._replace(
        mortality=problem.mortality / total, economy=problem.economy / total, social=problem.social / total
    )
    path, steps = plans.follow(problem, lockdown).path, plans.steps_for(problem, len(lockdown))
    columns, stencil = _variables(problem.onset > 0, problem.caution > 0)
    work, trial, law = plans.new_work(), path.copy(), np.zeros((len(lockdown), len(columns)))
    prices = np.zeros(len(lockdown)) if multipliers is None else multipliers
    penalty, last_residual = FIRST_PENALTY, math.inf
    while iterations > 0:
        at_minimum, used = kernels.descend(
            scaled, work, path, trial, steps, columns, stencil, law, prices, penalty, min(iterations, ROUND_ITERATIONS)
        )
        iterations -= used
        note_work(used * len(lockdown) / problem.days)
        excess = np.log(Plan(problem, path).load[1:])
        residual = np.abs(np.maximum(excess, -prices / penalty)).max()
        prices = np.maximum(prices + penalty * excess, 0)
        if at_minimum and residual < LIMIT_TOLERANCE:
            return Attempt(Plan(problem, path), prices, converged=True)
        if residual > max(last_residual / 4, LIMIT_TOLERANCE):
            penalty = min(10 * penalty, LARGEST_PENALTY)
        last_residual = residual
    return Attempt(Plan(problem, path), prices, converged=False)


def starts(problem: Problem, intervals: int) -> list[FloatArray]:
    """Lockdowns (interval) to search from: some let the load rise to a ceiling, and the rest hold it down."""
    holding, elapsed = problem.holding_lockdown, np.arange(intervals) / intervals

    def up_to(ceiling: float) -> FloatArray:
        return plans.hold_under(problem, intervals, ceiling).lockdown

    def strict_for(share: float) -> FloatArray:
        return np.where(elapsed < share, problem.max_lockdown, 0.6 * holding)

    if not plans.follow(problem, strict_for(1)).respects_limit:
        return [up_to(0.98)]  # Nothing can hold it down, and hopeless searches are slow.
    further = [up_to(0.4), strict_for(0.45)] if problem.onset else [np.full(intervals, holding)]
    return [up_to(0.98), strict_for(0.15), *further]


def coarse_intervals(problem: Problem) -> int:
    return math.ceil(problem.days / COARSE_DAYS)


def cheapest_first(attempts: Iterable[Attempt]) -> list[Attempt]:
    """Those that respect the limit."""
    return sorted((it for it in attempts if it.plan.respects_limit), key=lambda it: it.plan.cost)


def explore(problem: Problem) -> list[Attempt]:
    """The coarse plans that the starts lead to, cheapest first."""
    attempts = [improve(problem, start) for start in starts(problem, coarse_intervals(problem))]
    found = cheapest_first(attempts)
    # A search that ran out of time while still over the limit gets more, if it could yet win.
    unfinished = [it for it in attempts if found and CLOSE * it.plan.cost < found[0].plan.cost]
    return cheapest_first([*found, *follow_up(problem, unfinished)])


def follow_up(problem: Problem, earlier: Iterable[Attempt]) -> list[Attempt]:
    """The plans that those for a similar problem lead to, cheapest first."""
    return cheapest_first(improve(problem, it.plan.lockdown, it.multipliers) for it in earlier)


def leaders(attempts: list[Attempt]) -> dict[Strategy, Attempt]:
    """The first attempt of each strategy, in their order."""
    first: dict[Strategy, Attempt] = {}
    for attempt in attempts:
        first.setdefault(attempt.plan.strategy, attempt)
    return first


def polish(coarse: Attempt, iterations: int = POLISH_ITERATIONS) -> Plan | None:
    """The daily plan near a coarse one, or None if the search does not converge."""
    problem, intervals = coarse.plan.problem, coarse.plan.intervals
    containing = ((np.arange(problem.days) + 0.5) * intervals / problem.days).astype(int)
    lockdown, multipliers = coarse.plan.lockdown[containing], coarse.multipliers[containing] * intervals / problem.days
    daily = improve(problem, lockdown, multipliers, iterations)
    return daily.plan if daily.converged and daily.plan.respects_limit else None


@lru_cache(maxsize=64)
def solve(problem: Problem, hints: tuple[Attempt, ...] = (), *, with_other: bool = True) -> Solution:
    """Raises `SolveError` if no plan respects the limit, or if the cheapest one found is not a converged minimum.

    `hints` are further starts. Without `with_other`, the other strategy is polished only if it might win.
    """
    strictest = plans.constant(problem, problem.max_lockdown)
    if strictest.load[0] > plans.LIMIT:
        raise OverLimitError(
            "No lockdown can keep intensive care within its limit: on day 0 it is already at "
            f"{words.percent(strictest.load[0])} of the limit."
        )
    found = cheapest_first([*explore(problem), *follow_up(problem, hints)])
    if not found and not strictest.respects_limit:
        raise OverLimitError(
            "No lockdown was found that keeps intensive care within its limit. Even the strictest, from the first "
            f"day, lets it reach {words.percent(strictest.peak_load)} of the limit on day {strictest.load.argmax()}."
        )
    close = CLOSE * found[0].plan.cost if found else 0.0
    polished = [
        polish(it, PATIENT_ITERATIONS if it.plan.cost <= close else POLISH_ITERATIONS)
        for it in leaders(found).values()
        if with_other or it.plan.cost <= close
    ]
    if not polished or polished[0] is None:
        polished += _search_daily(problem)
    best, *rest = sorted(filter(None, polished), key=lambda plan: plan.cost)
    return Solution(best, next((plan for plan in rest if plan.strategy != best.strategy), None))


def _search_daily(problem: Problem) -> list[Plan]:
    """The last resort, for epidemics that move too fast for the coarse grid."""
    days = int(problem.days)
    attempts = cheapest_first(
        improve(problem, start) for start in (*starts(problem, days), np.full(days, problem.max_lockdown))
    )
    converged = [it.plan for it in attempts if it.converged]
    if not converged or converged[0].cost > SAME * attempts[0].plan.cost:
        raise SolveError(
            "The search for a lockdown that keeps intensive care within its limit did not converge, so no plan is "
            "shown. Change a weight a little, shorten the plan, or move the settings back within their sliders."
        )
    return converged
