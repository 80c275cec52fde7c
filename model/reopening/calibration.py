"""Fitting a country: its rates before the lockdown, a penalty for each day after it, and a curve through those."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

from model.core import words
from model.core.errors import InputError, SolveError
from model.core.result import FloatArray
from model.reopening.built_in import FATALITY_RATIO
from model.reopening.homogeneous import Sir
from model.reopening.scenario import Penalty, curve

RECOVERY_RATE = 0.048  # Early counts fix only beta - gamma, so gamma is given.
DAYS_BEFORE, DAYS_AFTER = 3, 4  # The window of one day's penalty.
MIN_DAYS_BEFORE_LOCKDOWN, MIN_DAYS_AFTER_LOCKDOWN = 3, 14
REMOVED_WEIGHT = 0.01
OUTLIER_SCALE = 0.1
B_RANGE = (-0.04, 0.3)  # Any lower, and the penalty falls faster than people recover.
C_RANGE = (-1.0, -0.001)
CHECK_DAYS = 30
POOR_FIT = 0.25


@dataclass(frozen=True, kw_only=True)
class Cases:
    """Running totals (day) of people, from the date `start`."""

    start: datetime.date
    population: float
    confirmed: FloatArray
    deaths: FloatArray
    recovered: FloatArray

    @cached_property
    def active(self) -> FloatArray:
        return (self.confirmed - self.recovered - self.deaths) / self.population

    @cached_property
    def removed(self) -> FloatArray:
        return (self.recovered + self.deaths) / self.population

    def day(self, date: datetime.date) -> int:
        return (date - self.start).days

    def date(self, day: int) -> datetime.date:
        return self.start + datetime.timedelta(day)


@dataclass(frozen=True, kw_only=True)
class CountryFit:
    """The reopening model's fit to one country. `calibrate_country` makes it, and has an example.

    Attributes:
        beta, gamma: the daily rates of transmission and removal without control.
        penalty: the fitted curve, with `a`, `b` and `c`.
        daily_penalty: the best constant penalty around each day, through which the curve was fitted.
        under_reporting: the infections for each confirmed case that the deaths imply.
        fit_error: the distance between fitted and recorded active cases, as a share of the recorded ones' norm, from
            the lockdown to the last fitted day.
        forecast_error: the same over the next 30 days, or None if the series end sooner.
        active: the fitted active cases, in people, for every date of the series from the start.
        notes: warnings about this fit.
    """

    beta: float
    gamma: float
    penalty: Penalty
    daily_penalty: dict[datetime.date, float]
    under_reporting: float
    fit_error: float
    forecast_error: float | None
    active: dict[datetime.date, float]
    notes: list[str]


def calibrate(cases: Cases, lockdown: datetime.date, until: datetime.date, rates: Sir | None = None) -> CountryFit:
    """Fit from the first day of `cases` to `until`. Given `rates` are kept, and only the penalty is fitted."""
    locked, last = cases.day(lockdown), cases.day(until)
    _check(cases, locked, last)
    rates = rates or fit_rates(cases, locked)
    days = np.arange(locked + 1, last - DAYS_AFTER + 1)
    daily = np.array([daily_penalty(cases, rates, day) for day in days.tolist()])
    penalty = fit_curve((days - locked).astype(np.float64), daily)

    recorded = cases.active
    fitted = rates.through_lockdown(recorded[0], cases.removed[0], locked, len(recorded) - 1, penalty)[:, 2]
    fitted_days, next_days = slice(locked, last + 1), slice(last + 1, last + 1 + CHECK_DAYS)
    fit_error = _distance(fitted[fitted_days], recorded[fitted_days])
    under_reporting = float(cases.deaths[last] / (FATALITY_RATIO * cases.confirmed[last]))
    can_check = len(recorded) > last + CHECK_DAYS and recorded[next_days].any()
    return CountryFit(
        beta=rates.beta,
        gamma=rates.gamma,
        penalty=penalty,
        daily_penalty=dict(zip(map(cases.date, days.tolist()), daily.tolist(), strict=True)),
        under_reporting=under_reporting,
        fit_error=fit_error,
        forecast_error=_distance(fitted[next_days], recorded[next_days]) if can_check else None,
        active={cases.date(day): count for day, count in enumerate((cases.population * fitted).tolist())},
        notes=_notes(cases, last, fit_error, under_reporting),
    )


def fit_rates(cases: Cases, lockdown: int) -> Sir:
    beta = _scan_and_refine(lambda beta: _misfit(cases, Sir(beta, RECOVERY_RATE), 0, lockdown, 0), 0, 1)
    if not RECOVERY_RATE < beta < 0.999:
        how = "do not grow" if beta <= RECOVERY_RATE else "grow faster than the model can"
        raise InputError(
            f"start: active cases {how} between {cases.start} and the lockdown. "
            "Choose a start in the weeks of steady growth before it.",
            field="start",
        )
    return Sir(beta, RECOVERY_RATE)


def fit_both_rates(cases: Cases, lockdown: int) -> Sir:
    """The paper's recipe, for comparison only: its gamma ends on one bound or the other."""

    def best(weight: float) -> tuple[float, float]:
        def best_beta(gamma: float) -> float:
            return _scan_and_refine(lambda beta: _misfit(cases, Sir(beta, gamma), 0, lockdown, weight), 0, 1)

        def misfit(gamma: float) -> float:
            return _misfit(cases, Sir(best_beta(gamma), gamma), 0, lockdown, weight)

        gamma = _scan_and_refine(misfit, 1 / 24, 1 / 10, points=5)
        return best_beta(gamma), gamma

    return Sir(*np.mean([best(1e-2), best(1e-6)], axis=0).tolist())


