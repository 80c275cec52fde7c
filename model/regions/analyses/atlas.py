"""What happens in each region, for the map."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from model.core.context import Context
from model.core.result import FloatArray
from model.core.settings import Settings
from model.regions.england import fitted_levels
from model.regions.kernels import Singles
from model.regions.parameters import FIRST_DAY, LAST_DAY, PER_100K, SEED_DAY, WEEKS
from model.regions.paths import Setup, each_path
from model.regions.results import Atlas
from model.regions.run import rival_of
from model.regions.scenario import RegionsScenario
from model.regions.simulator import Epidemic, History

BAND = (0.05, 0.95)


@dataclass(frozen=True, kw_only=True)
class _Path:
    """(region) totals, and (week, region) counts of cases, deaths and days locked down."""

    deaths: FloatArray
    days_locked: FloatArray
    weekly: dict[str, np.ndarray]


def atlas(scenario: RegionsScenario, options: Settings, context: Context) -> Atlas:
    setup, rival = Setup.of(scenario), Setup.of(rival_of(scenario))
    paths, rival_paths = each_path([setup, rival], lambda each, path: _keep(each, path, each is setup), context)
    per_100k = PER_100K / setup.country.people
    deaths, rival_deaths = (np.array([path.deaths for path in each]) * per_100k for each in (paths, rival_paths))
    weekly = {key: np.array([path.weekly[key] for path in paths]) for key in paths[0].weekly}
    example = setup.path(0).run_to(LAST_DAY)
    levels = fitted_levels(scenario.symptomatic)
    return {
        "people": setup.country.people.tolist(),
        "rival": rival.scenario.policy,
        "deaths": _spread(deaths),
        "difference": _spread(deaths - rival_deaths),
        "days_locked": _spread(np.array([path.days_locked for path in paths])),
        "weekly": {
            "cases": _spread(weekly["cases"], per_100k / 7),
            "deaths": _spread(weekly["deaths"], per_100k / 7, decimals=3),
            "locked": _rounded(weekly["locked"].mean(axis=0) / 7, 2),
        },
        "example": {"cases": example.reported.T.astype(int).tolist(), "lockdowns": _lockdowns(example)},
        "fit": {
            "before": levels.before.tolist(),
            "locked": levels.locked.tolist(),
            "drop_day": levels.drop_day.tolist(),
        },
    }


def _keep(setup: Setup, epidemic: Epidemic, with_weeks: bool) -> _Path:
    history = epidemic.run_to(LAST_DAY)
    # A step's cases and deaths are dated the day after its lockdowns.
    daily = {"cases": history.reported, "deaths": history.died, "locked": history.locked[1:]} if with_weeks else {}
    weekly = {key: _weeks(values) for key, values in daily.items()}
    return _Path(
        deaths=history.died.sum(axis=0, dtype=np.float64),
        days_locked=setup.days_locked_again(history),
        weekly={key: counts.astype(np.min_scalar_type(int(counts.max()))) for key, counts in weekly.items()},
    )


def _weeks(daily: Singles) -> Singles:
    return np.asarray(daily[SEED_DAY - FIRST_DAY :][: 7 * WEEKS].reshape(WEEKS, 7, -1).sum(axis=1))


def _spread(draws: np.ndarray, scale: FloatArray | float = 1.0, decimals: int = 2) -> Any:
    """The mean and 90% band of `draws` (path, ..., region), with regions first."""
    low, high = np.quantile(draws, BAND, axis=0, method="nearest")
    parts = {"mean": draws.mean(axis=0), "low": low, "high": high}
    return {name: _rounded(values * scale, decimals) for name, values in parts.items()}


def _rounded(values: FloatArray, decimals: int) -> Any:
    return np.round(values, decimals).T.tolist()


def _lockdowns(history: History) -> list[list[list[int]]]:
    """For each region, the day on which each lockdown starts and the day on which it has ended."""
    changes = np.diff(history.locked, axis=0, prepend=0, append=0).T
    return [(FIRST_DAY + np.flatnonzero(region)).reshape(-1, 2).tolist() for region in changes]
