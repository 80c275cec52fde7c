"""Fitting the model to the cases and deaths recorded in the spring of 2020."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.stats import linregress

from model.core.compute import map_threads
from model.core.errors import SolveError
from model.core.result import FloatArray
from model.regions import kernels
from model.regions.england import ContactLevels, Country
from model.regions.kernels import Singles
from model.regions.parameters import FIRST_DAY, INFECTION_CHANCE, LOCKDOWN_DAY, SEED_DAY
from model.regions.policy import NEVER, first_lockdown
from model.regions.simulator import Epidemic, History

LAGS = range(22)
LAG_WINDOW = np.arange(FIRST_DAY, 81)
ASSUMED_FATALITY = 0.009  # Of all infections. Used for the reporting ratio alone.
INFECTION_CHANCES = np.linspace(0.03, 0.15, 25)

LAST_FITTED_DAY = 91
DROP_DAYS = range(LOCKDOWN_DAY, 43)
LOWEST, HIGHEST = np.array([[0.2], [0.02]]), np.array([[3.0], [0.5]])  # (before, locked)
FIRST_GUESS = (1.0, 0.12, 32)
SETTLED = 0.005
MAX_SWEEPS, MAX_STEPS = 20, 60
NUDGE = 1e-3  # For derivatives: the record is in single precision.


@dataclass(frozen=True, kw_only=True)
class Reporting:
    """How far deaths lag reported cases, in days, and the share of infections that this says were reported."""

    lag: int
    correlation: float
    ratio: float
    lowest_ratio: float
    highest_ratio: float


@dataclass(frozen=True, kw_only=True)
class Estimate:
    value: float
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class Fit:
    levels: ContactLevels
    loss: float
    sweeps: int


def estimate_reporting(cases: FloatArray, deaths: FloatArray) -> Reporting:
    """From England's cumulative cases and deaths (day)."""
    new_cases, new_deaths = np.diff(cases, prepend=0)[LAG_WINDOW], np.diff(deaths, prepend=0)
    correlations = [np.corrcoef(new_cases, new_deaths[LAG_WINDOW + lag])[0, 1] for lag in LAGS]
    lag = int(np.argmax(correlations))
    ratios = ASSUMED_FATALITY * new_cases / new_deaths[LAG_WINDOW + lag]
    return Reporting(
        lag=lag,
        correlation=float(correlations[lag]),
        ratio=float(ratios.mean()),
        lowest_ratio=float(ratios.min()),
        highest_ratio=float(ratios.max()),
    )


def estimate_infection_chance(
    country: Country, cases: FloatArray, *, from_day: int = SEED_DAY, head_start: float = 0.0
) -> Estimate:
    """By indirect inference: the chance for which the model's reports grow as fast as England's `cases` (day) did.

    `head_start` is added to the model's cumulative reports. The interval covers 95% of the recorded growth rate.
    """
    days = np.arange(from_day, LOCKDOWN_DAY + 1)
    observed = linregress(days, np.log(cases[days]))
    unchecked = first_lockdown(country, ContactLevels.everywhere(len(country.people), 1, 1, NEVER))

    def growth(chance: float) -> float:
        reports = Epidemic.at_outbreak(country, unchecked, chance).run_to(LOCKDOWN_DAY).reported.sum(axis=1)
        return float(linregress(days, np.log(head_start + reports.cumsum()[days - FIRST_DAY - 1])).slope)

    slopes = observed.slope + 1.96 * observed.stderr * np.array([0, -1, 1])
    value, low, high = np.interp(slopes, [growth(chance) for chance in INFECTION_CHANCES], INFECTION_CHANCES).tolist()
    return Estimate(value=value, low=low, high=high)


def weekly_cases(cases: FloatArray) -> FloatArray:
    """(week, region) the fitted weeks' cases, from cumulative `cases` (day, region)."""
    return np.maximum(np.diff(cases[SEED_DAY : LAST_FITTED_DAY + 1 : 7], axis=0), 0)


