"""Why this plan: what opening up would cost, and which of the unknowns matter."""

import numpy as np

from model.core.context import Context
from model.core.result import FloatArray, interval, to_list
from model.core.settings import Settings
from model.mobility.planning.objective import followed
from model.mobility.planning.planner import Planner
from model.mobility.planning.projection import Projection
from model.mobility.results import ExtraDeaths, Reasons
from model.mobility.scenario import SETTINGS, MobilityScenario

WEEK = 7


def reasons(scenario: MobilityScenario, _: Settings, context: Context) -> Reasons:
    planner = Planner.of(scenario, context)
    plan, dataset = planner.plan(context), planner.forecaster.dataset
    projection = planner.project(plan)
    slope = scenario.compliance * planner.forecaster.ensemble.mean_deaths(followed(plan, scenario.compliance))[1]
    starts = np.arange(0, len(plan), WEEK)
    deaths = np.add.reduceat(slope * (1 - plan), starts)
    saved = np.add.reduceat(planner.objective.weights * (1 - plan) ** 2, starts)
    posterior = dataset.posterior(scenario.calibration)
    by_deaths, by_peak = (
        _rank_correlations(posterior.samples, values) for values in (projection.total_deaths, projection.peak_hospital)
    )
    return {
        "weeks": dataset.dates(dataset.days, len(plan))[::WEEK],
        "settings": {
            name: {
                "deaths": to_list(deaths[:, index]),
                "closure_saved": to_list(saved[:, index]),
                "first_week": _first_week_open(planner, projection, index),
            }
            for index, name in enumerate(SETTINGS)
        },
        "drivers": [
            {"parameter": posterior.names[index], "deaths": by_deaths[index], "peak_hospital": by_peak[index]}
            for index in np.argsort(-np.abs(by_deaths), kind="stable")
        ],
    }


def _first_week_open(planner: Planner, projection: Projection, index: int) -> ExtraDeaths:
    """The extra deaths by simulation. The gradient understates a large change, because infections compound."""
    opened = projection.plan.copy()
    opened[:WEEK, index] = 1
    extra = planner.project(opened).total_deaths - projection.total_deaths
    return {"deaths": to_list([extra.mean()])[0], "deaths_range": to_list(interval(extra))}


def _rank_correlations(samples: FloatArray, values: FloatArray) -> list[float]:
    """Spearman's, of each column of `samples` (sample, parameter) with `values` (sample). 0 where either is fixed."""
    ranks = np.column_stack([_ranks(column) for column in (values, *samples.T)])
    ranks -= ranks.mean(axis=0)
    ranks /= np.maximum(np.linalg.norm(ranks, axis=0), 1e-300)
    return list((ranks[:, 0] @ ranks[:, 1:]).round(4).tolist())


def _ranks(values: FloatArray) -> FloatArray:
    """Ties share their mean rank. SciPy's statistics would add half a second to every start."""
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right")) / 2