def daily_penalty(cases: Cases, rates: Sir, day: int) -> float:
    first, last = day - DAYS_BEFORE, day + DAYS_AFTER
    active, removed = cases.active[first], cases.removed[first]
    # Below this, transmission is zero throughout the window and the misfit is flat.
    lowest = (1 - active - removed) * active * np.exp(-(last - first) * rates.gamma) / rates.beta
    misfit = partial(_misfit, cases, rates, first, last, REMOVED_WEIGHT)
    return float(np.exp(_scan_and_refine(lambda log: misfit(np.exp(log)), min(np.log(lowest), -1e-3), 0)))


def fit_curve(days: FloatArray, daily: FloatArray) -> Penalty:
    """Later days weigh more, and the Cauchy loss lets a few wild days pass."""

    def residuals(point: FloatArray) -> FloatArray:
        logs: FloatArray = point[0] + np.log(curve(1, point[1], point[2], days) / daily)
        return logs

    def loss(squares: FloatArray) -> FloatArray:
        return days * np.array([np.log1p(squares), 1 / (1 + squares), -1 / (1 + squares) ** 2])

    fits = []
    for b, c in product((-0.03, 0.0), (-0.003, -0.05, -0.3)):
        start = np.array([-np.median(residuals(np.array([0, b, c]))), b, c])
        bounds = np.transpose([(np.log(1e-7), 0), B_RANGE, C_RANGE])
        fits.append(
            least_squares(
                residuals, np.clip(start, *bounds), bounds=bounds, loss=loss, f_scale=OUTLIER_SCALE, x_scale="jac",
                ftol=1e-12, xtol=1e-12, max_nfev=2000,
            )
        )  # fmt: skip
    best = min((fit for fit in fits if fit.success), key=lambda fit: fit.cost, default=None)
    if best is None:
        raise SolveError("No curve could be fitted to the daily penalties. Check the series for jumps and gaps.")
    log_a, b, c = best.x
    return Penalty(
        **{name: words.significant(value, 6) for name, value in {"a": np.exp(log_a), "b": b, "c": c}.items()}
    )


def _distance(fitted: FloatArray, recorded: FloatArray) -> float:
    return float(np.linalg.norm(fitted - recorded) / np.linalg.norm(recorded))


def _misfit(cases: Cases, rates: Sir, first: int, last: int, removed_weight: float, penalty: float = np.inf) -> float:
    active, removed = cases.active[first : last + 1], cases.removed[first : last + 1]
    path = rates.run(active[0], removed[0], last - first, penalty)
    of_removed = _distance(path[:, 3], removed) if removed.any() else 0
    return (1 - removed_weight) * _distance(path[:, 2], active) + removed_weight * of_removed


def _scan_and_refine(misfit: Callable[[float], float], low: float, high: float, points: int = 41) -> float:
    grid = np.linspace(low, high, points)
    best = int(np.argmin([misfit(point) for point in grid]))
    bracket = grid[max(best - 1, 0)], grid[min(best + 1, points - 1)]
    return float(minimize_scalar(misfit, bounds=bracket, method="bounded", options={"xatol": 1e-8}).x)


def _check(cases: Cases, lockdown: int, last: int) -> None:
    if lockdown < MIN_DAYS_BEFORE_LOCKDOWN:
        raise InputError(
            f"lockdown: the fit needs {MIN_DAYS_BEFORE_LOCKDOWN} days of growth after its start, {cases.start}. "
            "Choose an earlier start or a later lockdown.",
            field="lockdown",
        )
    if not lockdown + MIN_DAYS_AFTER_LOCKDOWN <= last < len(cases.confirmed):
        raise InputError(
            f"until: should be at least {MIN_DAYS_AFTER_LOCKDOWN} days after the lockdown, and no later than "
            f"{cases.date(len(cases.confirmed) - 1)}, where the series end. Change the dates, or give longer series.",
            field="until",
        )
    if cases.confirmed.max() >= cases.population:
        raise InputError("population: is smaller than the confirmed cases. Give it in people.", field="population")
    if len(empty := np.flatnonzero(cases.active[: last + 1] <= 0)):
        raise InputError(
            f"confirmed: less deaths and recoveries, it leaves no active cases on {cases.date(int(empty[0]))}. "
            "Give running totals, and choose `start` and `until` inside the outbreak.",
            field="confirmed",
        )


def _notes(cases: Cases, last: int, fit_error: float, under_reporting: float) -> list[str]:
    notes = []
    if fit_error > POOR_FIT:
        notes.append(
            f"The fit misses the active cases by {words.percent(fit_error)}. The model cannot follow jumps, or a count "
            "that falls faster than people recover."
        )
    if cases.recovered[last] <= cases.deaths[last]:
        notes.append("No more recoveries than deaths are recorded, so the active cases are probably overstated.")
    if under_reporting < 1:
        notes.append("The deaths imply fewer infections than were confirmed. Take the under-reporting factor as 1.")
    return notes