def spring(country: Country, levels: ContactLevels, imported: Singles | None = None) -> History:
    epidemic = Epidemic.at_outbreak(country, first_lockdown(country, levels), INFECTION_CHANCE)
    return epidemic.run_to(LAST_FITTED_DAY, imported)


def misfit(history: History, weekly: FloatArray) -> FloatArray:
    """(week, region) differences of log(1 + cases)."""
    reported = history.reported[SEED_DAY - FIRST_DAY :].reshape(len(weekly), 7, -1).sum(axis=1, dtype=np.float64)
    return np.asarray(np.log1p(reported) - np.log1p(weekly))


def fit_levels(country: Country, weekly: FloatArray) -> Fit:
    """Fit each region alone to its `weekly` cases, with the infections that it imports held fixed, until they agree."""
    regions = np.arange(len(country.people))
    levels = ContactLevels.everywhere(len(regions), *FIRST_GUESS)
    points = np.tile([levels.before, levels.locked], (len(DROP_DAYS), 1, 1))  # (drop day, 2, region)
    for sweep in range(1, MAX_SWEEPS + 1):
        imported = spring(country, levels).record[:, kernels.IMPORTED]
        fit_one = partial(_fit_alone, replace(country, mixing=None), weekly, imported)
        fits = map_threads(fit_one, zip(DROP_DAYS, points, strict=True))
        points, best = np.array([point for point, _ in fits]), np.argmin([loss for _, loss in fits], axis=0)
        previous, (before, locked) = levels, points[best, :, regions].T
        levels = ContactLevels(before=before, locked=locked, drop_day=DROP_DAYS[0] + best)
        if (levels.drop_day == previous.drop_day).all() and np.abs(before - previous.before).max() < SETTLED:
            return Fit(levels=levels, loss=float((misfit(spring(country, levels), weekly) ** 2).sum()), sweeps=sweep)
    raise SolveError(f"The regions' fits did not settle in {MAX_SWEEPS} sweeps. Check the recorded cases.")


def _fit_alone(
    country: Country, weekly: FloatArray, imported: Singles, start: tuple[int, FloatArray]
) -> tuple[FloatArray, FloatArray]:
    drop_day, point = start

    def residuals(point: FloatArray) -> FloatArray:
        levels = ContactLevels(before=point[0], locked=point[1], drop_day=np.full(point.shape[1], drop_day))
        return misfit(spring(country, levels, imported), weekly)

    return least_squares_each(residuals, point)


def least_squares_each(
    residuals: Callable[[FloatArray], FloatArray], point: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Bounded Levenberg-Marquardt from `point` (2, region), giving the best points and their losses.

    SciPy would solve one region at a time, while one simulation here serves them all.
    """
    errors, damping = residuals(point), np.full(point.shape[1], 1e-3)
    for _ in range(MAX_STEPS):
        slopes = np.array([residuals(point * (1 + NUDGE * unit[:, None])) - errors for unit in np.eye(2)])
        slopes /= NUDGE * point[:, None]
        gradient = np.einsum("iwr,wr->ir", slopes, errors)
        is_free = ~(((point <= LOWEST) & (gradient > 0)) | ((point >= HIGHEST) & (gradient < 0)))
        slopes *= is_free[:, None]
        curvature = np.einsum("iwr,jwr->rij", slopes, slopes)
        curvature += np.eye(2) * (curvature * damping[:, None, None] + 1e-12)
        step = np.linalg.solve(curvature, -(gradient * is_free).T[:, :, None])[:, :, 0].T
        trial = np.clip(point + step, LOWEST, HIGHEST)
        has_settled = np.abs(trial / point - 1).max() < 1e-4
        trial_errors = residuals(trial)
        is_better = (trial_errors**2).sum(axis=0) < (errors**2).sum(axis=0)
        point, errors = np.where(is_better, trial, point), np.where(is_better, trial_errors, errors)
        damping = np.where(is_better, damping / 3, damping * 10).clip(max=1e12)
        if has_settled:
            break
    return point, (errors**2).sum(axis=0)
